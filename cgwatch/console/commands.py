"""Every command, for finding by name: those that have a key, and those inside a key's menu."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial

from textual.binding import Binding, BindingType

from cgwatch.console import tabs
from cgwatch.console.dialogs import finder, menu
from cgwatch.console.flows import cases, handover, unit
from cgwatch.console.tabs.pane import Pane

Press = Callable[[Sequence[str]], None]


async def every_command(pane: Pane, anywhere: Iterable[BindingType], press: Press) -> "list[finder.Command]":
    desk, shown = pane.desk, pane.app.get_key_display

    def keyed(bindings: Iterable[Binding], where: str = "", *before: str) -> Iterator[finder.Command]:
        for binding in bindings:
            if binding.tooltip and not binding.action.endswith(("while_typing", "find", "start_station")):
                keys = " ".join((*before, shown(binding)))
                yield finder.Command(where + binding.tooltip, keys, partial(press, (*before, binding.key)))

    commands = [*keyed(pane.available()), *keyed(Binding.make_bindings(anywhere))]
    case = desk.case_in_hand()
    menus = {
        "u": unit.menu(desk),
        "w": cases.words_menu(desk, case),
        "e": cases.start_menu(desk, "watch"),
        "4 a": cases.start_menu(desk, "duties"),
    }
    if case:
        menus["x"] = cases.more_menu(desk, case)
    if not desk.mirror.lost:
        menus["h"] = await handover.menu(desk)
    for keys, opened in menus.items():
        heading = f"#{case.number}" if case and keys == "x" else opened.title
        for shortcut, option in zip(menu.SHORTCUTS, opened.options, strict=False):
            commands.append(finder.Command(f"{heading}: {option.label}", f"{keys} {shortcut}", option.deed))
    for number, (tab, title) in enumerate(tabs.TITLES.items(), 1):
        if not isinstance(pane, other := tabs.pane_class(tab)):
            own = Binding.make_bindings(vars(other).get("BINDINGS", ()))
            commands += keyed(own, f"{title} tab: ", str(number))
    return list({command.keys: command for command in reversed(commands)}.values())[::-1]
