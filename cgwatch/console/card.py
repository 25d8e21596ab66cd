"""The card of one case: who, where, what, how long until it is mine, and what to do now."""

import re

from cgwatch import zulu
from cgwatch.console import particulars
from cgwatch.console.countdown import Countdown, countdown, milestones
from cgwatch.console.desk import Desk
from cgwatch.console.digits import big
from cgwatch.console.text import Ink, Line, Span, at_most, beside, framed, spread, wrap
from cgwatch.doctrine.template import fill
from cgwatch.watch.board import case_key
from cgwatch.watch.incident.report import Mark
from cgwatch.watch.procedure.case import INCIDENT, Case, Task

FIGURES_WIDTH, WORDS_WIDTH = 18, 13
NARROWEST_WITH_FIGURES = 66
ROOMY = 20  # rows; with more, what has been done is listed too
DONE_SHOWN = 8


def card(desk: Desk, case: Case, width: int, height: int) -> list[Line]:
    """Short of room, the bar goes first. NOW never does."""
    inner, room = width - 4, height - 2
    head, steps = _head(desk, case, inner), _steps(desk, case, inner)
    if case.procedure == INCIDENT:
        head += particulars.standing(desk, case, inner)
    news: Line = []
    if alarm := desk.board.alarms.get(case_key(case.number)):
        seen = Span(" Space: seen ", alarm.level, " ")
        news = spread([Span(f" {alarm.text}", alarm.level)], [seen], inner, alarm.level)
    if (since := particulars.dsc_since(case)) and len(head) + len(steps) + 3 <= room:
        head += milestones(case, since, desk.rules, desk.now, inner)
    if news or len(head) + len(steps) < room:
        steps.insert(0, news)
    body = head[: max(3, room - 3)] + steps
    if height > ROOMY and case.marks:
        body += [[], *map(_done, case.marks[-DONE_SHOWN:])]
    on_watch = case.level if case.fact("place") == "watch" else None
    edge: Ink = "danger" if on_watch == "distress" else "warning" if on_watch else "dim"
    title = [Span(f" {case.fact('title').strip()} ", on_watch or "strong")]
    return framed(
        title, [Span(f" {particulars.origin(case)} ")], body[:room], width, edge, double=edge == "danger"
    )


def summary(desk: Desk, case: Case, width: int) -> Line:
    """A case in one line, for lists."""
    left = [Span(f"#{case.number} ", "dim"), Span(case.name)]
    if case_key(case.number) in desk.board.alarms:
        left.insert(0, Span("NEW ", "danger"))
    if case.procedure == INCIDENT and width > 100:
        left.append(Span(f"  {case.position or 'no position'}", "dim"))
    if case.state == "answered" and not case.waits:
        return spread(left, [Span(f" answered by {case.fact('answered')}", "good")], width)
    clock = countdown(case, desk.rules, desk.now)
    return spread(left, [Span(f" {clock}", clock.ink)], width)


def now_text(desk: Desk, case: Case) -> str:
    if agenda := case.agenda(desk.now):
        return _task_text(desk, case, agenda[0])
    return "Nothing more is listed. Close it when it is over (key c)."


def _head(desk: Desk, case: Case, width: int) -> list[Line]:
    clock = countdown(case, desk.rules, desk.now)
    room = width - FIGURES_WIDTH - WORDS_WIDTH if width >= NARROWEST_WITH_FIGURES else width
    if case.procedure == INCIDENT:
        facts = [particulars.who(case), particulars.where(desk, case), particulars.how_far(desk, case, room)]
    else:
        about = fill(desk.rules.procedure[case.procedure].about, case.facts)
        texts: list[tuple[str, Ink]] = [(case.fact("subject"), "strong"), (about, "plain")]
        facts = at_most([line for text, ink in texts if text for line in wrap(text, room - 1, ink)], 3)
    if room == width:
        return [[Span(str(clock), clock.ink)], *facts]
    return beside(facts, _large(desk, clock), room)


def _large(desk: Desk, clock: Countdown) -> list[Line]:
    order, rest = re.findall(r"([^a-z]*)(.*)", clock.words)[0]
    # The figures are repeated small for screen readers and for text copied from the terminal.
    words = [
        Span(order.strip(), clock.ink),
        Span(rest, "dim" if clock.ink == "dim" else "plain"),
        Span(clock.figures, "dim"),
    ]
    rows = big(clock.figures[-5:], desk.figures)
    return [
        [Span(f"{row:>{FIGURES_WIDTH}} ", clock.ink), word] for row, word in zip(rows, words, strict=True)
    ]


def _steps(desk: Desk, case: Case, width: int) -> list[Line]:
    agenda = case.agenda(desk.now)
    lines = at_most(wrap(now_text(desk, case), width, "strong", Span("NOW   ", "key", "enter")), 3)
    if agenda and agenda[0].note:
        lines += at_most(wrap(agenda[0].note, width, "warning", Span("      ")), 2)
    if following := _task_text(desk, case, agenda[1]) if len(agenda) > 1 else case.afterwards:
        lines += at_most(wrap(following, width, "plain", Span("NEXT  ", "dim")), 2)
    return lines


def _task_text(desk: Desk, case: Case, task: Task) -> str:
    if task.wait is None or not task.on_hold(desk.now):
        return task.text
    lead = fill(desk.rules.procedure[case.procedure].clock[task.wait.clock].lead, case.facts)
    return f"{lead} {zulu.clock(task.wait.due_at(desk.now))}: {task.text[0].lower()}{task.text[1:]}"


def _done(mark: Mark) -> Line:
    outcome = "" if mark.answer == "done" else f"{mark.answer.upper()}: "
    return [Span(f"DONE  {zulu.clock(mark.at.utc)}  {outcome}{mark.text}", "dim")]
