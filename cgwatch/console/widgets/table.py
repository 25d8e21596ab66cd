from collections.abc import Mapping, Sequence

from textual.binding import Binding
from textual.content import Content
from textual.widgets import DataTable

from cgwatch.console.text import DIM, ink

STRETCH = 0  # the width of the one column that takes what is left


class Table(DataTable[Content]):
    """A DataTable that fits its width, and whose cursor stays on its row as others come and go."""

    BINDINGS = [Binding("home", "scroll_top", show=False), Binding("end", "scroll_bottom", show=False)]

    def __init__(self) -> None:
        super().__init__(
            cursor_type="row", cell_padding=0, cursor_foreground_priority="renderable", classes="panel"
        )
        self._keys: list[int] = []
        self._shown: object = None

    @property
    def selected(self) -> int | None:
        return self._keys[self.cursor_row] if self._keys else None

    def on_resize(self) -> None:
        self.move_cursor()  # which scrolls it back into sight

    def select(self, key: int | None) -> None:
        if key != self.selected:
            self.move_cursor(row=self._keys.index(key) if key in self._keys else 0)

    def show(self, columns: Mapping[str, int], rows: Mapping[int, Sequence[Content]]) -> None:
        """`columns` gives each heading's width. A row has a cell for each."""
        spare = (self.content_size.width or self.app.size.width) - sum(columns.values()) - 1  # the scrollbar
        widths = [width or max(2, spare) for width in columns.values()]
        shown = widths, [(key, [(cell.plain, cell.spans) for cell in cells]) for key, cells in rows.items()]
        if shown == self._shown:
            return
        selected, top = self.selected, self.scroll_y
        self._shown, self._keys = shown, list(rows)
        self.clear(columns=True)
        for heading, width in zip(columns, widths, strict=True):
            self.add_column(ink(heading, DIM), width=width)  # type: ignore[arg-type]
        for cells in rows.values():
            fitted = zip(cells, widths, strict=True)
            self.add_row(*(cell.first_line.truncate(width - 1, ellipsis=True) for cell, width in fitted))
        self.scroll_y = self.scroll_target_y = top
        self.select(selected)
