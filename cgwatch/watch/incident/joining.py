"""Decides which incident a call joins, and whether any other call wants a card."""

from collections.abc import Iterable

from cgwatch.doctrine.rules import flag
from cgwatch.events.entry import elapsed
from cgwatch.events.messages import AisReport, AisText, DscCall, ManOverboard, Traffic
from cgwatch.watch.incident.casualty import Casualty
from cgwatch.watch.incident.incident import Incident
from cgwatch.watch.incident.report import AIS_TEXT, CALLS_FOR_HELP, Kind, Report
from cgwatch.watch.safety_text import urgency_of

COPY_SECONDS = 60  # a station sends its call two or three times within seconds


def incident_of(incidents: Iterable[Incident], report: Report) -> Incident | None:
    """One casualty is one incident, across repeats, relays, ports and bands.

    The incident in which a radio has already named it comes before one on which its MMSI was only typed.
    """
    typed = None
    for incident in reversed(list(incidents)):
        casualty = incident.heard_before(report)
        if casualty and _is_certainly(casualty, report):
            return incident
        same_mmsi = (one for one in incident.casualties if one.has_mmsi(report.casualty))
        if any(one.typed_mmsi == report.casualty for one in same_mmsi):
            typed = incident
    return typed


def _is_certainly(casualty: Casualty, report: Report) -> bool:
    """A call that says neither who nor where may be a new distress, unless it is plainly a copy."""
    if report.casualty or report.tag or report.position or report.kind not in CALLS_FOR_HELP:
        return True
    if report.kind is Kind.TEXT and any(one.details == report.details for one in casualty.reports):
        return True
    if any(one.kind is Kind.SHEET for one in casualty.reports):
        return False
    seconds = elapsed(casualty.reports[-1].at, report.at)
    return seconds is not None and seconds <= COPY_SECONDS


def calls_for_help(message: Traffic) -> bool:
    match message:
        case AisReport(beacon="active") | ManOverboard(state="active"):
            return True
        case AisText(text=text):
            return urgency_of(text) == "distress"
    return is_distress_call(message)


def is_distress_call(message: Traffic) -> bool:
    return isinstance(message, DscCall) and message.category == "distress"


def wants_attention(call: DscCall) -> bool:
    return call.answer_wanted or (call.category == "urgency" and not call.is_answer)


def call_facts(call: DscCall) -> dict[str, str]:
    channel = f" on {proposed(call)}" if proposed(call) else ""
    mode = " by SITOR" if call.by_telex else ""
    facts = {
        "mmsi": call.sender or "",
        "category": call.category,
        "purpose": call.purpose or ("test" if call.kind == "test" else ""),
        "proposed": channel + mode,
        "answer_wanted": flag(call.answer_wanted),
    }
    return {name: value for name, value in facts.items() if value}


def text_facts(message: AisText) -> dict[str, str]:
    """A PAN-PAN in AIS text is worked like an urgency call."""
    return {"mmsi": message.mmsi, "category": "urgency", "purpose": "by AIS text", AIS_TEXT: message.text}


def proposed(call: DscCall) -> str:
    if call.channel is not None:
        return f"channel {call.channel}"
    return "" if call.khz is None else f"{call.khz:.7g} kHz"
