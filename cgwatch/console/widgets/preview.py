from collections.abc import Iterable

from textual.containers import VerticalScroll

from cgwatch.console.text import Row
from cgwatch.console.widgets.lines import Lines, entitle


class Preview(VerticalScroll, can_focus=False):
    """The whole of what is highlighted in the list next to it."""

    def __init__(self) -> None:
        self._text, self._title = Lines(), ""
        super().__init__(self._text, classes="panel")

    def show(self, title: str, rows: Iterable[Row]) -> None:
        if title != self._title:
            self._title = title
            self.scroll_home(animate=False)
        self._text.show(rows)
        width, height = self._text.content_size.width, self.content_size.height
        cut_off = width and len(self._text.lines(width)) > height
        entitle(self, title, "Enter shows the rest" if cut_off else "")
