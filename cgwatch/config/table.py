"""A table as a spreadsheet or a person saves it: any separator, a title on top, headings in their words."""

import csv
import difflib
import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TypeVar

from cgwatch.config.errors import ConfigError
from cgwatch.config.text_file import read_text
from cgwatch.printable import one_line

Row = TypeVar("Row")

SEPARATORS = ",;\t|"
MAX_TITLE_LINES = 50
MAX_LINES_IN_A_ROW = 20  # so that a quote left open costs one row, and not the rest of the file
MAX_CELL_LENGTH = 500
MAX_PROBLEMS = 20
NO_VALUE = {"n/a", "#n/a", "null", "-", "–", "—"}
TOTALS = {"total", "totals", "grand total"}


@dataclass(frozen=True)
class Columns:
    headings: Mapping[str, tuple[str, ...]]  # each column's name, and what else people call it
    required: tuple[str, ...]

    @cached_property
    def by_heading(self) -> dict[str, str]:
        return {_bare(word): name for name, others in self.headings.items() for word in (name, *others)}

    def named(self, heading: str) -> str | None:
        return self.by_heading.get(_bare(heading))

    def places(self, cells: list[str]) -> dict[str, int]:
        """Where two cells could head one column, its own name wins over the others."""
        headings, places = [_bare(cell) for cell in cells], {}
        for heading, name in self.by_heading.items():
            if heading in headings and name not in places:
                places[name] = headings.index(heading)
        return places


@dataclass(frozen=True)
class _Header:
    line: int
    separator: str
    cells: list[str]
    places: dict[str, int]


def read_table(
    path: Path, columns: Columns, build: Callable[[Mapping[str, str]], Row]
) -> tuple[list[Row], list[str]]:
    """Never raises. `build` gets each row's cells by column name, and refuses a row with ValueError."""
    try:
        lines = read_text(path).split("\n")
        header = _find_header(path, lines, columns)
    except ConfigError as error:
        return [], [one_line(f"{error} The list is not used.")]
    rows = []
    problems = [f"{path}, line {header.line}: {problem}" for problem in _heading_problems(header, columns)]
    for line, cells in _records(lines, header):
        try:
            rows.append(build(_by_column(cells, header, columns)))
        except ValueError as error:
            problems.append(f"{path}, line {line}: {_as_sentence(str(error))} The row is left out.")
    if len(problems) > MAX_PROBLEMS:
        problems[MAX_PROBLEMS:] = [f"{path}: {len(problems) - MAX_PROBLEMS} more rows are left out."]
    return rows, [one_line(problem) for problem in problems]


def _as_sentence(words: str) -> str:
    return words if words.endswith((".", "?")) else f"{words}."


def _bare(heading: str) -> str:
    """'Call-Sign' and 'call sign (radio)' are both 'callsign'."""
    return re.sub(r"[(\[].*|[\W_]", "", heading.casefold())


def _find_header(path: Path, lines: list[str], columns: Columns) -> _Header:
    """The first of the lines that name the most columns."""
    candidates = []
    for number, line in enumerate(lines[:MAX_TITLE_LINES], 1):
        for separator in SEPARATORS:
            cells = _split([line], separator)[0] or []
            candidates.append(_Header(number, separator, cells, columns.places(cells)))
    best = max(candidates, key=lambda header: (len(header.places), -header.line, len(header.cells)))
    if missing := [name for name in columns.required if name not in best.places]:
        cure = f"Put a line of headings above the rows: {','.join(columns.headings)}."
        raise ConfigError(f"{path}, line {best.line}: no column is headed {' or '.join(missing)}. {cure}")
    return best


def _heading_problems(header: _Header, columns: Columns) -> Iterator[str]:
    """Columns of the unit's own are welcome, but a misspelt heading would lose data unseen."""
    unused = [word for word, name in columns.by_heading.items() if name not in header.places]
    for place, cell in enumerate(header.cells):
        if name := columns.named(cell):
            if header.places[name] != place and _bare(cell) == _bare(header.cells[header.places[name]]):
                yield f"two columns are headed {cell!r}, and the second is ignored. Rename one."
        elif close := difflib.get_close_matches(_bare(cell), unused, n=1, cutoff=0.75):
            yield f"column {cell!r:.40} is ignored. Did you mean '{columns.by_heading[close[0]]}'?"


def _records(lines: list[str], header: _Header) -> Iterator[tuple[int, list[str] | None]]:
    """Line number and cells, passing over empty rows, remarks and a header repeated on each page."""
    row = header.line
    while row < len(lines):
        cells, taken = _split(lines[row : row + MAX_LINES_IN_A_ROW], header.separator)
        is_remark = lines[row].lstrip().startswith("# ")
        if not is_remark and (cells is None or (any(cells) and cells != header.cells)):
            yield row + 1, cells
        row += taken


def _split(lines: list[str], separator: str) -> tuple[list[str] | None, int]:
    """The cells of the row that begins at lines[0], or None if it is broken; and how many lines it takes."""
    with suppress(csv.Error):
        return _first_row(lines, separator, strict=True)
    # Stray quotation marks in pairs are forgiven, but such a row may not run on and take the next with it.
    if lines[0].count('"') % 2 == 0:
        with suppress(csv.Error):
            return _first_row(lines[:1], separator, strict=False)
    return None, 1


def _first_row(lines: list[str], separator: str, strict: bool) -> tuple[list[str], int]:
    ended = (f"{line}\n" for line in lines)
    reader = csv.reader(ended, delimiter=separator, skipinitialspace=True, strict=strict)
    return [_tidy(cell) for cell in next(reader)], reader.line_num


def _tidy(cell: str) -> str:
    text = " ".join(unicodedata.normalize("NFC", cell).replace("\u200b", "").split())
    return "" if text.lower() in NO_VALUE else one_line(text[:MAX_CELL_LENGTH])


def _by_column(cells: list[str] | None, header: _Header, columns: Columns) -> dict[str, str]:
    if cells is None:
        raise ValueError("a quotation mark is never closed. Close it or remove it.")
    if len(header.cells) == 1:
        cells = [f"{header.separator} ".join(filter(None, cells))]  # one column of "Surname, Name"
    if any(cells[len(header.cells) :]):
        raise ValueError(
            f"more cells than headings. Put quotes round a cell with {header.separator!r} in it."
        )
    given = {name: cells[place] for name, place in header.places.items() if place < len(cells)}
    if missing := [name for name in columns.required if not given.get(name)]:
        raise ValueError(f"no {' or '.join(missing)}. Fill it in.")
    if given.get("name", "").casefold().rstrip(":") in TOTALS:
        raise ValueError("this looks like a row of totals. Remove it, or give it a fuller name.")
    return dict.fromkeys(columns.headings, "") | given
