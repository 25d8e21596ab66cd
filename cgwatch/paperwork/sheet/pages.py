"""Breaks a sheet into pages. It is done here, not by a browser, so that "page n of m" is true in any."""

import pickle
import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from cgwatch.paperwork.remarks import STRUCK, Line
from cgwatch.paperwork.wrapping import wrap

HEADINGS = ("NO.", "TIME", "FREQ", "UNIT", "ENTRY")
CELL_WIDTHS = (7, 9, 7, 10)  # of all but ENTRY, which takes the rest; each has a space after it
CELLS_WIDTH = sum(CELL_WIDTHS) + len(CELL_WIDTHS)
KEPT_WHOLE = 20  # a longer block may be split between pages


class Block(NamedTuple):
    """An entry, or with no `cells`, lines across the page."""

    lines: Sequence[Line]
    cells: Sequence[str] = ()
    band: str = ""  # the date and watchstander: printed when it changes, and again on each page


class Laid(NamedTuple):
    """A block as it stands on one page, with every cell wrapped."""

    lines: Sequence[Line]
    cells: Sequence[Sequence[str]] = ()

    @property
    def height(self) -> int:
        return max(map(len, (self.lines, *self.cells)))

    def part(self, rows: slice) -> "Laid":
        return Laid(self.lines[rows], [cell[rows] for cell in self.cells])


COLUMN_HEADINGS = Laid([Line(HEADINGS[-1], "heading")], [[heading] for heading in HEADINGS[:-1]])


@dataclass(frozen=True, slots=True)
class Sheet:
    unit: str
    title: str
    times: str  # "Times are UTC"
    blocks: Iterable[Block]


@dataclass(frozen=True, slots=True)
class Paper:
    columns: int
    lines: int  # between the header and the page number
    gap: float  # the part of a line that each block adds for its rule
    strikes: bool  # it can draw a line through text
    draw: Callable[[Laid], str]


def drawn_pages(blocks: Iterable[Block], paper: Paper) -> Iterator[tuple[int, int, str]]:
    """Each page's number, the number of pages, and its body. Pages wait on disk until all are counted."""
    with tempfile.TemporaryFile() as spool:
        count = 0
        for page in _pages(blocks, paper):
            pickle.dump("".join(map(paper.draw, page)), spool)
            count += 1
        spool.seek(0)
        for number in range(1, count + 1):
            yield number, count, pickle.load(spool)


def header(sheet: Sheet, paper: Paper) -> list[str]:
    """Three lines, whatever the unit is called."""
    return [wrap(text, paper.columns)[0] for text in (sheet.unit, sheet.title, sheet.times)]


def _pages(blocks: Iterable[Block], paper: Paper) -> Iterator[list[Laid]]:
    page: list[Laid] = []
    room, band = float(paper.lines), ""
    for block in blocks:
        rest = _laid(block, paper)
        while rest.height:
            lead = _lead(block, band, paper)
            left = room - sum(laid.height + paper.gap for laid in lead) - paper.gap
            if page and left < min(rest.height, KEPT_WHOLE):
                yield page
                page, room, band = [], paper.lines, ""
                continue
            fits = min(rest.height, int(left))
            page += (*lead, rest.part(slice(fits)))
            room, band, rest = left - fits, block.band, rest.part(slice(fits, None))
    yield page


def _lead(block: Block, band: str, paper: Paper) -> list[Laid]:
    """What must come before a block that follows one with `band`."""
    if block.band in (band, ""):
        return []
    laid = Laid([Line(text, "heading") for text in wrap(block.band, paper.columns)[:2]])
    return [laid] if band else [COLUMN_HEADINGS, laid]


def _laid(block: Block, paper: Paper) -> Laid:
    width = paper.columns - (CELLS_WIDTH if block.cells else 0)
    lines = [
        Line(text, style)
        for whole, style in block.lines
        for text in wrap(f"{STRUCK} {whole}" if style == "struck" and not paper.strikes else whole, width)
    ]
    return Laid(lines, [wrap(cell, width) for cell, width in zip(block.cells, CELL_WIDTHS, strict=False)])
