import re
from dataclasses import replace

from cgwatch.console.desk import Desk
from cgwatch.console.dialogs.form import Answers, Form
from cgwatch.console.editor import Editor
from cgwatch.console.text import Line, wrap
from cgwatch.console.view import Key
from cgwatch.events.actions import FactsGiven
from cgwatch.geo.typed import UnclearPosition, read_position
from cgwatch.printable import joined
from cgwatch.watch.procedure.case import INCIDENT, Case

FIRST_ASKED = "position"
POSITION_WORDS = ("north", "south", "east", "west", "degrees", "minutes", "seconds", "latitude", "longitude")
COORDINATES = re.compile(r"\d\W*(?:n|s|north|south)\b.*\d\W*(?:e|w|east|west)\b", re.IGNORECASE)


class Sheet(Form):
    """A case's form. Each answer is logged as the cursor leaves it."""

    about = (
        "Get position, persons aboard and nature first. Each answer is logged as you leave its field, and "
        "Esc loses nothing. If it is not a voice MAYDAY, go Up to 'Kind of report' and change it with Left "
        "or Right."
    )

    def __init__(self, desk: Desk, case: Case) -> None:
        names = desk.rules.procedure[case.procedure].form
        fields = {name: replace(desk.rules.field[name], default="") for name in names}
        title = f"Check sheet #{case.number}" if case.procedure == INCIDENT else f"{case.name} #{case.number}"
        super().__init__(desk, title, fields, self._finish, case.facts, verb="Done")
        self._case, self.case = case, case.number
        self._asked = self._applicable()
        self.focus = FIRST_ASKED if case.procedure == INCIDENT else self._asked[0]

    def asked(self) -> list[str]:
        return self._asked

    def keys(self) -> list[Key]:
        kind = [Key("up", "Not a voice MAYDAY?", "Go up a field", lambda: self.move(-1))]
        offer_kind = self.focus == FIRST_ASKED and self._case.fact("heard") == "voice MAYDAY"
        done = Key("escape", "Done", "Log what was typed, and go back", self.leave)
        return [
            super().keys()[0],
            done,
            *kind * offer_kind,
            Key("tab", "", "Go to the next field", lambda: self.move(1)),
        ]

    async def refresh(self) -> None:
        """Takes in what a radio or another console has added, except where the operator has typed."""
        self._case = self.desk.board.cases.get(self._case.number, self._case)
        self._asked = self._applicable()
        for name, editor in self.editors.items():
            if editor.text == self.offered[name] != (fact := self._case.fact(name)) and name != self.focus:
                self.offered[name], self.editors[name] = fact, Editor(fact, replaceable=True)

    def read(self, name: str) -> str | None:
        answer = super().read(name)
        if self._is_landmark(name):
            del self.questions[name]
            return ""
        return answer

    def advice(self, width: int) -> list[Line]:
        if self._is_landmark(self.focus):
            return wrap("Taken as the place in words: shown and spoken, but not plotted.", width, "good")
        if self.focus == "position" and "where" in self.fields and not self.editors[self.focus].text:
            return wrap(f"{self.fields[self.focus].hint} A landmark will do.", width, "dim")
        return super().advice(width)

    async def left(self, name: str) -> None:
        if self._is_landmark(name):
            if await self._save({"where": joined("; ", self._case.fact("where"), self.editors[name].text)}):
                self.editors[name] = Editor(self.offered[name], replaceable=True)
                await self.refresh()
            return
        typed = self.editors[name].text
        answer = self.read(name)
        if answer is not None and typed != self.offered[name] and await self._save({name: answer}):
            self.offered[name] = typed
            await self.refresh()

    async def submit(self) -> None:
        await self.leave()

    async def leave(self) -> None:
        await self.left(self.focus)
        unclear = {name: self.editors[name].text for name in self.questions if self.editors[name].text}
        if unclear and "remarks" in self.fields:
            remarks = [
                self._case.fact("remarks"),
                *(f"{self.fields[n].label} as heard: {t}" for n, t in unclear.items()),
            ]
            if await self._save({"remarks": "; ".join(filter(None, remarks))}):
                self.offered |= unclear
                self.desk.say("What could not be read is logged under Remarks, as typed.", warning=True)
        if self._case.fact("nature") and self._case.fact("persons"):
            self.desk.coach("")
        await super().leave()

    def _is_landmark(self, name: str) -> bool:
        """Callers give "off the sea buoy" as often as they give figures."""
        words = re.findall(r"[^\W\d]{3,}", self.editors[name].text.lower())
        named = any(not any(known.startswith(word) for known in POSITION_WORDS) for word in words)
        if not (named and name == "position" and "where" in self.fields):
            return False
        if COORDINATES.search(self.editors[name].text):
            return False
        try:
            read_position(self.editors[name].text)
        except UnclearPosition:
            return True
        return False

    def _applicable(self) -> list[str]:
        return [
            name
            for name, field in self.fields.items()
            if field.applies(self._case.facts) or name == self.focus != "heard"
        ]

    async def _save(self, answers: Answers) -> object:
        return await self.desk.act(FactsGiven(self._case.number, answers))

    async def _finish(self, _: Answers) -> bool:
        return True
