from functools import partial

from textual.app import ComposeResult
from textual.containers import Container

from cgwatch.console import chart
from cgwatch.console.desk import Desk
from cgwatch.console.dialogs.page import Page
from cgwatch.console.wording import navtex as wording
from cgwatch.watch.navtex.reading import Reading

FRAME = (4, 2)  # columns and rows that the border and padding take
SIDE_BY_SIDE = 110  # columns
SHORTEST_CHART = 9  # rows


class NoticePage(Page):
    """A NAVTEX message, with a chart of it where the words leave room for one."""

    def __init__(self, desk: Desk, reading: Reading) -> None:
        super().__init__(desk, wording.title(reading), partial(wording.whole, reading))
        self._chart = chart.Chart(desk)
        self._chart.message, self._chart.display = reading, False
        self._both = Container(classes="words-and-chart")

    def compose(self) -> ComposeResult:
        with self._both:
            yield from super().compose()
            yield self._chart

    def redraw(self) -> None:
        super().redraw()
        assert isinstance(self.parent, Container) and self._chart.message
        (width, height), is_drawer = self.parent.size, self.is_drawer
        height = max(1, (height * 2 // 3 if is_drawer else height) - FRAME[1])
        is_beside = width >= SIDE_BY_SIDE
        spare = height - (0 if is_beside else len(self.text.lines(max(1, width - FRAME[0]))))
        is_on_tab = self.desk.tab in ("navtex", "plot") and is_drawer
        self._chart.display = bool(self._chart.message.shapes) and spare >= SHORTEST_CHART and not is_on_tab
        self._both.set_class(is_beside and self._chart.display, "beside")
        self._both.styles.max_height = height
        if self._chart.display:
            self._chart.styles.height = spare
            self._chart.redraw()
