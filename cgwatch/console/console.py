"""Puts the screen together, and decides who gets each key. It knows nothing of the terminal."""

from collections.abc import Awaitable, Callable
from functools import partial

from cgwatch.console import commands
from cgwatch.console.banner import banner
from cgwatch.console.card import card
from cgwatch.console.desk import Desk
from cgwatch.console.flows import navtex
from cgwatch.console.masthead import masthead
from cgwatch.console.tabs.calls import CallsTab
from cgwatch.console.tabs.case_tab import CaseTab
from cgwatch.console.tabs.duties import DutiesTab
from cgwatch.console.tabs.log import LogTab
from cgwatch.console.tabs.navtex import NavtexTab, Readings
from cgwatch.console.tabs.plot import PlotTab
from cgwatch.console.tabs.ports import PortsTab
from cgwatch.console.tabs.reference import ReferenceTab
from cgwatch.console.tabs.watch import WatchTab
from cgwatch.console.text import Line, Span, at_most, width_of, wrap
from cgwatch.console.view import Key, View, pressed
from cgwatch.events.actions import Seen
from cgwatch.link.address import LinkError
from cgwatch.watch.board import Alarm
from cgwatch.watch.procedure.case import Level

SMALLEST = (50, 14)
CARD_ROWS = 18


class Console:
    def __init__(self, desk: Desk, start_station: Callable[[], Awaitable[None]]) -> None:
        self.desk, self._start_station = desk, start_station
        readings, log = Readings(desk), LogTab(desk)
        self._reference = ReferenceTab(desk)
        self._tabs: dict[str, View] = {
            "watch": WatchTab(desk),
            "navtex": NavtexTab(desk, readings),
            "log": log,
            "duties": DutiesTab(desk),
            "reference": self._reference,
            "ports": PortsTab(desk),
            "calls": CallsTab(desk, partial(log.search, final=True)),
            "plot": PlotTab(desk, readings),
        }
        self._shown: Alarm | None = None  # the one that Space marks: never one that has not been drawn
        self._loss_seen = False

    @property
    def view(self) -> View:
        return self.desk.dialogs[-1] if self.desk.dialogs else self._tabs[self.desk.tab]

    @property
    def sounding(self) -> tuple[Level, object] | None:
        """The level to ring the bell at, and what for."""
        if self.desk.mirror.lost:
            return None if self._loss_seen else ("urgency", "lost")
        return (self._shown.level, (self._shown.key, self._shown.since)) if self._shown else None

    async def press(self, press: str) -> None:
        self.desk.say("")
        if press in ("ctrl+c", "ctrl+q"):
            commands.ask_to_leave(self.desk)
        elif not (await pressed(self._first_keys(), press) or await self.view.press(press)):
            await pressed(self._last_keys(), press)

    def lines(self, width: int, height: int) -> list[Line]:
        desk = self.desk
        self._follow_alarm()
        view = self.view
        seen_key = "F2" if view.typing else "Space"
        if width < SMALLEST[0] or height < SMALLEST[1]:
            return self.bare_lines(width, height, "Window too small: make it 80x24.")
        in_hand = view.in_hand() if isinstance(view, CaseTab) else None
        top = masthead(desk, self._tabs, width) + banner(desk, width, in_hand, seen_key)[: height - 10]
        message = (
            at_most(wrap(desk.message.text, width, desk.message.ink, Span(" ")), 2) if desk.message else []
        )
        room = height - len(top) - 1
        # A card keeps its size under a passing message; a dialog must not have its last rows covered.
        body = view.lines(width, room - len(message) * bool(desk.dialogs))
        if desk.dialogs:
            body = [*body, *self._card_below(view, width, room - len(message) - len(body))]
        return [*top, *_padded(body, room - len(message)), *message, self._key_bar(width)]

    def _card_below(self, dialog: View, width: int, height: int) -> list[Line]:
        """On a tall screen, the case that a dialog is about stays in sight. Clicks on it do nothing."""
        case = self.desk.board.cases.get(dialog.case or 0)
        lines = card(self.desk, case, width, height) if case and height >= CARD_ROWS else []
        return [[Span(span.text, span.ink) for span in line] for line in lines]

    def bare_lines(self, width: int, height: int, why: str) -> list[Line]:
        """The banner alone, for when nothing more can be drawn."""
        drill = [[Span("DRILL", "drill")]] if self.desk.mirror.greeting.drill else []
        return _padded([*banner(self.desk, width, None, "F2"), *drill, *wrap(why, width, "warning")], height)

    def _follow_alarm(self) -> None:
        """A distress comes to the front, unless that would take away what is being typed or read out."""
        desk, before = self.desk, self._shown
        alarm = self._shown = desk.board.sounding(desk.now)
        self._loss_seen = self._loss_seen and desk.mirror.lost
        case = desk.board.cases.get(alarm.case or 0) if alarm else None
        if case is None or alarm == before or case.fact("place") != "watch":
            return
        if case.level == "distress" or not self._distress_is_open():
            desk.selected["watch"] = case.number
            if not (desk.dialogs or self.view.typing):
                desk.tab = "watch"

    def _distress_is_open(self) -> bool:
        """Nothing lesser takes the screen from a distress."""
        return any(case.level == "distress" for case in self.desk.board.cases.values())

    async def _see(self) -> None:
        desk, alarm = self.desk, self._shown
        if desk.mirror.lost:
            self._loss_seen = True
        elif (
            alarm
            and await desk.act(Seen(alarm.key, alarm.since), "")
            and not (desk.dialogs or self.view.typing)
        ):
            if alarm.case and alarm.level == "distress":
                desk.show_case(alarm.case)
            elif self._distress_is_open():
                return
            elif alarm.key.startswith("navtex "):
                desk.tab = "navtex"
                await navtex.read(desk, int(alarm.key.split()[1]))
            else:
                desk.show_case(alarm.case)

    async def _restart(self) -> None:
        try:
            await self._start_station()
        except LinkError as error:
            self.desk.say(str(error), warning=True)

    def _first_keys(self) -> list[Key]:
        """These come before the view's own. While text is typed, only function keys can be commands."""
        desk, typing = self.desk, self.view.typing
        seen, meaning = (
            "Seen" if self.sounding else "",
            "Mark the alarm seen. This quiets it, and answers nobody",
        )
        keys = [
            Key("f2", seen * typing, "The same as Space, even while typing", self._see),
            Key("f1", "", "The same as ?, even while typing", self._help),
        ]
        keys.append(Key("f3", "", "The same as m, even while typing", commands.mayday_key(desk).deed))
        if not typing:
            keys = [Key(" ", seen, meaning, self._see), *keys, Key("?", "", "Help", self._help)]
        if desk.mirror.lost and not (desk.dialogs or typing):
            keys.append(Key("enter", "Start a station", "Start a station", self._restart))
        return keys

    def _last_keys(self) -> list[Key]:
        if self.desk.dialogs or self.view.typing:
            return []
        numbered = enumerate(self._tabs.items(), 1)
        tabs = [
            Key(str(n), "", f"The {tab.title} tab", partial(self._turn_to, name))
            for n, (name, tab) in numbered
        ]
        return commands.everywhere(self.desk, self._look_up) + tabs

    def _turn_to(self, tab: str) -> None:
        self.view.put_away()
        self.desk.tab = tab

    def _look_up(self) -> None:
        self.desk.tab = "reference"
        self._reference.begin_search()

    def _help(self) -> None:
        if isinstance(self.view, commands.Help):
            self.view.close()
        else:
            self.desk.open(
                commands.Help(
                    self.desk, self.view, sorted(self._first_keys() + self._last_keys(), key=_is_rare)
                )
            )

    def _key_bar(self, width: int) -> Line:
        help_key = "f1" if self.view.typing else "?"
        end = [Span(help_key.upper(), "key", help_key), Span(" Help", "dim", help_key)]
        keys = (*self._first_keys(), *self.view.keys(), *self._last_keys())
        live = [key for place, key in enumerate(keys) if key.press not in (one.press for one in keys[:place])]
        line = [Span(" ")]
        for key in (key for key in live if key.label):
            spans = [Span(key.cap, "key", key.press), Span(f" {key.label}  ", "plain", key.press)]
            if width_of(line + spans + end) > width:
                break
            line += spans
        return line + end


def _is_rare(key: Key) -> bool:
    return key.press in ("f1", "f2", "f3", "?")


def _padded(lines: list[Line], height: int) -> list[Line]:
    return (lines + [[]] * height)[: max(0, height)]
