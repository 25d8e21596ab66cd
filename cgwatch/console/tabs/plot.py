from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Vertical

from cgwatch.console.desk import Desk
from cgwatch.console.tabs.pane import Pane
from cgwatch.console.text import DANGER, GOOD, KEY, WARNING, Row, ink, line
from cgwatch.console.widgets.lines import Panel
from cgwatch.console.widgets.plot import Plot

LEGEND = [
    Row(line(ink("O", GOOD), " this unit   ", ink("X", DANGER), " casualty")),
    Row(line(ink("a", KEY), " AIS vessel  ", ink("!", WARNING), " NAVTEX")),
]


class PlotTab(Pane, can_focus=True):
    HELP = (
        "North up. **O** is this unit, **X** a casualty, a letter an AIS vessel from the list, and **!** a "
        "NAVTEX warning in force. The list gives each vessel's range and bearing to the casualty. It is a "
        "sketch, not a chart."
    )
    BINDINGS = [
        Binding("+", "zoom(-1)", "Closer", tooltip="Zoom in: show a smaller area"),
        Binding("-", "zoom(1)", "Wider", tooltip="Zoom out: show a larger area"),
        Binding("0", "fit", "Fit", tooltip="Fit the range to the casualty"),
        Binding("up", "zoom(-1)", show=False),
        Binding("down", "zoom(1)", show=False),
    ]
    title = "Plot"

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._plot, self._vessels, self._legend = (
            Plot(desk),
            Panel("", id="vessels"),
            Panel("Key", id="legend"),
        )
        self._legend.rows = LEGEND

    def compose(self) -> ComposeResult:
        yield self._plot
        yield Vertical(self._vessels, self._legend)

    async def fetch(self) -> None:
        await self._plot.fetch()

    def redraw(self) -> None:
        self._plot.redraw()
        self._plot.list_vessels(self._vessels, most=max(1, (self.room.height - 7) // 2))

    def action_zoom(self, steps: int) -> None:
        self._plot.zoom(steps)

    def action_fit(self) -> None:
        self._plot.chosen_range = None
