from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress, count, groupby
from operator import itemgetter, ne

from rich.segment import Segment
from textual import events
from textual.geometry import Offset, Region
from textual.message import Message
from textual.strip import Strip
from textual.widget import Widget

from cgwatch.console.chart import cursor, plotting
from cgwatch.console.chart.canvas import ACROSS, DOWN, Canvas, Ink, middle_of, spot_of
from cgwatch.console.chart.drawing import draw
from cgwatch.console.chart.framing import Framing
from cgwatch.console.chart.ground import Cell, Ground
from cgwatch.console.chart.scene import Feature, Scene, Thing
from cgwatch.console.chart.surroundings import Shipping, Shoreline
from cgwatch.console.desk import Desk
from cgwatch.console.inbox import readings
from cgwatch.console.widgets.lines import entitle
from cgwatch.geo.mercator import Frame
from cgwatch.geo.position import Position
from cgwatch.printable import joined
from cgwatch.watch.navigator import is_current
from cgwatch.watch.navtex.reading import Reading
from cgwatch.watch.procedure.case import Case
from cgwatch.watch.vessels import Vessel

READING_COAST = "reading the coast"  # the group of its workers
CAUTION, CREDIT = "not for navigation", "GSHHG coast"
NOTHING_TO_PLOT = ("Nothing to plot: there is no position", "for this unit or for a casualty.")
AGES_REDRAWN_EVERY = 10  # seconds
MOST_CELLS = 24  # changed in one row; with more, the whole row is sent
TEXT, LOOK = itemgetter(0), itemgetter(1, 2)  # of a Cell


