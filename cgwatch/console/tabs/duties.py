from textual.app import ComposeResult
from textual.binding import Binding

from cgwatch.console.desk import Desk
from cgwatch.console.flows import cases
from cgwatch.console.tabs.case_tab import CaseTab
from cgwatch.console.text import DIM, GOOD, Row, hint, said
from cgwatch.console.widgets.lines import Panel
from cgwatch.console.wording import relief


class DutiesTab(CaseTab):
    HELP = (
        "Radio guards, broadcasts, calls to the controller, defects and scheduled checks. Each works as an "
        "incident does: do what **NOW** says, then press **Enter**. From any tab, **o** logs a guarded "
        "unit's report."
    )
    BINDINGS = [
        Binding("a", "add", "Add", tooltip="Start a guard, broadcast, defect or call to the controller")
    ]
    place = "duties"

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._calm, self._coming = Panel("Duties", id="calm"), Panel("Coming up", id="coming")

    def compose(self) -> ComposeResult:
        yield from (self.card, self._calm, self.checklist, self.others, self._coming)

    def redraw(self) -> None:
        self.show_cases(self.room.width)
        self._calm.display = not self.card.display
        start = Row(hint("a", "accepts a guard, drafts a broadcast or reports a defect"))
        self._calm.show([said("Nothing is open.", GOOD), start])
        self._coming.show(relief.coming(self.desk) or [said("Nothing is on the schedule.", DIM)])

    def action_add(self) -> None:
        self.desk.open(cases.start_menu(self.desk, "duties"))
