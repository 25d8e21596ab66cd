"""Decides which case a DSC call belongs to."""

from collections.abc import Iterable

from cgwatch.doctrine.rules import flag
from cgwatch.events.messages import AisReport, DscCall, Traffic
from cgwatch.watch.casualty import whole_minutes
from cgwatch.watch.procedure.case import INCIDENT, Case


def incident_of(cases: Iterable[Case], mmsi: str | None) -> Case | None:
    """One casualty is one incident, across repeats, relays, ports and bands."""
    for case in cases:
        known = case.casualty.identities if case.casualty else ()
        if mmsi and case.procedure == INCIDENT and (mmsi in known or mmsi == case.given.get("mmsi")):
            return case
    return None


def case_of(cases: Iterable[Case], call: DscCall) -> Case | None:
    if call.category == "distress":
        if call.casualty:
            return incident_of(cases, call.casualty)
        return next((case for case in cases if _same_unknown_casualty(case, call)), None)
    if call.kind == "position" and call.position:
        return incident_of(cases, call.sender)
    facts = call_facts(call)
    return next((case for case in cases if case.procedure == "call" and case.given == facts), None)


def calls_for_help(message: Traffic) -> bool:
    if isinstance(message, AisReport):
        return message.beacon == "active"
    return is_distress_call(message)


def is_distress_call(message: Traffic) -> bool:
    return isinstance(message, DscCall) and message.category == "distress"


def wants_attention(call: DscCall) -> bool:
    return call.answer_wanted or (call.category == "urgency" and not call.is_answer)


def call_facts(call: DscCall) -> dict[str, str]:
    facts = {
        "mmsi": call.sender or "",
        "category": call.category,
        "purpose": call.purpose or ("test" if call.kind == "test" else ""),
        "proposed": (f" on {proposed(call)}" if proposed(call) else "")
        + (" by SITOR" if call.by_telex else ""),
        "answer_wanted": flag(call.answer_wanted),
    }
    return {name: value for name, value in facts.items() if value}


def proposed(call: DscCall) -> str:
    if call.channel is not None:
        return f"channel {call.channel}"
    return "" if call.khz is None else f"{call.khz:.7g} kHz"


def _same_unknown_casualty(case: Case, call: DscCall) -> bool:
    """Only when position and nature agree. With no position, only the same sender's repeat."""
    casualty = case.casualty
    if casualty is None or casualty.identities or casualty.nature != (call.nature or ""):
        return False
    same_place = whole_minutes(casualty.position) == whole_minutes(call.position)
    return same_place and (call.position is not None or call.sender == casualty.sender)
