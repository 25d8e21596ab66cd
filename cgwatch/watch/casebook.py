"""The open cases, and how each event changes them. A restart replays the log through this same code."""

from dataclasses import replace

from cgwatch.doctrine.template import fill
from cgwatch.events.actions import (
    RECORDED_ANSWER,
    AnswerRecorded,
    CaseClosed,
    CaseOpened,
    CasesMerged,
    Facts,
    FactsGiven,
    RepeatsQuieted,
    StepDone,
    StepUndone,
)
from cgwatch.events.entry import Entry, Event, Moment
from cgwatch.events.messages import AisReport, DscCall, DscExpansion, Traffic
from cgwatch.events.occurrences import Received, TimerDue
from cgwatch.watch import casualty as reports
from cgwatch.watch.board import Alarm, Board, case_key
from cgwatch.watch.calls import call_facts
from cgwatch.watch.casualty import THIS_UNIT, Casualty
from cgwatch.watch.merging import merged
from cgwatch.watch.procedure.case import INCIDENT, PARENT_CLOSED, Case, Mark, elapsed
from cgwatch.watch.procedure.engine import Engine, effect_of

MISSED_ANSWER = "Alert repeated: the acknowledgement was missed"
TYPING_SECONDS = 300  # how much later than its fix a position may have been heard and typed
ANSWERERS = {"shore": "a shore station", "smc": "the SMC", "ship": "another ship", THIS_UNIT: THIS_UNIT}


class Casebook:
    def __init__(self, board: Board, engine: Engine) -> None:
        self._board, self._engine = board, engine
        self._stuck: dict[str, tuple[RepeatsQuieted, Moment]] = {}

    def apply(self, event: Event, entry: Entry) -> None:
        if isinstance(event, RepeatsQuieted):
            self._stuck = {key: one for key, one in self._stuck.items() if _still_quiet(*one, entry.at)}
            self._stuck[event.casualty] = event, entry.at
        elif entry.case is not None:
            self._apply_to_case(entry.case, event, entry)

    def replan(self) -> None:
        for case in list(self._board.cases.values()):
            self._keep(case)

    def _apply_to_case(self, number: int, event: Event, entry: Entry) -> None:
        cases, at = self._board.cases, entry.at
        match event:
            case CaseOpened():
                case = _with_facts(Case(number, event.procedure, at, parent=event.parent), event.facts, at)
                # What is inherited was not typed here.
                self._keep(replace(case, placed=None, typed=()) if event.parent else case)
            case Received(message=DscCall(category=category) as call) if (
                number not in cases and category != "distress"
            ):
                self._keep(Case(number, "call", at, call_facts(call)), "DSC call", at)
            case Received():
                self._hear(cases.get(number) or Case(number, INCIDENT, at), event, at)
            case FactsGiven():
                news = "Its incident is closed: cancel it" if PARENT_CLOSED in event.facts else ""
                self._keep(_with_facts(cases[number], event.facts, at), news, at)
            case StepDone():
                self._keep(self._with_step(cases[number], event, entry))
            case StepUndone():
                case = cases[number]
                undone = [mark for mark in case.marks if mark.key == event.step][-1]
                self._keep(replace(case, marks=tuple(mark for mark in case.marks if mark is not undone)))
            case AnswerRecorded():
                self._keep(replace(cases[number], marks=(*cases[number].marks, _answer_mark(event, entry))))
            case TimerDue():
                case = replace(cases[number], due={**cases[number].due, event.task: event.stage})
                quiet = case.casualty and case.casualty.kept_quiet and self._is_stuck(case.casualty, at)
                self._keep(case, "" if quiet else entry.text.removeprefix(f"{case.name}. "), at)
            case CasesMerged():
                self._merge(cases[event.into], cases[event.case], at)
            case CaseClosed():  # pragma: no branch (the ledger keeps every other event)
                self._drop(number)

    def _keep(self, case: Case, news: str = "", at: Moment | None = None) -> None:
        self._put(self._engine.planned(case), news, at)

    def _put(self, case: Case, news: str, at: Moment | None) -> None:
        self._board.cases[case.number] = case
        if news and case.level and at:
            key = case_key(case.number)
            self._board.alarms[key] = Alarm(key, case.level, news, at.steady, case.number)

    def _drop(self, number: int) -> None:
        del self._board.cases[number]
        self._board.alarms.pop(case_key(number), None)

    def _hear(self, case: Case, received: Received, at: Moment) -> None:
        if case.procedure != INCIDENT:
            return
        message = received.message
        case, news = _called_again(case, message, at)
        was = case.casualty or Casualty()
        match message:
            case DscCall():
                now, more = reports.after_call(was, message, received, at, self._engine.unit["own_mmsi"])
                if now.cancel and not was.cancel:  # what was found out about an earlier cancel is no guide
                    case = case.without_word_on_cancel()
            case DscExpansion():
                now, more = reports.after_expansion(was, message.call), ""
            case _:
                assert isinstance(message, AisReport)  # nothing else is given a case
                now, more = reports.after_beacon(was, message, at)
        after = self._engine.planned(replace(case, casualty=now, given=_not_outdated(case, was, now)))
        displaced = "position" in case.given and "position" not in after.given
        news = news or more or ("The radio's position replaces the one typed" if displaced else "")
        news = news or _newly_due(case, after, at)
        if _is_own_alert(message) and self._is_stuck(now, at):
            now, news = replace(now, kept_quiet=was.kept_quiet or bool(news)), ""
        elif was.kept_quiet and (news or _is_own_alert(message)):
            now, news = replace(now, kept_quiet=False), news or "Still alerting"
        self._put(replace(after, casualty=now), news, at)

    def _is_stuck(self, casualty: Casualty, at: Moment) -> bool:
        orders = (self._stuck[mmsi] for mmsi in casualty.identities if mmsi in self._stuck)
        return any(
            order.report == casualty.report and _still_quiet(order, since, at) for order, since in orders
        )

    def _with_step(self, case: Case, done: StepDone, entry: Entry) -> Case:
        step = self._engine.rules.procedure[case.procedure].step[done.step.partition(":")[0]]
        effect = effect_of(step, done.answer)
        task = case.task(done.step)
        skipped = bool(done.skipped_because)
        sets = {} if skipped else {name: fill(words, case.facts) for name, words in effect.sets.items()}
        answer = "skipped" if skipped else done.answer or "done"
        mark = Mark(
            done.step, task.text if task else "", answer, entry.at, entry.author, sets, effect.repeats
        )
        return replace(
            _with_facts(case, done.facts, entry.at),
            marks=tuple(one for one in (*case.marks, mark) if one.key not in effect.clears),
            due={key: stage for key, stage in case.due.items() if key != done.step},
        )

    def _merge(self, kept: Case, other: Case, at: Moment) -> None:
        unseen = self._board.alarms.get(case_key(other.number))
        self._drop(other.number)
        for child in [case for case in self._board.cases.values() if case.parent == other.number]:
            self._keep(replace(child, parent=kept.number))
        self._keep(merged(kept, other, at), unseen.text if unseen else "", at)


