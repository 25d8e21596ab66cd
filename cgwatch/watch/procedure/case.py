"""A case is anything that stays open until it is dealt with: an incident, a guard, a duty, a roll call."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from math import inf
from typing import Literal

from cgwatch.events.actions import Facts, Timing
from cgwatch.events.entry import Moment
from cgwatch.geo.position import Position
from cgwatch.watch.casualty import Casualty

INCIDENT = "incident"
PARENT_CLOSED = "parent_closed"  # a fact given to a broadcast when its incident is over

Level = Literal["distress", "urgency", "equipment"]
LEVELS: tuple[Level, ...] = ("distress", "urgency", "equipment")


@dataclass(frozen=True, slots=True)
class Wait:
    """A clock from the rules, started. `hold` and `deadline` are seconds from `start`."""

    clock: str
    source: str
    start: Moment
    hold: float | None = None
    deadline: float | None = None

    @property
    def limits(self) -> tuple[float, ...]:
        return tuple(seconds for seconds in (self.hold, self.deadline) if seconds is not None)

    def elapsed(self, now: Moment) -> float | None:
        return elapsed(self.start, now)

    def remaining(self, limit: float, now: Moment) -> float:
        """Time that cannot be known has run out."""
        seconds = self.elapsed(now)
        return 0 if seconds is None else limit - seconds

    def phase(self, now: Moment) -> Literal["waiting", "running", "due"]:
        if self.hold is not None and self.remaining(self.hold, now) > 0:
            return "waiting"
        if self.deadline is not None and self.remaining(self.deadline, now) > 0:
            return "running"
        return "due"

    def countdown(self, now: Moment) -> float:
        """Seconds to the next limit; once the last has passed, or with none, minus the time since."""
        left = [self.remaining(limit, now) for limit in self.limits or (0,)]
        return next((seconds for seconds in left if seconds > 0), left[-1])

    def due_at(self, now: Moment) -> float:
        """The time of day of the next limit."""
        return round(now.utc + self.countdown(now), 2)


@dataclass(frozen=True, slots=True)
class Task:
    """A step that is waiting to be done, with its facts filled in."""

    key: str  # the step's name, then ":" and the item if it is done for each of a list
    text: str
    note: str = ""
    turn: int = 0
    wait: Wait | None = None
    optional: bool = False

    @property
    def step(self) -> str:
        return self.key.partition(":")[0]

    def timing(self, now: Moment) -> Timing | None:
        if self.wait is None:
            return None
        wait, seconds = self.wait, self.wait.elapsed(now)
        return Timing(
            wait.source, None if seconds is None else round(seconds, 1), wait.hold, wait.deadline, self.text
        )

    def on_hold(self, now: Moment) -> bool:
        return self.wait is not None and self.wait.phase(now) == "waiting"


@dataclass(frozen=True, slots=True)
class Mark:
    """A step that was done or skipped."""

    key: str
    text: str
    answer: str
    at: Moment
    by: str = ""
    sets: Facts = field(default_factory=dict)
    repeats: bool = False


@dataclass(frozen=True, slots=True)
class Case:
    number: int
    procedure: str
    opened: Moment
    given: Facts = field(default_factory=dict)  # by an operator, or by whatever opened it
    typed: tuple[str, ...] = ()  # which of those were not inherited
    placed: Moment | None = None  # when the operator typed its position
    casualty: Casualty | None = None  # what the radios said
    marks: tuple[Mark, ...] = ()
    due: Mapping[str, str] = field(default_factory=dict)  # the stage at which each task last sounded
    parent: int | None = None
    merged: tuple[int, ...] = ()
    # Worked out from the above and the rules, whenever either changes:
    facts: Facts = field(default_factory=dict)
    position: Position | None = None
    tasks: tuple[Task, ...] = ()
    afterwards: str = ""  # what follows the last task, if it goes the usual way

    def fact(self, name: str) -> str:
        return self.facts.get(name, "")

    @property
    def name(self) -> str:
        return " ".join(f"{self.fact('title')} {self.fact('subject')}".split())

    @property
    def level(self) -> Level | None:
        return next((level for level in LEVELS if level == self.fact("level")), None)

    @property
    def position_is_doubtful(self) -> bool:
        heard = self.casualty
        return bool(heard and heard.position and not heard.position_verified and "position" not in self.given)

    @property
    def state(self) -> Literal["open", "answered", "cancelled"]:
        if self.fact("cancel") == "yes":
            return "cancelled"
        return "answered" if self.fact("answered") else "open"

    @property
    def waits(self) -> list[Wait]:
        return [task.wait for task in self.tasks if task.wait]

    def given_without(self, *names: str) -> Facts:
        return {name: value for name, value in self.given.items() if name not in names}

    def without_word_on_cancel(self) -> "Case":
        return replace(self, marks=tuple(mark for mark in self.marks if "cancel" not in mark.sets))

    def task(self, key: str) -> Task | None:
        return next((task for task in self.tasks if task.key == key), None)

    def agenda(self, now: Moment) -> list[Task]:
        """NOW, NEXT and the rest. A hold delays only its own step, so those on hold come last."""
        return sorted(
            (task for task in self.tasks if not task.optional),
            key=lambda task: task.wait.countdown(now) if task.wait and task.on_hold(now) else 0,
        )

    def binding(self, now: Moment) -> Wait | None:
        """The clock that falls due first."""
        return min(self.waits, key=lambda wait: wait.countdown(now), default=None)

    def urgency(self, now: Moment) -> tuple[bool, float, int]:
        """Sorts distress first, and then whatever falls due first."""
        wait = self.binding(now)
        return self.level != "distress", wait.countdown(now) if wait else inf, self.number


def elapsed(start: Moment, now: Moment) -> float | None:
    """None across a reboot that left no trustworthy way to tell."""
    return now.steady - start.steady if start.boot == now.boot else None
