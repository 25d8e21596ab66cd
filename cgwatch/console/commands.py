"""Every command, for finding by name: those that have a key, and those inside a key's menu."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial

from textual.binding import Binding, BindingType

from cgwatch.console import tabs
from cgwatch.console.desk import Desk
from cgwatch.console.dialogs import finder, menu
from cgwatch.console.flows import cases, handover, unit
from cgwatch.console.tabs.pane import Pane, own_bindings

Press = Callable[[Sequence[str]], None]

UNLISTED = ("while_typing", "find", "start_station")  # the endings of actions


async def every_command(pane: Pane, anywhere: Iterable[BindingType], press: Press) -> "list[finder.Command]":
    """This tab's come first. Where two have the same keys, the first is the one that those keys reach."""

    def keyed(bindings: Iterable[Binding], where: str = "", *before: str) -> Iterator[finder.Command]:
        for binding in bindings:
            if binding.tooltip and not binding.action.endswith(UNLISTED):
                keys = " ".join((*before, pane.app.get_key_display(binding)))
                yield finder.Command(where + binding.tooltip, keys, partial(press, (*before, binding.key)))

    commands = [*keyed(pane.available()), *keyed(Binding.make_bindings(anywhere))]
    commands += await _inside_menus(pane.desk)
    for number, (tab, title) in enumerate(tabs.TITLES.items(), 1):
        other = tabs.pane_class(tab)
        if not isinstance(pane, other):
            commands += keyed(own_bindings(other), f"{title} tab: ", str(number))
    by_keys: dict[str, finder.Command] = {}
    for command in commands:
        by_keys.setdefault(command.keys, command)
    return list(by_keys.values())


async def _inside_menus(desk: Desk) -> "list[finder.Command]":
    case = desk.case_in_hand()
    menus = {
        "u": unit.menu(desk),
        "w": cases.words_menu(desk, case),
        "e": cases.start_menu(desk, "watch"),
        "4 a": cases.start_menu(desk, "duties"),
    }
    if case:
        menus["x"] = cases.more_menu(desk, case)
        menus["x"].title = f"#{case.number}"  # its whole name would crowd out the command's
    if not desk.mirror.lost:
        menus["h"] = await handover.menu(desk)
    return [
        finder.Command(f"{one.title}: {option.label}", f"{keys} {shortcut}", option.deed)
        for keys, one in menus.items()
        for shortcut, option in zip(menu.SHORTCUTS, one.options, strict=False)
    ]
