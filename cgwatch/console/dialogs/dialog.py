from textual.binding import Binding

from cgwatch.console.desk import Desk
from cgwatch.console.text import ink
from cgwatch.console.view import View


class Dialog(View):
    """Mounted in the screen's own layout, under the banner. A ModalScreen would cover it."""

    BINDINGS = [Binding("escape", "back", "Back", priority=True, tooltip="Go back, logging nothing")]

    def __init__(self, desk: Desk, title: str) -> None:
        super().__init__(classes="panel")
        self.desk, self.title = desk, title
        self.border_title = ink(title)

    def bind(self, key: str, action: str, label: str) -> None:
        """For a key whose label differs from one dialog of a class to the next."""
        keys = self._bindings.key_to_bindings  # its lists are shared with the class, so make a new one
        keys[key] = [*keys.get(key, ()), Binding(key, action, label, priority=True, tooltip=label)]

    def close(self) -> None:
        self.desk.close(self)

    async def leave(self) -> None:
        self.close()

    async def action_back(self) -> None:
        await self.leave()
