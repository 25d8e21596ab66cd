"""Own position: from GPS, typed, or fixed in the configuration."""

from cgwatch import zulu
from cgwatch.config.settings import Config
from cgwatch.events.entry import Moment
from cgwatch.events.messages import Fix
from cgwatch.geo.position import Position
from cgwatch.geo.typed import read_position
from cgwatch.watch.board import OwnShip
from cgwatch.watch.procedure.case import elapsed

GOOD_FOR = {"GPS": 60, "typed": 3600}  # seconds for which a position is still where the unit is


class Navigator:
    def __init__(self, config: Config, now: Moment) -> None:
        fixed = config.unit.position
        self._fixed = OwnShip(read_position(fixed), "fixed", now) if fixed else None
        self._ashore = config.unit.role == "shore"
        self._gps: OwnShip | None = None
        self._typed: OwnShip | None = None
        self._expected_since = now if any(port.band == "gps" for port in config.port) else None

    def hear(self, fix: Fix, now: Moment) -> None:
        if fix.position is None:
            self._expected_since = self._expected_since or now  # a GPS is there, so a fix is due
            return
        self._expected_since = now
        knots, heading = fix.knots, fix.heading
        if knots is None and self._gps:  # GGA and GLL carry neither
            knots, heading = self._gps.knots, self._gps.heading
        self._gps = OwnShip(fix.position, "GPS", now, knots, heading)

    def typed(self, text: str, at: Moment) -> None:
        self._typed = OwnShip(read_position(text), "fixed" if self._ashore else "typed", at) if text else None

    def own(self, now: Moment) -> OwnShip | None:
        """The best that is known, however old."""
        if self._gps and is_current(self._gps, now):
            return self._gps
        reported = [own for own in (self._gps, self._typed) if own]
        newest = max(reported, key=lambda own: (own.at.boot == now.boot, own.at.steady), default=None)
        return newest or self._fixed

    def position(self, now: Moment) -> Position | None:
        """Where the unit is now, or None: the log must not say that it is where it once was."""
        own = self.own(now)
        return own.position if own and is_current(own, now) else None

    def fault(self, now: Moment) -> str | None:
        if self._expected_since is None or now.steady - self._expected_since.steady < GOOD_FOR["GPS"]:
            return None
        since = zulu.clock(self._expected_since.utc)
        return f"No GPS fix since {since}. Ranges may be wrong. Check the GPS, or type the position (key u)."


def is_current(own: OwnShip, now: Moment) -> bool:
    if own.source == "fixed":
        return True
    age = elapsed(own.at, now)
    return age is not None and age < GOOD_FOR[own.source]
