"""A north-up sketch, drawn in braille dots: two across and four down in each character cell."""

from itertools import groupby, pairwise
from math import cos, radians, sin, tau

from cgwatch.console.text import Row, ink, line
from cgwatch.geo.position import Position
from cgwatch.watch.navtex.geometry import Shape

ACROSS, DOWN = 2, 4  # which makes the dots about square
DOT_BITS = ((0x01, 0x02, 0x04, 0x40), (0x08, 0x10, 0x20, 0x80))
NO_DOTS = 0x2800
MOST_DOTS = 600  # in one line or ring, however far beyond the edge it runs

Offset = tuple[float, float]  # nautical miles east and north


def offset(centre: Position, position: Position) -> Offset:
    east = (position.lon - centre.lon + 180) % 360 - 180
    return east * 60 * cos(radians((centre.lat + position.lat) / 2)), (position.lat - centre.lat) * 60


class Chart:
    def __init__(self, centre: Position, miles: float, width: int, height: int) -> None:
        """`miles` is the range from the centre to the nearest edge."""
        self.centre, self._width, self._height = centre, width, height
        self._dots_a_mile = max(1, min(width * ACROSS, height * DOWN) / 2 - DOWN / 2) / miles
        self._dots: dict[tuple[int, int], tuple[int, str]] = {}
        self._letters: dict[tuple[int, int], tuple[str, str]] = {}

    def shows(self, at: Offset) -> bool:
        x, y = self._dot_at(at)
        return 0 <= x < self._width * ACROSS and 0 <= y < self._height * DOWN

    def label(self, at: Offset, text: str, style: str) -> None:
        """The first character marks the place."""
        if not self.shows(at):
            return
        x, y = self._dot_at(at)
        x, y = x // ACROSS, y // DOWN
        if self._width < x + len(text):  # the mark keeps its place, and its name goes to the left
            text, x = text[1:] + text[0], x - len(text) + 1
        for place, character in enumerate(text):
            self._letters[x + place, y] = character, style

    def ring(self, centre: Offset, miles: float, style: str, gap: int = 1) -> None:
        dots = self._dots_along(tau * miles, gap)
        for turn in (tau * n / dots for n in range(dots)):
            self._dot((centre[0] + miles * sin(turn), centre[1] + miles * cos(turn)), style)

    def line(self, start: Offset, end: Offset, style: str, gap: int = 1) -> None:
        east, north = end[0] - start[0], end[1] - start[1]
        dots = self._dots_along(max(abs(east), abs(north)), gap)
        for part in (n / dots for n in range(dots)):
            self._dot((start[0] + east * part, start[1] + north * part), style)

    def outline(self, shape: Shape, style: str) -> None:
        """An uncertain shape is shown only by its known points."""
        points = [offset(self.centre, point) for point in shape.points]
        if not shape.sure or shape.kind == "point":
            for point in points:
                self.label(point, "!", style)
        elif shape.kind == "circle":
            self.ring(points[0], shape.radius_nm, style)
        else:
            for start, end in pairwise([*points, points[0]] if shape.kind == "area" else points):
                self.line(start, end, style)

    def rows(self) -> list[Row]:
        cells = {at: (chr(NO_DOTS + bits), style) for at, (bits, style) in self._dots.items()} | self._letters
        rows = []
        for y in range(self._height):
            runs = groupby((cells.get((x, y), (" ", "")) for x in range(self._width)), lambda cell: cell[1])
            parts = (ink("".join(character for character, _ in run), style) for style, run in runs)
            rows.append(Row(line(*parts), most=1))
        return rows

    def _dots_along(self, miles: float, gap: int) -> int:
        return min(MOST_DOTS, 1 + int(miles * self._dots_a_mile / gap))

    def _dot_at(self, at: Offset) -> tuple[int, int]:
        x = self._width // 2 * ACROSS + ACROSS // 2 + round(at[0] * self._dots_a_mile)
        return x, self._height * DOWN // 2 - round(at[1] * self._dots_a_mile)

    def _dot(self, at: Offset, style: str) -> None:
        x, y = self._dot_at(at)
        cell = x // ACROSS, y // DOWN
        bits, was = self._dots.get(cell, (0, style))
        self._dots[cell] = (bits if was == style else 0) | DOT_BITS[x % ACROSS][y % DOWN], style
