from textual.binding import Binding
from textual.screen import Screen
from textual.widget import Widget
from textual.widgets import Footer
from textual.widgets._footer import FooterKey

ALWAYS_OFFERED = ("mayday", "find", "help")


class KeyBar(Footer):
    """A Footer of as many whole keys as fit, which always ends with MAYDAY and the way to find the rest."""

    def __init__(self) -> None:
        super().__init__(compact=True)
        self._offered: list[Binding] = []
        self._keys: dict[Binding, Widget] = {}

    def offer(self, bindings: list[Binding]) -> None:
        last = [binding for binding in bindings if binding.action.startswith(ALWAYS_OFFERED)]
        room, first = self.app.size.width - sum(map(self._width, last)), []
        for binding in (binding for binding in bindings if binding not in last):
            room -= self._width(binding)
            if room >= 0:
                first.append(binding)
        if first + last != self._offered:
            self._offered = first + last
            self.call_after_refresh(self._show_offered)  # an alarm is painted first

    def _show_offered(self) -> None:
        """Footer would remove and mount every key at each change. Here each is mounted once."""
        if not self.is_attached:  # the console was left before this frame was drawn
            return
        for binding in self._offered:
            if binding not in self._keys:
                shown = self.app.get_key_display(binding)
                new = FooterKey(binding.key, shown, binding.description, binding.action, classes="-compact")
                new.styles.width = self._width(binding)  # spares measuring it at each layout
                self._keys[binding] = new
                self.mount(new)
        places = {self._keys[binding]: place for place, binding in enumerate(self._offered)}
        for key in self._keys.values():
            key.display = key in places
        self.sort_children(key=lambda key: places.get(key, 0))

    def bindings_changed(self, screen: Screen[object]) -> None:
        """`offer` is told instead."""

    def _width(self, binding: Binding) -> int:
        return len(f" {self.app.get_key_display(binding)} {binding.description} ")
