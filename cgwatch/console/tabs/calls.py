from textual.app import ComposeResult
from textual.binding import Binding

from cgwatch.console.desk import Desk
from cgwatch.console.feed import Feed
from cgwatch.console.tabs.case_tab import CaseTab
from cgwatch.console.text import GOOD, said
from cgwatch.console.widgets.lines import Panel
from cgwatch.link.messages import AskLog

ALL_DSC = "kind:dsc,unreadable"


class CallsTab(CaseTab):
    HELP = (
        "Safety, routine and test calls that ask for an answer stay here until you record it with **Enter**. "
        "Urgency calls come up on the Watch tab. Below them is every DSC call heard, newest first."
    )
    BINDINGS = [Binding("l", "older", "Older calls", tooltip="Page through older DSC calls in the log")]
    place = "calls"

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._feed = Feed(desk, AskLog(ALL_DSC))
        self._calm, self._heard = Panel("Calls", id="calm"), Panel("DSC calls heard", id="traffic")

    def compose(self) -> ComposeResult:
        yield from (self.card, self._calm, self.checklist, self.others, self._heard)

    async def fetch(self) -> None:
        await self._feed.fetch()

    def redraw(self) -> None:
        self.show_cases(self.room.width)
        self._calm.display = not self.card.display
        self._calm.show([said("No call is waiting for an answer.", GOOD)])
        self._heard.show(self._feed.rows("None yet."))

    def action_older(self) -> None:
        self.desk.tab, self.desk.log_search = "log", ALL_DSC
