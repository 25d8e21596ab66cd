"""The keys that work on every tab, and the help that lists them."""

from collections.abc import Callable
from functools import partial
from typing import get_args

from cgwatch.config.settings import Palette
from cgwatch.console.desk import Desk
from cgwatch.console.dialogs.menu import Menu, Option
from cgwatch.console.dialogs.page import Page
from cgwatch.console.flows import cases, entries, handover, unit
from cgwatch.console.text import Line, Span, heading, wrap
from cgwatch.console.view import Key, View, nothing
from cgwatch.events.actions import AlarmTested
from cgwatch.link.messages import Ask, Done
from cgwatch.watch.procedure.case import INCIDENT

GOES_ON = "The watch goes on. `cgwatch` opens it again; `cgwatch stop` ends it."
NO_STATION = "No station answers: NO WATCH IS BEING KEPT. `cgwatch` starts one."
UNHEARD = "No alarm command is set up, so with no console open nothing will sound."


def mayday_key(desk: Desk) -> Key:
    meaning = "A distress or urgency that did not come by DSC: its clock starts at once"
    return Key("m", "MAYDAY", meaning, partial(cases.open_at_once, desk, INCIDENT, {"heard": "voice MAYDAY"}))


def everywhere(desk: Desk, look_up: Callable[[], None]) -> list[Key]:
    guarding = any(case.task("report") for case in desk.board.cases.values() if case.procedure != INCIDENT)
    return [
        mayday_key(desk),
        Key("n", "Log", "Type an entry in the log", partial(entries.new_entry, desk)),
        Key(
            "o",
            "Ops normal" if guarding else "",
            "Log a guarded unit's report, or this unit's own",
            partial(cases.ops_normal, desk),
        ),
        Key(
            "w",
            "Words",
            "Words to say: relay, silence, own MAYDAY, PAN-PAN",
            lambda: cases.choose_words(desk, desk.case_in_hand()),
        ),
        Key(
            "u",
            "Unit",
            "Own position, hurricane condition, silence, inventory, clock",
            partial(unit.unit_menu, desk),
        ),
        Key("q", "Leave", "Leave this console", partial(ask_to_leave, desk)),
        Key(
            "e",
            "",
            "Emergency aboard: crew MAYDAY, evacuation, roll call",
            partial(cases.start_menu, desk, "watch", "Emergency aboard"),
        ),
        Key("h", "", "Open, relieve or secure the watch; sign the log", partial(handover.handover, desk)),
        Key("v", "", "Switch shore coverage", partial(unit.coverage, desk)),
        Key("r", "", "Look something up in the reference", look_up),
        Key("!", "", "Test the alarm", partial(desk.act, AlarmTested(), "")),
        Key("p", "", "Next palette: day, dusk, night", partial(_next_palette, desk)),
    ]


def _next_palette(desk: Desk) -> None:
    palettes = get_args(Palette)
    desk.palette = palettes[(palettes.index(desk.palette) + 1) % len(palettes)]
    desk.say(f"{desk.palette.capitalize()} palette.")


def ask_to_leave(desk: Desk) -> None:
    async def stop() -> None:
        if await desk.ask(Ask("stop"), Done):
            desk.leave("The station is stopped. No watch is being kept.")

    def confirm() -> None:
        incidents = len(desk.board.cases_in("watch", desk.now))
        note = f"Alerts will be neither shown nor logged. Incidents open now: {incidents}."
        desk.open(
            Menu(desk, "Stop the station?", [Option("No", nothing), Option("Yes, stop it", stop)], note)
        )

    def leave() -> None:  # the station may have ended while this was being asked
        desk.leave(NO_STATION if desk.mirror.lost else GOES_ON)

    stay = Option("Stay", nothing)
    if desk.mirror.greeting.drill:
        desk.open(
            Menu(desk, "Leave", [Option("End the drill", partial(desk.leave, "The drill is over.")), stay])
        )
    elif desk.mirror.lost:
        desk.open(Menu(desk, "Leave", [Option("Leave", leave), stay]))
    else:
        options = [
            Option("Yes: leave, and the station keeps the watch", leave),
            Option("No: stop the station too", confirm),
            stay,
        ]
        desk.open(Menu(desk, "Does the watch go on?", options, "" if desk.config.alarm.command else UNHEARD))


class Help(Page):
    def __init__(self, desk: Desk, view: View, common: list[Key]) -> None:
        groups = {"Here": view.keys(), "Anywhere": common}

        def content(width: int) -> list[Line]:
            lines = wrap(view.about, width)
            for title, keys in groups.items():
                lines += [heading(title, width)] if keys else []
                lines += [
                    line
                    for key in keys
                    for line in wrap(key.meaning, width, label=Span(f"{key.cap:7}", "key"))
                ]
            return lines

        super().__init__(desk, f"Help: {view.title}", content)