class Chart(Widget):
    """It is framed on own ship and the incident in hand, or on `message` if it is given one."""

    class Changed(Message):
        """It has been framed anew, so what is listed beside it may be out of date."""

    @dataclass
    class Opened(Message):
        thing: Thing

    ALLOW_SELECT = False

    def __init__(self, desk: Desk) -> None:
        super().__init__(id="chart", classes="panel")
        self.auto_links = False
        self.desk, self.framing, self.shipping = desk, Framing(), Shipping(desk)
        self.message: Reading | None = None
        self.lettered = 0  # how many of the nearest vessels are listed beside it
        self.cursor: Position | None = None
        self._shoreline, self._is_reading = Shoreline(), False
        self._features: list[Feature] = []
        self._ground: Ground | None = None
        self._theme = ""
        self._backdrop: tuple[object, list[list[Cell]], Scene] = None, [], Scene()
        self._rows: list[list[Cell]] = []
        self._drawn: object = None
        self._is_due = False
        self._dragged_from: Offset | None = None
        self._was_dragged = False

    @property
    def case(self) -> Case | None:
        if self.message:
            return None
        desk = self.desk
        cases = (
            [in_hand] if (in_hand := desk.case_in_hand("watch")) else desk.board.cases_in("watch", desk.now)
        )
        return next((case for case in cases if case.position or case.picture.bearings), None)

    @property
    def under_cursor(self) -> Feature | None:
        frame = self.framing.frame
        return cursor.under(self.cursor, frame, self._features) if self.cursor and frame else None

    async def fetch(self) -> None:
        case, own = self.case, self.desk.own_shown
        if near := (case and case.position) or (own and own.position):
            await self.shipping.fetch(case.number if case else None, near, self.framing.frame)

    def redraw(self) -> None:
        """Not until the rest of the screen has gone out, as that may hold an alarm."""
        if not self._is_due and self._state() != self._drawn:
            self._is_due = self.call_after_refresh(self.catch_up)

    def catch_up(self) -> None:
        """Draws now, if it is out of date: a key must act on the chart as the last key left it."""
        self._is_due = False
        if self._state() != self._drawn:
            self._draw()

    def _state(self) -> object:
        desk, shipping = self.desk, self.shipping
        return (
            (self.content_size, self.app.theme, self.framing.frame, self._shoreline.coast, self.cursor),
            (desk.own_shown, desk.own and is_current(desk.own, desk.now), desk.now.utc // AGES_REDRAWN_EVERY),
            (list(desk.board.cases.values()), desk.selected.get("watch"), readings(desk), self.message),
            (shipping.nearest, shipping.in_sight, self.lettered, desk.landmarks.serial),
        )

    # What the keys and the mouse do

    def zoom(self, steps: int) -> None:
        self.framing.zoom(steps, self.cursor)

    def fit(self) -> None:
        self.framing.release()
        self.cursor = None

    def pan(self, right: float, down: float) -> None:
        """By shares of the chart. The cursor keeps its place on the screen."""
        if old := self.framing.frame:
            self.framing.pan(right * old.width, down * old.height)
            if self.cursor and self.framing.frame:
                self.cursor = self.framing.frame.position(old.dot(self.cursor))

    def move_cursor(self, right: int, down: int) -> None:
        """It first appears in the middle. Pushed against an edge, it pans the chart."""
        if frame := self.framing.frame:
            x, y = spot_of(frame.dot(self.cursor or frame.centre))
            self._point_at(frame.position(middle_of((x + right, y + down))))

    def next_feature(self, step: int) -> None:
        if places := list(dict.fromkeys(feature.position for feature in self._features)):
            at = places.index(self.cursor) + step if self.cursor in places else min(step, 0)
            self._point_at(places[at % len(places)])

    def open(self) -> None:
        if found := self.under_cursor:
            self.post_message(self.Opened(found.thing))

    def _point_at(self, position: Position) -> None:
        frame = self.framing.frame
        assert frame
        x, y = frame.dot(position)
        right, down = (x >= frame.width) - (x < 0), (y >= frame.height) - (y < 0)
        self.framing.pan(right * frame.width / 3, down * frame.height / 3)
        if self.framing.frame and self.framing.frame.shows(position):
            self.cursor = position

    def _position_at(self, event: events.MouseEvent) -> Position | None:
        offset, frame = event.get_content_offset(self), self.framing.frame
        return frame.position(middle_of(offset)) if offset is not None and frame else None

    def on_mouse_scroll_up(self, event: events.MouseEvent) -> None:
        self.framing.zoom(-1, self._position_at(event))

    def on_mouse_scroll_down(self, event: events.MouseEvent) -> None:
        self.framing.zoom(1, self._position_at(event))

    def on_mouse_down(self, event: events.MouseDown) -> None:
        self._dragged_from, self._was_dragged = event.screen_offset, False

    def on_mouse_move(self, event: events.MouseMove) -> None:
        if not event.button:
            self._dragged_from = None
        elif self._dragged_from is not None and (way := self._dragged_from - event.screen_offset):
            self.framing.pan(way.x * ACROSS, way.y * DOWN)
            self._dragged_from, self._was_dragged = event.screen_offset, True
            self.redraw()

    def on_click(self, event: events.Click) -> None:
        """The first click points at a thing, and the second opens it."""
        if (position := self._position_at(event)) and not self._was_dragged:
            before, is_same_cell, self.cursor = self.under_cursor, position == self.cursor, position
            if before and before == self.under_cursor and not self.desk.dialogs:
                self.open()
            elif is_same_cell:
                self.cursor = None

    def on_resize(self) -> None:
        self.redraw()

    # Drawing

    def _draw(self) -> None:
        columns, rows = self.content_size
        if not (columns and rows):
            return
        if self._ground is None or self._theme != self.app.theme:
            self._ground = Ground(
                self.app.current_theme.variables, self.desk.glyphs, self.app.console.color_system
            )
            self._theme, self._rows = self.app.theme, []
        before = self.framing.frame
        self._frame(columns * ACROSS, rows * DOWN)
        if frame := self.framing.frame:
            self._draw_chart(frame, self._ground)
        else:
            self._draw_nothing(columns, rows)
        entitle(self, self._title(), self._caution(columns))
        self._drawn = self._state()
        if frame != before:
            self.post_message(self.Changed())

    def _title(self) -> str:
        if self.message:
            return joined(" ", "Chart of", self.message.notice.identity or "the message")
        return f"Chart of #{case.number}" if (case := self.case) else "Chart"

    def _caution(self, columns: int) -> str:
        return self._shoreline.trouble or joined(
            ", ", columns > len(CREDIT + CAUTION) + 6 and CREDIT, CAUTION
        )

    def _frame(self, width: int, height: int) -> None:
        own, case = self.desk.own_shown, self.case
        here = [own.position] if own else []
        if self.message:
            subject: object = self.message.notice.number
            places = plotting.places_of_warning(self.message)
        else:
            subject = case and ("case", case.number)
            places = plotting.places_of_case(case, own.position if own else None) if case else []
        self.framing.follow(subject, places + here, width, height)
        if self.cursor and not (self.framing.frame and self.framing.frame.shows(self.cursor)):
            self.cursor = None

    def _draw_chart(self, frame: Frame, ground: Ground) -> None:
        must_read = self._shoreline.choose(frame)
        coast, landmarks = self._shoreline.coast, self.desk.landmarks
        if (key := (frame, coast, ground, landmarks.serial)) != self._backdrop[0]:
            land = coast.land_in(frame) if coast else [bytearray(frame.width)] * frame.height
            named = Scene()
            plotting.add_landmarks(named, plotting.landmarks_in(frame, landmarks))
            self._backdrop = key, ground.rows(land), named
        _, backdrop, named = self._backdrop
        scene = self._scene()
        scene.features += named.features
        canvas, shown = draw(scene, frame)
        self._features = shown + [one for one in scene.features if one.shape and one not in shown]
        if self.cursor:
            cursor.draw_cursor(canvas, frame, self.desk, self.cursor, self.under_cursor)
        self._show(backdrop, canvas)
        if must_read and not self._is_reading:
            self._is_reading = True
            self.run_worker(self._read_coast(frame), group=READING_COAST)

    def _scene(self) -> Scene:
        desk, scene, case, own = self.desk, Scene(), self.case, self.desk.own_shown
        cases = sorted(desk.board.cases_in("watch", desk.now), key=lambda one: one is not case)
        plotting.add_casualties(scene, cases, desk.now.utc)
        if own:
            goal = case.position if case else None
            plotting.add_own_ship(scene, own, is_current(own, desk.now), self.shipping.own_track, goal)
        if self.message:
            plotting.add_warning(scene, self.message, is_in_hand=True)
        plotting.add_vessels(scene, self.shipping.nearest[: self.lettered], self._other_vessels())
        for reading in readings(desk):
            if reading.status == "in force" and reading is not self.message:
                plotting.add_warning(scene, reading, is_in_hand=False)
        return scene

    def _other_vessels(self) -> Sequence[Vessel]:
        return self.shipping.nearest + self.shipping.in_sight

    def _draw_nothing(self, columns: int, rows: int) -> None:
        canvas, self._features = Canvas(columns, rows), []
        for row, words in enumerate(NOTHING_TO_PLOT):
            canvas.write((1, row), words, Ink.NOTE)
        self._show([[Cell(" ", 0)] * columns] * rows, canvas)

    async def _read_coast(self, frame: Frame) -> None:
        await self._shoreline.read(frame)
        self._is_reading, self._drawn = False, None
        self.redraw()

    def _show(self, backdrop: list[list[Cell]], canvas: Canvas) -> None:
        """Only the cells that changed are sent, so that a ship under way fits a slow link."""
        assert self._ground
        old, self._rows = self._rows, [list(row) for row in backdrop]
        for (x, y), (text, ink) in canvas.cells().items():
            self._rows[y][x] = self._ground.inked(backdrop[y][x], text, ink)
        if [len(row) for row in old] != [len(row) for row in self._rows]:
            self.refresh()
        elif changed := [span for y, row in enumerate(self._rows) for span in _changes(y, old[y], row)]:
            self.refresh(*changed)

    def render_line(self, y: int) -> Strip:
        width = self.content_size.width
        if self._ground is None or y >= len(self._rows):
            return Strip.blank(width, self.rich_style)
        runs = groupby(self._rows[y], LOOK)
        style = self._ground.style
        segments = [Segment("".join(map(TEXT, run)), style(*look)) for look, run in runs]
        return Strip(segments).adjust_cell_length(width, self.rich_style)


def _changes(y: int, old: list[Cell], new: list[Cell]) -> list[Region]:
    if old == new:
        return []
    changed = list(compress(count(), map(ne, old, new)))
    has_wide_letters = "" in map(TEXT, old + new)
    if len(changed) > MOST_CELLS or has_wide_letters:
        return [Region(0, y, len(new), 1)]
    return [Region(x, y, 1, 1) for x in changed]
