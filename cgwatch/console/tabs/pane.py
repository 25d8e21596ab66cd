from collections.abc import Iterable, Iterator

from textual import actions
from textual.binding import Binding
from textual.geometry import Size

from cgwatch.console.desk import Desk
from cgwatch.console.view import Outdated, View
from cgwatch.watch.procedure.case import Case

WIDE = 120  # columns from which a tab sets its parts side by side


class Pane(View):
    """What a tab shows."""

    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.desk = desk

    @property
    def room(self) -> Size:
        """Its size, or before it has one, about what that will be."""
        return self.size or Size(self.app.size.width, self.app.size.height - 3)

    @property
    def wide(self) -> bool:
        return self.room.width >= WIDE

    def on_resize(self) -> None:
        self.post_message(Outdated())

    def watch_has_focus(self, _: bool) -> None:
        """It looks the same either way, and Textual would restyle everything in it."""

    def on_card(self) -> Case | None:
        return None

    def can(self, action: str) -> bool:
        """Whether one of its bindings has anything to act on."""
        return True

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        enter_starts_station = self.desk.mirror.is_gone and not self.typing
        return self.can(action) and not (action == "enter" and enter_starts_station)

    def available(self) -> Iterator[Binding]:
        """Its bindings that would work now, whether or not it has the focus."""
        for kind in type(self).__mro__:
            for binding in own_bindings(kind):
                _, action, parameters = actions.parse(binding.action)
                if self.check_action(action, parameters):
                    yield binding


def own_bindings(kind: type) -> Iterable[Binding]:
    """Not those that it inherits."""
    return Binding.make_bindings(vars(kind).get("BINDINGS", ()))
