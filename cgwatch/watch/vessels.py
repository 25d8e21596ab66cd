"""The vessels around this unit, as AIS has told of them."""

from dataclasses import dataclass

from cgwatch import mmsi
from cgwatch.events.messages import AisReport
from cgwatch.geo.course import course
from cgwatch.geo.position import Position

MOST_VESSELS = 5000
STALE_SECONDS = 600
BEACON_LOGGED_EVERY = {"active": 30, "test": 600}  # a beacon sends each report eight times over


@dataclass(slots=True)
class Vessel:
    mmsi: str
    name: str = ""
    call_sign: str = ""
    position: Position | None = None
    knots: float | None = None
    heading: float | None = None
    placed: float = 0  # steady time of its last position


class Vessels:
    def __init__(self) -> None:
        self._known: dict[str, Vessel] = {}
        self._beacons: dict[str, tuple[str, bool, float]] = {}

    def __len__(self) -> int:
        return len(self._known)

    def get(self, number: str) -> Vessel | None:
        return self._known.get(number)

    def hear(self, report: AisReport, steady: float) -> None:
        # Taken out and put back, so that the one longest unheard is always first.
        vessel = self._known.pop(report.mmsi, Vessel(report.mmsi))
        self._known[report.mmsi] = vessel
        vessel.name = report.name or vessel.name
        vessel.call_sign = report.call_sign or vessel.call_sign
        if report.position:
            vessel.position, vessel.placed = report.position, steady
            vessel.knots, vessel.heading = report.knots, report.heading
        if len(self._known) > MOST_VESSELS:
            oldest = next(iter(self._known))
            del self._known[oldest]
            self._beacons.pop(oldest, None)

    def beacon_is_news(self, report: AisReport, steady: float) -> bool:
        if report.beacon is None:
            return False
        state, had_position, logged = self._beacons.get(report.mmsi, ("", False, 0))
        first_position = report.position is not None and not had_position
        if state == report.beacon and not first_position and steady - logged < BEACON_LOGGED_EVERY[state]:
            return False
        self._beacons[report.mmsi] = report.beacon, report.position is not None, steady
        return True

    def nearest(self, to: Position, steady: float, count: int) -> list[Vessel]:
        """Those that could help: with a fresh position, and neither beacons, marks nor coast stations."""
        fresh = [
            (course(to, vessel.position).miles, vessel)
            for vessel in self._known.values()
            if vessel.position
            and steady - vessel.placed < STALE_SECONDS
            and not (mmsi.is_beacon(vessel.mmsi) or vessel.mmsi.startswith(("00", "99")))
        ]
        return [vessel for _, vessel in sorted(fresh, key=lambda pair: pair[0])[:count]]
