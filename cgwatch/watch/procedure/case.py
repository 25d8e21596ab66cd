"""A case is anything that stays open until it is dealt with: an incident, a guard, a duty, a roll call."""

from dataclasses import dataclass, field, replace
from enum import StrEnum, auto
from math import inf
from typing import Literal

from cgwatch.events.actions import CaseClosed, Facts, Timing
from cgwatch.events.entry import Moment, elapsed
from cgwatch.events.occurrences import Band
from cgwatch.geo.landmarks import Landmark
from cgwatch.geo.position import Position
from cgwatch.watch.incident.picture import Picture
from cgwatch.watch.incident.report import Mark, step_of, without_call

INCIDENT = "incident"
CALL = "call"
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
    grace: float | None = None  # after the hold: how long acting is not yet late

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

    def is_in_grace(self, now: Moment) -> bool:
        return bool(self.grace) and self.remaining((self.hold or 0) + (self.grace or 0), now) > 0

    def window(self) -> tuple[float | None, float | None]:
        """The seconds between which acting is neither early nor late."""
        if self.hold is None or self.grace is None:
            return self.hold, self.deadline
        if self.grace == 0:  # the end of the hold is when it is due
            return None, self.hold
        return self.hold, self.hold + self.grace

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

    key: str  # the step's name; then ":" and an item of a list, or "@" and `call`
    text: str
    note: str = ""
    turn: int = 0
    wait: Wait | None = None
    optional: bool = False
    call: str = ""  # which casualty it is for, and on which band if each call needs its own
    item: str = ""  # the relay or the person that it is for, in words
    vessel: int = 0  # its casualty's place among the case's pictures
    facts: Facts = field(default_factory=dict)  # where its own differ from the case's
    sounded: str = ""  # the stage of its clock at which it last did
    again: bool = False  # it was done, but the casualty missed it; so doing it again is never late

    @property
    def step(self) -> str:
        return step_of(self.key)

    def timing(self, now: Moment) -> Timing | None:
        if self.wait is None or self.again:
            return None
        wait, seconds = self.wait, self.wait.elapsed(now)
        return Timing(wait.source, None if seconds is None else round(seconds, 1), *wait.window(), self.text)

    def on_hold(self, now: Moment) -> bool:
        return self.wait is not None and self.wait.phase(now) == "waiting"


class Standing(StrEnum):
    OPEN = auto()
    ANSWERED = auto()
    CANCELLED = auto()


@dataclass(frozen=True, slots=True)
class Case:
    """What a card shows. All of it is worked out from the case's reports and the rules."""

    number: int
    procedure: str
    opened: Moment
    picture: Picture
    others: tuple[Picture, ...] = ()  # of further casualties, after a merge
    state: Standing = Standing.OPEN
    facts: Facts = field(default_factory=dict)  # in the rules' terms, for their conditions and words
    tasks: tuple[Task, ...] = ()
    afterwards: str = ""  # what follows the last task, if it goes the usual way
    marks: tuple[Mark, ...] = ()
    unknown_bands: tuple[Band, ...] = ()  # those of its calls whose frequency the crew has yet to give
    parent: int | None = None  # the card that `opened_from` is on now
    opened_from: int | None = None
    origins: tuple[tuple[int, ...], ...] = ()  # for each picture, the incidents that it was reported in
    merged: tuple[int, ...] = ()
    landmarks: tuple[Landmark, ...] = ()  # those that its positions are given from
    closed_before: CaseClosed | None = None  # the same vessel's incident, shortly before this one opened

    def fact(self, name: str) -> str:
        return self.facts.get(name, "")

    @property
    def name(self) -> str:
        return " ".join(f"{self.fact('title')} {self.fact('subject')}".split())

    @property
    def level(self) -> Level | None:
        return next((level for level in LEVELS if level == self.fact("level")), None)

    @property
    def pictures(self) -> tuple[Picture, ...]:
        return self.picture, *self.others

    @property
    def position(self) -> Position | None:
        return self.picture.place.position if self.picture.place else None

    @property
    def position_is_doubtful(self) -> bool:
        return self.picture.place is not None and not self.picture.place.verified

    @property
    def waits(self) -> list[Wait]:
        return [task.wait for task in self.tasks if task.wait]

    def task(self, key: str) -> Task | None:
        """A key names its call only while several need the step, so one read earlier is still found."""
        step = without_call(key)
        call = key.removeprefix(step).removeprefix("@")
        same_step = (task for task in self.tasks if without_call(task.key) == step)
        return next((task for task in same_step if call in ("", task.call)), None)

    def for_task(self, task: Task) -> "Case":
        """As that task sees it: with its own casualty, band and frequency."""
        facts = {name: value for name, value in {**self.facts, **task.facts}.items() if value}
        return replace(self, picture=self.pictures[task.vessel], facts=facts)

    def agenda(self, now: Moment) -> list[Task]:
        """NOW, NEXT and the rest. A hold delays only its own step, so those on hold come last."""
        return sorted(
            (task for task in self.tasks if not task.optional),
            key=lambda task: task.wait.countdown(now) if task.wait and task.on_hold(now) else 0,
        )

    def binding(self, now: Moment) -> Wait | None:
        """The clock that falls due first."""
        return min(self.waits, key=lambda wait: wait.countdown(now), default=None)

    def due_in(self, now: Moment) -> float:
        wait = self.binding(now)
        return wait.countdown(now) if wait else inf

    def urgency(self, now: Moment) -> tuple[float, ...]:
        """The order of the cards, most pressing first."""
        return (
            not self.picture.tag,  # one of this unit's own in the water comes before any countdown
            self.level != "distress",
            self.due_in(now),
            not self.agenda(now),
            self.state is not Standing.OPEN,
            self.number,
        )
