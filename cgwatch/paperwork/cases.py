"""What the entries of an incident say: its facts, its response times and how it ended."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from cgwatch import zulu
from cgwatch.events.actions import (
    RECORDED_ANSWER,
    AnswerRecorded,
    CaseClosed,
    CaseOpened,
    CasesMerged,
    FactsGiven,
    StepDone,
    StepUndone,
    Timing,
)
from cgwatch.events.entry import Entry, Moment
from cgwatch.events.messages import AisReport, DscCall, DscExpansion
from cgwatch.events.occurrences import CaseLinked, Received
from cgwatch.printable import joined

ECHOES = ("acknowledgement", "relay_acknowledgement", "cancel")  # they repeat an earlier call, less exactly


class Response(NamedTuple):
    entry: Entry
    what: str
    timing: Timing

    def __str__(self) -> str:
        timing = self.timing
        limits = [
            f"{word} {zulu.stopwatch(seconds)}"
            for word, seconds in (("not before", timing.hold), ("due by", timing.deadline))
            if seconds is not None
        ]
        rule = joined("; ", ", ".join(limits), timing.rule)
        took = (
            "time unknown"
            if timing.elapsed is None
            else f"{zulu.stopwatch(timing.elapsed)}, {timing.verdict.upper()}"
        )
        return f"{timing.what.rstrip('.') or self.what}: {took}" + (f" ({rule})" if rule else "")


class Case:
    """From all the entries of one incident and of those merged into it. There must be at least one."""

    def __init__(self, entries: Sequence[Entry]) -> None:
        self.entries = sorted(entries, key=lambda entry: entry.id)
        self._events = [(entry, entry.event) for entry in self.entries if entry.data]
        self.merged = [event.case for _, event in self._events if isinstance(event, CasesMerged)]
        numbers = (entry.case for entry in self.entries if entry.case not in (None, *self.merged))
        self.number = next(numbers, None)

    def linked(self) -> list[int]:
        """The cases that it came from or led to."""
        parents = [
            event.parent for _, event in self._events if isinstance(event, CaseOpened) and event.parent
        ]
        return parents + [event.child for _, event in self._events if isinstance(event, CaseLinked)]

    def closing(self) -> tuple[Entry, CaseClosed] | None:
        closings = [(e, event) for e, event in self._events if isinstance(event, CaseClosed)]
        return next((closing for closing in closings if closing[1].case == self.number), None)

    def check_sheet(self) -> dict[str, str]:
        """The last answer to each question. An empty one withdraws the answer before it."""
        facts: dict[str, str] = {}
        for _, event in self._events:
            if isinstance(event, CaseOpened | FactsGiven | StepDone):
                facts.update(event.facts)
        return {name: value for name, value in facts.items() if value}

    def received(self) -> dict[str, str]:
        """The latest of each fact from DSC and AIS. A doubtful message only fills gaps."""
        best: dict[str, tuple[tuple[bool, bool], str]] = {}
        for _, event in self._events:
            message = event.message if isinstance(event, Received) else None
            message = message.call if isinstance(message, DscExpansion) else message
            if isinstance(message, DscCall | AisReport):
                trust = (
                    (message.verified, message.kind not in ECHOES)
                    if isinstance(message, DscCall)
                    else (True, True)
                )
                for name, value in _facts(message):
                    if value is not None and (name not in best or trust >= best[name][0]):
                        best[name] = trust, f"{value}" if trust[0] else f"{value} (unverified)"
        return {name: value for name, (_, value) in best.items()}

    def responses(self) -> list[Response]:
        """Timed steps and answers, without those that were undone or skipped."""
        standing: list[tuple[Entry, StepDone | AnswerRecorded]] = []
        for entry, event in self._events:
            if isinstance(event, StepDone | AnswerRecorded):
                standing.append((entry, event))
            elif isinstance(event, StepUndone):
                undone = [
                    done for done in standing if getattr(done[1], "step", RECORDED_ANSWER) == event.step
                ]
                standing = [done for done in standing if done not in undone[-1:]]
        return [
            Response(entry, _name(event), event.timing)
            for entry, event in standing
            if event.timing and not (isinstance(event, StepDone) and event.skipped_because)
        ]


def seconds_between(start: Moment, end: Moment) -> float:
    """By the steady clock where both share one, because the wall clock may have been set meanwhile."""
    return end.steady - start.steady if start.boot and start.boot == end.boot else end.utc - start.utc


def _name(event: StepDone | AnswerRecorded) -> str:
    if isinstance(event, StepDone):
        return event.step.replace("_", " ").replace("-", " ")
    return f"answer by {event.by} ({event.how})"


def _facts(message: DscCall | AisReport) -> Iterator[tuple[str, object]]:
    fix = ""
    if isinstance(message, AisReport):
        yield from (("MMSI", message.mmsi), ("call sign", message.call_sign))
    else:
        fix = f", fix {message.fix_time}Z" if message.fix_time else ""
        yield "MMSI", message.casualty if message.category == "distress" else message.sender
        yield "relayed by", message.sender if message.kind == "relay" else None
        yield from (("nature", message.nature), ("persons", message.persons))
    yield "name", message.name
    yield "position", message.position and f"{message.position}{fix}"
    yield "speed", None if message.knots is None else f"{message.knots:g} kn"
    yield "course", None if message.heading is None else f"{round(message.heading) % 360:03}T"
