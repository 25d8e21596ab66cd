"""Lines in braille dots, two across and four down in each cell, and words that keep clear of each other."""

from collections.abc import Iterable, Iterator
from enum import StrEnum
from itertools import cycle, pairwise
from math import ceil, cos, sin, tau

from rich.cells import cell_len

from cgwatch.geo.mercator import Dot

ACROSS, DOWN = 2, 4  # which makes the dots about square
DOT_BITS = ((0x01, 0x02, 0x04, 0x40), (0x08, 0x10, 0x20, 0x80))
NO_DOTS = 0x2800
RING_SIDES = 48
SOLID, DASHED, DOTTED = "#", "###  ", "# "  # which dots of a line are drawn

Spot = tuple[int, int]  # a cell's column and row


class Ink(StrEnum):
    """Each is a text style, in the theme's colours."""

    GRID = "$grid"
    NOTE = "$muted"
    LANDMARK = "$foreground"
    VESSEL = "$accent"
    VESSEL_MARK = "$emphasis $accent"
    WARNING = "$warning"
    DOUBT = "$emphasis $warning"
    OWN = "$success"
    OWN_MARK = "$emphasis $success"
    DANGER = "$error"
    CASUALTY = "$filled $on-distress on $distress"
    CURSOR = "reverse $foreground"
    READOUT = "$foreground on $panel"


def stroke_for(braille: str) -> str:
    """The plain character that runs most nearly the way that a cell's dots do."""
    bits = ord(braille) - NO_DOTS
    dots = sorted((y, x) for x in range(ACROSS) for y in range(DOWN) if bits & DOT_BITS[x][y])
    down, right = dots[-1][0] - dots[0][0], dots[-1][1] - dots[0][1]
    if not (down or right):
        return "·"
    if down < 2:
        return "-" if right else "|"
    return {-1: "/", 0: "|", 1: "\\"}[right]


def spot_of(dot: Dot) -> Spot:
    return int(dot[0] // ACROSS), int(dot[1] // DOWN)


def middle_of(spot: Spot) -> Dot:
    return (spot[0] + 0.5) * ACROSS, (spot[1] + 0.5) * DOWN


class Canvas:
    def __init__(self, columns: int, rows: int) -> None:
        self.columns, self.rows = columns, rows
        self._dots: dict[Spot, tuple[int, Ink]] = {}
        self._letters: dict[Spot, tuple[str, Ink]] = {}

    def cells(self) -> dict[Spot, tuple[str, Ink]]:
        return {spot: (chr(NO_DOTS + bits), ink) for spot, (bits, ink) in self._dots.items()} | self._letters

    def line(self, dots: Iterable[Dot], ink: Ink, pattern: str = SOLID) -> None:
        path = dict.fromkeys(dot for start, end in pairwise(dots) for dot in self._along(start, end))
        self.stipple((dot for dot, stitch in zip(path, cycle(pattern)) if stitch == "#"), ink)

    def stipple(self, dots: Iterable[tuple[int, int]], ink: Ink) -> None:
        """Where two inks share a cell, the later one is shown."""
        for x, y in dots:
            spot = x // ACROSS, y // DOWN
            bits, was = self._dots.get(spot, (0, ink))
            self._dots[spot] = (bits if was is ink else 0) | DOT_BITS[x % ACROSS][y % DOWN], ink

    def ring(self, centre: Dot, radius: float, ink: Ink, pattern: str = SOLID) -> None:
        turns = (tau * side / RING_SIDES for side in range(RING_SIDES + 1))
        self.line(((centre[0] + radius * sin(a), centre[1] - radius * cos(a)) for a in turns), ink, pattern)

    def write(self, spot: Spot, text: str, ink: Ink) -> None:
        """Over whatever is there. A wide character is followed by an empty cell."""
        x, y = spot
        for character in text:
            width = cell_len(character)
            if width and x >= 0 and x + width <= self.columns and 0 <= y < self.rows:
                self._erase((x, y))
                self._erase((x + width - 1, y))
                self._letters[x + width - 1, y] = "", ink
                self._letters[x, y] = character, ink
            x += width

    def is_clear(self, spot: Spot, width: int, margin: int = 0) -> bool:
        """Whether that many cells are on the canvas, with no letters in them or `margin` to each side."""
        x, y = spot
        is_on = x >= 0 and x + width <= self.columns and 0 <= y < self.rows
        return is_on and not any((at, y) in self._letters for at in range(x - margin, x + width + margin))

    def place_for(self, text: str, mark: Spot, mark_width: int = 1) -> Spot | None:
        """Beside a mark, where it touches no other words and hides the fewest lines."""
        (x, y), width = mark, cell_len(text)
        beside = [(x + mark_width + 1, y), (x - width - 1, y)]
        over = [(at, row) for at in (x, x - width // 2, x - width + mark_width) for row in (y - 1, y + 1)]
        clear = [spot for spot in beside + over if self.is_clear(spot, width, margin=1)]
        return min(clear, key=lambda spot: self._lines_under(spot, width), default=None)

    def _lines_under(self, spot: Spot, width: int) -> int:
        under = (self._dots.get((x, spot[1])) for x in range(spot[0], spot[0] + width))
        return sum(dots[1] is not Ink.GRID for dots in under if dots)

    def _erase(self, spot: Spot) -> None:
        """Half of a wide character cannot be left standing."""
        (x, y), (character, ink) = spot, self._letters.get(spot, (" ", Ink.NOTE))
        if not character:
            self._letters[x - 1, y] = " ", ink
        elif cell_len(character) > 1:
            self._letters[x + 1, y] = " ", ink

    def _along(self, start: Dot, end: Dot) -> Iterator[tuple[int, int]]:
        """Its dots on the canvas. A line may run a million dots beyond the edge, so it is cut first."""
        (x, y), (across, down) = start, (end[0] - start[0], end[1] - start[1])
        width, height = self.columns * ACROSS, self.rows * DOWN
        first, last = 0.0, 1.0
        for at, change, size in ((x, across, width), (y, down, height)):
            if change:
                enters, leaves = sorted((-at / change, (size - at) / change))
                first, last = max(first, enters), min(last, leaves)
            elif not 0 <= at < size:
                return
        steps = ceil(max(abs(across), abs(down)) * (last - first))
        for step in range(steps):
            part = first + (last - first) * step / steps
            dot = int(x + across * part), int(y + down * part)
            if dot[0] < width and dot[1] < height:
                yield dot
