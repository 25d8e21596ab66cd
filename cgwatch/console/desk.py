"""What every view shares: the station's state, the way to act on it, and what is open on the screen."""

import time
from collections.abc import Callable
from datetime import tzinfo
from typing import TypeVar

from cgwatch.config.load import local_zone
from cgwatch.config.settings import Config, Palette
from cgwatch.console.digits import Figures
from cgwatch.console.text import Span
from cgwatch.console.view import View
from cgwatch.doctrine.rules import Rules
from cgwatch.events.actions import Action, Facts
from cgwatch.link.address import LinkError
from cgwatch.link.messages import Done, Question, Refusal
from cgwatch.link.mirror import Mirror
from cgwatch.watch.board import Board, OwnShip
from cgwatch.watch.procedure.case import Case
from cgwatch.watch.procedure.script import script_facts

Wanted = TypeVar("Wanted")

COMMIT_PATIENCE = 0.5  # seconds; the keys typed meanwhile wait their turn
MESSAGE_SECONDS = 8


class Desk:
    def __init__(self, mirror: Mirror, palette: Palette, leave: Callable[[str], None]) -> None:
        self.mirror, self.palette, self.leave = mirror, palette, leave
        self.now = mirror.now()  # one moment for a whole frame
        self.tab = "watch"
        self.selected: dict[str, int] = {}  # the case or notice in hand on each tab
        self.dialogs: list[View] = []
        self.drafts: dict[tuple[str, ...], dict[str, str]] = {}
        self.coaching = ""
        self.figures: Figures = "blocks"
        self.remembered: dict[str, str] = {}  # answers worth offering again
        self.last_closed: Case | None = None
        self._message: tuple[Span, float] | None = None

    @property
    def board(self) -> Board:
        return self.mirror.board

    @property
    def config(self) -> Config:
        return self.mirror.greeting.config

    @property
    def rules(self) -> Rules:
        return self.mirror.greeting.rules

    @property
    def zone(self) -> tzinfo:
        return local_zone(self.config)

    @property
    def own(self) -> OwnShip | None:
        return self.mirror.pulse.own

    @property
    def message(self) -> Span | None:
        return self._message[0] if self._message and time.monotonic() < self._message[1] else None

    def say(self, words: str, warning: bool = False) -> None:
        span = Span(words, "warning" if warning else "good")
        self._message = (span, time.monotonic() + MESSAGE_SECONDS) if words else None

    def coach(self, words: str) -> None:
        """In a drill: what a radio's speaker would say. It stays in sight."""
        self.coaching = words

    def open(self, dialog: View, about: Case | None = None) -> None:
        dialog.case = about.number if about else dialog.case
        self.dialogs.append(dialog)

    def close(self, dialog: View) -> None:
        if dialog in self.dialogs:
            self.dialogs.remove(dialog)

    def show_case(self, number: int | None) -> None:
        if case := self.board.cases.get(number or 0):
            self.tab = case.fact("place")
            self.selected[self.tab] = case.number

    def case_in_hand(self, place: str | None = None) -> Case | None:
        case = self.board.cases.get(self.selected.get(place or self.tab, 0))
        return case if case and case.fact("place") == (place or self.tab) else None

    def facts(self, case: Case | None) -> Facts:
        parent = self.board.cases.get(case.parent or 0) if case else None
        return script_facts(self.config, self.zone, case, self.own, self.now, parent)

    async def act(self, action: Action, confirmation: str = "Logged.") -> Done | None:
        done = await self.ask(action, Done, COMMIT_PATIENCE if confirmation else 0)
        if done and confirmation:
            self.say(
                confirmation if done.logged else "Done, but not yet written to the log.", not done.logged
            )
        return done

    async def ask(self, question: Question, wanted: type[Wanted], patience: float = 0) -> Wanted | None:
        """Tells the operator why, if the answer is not the one wanted."""
        try:
            answer = await self.mirror.ask(question, patience)
        except LinkError as error:
            answer = Refusal(str(error))
        self.now = self.mirror.now()
        if isinstance(answer, Refusal):
            self.say(answer.reason, warning=True)
        return answer if isinstance(answer, wanted) else None
