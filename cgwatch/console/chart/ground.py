"""Sea and land, as each kind of terminal can best show them."""

from collections.abc import Mapping
from functools import lru_cache
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

from rich.segment import Segment
from rich.style import Style
from textual.color import Color
from textual.markup import parse_style
from textual.strip import Strip

from cgwatch.console.chart.canvas import DOWN, NO_DOTS, Ink, stroke_for
from cgwatch.console.glyphs import Glyphs
from cgwatch.geo.steps import Steps

# A half cell is four dots, so it has 0 to 4 parts of land. Shades keep a narrow sound or an islet in sight.
SHADES = (0, 0.42, 0.62, 0.82, 1)
LAND = len(SHADES) - 1
UPPER_HALF = "▀"
# With no shades to spare, land is drawn in characters: by the parts of land in a whole cell.
HATCHING = " ░░░░▒▒▒▒"
IN_ASCII = " ,,:::###"
TEXT, LOOK = itemgetter(0), itemgetter(1, 2)  # of a Cell


class Cell(NamedTuple):
    text: str
    ink: Ink | int  # a number is a shade of land
    shade: int = 0


class Ground:
    def __init__(self, variables: Mapping[str, str], glyphs: Glyphs, colour_system: str | None) -> None:
        self._variables, self._glyphs = dict(variables), glyphs
        self._styles: dict[tuple[Ink | int, int], Style] = {}
        self._segment = lru_cache(1024)(lambda text, look: Segment(text, self._style(*look)))
        sea, land = Color.parse(variables["sea"]), Color.parse(variables["land"])
        if colour_system == "256" and sea.brightness < 0.5:  # which has many dark greys, but no dark colours
            sea, land = sea.monochrome, land.monochrome
        self._is_shaded = glyphs is Glyphs.ALL and land.ansi is None
        self._shades = [sea.blend(land, part) if self._is_shaded else sea for part in SHADES]
        self._hatching = land if land.ansi is not None else land.blend(Color.parse(variables["muted"]), 0.5)
        self._cells = [self._cell(upper, lower) for upper in range(LAND + 1) for lower in range(LAND + 1)]

    def rows(self, land: list[bytearray]) -> Steps[list[list[Cell]]]:
        """From rows of dots to rows of cells."""
        rows = []
        for y in range(0, len(land), DOWN):
            yield
            halves = zip(_parts_of_land(*land[y : y + 2]), _parts_of_land(*land[y + 2 : y + 4]), strict=True)
            rows.append([self._cells[upper * (LAND + 1) + lower] for upper, lower in halves])
        return rows

    def inked(self, under: Cell, text: str, ink: Ink) -> Cell:
        """A cell has only two colours, so ink flattens the shore under it. The graticule gives way."""
        if ink is Ink.GRID and under.text != " ":
            return under
        if self._glyphs is not Glyphs.ALL and chr(NO_DOTS) < text <= chr(NO_DOTS + 0xFF):
            text = "·" if ink is Ink.GRID else stroke_for(text)
        upper = under.ink if isinstance(under.ink, int) else under.shade
        return Cell(text, ink, (upper + under.shade + 1) // 2)

    def strip(self, row: list[Cell]) -> Strip:
        runs = groupby(row, LOOK)
        return Strip([self._segment("".join(map(TEXT, run)), look) for look, run in runs], len(row))

    def _style(self, ink: Ink | int, shade: int) -> Style:
        if (ink, shade) not in self._styles:
            if isinstance(ink, Ink):
                pen = parse_style(ink.value, self._variables).rich_style
            else:
                pen = Style(color=(self._shades[ink] if self._is_shaded else self._hatching).rich_color)
            self._styles[ink, shade] = Style(bgcolor=self._shades[shade].rich_color) + pen
        return self._styles[ink, shade]

    def _cell(self, upper: int, lower: int) -> Cell:
        """A blank takes the graticule's ink, so that a whole parallel is sent in one colour."""
        if self._is_shaded:
            return Cell(" ", Ink.GRID, lower) if upper == lower else Cell(UPPER_HALF, upper, lower)
        hatching = IN_ASCII if self._glyphs is Glyphs.ASCII else HATCHING
        return Cell(hatching[upper + lower], 0 if upper + lower else Ink.GRID)


def _parts_of_land(upper: bytearray, lower: bytearray) -> bytes:
    """Adds up each square of four dots. No sum can carry, so whole rows are added as long numbers."""
    rows = (upper[::2], upper[1::2], lower[::2], lower[1::2])
    return sum(map(int.from_bytes, rows)).to_bytes(len(rows[0]))
