from collections.abc import Iterable

from textual.content import Content
from textual.geometry import Region, Size
from textual.reactive import Reactive
from textual.widget import Widget

from cgwatch.console.text import Row, ink

NEW_LINE = Content("\n")
FRAME = Size(4, 2)  # what a panel's border and padding take


class Lines(Widget):
    """As Static, but it sends only the lines that changed: a tick must fit a 9600-baud link."""

    # It never scrolls, so a new size needs no second layout.
    virtual_size = Reactive(Size(0, 0), repaint=False)

    def __init__(self, rows: Iterable[Row] = (), *, id: str | None = None, classes: str = "") -> None:  # noqa: A002
        super().__init__(id=id, classes=classes)
        self.auto_links = False
        self.rows = list(rows)
        self._laid_out: dict[int, list[Content]] = {}

    def show(self, rows: Iterable[Row]) -> None:
        if (rows := list(rows)) == self.rows:
            return
        width = self.content_size.width
        old = self.lines(width) if width else []
        self.rows, self._laid_out = rows, {}
        if not width or len(new := self.lines(width)) != len(old):
            self.refresh(layout=True)
            return
        for y, (was, now) in enumerate(zip(old, new, strict=True)):
            if not now.is_same(was):
                self.refresh(Region(0, y, max(was.cell_length, now.cell_length), 1))

    def lines(self, width: int) -> list[Content]:
        if width not in self._laid_out:
            self._laid_out[width] = [one for row in self.rows for one in row.lines(width)]
        return self._laid_out[width]

    def get_content_height(self, container: Size, viewport: Size, width: int) -> int:
        return len(self.lines(width))

    def render(self) -> Content:
        return NEW_LINE.join(self.lines(self.content_size.width))


class Panel(Lines):
    """Lines in a titled border."""

    def __init__(self, title: str, rows: Iterable[Row] = (), *, id: str | None = None) -> None:  # noqa: A002
        super().__init__(rows, id=id, classes="panel")
        self.border_title = title


def entitle(widget: Widget, title: str, subtitle: str = "") -> None:
    """Writes them in its border as plain text, and only if they differ: any change repaints it all."""
    above, below = ink(title), ink(subtitle)
    if (above.markup, below.markup) != (widget.border_title or "", widget.border_subtitle or ""):
        widget.border_title, widget.border_subtitle = above, below
