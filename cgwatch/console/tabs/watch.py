from dataclasses import replace

from cgwatch import zulu
from cgwatch.console.desk import Desk
from cgwatch.console.feed import Feed
from cgwatch.console.tabs.case_tab import CaseTab
from cgwatch.console.text import Line, Span, framed, heading
from cgwatch.events.entry import elapsed
from cgwatch.watch.board import WATCHSTANDER, OwnShip
from cgwatch.watch.navigator import is_current
from cgwatch.watch.unit import BANDS, bands_of, covered

POSITION_REDRAWN_EVERY = 10  # seconds; under way it would otherwise cost a slow link more than the clock does


class WatchTab(CaseTab):
    title, place = "Watch", "watch"
    about = (
        "When an alarm sounds, read the card and press Space: that quiets it, and answers nobody. Then do "
        "what NOW says and press Enter. The large figures are the clock that binds this unit. HOLD means "
        "wait before acknowledging; it never delays telling your chief or turning to help. cgwatch never "
        "transmits: you key the radio."
    )

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._feed = Feed(desk)
        self._own: OwnShip | None = None

    async def refresh(self) -> None:
        await self._feed.refresh()

    def lines(self, width: int, height: int) -> list[Line]:
        lines = self.case_lines(width, height) or self._calm(width)
        if duty := self._next_duty():
            lines.append(duty)
        if height - len(lines) >= 2:
            self._feed.wanted = replace(self._feed.wanted, limit=height)
            lines += [
                heading("Log", width),
                *self._feed.lines(width, height - len(lines) - 1, "Nothing yet."),
            ]
        return lines

    def _calm(self, width: int) -> list[Line]:
        desk = self.desk
        radios = [port for port in desk.config.port if port.band not in ("gps", "navtex")]
        bands = [band for band in BANDS if any(band in bands_of(port) for port in radios)]
        coverage = "   ".join(
            f"{b.upper()} {'yes' if covered(desk.config, desk.board, b) else 'NO'}" for b in bands or BANDS
        )
        watchstander = desk.board.state(WATCHSTANDER)
        deaf = desk.mirror.lost or not desk.config.port or set(desk.mirror.pulse.ports.values()) != {"open"}
        body = [
            [],
            [
                Span("No distress seen, but not every port is being heard.", "warning")
                if deaf
                else Span("No distress is open.", "good")
            ],
            [Span("A quiet port proves nothing: keep listening on 16.", "dim")],
            [],
            [Span("Position        ", "dim"), *self._position()],
            [Span("Shore coverage  ", "dim"), Span(coverage, key="v"), Span("   (key v)", "dim")],
            [
                Span("On watch        ", "dim"),
                Span(watchstander or "nobody has signed in", key="h"),
                Span("   (key h)", "dim"),
            ],
            [],
        ]
        return framed([Span(" On watch ", "strong")], [], [[Span(" "), *line] for line in body], width)

    def _position(self) -> Line:
        own, now, shown = self.desk.own, self.desk.now, self._own
        if own is None:
            return [Span("no fix", "warning"), Span("   (key u to type one)", "dim")]
        if (
            shown
            and own.source == shown.source == "GPS"
            and 0 <= own.at.steady - shown.at.steady < POSITION_REDRAWN_EVERY
        ):
            own = shown
        self._own = own
        if not is_current(own, now):
            age = elapsed(own.at, now)
            return [
                Span(
                    f"no fix; last at {own.position}{f', {zulu.roughly(age)} ago' if age else ''}", "warning"
                )
            ]
        way = (
            f"   {own.knots:.0f} kn {round(own.heading) % 360:03}T"
            if own.knots and own.heading is not None
            else ""
        )
        return [Span(f"{own.position}{way}"), Span(f"   {own.source}", "dim")]

    def _next_duty(self) -> Line:
        desk, label = self.desk, Span("  Next duty  ", "dim", "4")
        if duties := desk.board.cases_in("duties", desk.now):
            wait = duties[0].binding(desk.now)
            seconds = wait.countdown(desk.now) if wait else 0
            when = (
                f"due by {zulu.clock(desk.now.utc + seconds + 0.005)}"
                if seconds > 0
                else "NOW"
                if wait
                else "open"
            )
            more = f"  +{len(duties) - 1} more" if len(duties) > 1 else ""
            return [
                label,
                Span(f"{duties[0].name:.38}  ", key="4"),
                Span(when, "warning" if when == "NOW" else "dim"),
                Span(more, "dim"),
            ]
        if upcoming := min(desk.board.upcoming.values(), key=lambda one: one.utc, default=None):
            return [
                label,
                Span(f"{upcoming.title}  {zulu.day(upcoming.utc)} {zulu.clock(upcoming.utc)}", "dim", "4"),
            ]
        return []
