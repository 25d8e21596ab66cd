"""What the Watch, Duties and Calls tabs share: the card of the case in hand, and a list of the rest."""

import time
from functools import partial

from cgwatch.console.card import card, summary
from cgwatch.console.dialogs.sheet import Sheet
from cgwatch.console.flows import cases, steps
from cgwatch.console.text import Line, heading, row, window
from cgwatch.console.view import PICK, Key, View, clamped
from cgwatch.watch.board import case_key
from cgwatch.watch.procedure.case import INCIDENT, Case

LIST_SHARE = 4  # rows kept from the card for the list, at most
SLIP_SECONDS = 2  # an Enter this soon after a card has gone was meant for that card


class CaseTab(View):
    place = ""
    _slip_until = 0.0

    def cases(self) -> list[Case]:
        return self.desk.board.cases_in(self.place, self.desk.now)

    def in_hand(self) -> Case | None:
        """It stays in hand when the order changes: a key must act on the card that was read."""
        if self.desk.case_in_hand(self.place) is None:
            gone = self.desk.selected.pop(self.place, None)
            if listed := self.cases():
                self.desk.selected[self.place] = listed[0].number
                self._slip_until = time.monotonic() + SLIP_SECONDS if gone else 0
        return self.desk.case_in_hand(self.place)

    def case_lines(self, width: int, height: int) -> list[Line]:
        if (case := self.in_hand()) is None:
            return []
        listed = self.cases()
        if len(listed) == 1:
            return card(self.desk, case, width, height)
        lines = card(self.desk, case, width, height - min(LIST_SHARE, len(listed) + 1, max(1, height - 13)))
        place = next(place for place, one in enumerate(listed) if one is case)
        shown = window(len(listed), place, height - len(lines) - 1)
        hidden = f"{len(listed) - len(shown)} not shown; " if len(shown) < len(listed) else ""
        lines.append(heading(f"{len(listed)} open, soonest due first", width, f"{hidden}Up, Down"))
        for one in (listed[index] for index in shown):
            lines.append(row(summary(self.desk, one, width - 3), width, one is case, f"{PICK}{one.number}"))
        return lines

    def keys(self) -> list[Key]:
        desk, case = self.desk, self.in_hand()
        if case is None:
            return []
        incident = case.procedure == INCIDENT
        waiting = bool(case.agenda(desk.now)) and case_key(case.number) not in desk.board.alarms
        keys = [
            Key(
                "enter",
                "Do step" if waiting else "",
                "Do the NOW step, and log it",
                partial(self._do_now, case),
            )
        ]
        if incident:
            unknown = bool(case.unknown_bands)
            keys += [
                Key(
                    "f",
                    "Frequency" if unknown else "",
                    "Say which frequency it came on",
                    partial(cases.ask_frequency, desk, case),
                ),
                Key(
                    "a",
                    "Answered" if case.state == "open" or case.waits else "",
                    "Record who acknowledged it",
                    partial(cases.record_answer, desk, case),
                ),
            ]
        if desk.rules.procedure[case.procedure].form:
            keys.append(Key("s", "Sheet", "Fill in its check sheet", lambda: desk.open(Sheet(desk, case))))
        return [
            *keys,
            Key("c", "Close", "Close it, with a reason", partial(cases.close, desk, case)),
            Key("x", "More", "Summary, plotter, merge, stuck radio", partial(cases.more, desk, case)),
            Key(
                "t",
                "",
                "List all its steps with their sources; skip one",
                partial(steps.list_steps, desk, case),
            ),
            Key("z", "", "Undo the last step", partial(steps.undo_last, desk, case)),
        ]

    async def _do_now(self, case: Case) -> None:
        if time.monotonic() < self._slip_until:
            self._slip_until = 0
            self.desk.say(f"This is now #{case.number}. Read it, then press Enter.", warning=True)
        else:
            await steps.do_now(self.desk, case)

    async def move(self, rows: int) -> None:
        if case := self.in_hand():
            numbers = [one.number for one in self.cases()]
            self.desk.selected[self.place] = numbers[clamped(numbers.index(case.number) + rows, len(numbers))]

    async def pick(self, name: str) -> None:
        self.desk.selected[self.place] = int(name)
