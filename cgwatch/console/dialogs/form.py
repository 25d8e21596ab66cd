from collections.abc import Awaitable, Callable, Mapping, Sequence

from cgwatch.console.desk import Desk
from cgwatch.console.dialogs.dialog import Dialog
from cgwatch.console.editor import Editor
from cgwatch.console.particulars import SUSPICIOUS_MILES
from cgwatch.console.text import Line, Span, at_most, fit, window, wrap
from cgwatch.console.view import PICK, Key, clamped
from cgwatch.doctrine.rules import Field
from cgwatch.doctrine.template import fill
from cgwatch.geo.course import course
from cgwatch.geo.typed import read_position
from cgwatch.printable import joined
from cgwatch.watch.procedure.form import read_answer

Answers = dict[str, str]
Submit = Callable[[Answers], Awaitable[object]]  # whatever is false keeps the form open

LABEL_WIDTH = 21
FOOT_ROWS = 4
SHORT_ANSWER = 24


class Form(Dialog):
    about = (
        "Type, then Enter or Tab for the next field and Up for the one before. Left and Right change a "
        "choice. Typing replaces a highlighted value; Ctrl+U empties the field. Esc keeps what you typed "
        "for next time."
    )

    def __init__(
        self,
        desk: Desk,
        title: str,
        fields: Mapping[str, Field],
        submit: Submit,
        values: Mapping[str, str] | None = None,
        *,
        note: str = "",
        verb: str = "Log it",
        at_once: bool = False,  # Enter submits from any field
        multiline: str = "",  # the field in which Enter starts a new line
        known: Mapping[str, Sequence[str]] | None = None,  # what each field can be completed to
    ) -> None:
        super().__init__(desk, title)
        self.fields, self.focus = fields, next(iter(fields))
        self._submit, self._note, self._verb, self._at_once = submit, note, verb, at_once
        self._known, self._multiline = known or {}, multiline
        self.offered = {
            name: (values or {}).get(name) or self._default(field) for name, field in fields.items()
        }
        self.editors = {name: Editor(text, True, name == multiline) for name, text in self.offered.items()}
        self._draft = (title, *fields)
        for name, text in desk.drafts.pop(self._draft, {}).items():
            # A name is typed afresh from habit; prose is carried on with.
            retyped = len(text) <= SHORT_ANSWER and not (at_once or multiline)
            self.editors[name] = Editor(text, retyped, name == multiline)
            desk.say("What you typed before is back. Ctrl+U empties a field.", warning=True)
        self.questions: dict[str, str] = {}
        self._queried = "", ""

    @property
    def typing(self) -> bool:
        return True

    def asked(self) -> list[str]:
        return list(self.fields)

    def keys(self) -> list[Key]:
        if self.focus == self._multiline:
            enter = Key(
                "enter", "New line", "Start a new line", lambda: self.editors[self.focus].insert("\n")
            )
        elif self._at_once or self.focus == self.asked()[-1]:
            enter = Key("enter", self._verb, self._verb, self.submit)
        else:
            enter = Key("enter", "Next", "Go to the next field", self._enter)
        return [
            enter,
            Key(
                "tab",
                "Next field" if enter.label != "Next" and len(self.fields) > 1 else "",
                "Go to the next field",
                self._cycle,
            ),
            Key(
                "f10",
                "" if enter.label == self._verb else self._verb,
                f"{self._verb}, from any field",
                self.submit,
            ),
            Key("escape", "Back", "Go back, keeping what was typed for next time", self.leave),
        ]

    async def press(self, press: str) -> bool:
        field, editor = self.fields[self.focus], self.editors[self.focus]
        if field.choices and (len(press) == 1 or press in ("left", "right")):
            editor.text = _next_choice(field.choices, editor.text, press)
        elif press == "right" and (rest := self._completion()):
            editor.insert(rest)
        elif press == "shift+tab":
            await self.move(-1)
        elif field.choices or not editor.press(press):
            return await super().press(press)
        return True

    async def paste(self, text: str) -> None:
        if not self.fields[self.focus].choices:
            self.editors[self.focus].insert(text)

    async def move(self, rows: int) -> None:
        await self.left(self.focus)
        asked = self.asked()
        self.focus = asked[clamped(asked.index(self.focus) + rows, len(asked))]

    async def pick(self, name: str) -> None:
        await self.left(self.focus)
        self.focus = name

    async def left(self, name: str) -> None:
        self.read(name)

    def read(self, name: str) -> str | None:
        self.questions.pop(name, None)
        try:
            text = self.editors[name].text
            return text if name == self._multiline else read_answer(self.fields[name], text)
        except ValueError as question:
            self.questions[name] = str(question)
            return None

    async def submit(self) -> None:
        answers = {name: self.read(name) or "" for name in self.asked()}
        if self.questions:
            self.focus = next(iter(self.questions))
        elif await self._submit(answers):
            self.close()

    async def leave(self) -> None:
        if typed := {name: one.text for name, one in self.editors.items() if one.text != self.offered[name]}:
            self.desk.drafts[self._draft] = typed
            self.desk.say("Not logged. What you typed is kept for when you open it again.", warning=True)
        self.close()

    def body(self, width: int, height: int) -> list[Line]:
        note = [*at_most(wrap(self._note, width), max(1, height // 3)), []] if self._note else []
        room = max(1, height - len(note) - FOOT_ROWS)
        asked = self.asked()
        blocks = [self._field_lines(name, width, room) for name in asked]
        place = asked.index(self.focus)
        shown = window(len(asked), place, room - sum(len(block) - 1 for block in blocks))
        self.aside = f"{place + 1} of {len(asked)}" if len(shown) < len(asked) else ""
        return [
            *note,
            *(line for index in shown for line in blocks[index]),
            [],
            *at_most(self.advice(width), FOOT_ROWS - 1),
        ]

    async def _enter(self) -> None:
        """Stops once at a doubtful answer. A second Enter goes on: the caller is still talking."""
        text = self.editors[self.focus].text
        if self.read(self.focus) is None and self._queried != (self.focus, text):
            self._queried = self.focus, text
        else:
            await self.move(1)

    async def _cycle(self) -> None:
        await self.move(1 if self.focus != self.asked()[-1] else -len(self.fields))

    def _default(self, field: Field) -> str:
        return fill(field.default, self.desk.facts(None)) or next(iter(field.choices), "")

    def _field_lines(self, name: str, width: int, room: int) -> list[Line]:
        field, editor, focused = self.fields[name], self.editors[name], name == self.focus
        label = Span(
            f"{'▸' if focused else ' '} {field.label} ".ljust(LABEL_WIDTH),
            "strong" if focused else "dim",
            PICK + name,
        )
        width -= len(label.text)
        if not focused:
            clean = (
                editor.text if name in self.questions or name == self._multiline else self.read_quietly(name)
            )
            rows = [[Span(clean, "plain", PICK + name)]]
            rows += at_most(wrap(self.questions[name], width, "warning"), 1) if name in self.questions else []
        elif field.choices:
            rows = [
                [
                    Span("◂ ", "key", "left"),
                    Span(f"{editor.text or 'not said'}", "selected"),
                    Span(" ▸", "key", "right"),
                ]
            ]
        else:
            most = max(1, room - len(self.fields) + 1) if editor.multiline else min(3, room)
            rows = [fit(line, width, "field") for line in editor.lines(width, most, self._completion())]
        return [
            [label if not place else Span(" " * len(label.text)), *line] for place, line in enumerate(rows)
        ]

    def read_quietly(self, name: str) -> str:
        try:
            return read_answer(self.fields[name], self.editors[name].text)
        except ValueError:
            return self.editors[name].text

    def advice(self, width: int) -> list[Line]:
        field, text = self.fields[self.focus], self.editors[self.focus].text
        if field.kind == "position" and text.strip():
            try:
                return [self._read_back(read_answer(field, text))]
            except ValueError as question:
                return wrap(str(question), width, "warning")
        choices = "; ".join(filter(None, field.choices))
        how = choices and f"Left, Right or first letter: {choices}."
        if self.focus in self.questions:
            return wrap(joined(" ", self.questions[self.focus], how), width, "warning")
        return wrap(
            "Right completes it." if self._completion() else joined(" ", field.hint, how), width, "dim"
        )

    def _read_back(self, position: str) -> Line:
        line = [Span(f"Read as {position}", "good")]
        if self.desk.own:
            way = course(self.desk.own.position, read_position(position))
            far = way.miles > SUSPICIOUS_MILES
            line.append(
                Span(f", {way} from here" + (": is that right?" if far else ""), "warning" if far else "dim")
            )
        return line

    def _completion(self) -> str:
        editor = self.editors[self.focus]
        if editor.replaceable or not editor.text or editor.cursor < len(editor.text):
            return ""
        matches = (
            one for one in self._known.get(self.focus, ()) if one.lower().startswith(editor.text.lower())
        )
        return next(matches, "")[len(editor.text) :]


def _next_choice(choices: Sequence[str], current: str, press: str) -> str:
    place = choices.index(current) if current in choices else -1
    if press == "left":
        return choices[place - 1]
    onward = [*choices[place + 1 :], *choices[: place + 1]]
    first_letter = "" if press in ("right", " ") else press.lower()
    return next((choice for choice in onward if choice.lower().startswith(first_letter)), current)
