"""Makes one incident of two that turn out to be the same casualty."""

from dataclasses import replace

from cgwatch.events.entry import Moment
from cgwatch.watch import casualty as reports
from cgwatch.watch.circumstances import relays_to_answer
from cgwatch.watch.procedure.case import Case


def merged(kept: Case, other: Case, at: Moment) -> Case:
    kept, other = _beside(kept, other), _beside(other, kept)
    starts = [case.opened for case in (kept, other) if case.level == "distress"] or [
        kept.opened,
        other.opened,
    ]
    return replace(
        kept,
        opened=min(starts, key=lambda start: (start.boot == at.boot, start.steady)),
        given={**other.given, **kept.given},
        placed=kept.placed if "position" in kept.given else other.placed,
        casualty=reports.merged(kept.casualty, other.casualty),
        marks=other.marks + kept.marks,
        due={**other.due, **kept.due},
        merged=(*kept.merged, other.number, *other.merged),
    )


def _beside(case: Case, other: Case) -> Case:
    """The case without whatever the other overrules."""
    if not case.state == other.state == "cancelled":  # one live call keeps the whole alive
        case = case.without_word_on_cancel()
    if case.casualty and not (other.casualty and other.casualty.cancel):
        case = replace(case, casualty=replace(case.casualty, cancel=""))
    if case.level != "distress" == other.level:  # answering a PAN-PAN does not answer a MAYDAY
        case = replace(case, marks=(), due={}, given=case.given_without("heard"))
    if case.placed and _position_time(other) > case.placed.utc:
        case = replace(case, given=case.given_without("position"))
    return _with_relays_settled(case)


def _position_time(case: Case) -> float:
    if case.placed and "position" in case.given:
        return case.placed.utc
    return (case.casualty.fixed_at or 0) if case.casualty and case.casualty.position_verified else 0


def _with_relays_settled(case: Case) -> Case:
    """A relay's step is known by the relay's place in the list, which a merge changes."""
    if case.casualty is None:
        return case
    places = {mark.key.partition(":")[2] for mark in case.marks}
    done = [relay for place, relay in relays_to_answer(case).items() if place in places]
    relays = tuple(replace(one, answered=True) if one in done else one for one in case.casualty.relays)
    return replace(
        case,
        casualty=replace(case.casualty, relays=relays),
        marks=tuple(mark for mark in case.marks if ":" not in mark.key),
        due={key: stage for key, stage in case.due.items() if ":" not in key},
    )