def _with_facts(case: Case, facts: Facts, at: Moment) -> Case:
    given = {name: value for name, value in {**case.given, **facts}.items() if value}
    placed = at if "position" in facts else case.placed
    return replace(case, given=given, placed=placed, typed=tuple(sorted({*case.typed, *facts})))


def _answer_mark(answer: AnswerRecorded, entry: Entry) -> Mark:
    who = answer.name or ANSWERERS[answer.by]
    sets = {"ship_answer" if answer.by == "ship" else "answered": who}
    if answer.by == THIS_UNIT:
        sets["acknowledged"] = answer.how
    return Mark(RECORDED_ANSWER, f"Acknowledged by {who}.", answer.how, entry.at, entry.author, sets)


def _is_own_alert(message: Traffic) -> bool:
    return isinstance(message, AisReport) or (isinstance(message, DscCall) and message.kind == "alert")


def _called_again(case: Case, message: Traffic, at: Moment) -> tuple[Case, str]:
    """What a further call for help undoes, and the news in that."""
    kind = message.kind if isinstance(message, DscCall) else "beacon" if _is_own_alert(message) else ""
    was = case.casualty or Casualty()
    if kind == "cancel" and any(mark.sets.get("cancel") == "" for mark in case.marks):
        return replace(case, casualty=replace(was, cancel="")), ""  # the last one was taken back by voice
    if kind not in ("alert", "beacon", "relay", "unknown_distress"):
        return case, ""
    # Until a cancel is confirmed its steps stand, and others may still be relaying the alert before it.
    if case.state == "cancelled" and (kind == "alert" or case.fact("finished")):
        return _afresh(case, was, at), f"New {'alert' if kind == 'alert' else 'distress call'} after a cancel"
    if case.level == "urgency":
        return _afresh(case, was, at), "Now a distress"
    if kind != "alert":
        return case, ""
    standing = tuple(mark for mark in case.marks if not _is_dsc_answer(mark))
    if not (was.answered_by or was.ship_answer or standing != case.marks):
        return case, ""
    contact = {"contact": "yes"} if case.fact("contact") else {}  # the voice contact was real all the same
    case = replace(case, given={**case.given, **contact}, casualty=replace(was, answer_missed=True))
    return replace(case, marks=standing), MISSED_ANSWER


def _afresh(case: Case, was: Casualty, at: Moment) -> Case:
    """On a new clock, with nothing answered and nothing done."""
    casualty = replace(was, relays=(), routes=(), alerted=False, cancel="")
    casualty = replace(casualty, answered_by="", ship_answer="", answer_missed=False)
    given = case.given_without("heard", "contact", "frequency")
    return replace(case, opened=at, given=given, casualty=casualty, marks=(), due={})


def _is_dsc_answer(mark: Mark) -> bool:
    """This unit's own step, or another's answer that the operator recorded."""
    return mark.sets.get("acknowledged") == "dsc" or (mark.key, mark.answer) == (RECORDED_ANSWER, "dsc")


def _newly_due(before: Case, after: Case, now: Moment) -> str:
    """A step that a call has just made due. One whose limit has passed sounds at the next tick instead."""
    were_due = {task.key for task in before.tasks if task.wait and not task.on_hold(now)}
    for task in after.tasks:
        if task.wait and task.key not in were_due and task.wait.hold is None:
            return f"Now due: {task.text}"
    return ""


def _not_outdated(case: Case, was: Casualty, now: Casualty) -> Facts:
    """What the operator typed stands until the radio has verified news on the same point."""
    moved = reports.whole_minutes(now.position) != reports.whole_minutes(was.position)
    stale = case.placed and now.fixed_at is not None and now.fixed_at < case.placed.utc - TYPING_SECONDS
    outdated = {
        "position": moved and now.position_verified and not stale,
        "nature": now.nature_verified and now.nature != was.nature,
    }
    return {name: value for name, value in case.given.items() if not outdated.get(name)}


def _still_quiet(order: RepeatsQuieted, since: Moment, now: Moment) -> bool:
    seconds = elapsed(since, now)
    return seconds is not None and seconds < order.minutes * 60
