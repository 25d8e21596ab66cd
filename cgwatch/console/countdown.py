"""A case's clock, in words and figures."""

from math import ceil
from typing import NamedTuple

from cgwatch import zulu
from cgwatch.console.text import Ink, Line, Span
from cgwatch.doctrine.rules import Rules
from cgwatch.events.entry import Moment, elapsed
from cgwatch.watch.procedure.case import Case

UNKNOWN = "?:??"


class Countdown(NamedTuple):
    words: str  # capitals for what to do, small letters for the rest: "HOLD for shore"
    figures: str
    ink: Ink

    def __str__(self) -> str:
        return f"{self.words} {self.figures}"


def countdown(case: Case, rules: Rules, now: Moment) -> Countdown:
    wait = case.binding(now)
    if wait is None:
        return Countdown(f"{case.state.upper()} elapsed", _figures(elapsed(case.opened, now)), "dim")
    clock = rules.procedure[case.procedure].clock[wait.clock]
    seconds = wait.countdown(now)
    grave: Ink = "danger" if case.level == "distress" else "warning"
    if wait.elapsed(now) is None:
        return Countdown("DUE NOW time unknown", UNKNOWN, grave)
    match wait.phase(now):
        case "waiting":
            return Countdown(clock.waiting, _figures(ceil(seconds)), "strong")
        case "running":
            return Countdown(
                clock.running, _figures(ceil(seconds)), "warning" if grave == "danger" else "strong"
            )
        case _ if wait.limits:
            return Countdown(clock.due, f"+{_figures(-seconds)}", grave)
        case _:
            return Countdown(f"{clock.due} elapsed", _figures(-seconds), grave)


def _figures(seconds: float | None) -> str:
    if seconds is None:
        return UNKNOWN
    hours, minutes = divmod(int(seconds // 60), 60)
    return f"{hours}h" if hours > 99 else f"{hours}h{minutes:02}" if hours else zulu.stopwatch(seconds)


def milestones(case: Case, since: Moment, rules: Rules, now: Moment, width: int) -> list[Line]:
    """The bar with the marks that every DSC distress shows, and this unit's own among them."""
    marks: dict[float, tuple[str, Ink]] = {
        one.seconds: (one.words, "dim") for one in rules.milestone.values()
    }
    for wait in case.waits:
        if wait.start == since:
            if wait.hold:
                action = "YOU RELAY" if wait.clock == "afloat-hf" else "YOU ANSWER"
                marks[wait.hold] = (action if wait.deadline is None else "YOU MAY ANSWER"), "warning"
            if wait.deadline:
                marks[wait.deadline] = "YOUR DEADLINE", "warning"
    span = max(marks, default=0) or 1
    places = {round(seconds / span * (width - 1)): seconds for seconds in sorted(marks)}
    seconds = elapsed(since, now)
    filled = width if seconds is None else int(min(1, seconds / span) * (width - 1))
    run: Ink = "danger" if case.waits else "dim"
    bar = [
        Span("│", "strong") if x in places else Span("█", run) if x < filled else Span("░", "dim")
        for x in range(width)
    ]
    labels: Line = []
    used = 0
    for x, mark in places.items():
        words, ink = marks[mark]
        label = f"{zulu.stopwatch(mark)} {words}"
        start = max(used + bool(used), min(x - len(label) // 2, width - len(label)))
        labels += [Span(" " * (start - used)), Span(label, ink)]
        used = start + len(label)
    return [_joined(bar), labels]


def _joined(cells: Line) -> Line:
    joined: Line = []
    for cell in cells:
        if joined and joined[-1].ink == cell.ink:
            joined[-1].text += cell.text
        else:
            joined.append(cell)
    return joined
