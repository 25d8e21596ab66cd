from textual.binding import Binding
from textual.widget import Widget

from cgwatch.console.desk import Desk
from cgwatch.console.tabs.pane import Pane
from cgwatch.console.widgets.fields import ShortAnswer

WHILE_TYPING = ("keep_search", "show_all", "move")


class Searchable(Pane):
    """A tab with a list, and a search line that `/` opens. Each binds Enter to `keep_search` itself."""

    BINDINGS = [
        Binding("escape", "show_all", "Show all", priority=True, tooltip="Drop the search"),
        *(Binding(key, f"move('cursor_{key}')", show=False) for key in ("up", "down")),
    ]

    def __init__(self, desk: Desk, listing: Widget, hint: str) -> None:
        super().__init__(desk)
        self._listing = listing
        self.search_line = ShortAnswer(placeholder=f"Find: {hint}")
        self.search_line.display = False

    @property
    def words(self) -> str:
        return self.search_line.value.strip()

    def keyboard_target(self) -> Widget:
        return self.search_line if self.typing else self._listing

    async def searched(self) -> None:
        """Enter or Esc has ended the typing."""

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if self.typing:
            return action in WHILE_TYPING
        return action != "keep_search" and super().check_action(action, parameters)

    def prompts(self, action: str) -> bool:
        return action != "show_all" or self.typing or bool(self.words)

    async def on_data_table_row_selected(self) -> None:
        await self.run_action("enter")

    def action_search(self) -> None:
        self.typing = self.search_line.display = True
        self.search_line.select_all()

    async def action_keep_search(self) -> None:
        self.typing = self.search_line.display = False
        await self.searched()

    async def action_show_all(self) -> None:
        self.search_line.value = ""
        await self.action_keep_search()

    async def action_move(self, action: str) -> None:
        await self._listing.run_action(action)
