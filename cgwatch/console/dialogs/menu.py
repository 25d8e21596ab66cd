import inspect
from collections.abc import Awaitable, Callable, Sequence
from typing import NamedTuple

from textual import events
from textual.app import ComposeResult
from textual.binding import Binding

from cgwatch.console.desk import Desk
from cgwatch.console.dialogs.dialog import Dialog
from cgwatch.console.text import DIM, KEY, Row, ink, said
from cgwatch.console.widgets.lines import Lines
from cgwatch.console.widgets.listing import Listing
from cgwatch.watch.procedure.case import Case

Deed = Callable[[], Awaitable[object] | object]

SHORTCUTS = "123456789abcdefghijklmnopqrstuvwxyz"


class Option(NamedTuple):
    label: str
    deed: Deed
    detail: str = ""  # shown under the list while this is highlighted
    style: str = ""


def nothing() -> None:
    """The deed of an option that only goes back."""


async def do(deed: Deed) -> None:
    if inspect.isawaitable(result := deed()):
        await result


def confirm(desk: Desk, question: str, note: str, yes: str, deed: Deed) -> None:
    """Enter alone answers no."""
    desk.open(Menu(desk, question, [Option("No", nothing), Option(yes, deed)], note))


class Menu(Dialog):
    HELP = "Press the key beside a choice, or move to it with the arrows and press **Enter**."
    BINDINGS = [Binding("enter", "choose", "Choose", priority=True, tooltip="Take the highlighted choice")]

    def __init__(
        self,
        desk: Desk,
        title: str,
        options: Sequence[Option],
        note: str = "",
        selected: int | None = 0,  # with None, Enter alone chooses nothing
        about: Case | None = None,
    ) -> None:
        super().__init__(desk, title)
        self.options, self.case = options, about.number if about else None
        self.outdated: Callable[[], bool] = lambda: False  # its question no longer stands
        self._note, self._selected = note, selected
        self._list, self._detail = Listing(), Lines(classes="advice")

    def compose(self) -> ComposeResult:
        if self._note:
            yield Lines([said(self._note)], classes="note")
        yield self._list
        if any(option.detail for option in self.options):
            yield self._detail

    def on_mount(self) -> None:
        keys = (ink(f" {key}  ", KEY) for key in SHORTCUTS.ljust(len(self.options)))
        options = zip(self.options, keys, strict=False)
        self._list.show([Row(ink(option.label, option.style), key, most=1) for option, key in options])
        self._list.highlighted = self._selected

    def keyboard_target(self) -> Listing:
        return self._list

    def redraw(self) -> None:
        if self.outdated():
            self.close()
        if self._list.highlighted is not None:
            self._detail.show([said(self.options[self._list.highlighted].detail, DIM, most=4)])

    def prompts(self, action: str) -> bool:
        return action != "choose" or self._list.highlighted is not None

    async def on_key(self, event: events.Key) -> None:
        if len(event.key) == 1 and event.key in SHORTCUTS[: len(self.options)]:
            event.stop()
            self._list.highlighted = SHORTCUTS.index(event.key)
            await self.run_action("choose")

    async def on_option_list_option_selected(self) -> None:
        await self.run_action("choose")

    async def action_choose(self) -> None:
        if self._list.highlighted is not None:
            self.close()
            await do(self.options[self._list.highlighted].deed)
        elif self.options:
            self.desk.warn("Press the number of what happened.")
        else:
            self.close()
