from collections.abc import Awaitable, Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial

from cgwatch.console.desk import Desk
from cgwatch.console.dialogs.form import Answers, Form
from cgwatch.console.dialogs.page import Page
from cgwatch.console.text import Line, Span, width_of, wrap
from cgwatch.console.view import Key
from cgwatch.doctrine.rules import Effect, Field
from cgwatch.doctrine.template import BLANK, blanks, fill, missing
from cgwatch.events.actions import Facts, FactsGiven, ScriptSent
from cgwatch.printable import joined
from cgwatch.watch.procedure.case import Case, Task
from cgwatch.watch.wording import channel_of

USUAL_CHANNEL = "16"
ROOM_FOR_FOOT = 8
OF_THE_MOMENT = {
    "own_position": Field(label="Own position", kind="position"),
    "speed": Field(label="Speed, knots", kind="number"),
    "eta": Field(label="Time to scene"),
}


@dataclass(frozen=True)
class Cue:
    """The step that a script is read for."""

    task: Task
    then: Callable[[str], Awaitable[object]]  # told which answer was given
    objection: Callable[[], str]  # why not to do it now, if there is a reason
    note: str
    on_air: bool
    answers: Mapping[str, Effect] = field(default_factory=dict)


class Words(Page):
    about = (
        f"Read these words on the air yourself: cgwatch never transmits. {BLANK} marks a fact that is not "
        "known. Afterwards, Enter logs them as transmitted. Where that could be a slip, it takes a number."
    )

    def __init__(self, desk: Desk, script: str, case: Case | None, cue: Cue | None = None) -> None:
        self._name, self._script, self._case, self._cue = script, desk.rules.script[script], case, cue
        super().__init__(desk, self._script.title, self._words_lines)
        self.case = case.number if case else None
        self._answers = cue.answers if cue else {}
        self._typed: Answers = {}
        self._ratt = False
        self._height = 0
        on_air = (cue is None or cue.on_air) and self._script.on_air and not self._script.written
        self._channel = (channel_of(self._seen_by_step(case)) if case else USUAL_CHANNEL) if on_air else ""

    def keys(self) -> list[Key]:
        choices = self._choices()
        if self._enter_is_safe():
            answer, label = next(iter(choices.items()))
            enter = Key("enter", label[0].upper() + label[1:], "Log these words", partial(self._send, answer))
        else:
            enter = Key(
                "enter",
                "",
                "Not here: press the number of what happened",
                partial(self.desk.say, "Press the number of what happened.", True),
            )
        keys = [enter, Key("e", "Fill in", "Fill in the blanks, or change the channel", self._fill_in)]
        if self._script.ratt:
            keys.append(
                Key("r", "Voice" if self._ratt else "RATT", "Switch between voice and RATT", self._switch)
            )
        numbered = enumerate(choices.items(), 1)
        return (
            keys
            + [Key(str(n), "", label, partial(self._send, one)) for n, (one, label) in numbered]
            + super().keys()
        )

    def body(self, width: int, height: int) -> list[Line]:
        self._height = height
        return super().body(width, height)

    def foot(self, width: int) -> list[Line]:
        gaps = missing(self._template(), self._facts())
        caution = self._cue and (self._cue.objection() or self._cue.note)
        words = joined(" ", caution, gaps and "There are blanks: key e fills them in.")
        lines = wrap(words, width, "warning") if words else []
        rows: list[Line] = [[]]
        if self._answers or not self._enter_is_safe():
            for number, label in enumerate(self._choices().values(), 1):
                choice = [Span(f"{number} ", "key", str(number)), Span(f"{label}   ", "plain", str(number))]
                if width_of(rows[-1] + choice) > width:
                    rows.append([])
                rows[-1] += choice
        return [[], *lines, *filter(None, rows)] if lines or rows[0] else []

    def _choices(self) -> dict[str, str]:
        return {answer: answer for answer in self._answers} or {
            "": "transmitted" if self._channel else "sent"
        }

    def _enter_is_safe(self) -> bool:
        """One Enter too many must not log what never went out, nor stand a distress down."""
        return not (
            any(effect.unsent or "finished" in effect.sets for effect in self._answers.values())
            or (self._cue and self._cue.objection())
            or missing(self._template(), self._facts())
        )

    def _template(self) -> str:
        return self._script.ratt if self._ratt else self._script.voice or self._script.written

    def _facts(self) -> Facts:
        self._case = self.desk.board.cases.get(self.case or 0, self._case)
        return {**self.desk.facts(self._case and self._seen_by_step(self._case)), **self._typed}

    def _seen_by_step(self, case: Case) -> Case:
        task = self._cue and case.task(self._cue.task.key)
        return case.for_task(task) if task else case

    def _words_lines(self, width: int) -> list[Line]:
        spoken = not (self._script.written or self._ratt)
        about = self.case and f"#{self.case}"
        self.title = joined(
            "  ", self._script.title, about, spoken and self._channel and f"Say on {self._channel}:"
        )
        lines = wrap(
            fill(self._template(), self._facts()), width, "strong" if spoken else "plain", Span("  ")
        )
        for _, words in lines:
            if BLANK in words.text:
                words.ink = "warning"
        if spoken and 2 * len(lines) + ROOM_FOR_FOOT <= self._height:  # easier to keep one's place in
            lines = [[], *(spaced for line in lines for spaced in (line, []))]
        return [*lines, *wrap(self._script.source, width, "dim", Span("  "))]

    def _switch(self) -> None:
        self._ratt = not self._ratt

    def _fill_in(self) -> None:
        known, facts = {**self.desk.rules.field, **OF_THE_MOMENT}, self._facts()
        named = dict.fromkeys(fact for fact, _ in blanks(self._template()) if fact in known)
        blanks_first = sorted(named, key=lambda name: bool(facts.get(name)))
        fields = {name: replace(known[name], required=False, default="") for name in blanks_first}
        fields["on"] = Field(label="Sent on channel")
        offered = {
            **facts,
            "position": facts.get("position", "").removesuffix(" UNVERIFIED"),
            "on": self._channel,
        }

        async def keep(answers: Answers) -> object:
            self._channel = answers.pop("on")
            changed = {name: text for name, text in answers.items() if text != offered.get(name, "")}
            if changed.keys() & {"speed", "own_position"}:  # the time worked out no longer holds
                changed.setdefault("eta", "")
            is_open = self.case in self.desk.board.cases
            for_case = {name: text for name, text in changed.items() if is_open and name not in OF_THE_MOMENT}
            self._typed |= {name: text for name, text in changed.items() if name not in for_case}
            return not (self.case and for_case) or await self.desk.act(FactsGiven(self.case, for_case))

        self.desk.open(
            Form(self.desk, f"Fill in: {self._script.title}", fields, keep, offered, verb="Fill in")
        )

    async def _send(self, answer: str) -> None:
        sent = ScriptSent(self._name, fill(self._template(), self._facts()), self.case, self._channel)
        unsent = answer in self._answers and self._answers[answer].unsent
        # The words went out even if someone else has just done the step, so they are logged first.
        if unsent or await self.desk.act(sent):
            self.close()
            if self._cue:
                await self._cue.then(answer)
