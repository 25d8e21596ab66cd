from string import ascii_lowercase

from cgwatch import zulu
from cgwatch.console.desk import Desk
from cgwatch.console.inbox import readings
from cgwatch.console.text import DANGER, DIM, GOOD, KEY, WARNING, Row, ink, said
from cgwatch.console.widgets.chart import Chart, offset
from cgwatch.console.widgets.lines import Panel, entitle
from cgwatch.console.wording.incident import cached_course
from cgwatch.geo.position import Position
from cgwatch.link.address import LinkError
from cgwatch.link.messages import AskVessels, VesselsNear
from cgwatch.watch.navigator import is_current
from cgwatch.watch.vessels import Vessel

RANGES = (0.25, 0.5, 1, 1.5, 3, 6, 12, 24, 48, 96, 192, 384, 768, 1536)  # nautical miles to the outer ring
USUAL_RANGE = 12
ASKED_EVERY = 5  # seconds
SLOWEST_UNDER_WAY = 2  # knots
MOST_CASUALTIES = 50
HERE = (0.0, 0.0)


class Plot(Panel):
    """Own ship, casualties, AIS vessels and the warnings in force."""

    ALLOW_SELECT = False

    def __init__(self, desk: Desk) -> None:
        super().__init__("Plot", id="chart")
        self.desk = desk
        self.chosen_range: float | None = None
        self._vessels: tuple[Vessel, ...] = ()
        self._asked: object = None
        self._drawn: object = None

    @property
    def casualty(self) -> Position | None:
        in_hand = self.desk.case_in_hand("watch")
        cases = [in_hand] if in_hand else self.desk.board.cases_in("watch", self.desk.now)
        return next((case.position for case in cases if case.position), None)

    @property
    def centre(self) -> Position | None:
        own = self.desk.own_shown
        return own.position if own else self.casualty

    @property
    def miles(self) -> float:
        centre, casualty = self.centre, self.casualty
        if self.chosen_range or not (centre and casualty and self.desk.own):
            return self.chosen_range or USUAL_RANGE
        reach = abs(complex(*offset(centre, casualty)))
        return next((miles for miles in RANGES if miles >= reach), RANGES[-1])

    def zoom(self, steps: int) -> None:
        self.chosen_range = RANGES[max(0, min(RANGES.index(self.miles) + steps, len(RANGES) - 1))]

    async def fetch(self) -> None:
        near, asked = self.casualty or self.centre, (self.casualty, self.desk.now.steady // ASKED_EVERY)
        if near and asked != self._asked:
            try:
                found = await self.desk.mirror.ask(AskVessels(near))
            except LinkError:
                return  # the banner says so
            self._asked, self._vessels = asked, found.vessels if isinstance(found, VesselsNear) else ()

    def on_mouse_scroll_up(self) -> None:
        self.zoom(-1)

    def on_mouse_scroll_down(self) -> None:
        self.zoom(1)

    def on_resize(self) -> None:
        self.redraw()

    def redraw(self) -> None:
        desk, centre, miles = self.desk, self.centre, self.miles
        cases = [case for case in desk.board.cases.values() if case.fact("place") == "watch"]
        fixed = bool(desk.own and is_current(desk.own, desk.now))
        scene = (centre, miles, fixed, self.casualty, cases, self._vessels, readings(desk), self.content_size)
        if scene == self._drawn:
            return
        self._drawn = scene
        if centre is None:
            self.show([said("Nothing to plot: there is no position for this unit or for a casualty.", DIM)])
            return
        entitle(self, "Plot", f"north up, rings at {miles / 2:g} and {miles:g} nm")
        chart = Chart(centre, miles, *self.content_size)
        chart.ring(HERE, miles / 2, "$edge", gap=3)
        chart.ring(HERE, miles, "$edge")
        chart.label((0, miles), "N", DIM)
        self._draw_warnings(chart)
        if self.casualty:
            chart.line(HERE, offset(centre, self.casualty), DANGER, gap=2)
        for letter, vessel in zip(ascii_lowercase, self._vessels, strict=False):
            if vessel.position:
                chart.label(offset(centre, vessel.position), letter, KEY)
        if desk.own:
            chart.label(HERE, "O", f"bold {GOOD}" if fixed else WARNING)
        for case in desk.board.cases_in("watch", desk.now)[:MOST_CASUALTIES]:
            if case.position:
                doubt = "?" if case.position_is_doubtful else ""
                chart.label(offset(centre, case.position), f"X{case.number}{doubt}", DANGER)
        self.show(chart.rows())

    def _draw_warnings(self, chart: Chart) -> None:
        for reading in readings(self.desk):
            if reading.status == "in force" and reading.shapes:
                for shape in reading.shapes:
                    chart.outline(shape, "$warning")
                points = (offset(chart.centre, point) for shape in reading.shapes for point in shape.points)
                if first := next(filter(chart.shows, points), None):
                    chart.label(first, f"!{reading.notice.identity or ''}", WARNING)

    def list_vessels(self, panel: Panel, most: int) -> None:
        """Who could help: the vessels nearest to the casualty, or else to this unit."""
        casualty, centre, rows = self.casualty, self.centre, []
        if casualty and centre and self.desk.own:
            rows.append(Row(ink("this unit"), ink("O ", GOOD), ink(cached_course(centre, casualty)), most=1))
        for letter, vessel in zip(ascii_lowercase[:most], self._vessels, strict=False):
            if not (vessel.position and centre):
                continue
            way = (
                cached_course(vessel.position, casualty)
                if casualty
                else cached_course(centre, vessel.position)
            )
            about = vessel.mmsi if vessel.knots is None else f"{vessel.mmsi}  {vessel.knots:.0f} kn"
            if casualty and vessel.knots and vessel.knots >= SLOWEST_UNDER_WAY:
                about += f", {zulu.roughly(way.seconds_at(vessel.knots))}"
            name = ink(vessel.name or "name not heard")
            rows += [
                Row(name, ink(f"{letter} ", KEY), ink(f" {way}"), most=1),
                said(f"  {about}", DIM, most=1),
            ]
        entitle(panel, "Nearest to the casualty" if casualty else "Nearest to this unit")
        panel.show(rows if self._vessels else [*rows, said("No AIS vessel has been heard.", DIM)])
