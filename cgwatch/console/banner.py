"""What stays in sight under the tabs, whatever is open: distress, alarms, faults and silence."""

from itertools import islice
from math import inf

from cgwatch import zulu
from cgwatch.console.card import now_text
from cgwatch.console.countdown import countdown
from cgwatch.console.desk import Desk
from cgwatch.console.text import Ink, Line, Span, at_most, spread, wrap
from cgwatch.printable import joined
from cgwatch.watch.board import SILENCE, Alarm, case_key
from cgwatch.watch.procedure.case import INCIDENT, Case

FAULT_ROWS = 2
MOST_CASES = 3


def banner(desk: Desk, width: int, card_shown: Case | None, seen_key: str) -> list[Line]:
    alarm = desk.board.sounding(desk.now)
    lines = _lost(desk, width) if desk.mirror.lost else []
    on_watch = desk.board.cases_in("watch", desk.now)
    named = (
        [] if card_shown and card_shown.fact("place") == "watch" else _most_pressing(desk, on_watch, alarm)
    )
    for case in named:
        others = len(on_watch) - len(named) if case is named[-1] else 0
        lines.append(_distress(desk, case, others, width))
        if alarm and alarm.key == case_key(case.number):
            lines += _news(desk, case, alarm, width, seen_key)
    if alarm and alarm.case not in [case.number for case in (*named, card_shown) if case]:
        lines += _alarm(desk, alarm, width, seen_key)
    lines += _faults(desk, alarm, width)
    silences = desk.board.states_of(SILENCE).items()
    silence = "; ".join(
        f"{one.value} on {channel} since {zulu.clock(one.since)}" for channel, one in silences
    )
    return lines + _filled(silence, "urgency", width) + _filled(desk.coaching, "drill", width)


def _most_pressing(desk: Desk, cases: list[Case], alarm: Alarm | None) -> list[Case]:
    """The one that a dialog is about, the one sounding, the first due, and the next to run out."""
    about = next((dialog.case for dialog in reversed(desk.dialogs) if dialog.case), None)
    running = (case for case in cases if case.level == "distress" and 0 < case.urgency(desk.now)[1] < inf)
    wanted = [about, alarm and alarm.case, *(case.number for case in (*cases[:1], *islice(running, 1)))]
    by_number = {case.number: case for case in cases}
    return [by_number[number] for number in dict.fromkeys(wanted) if number in by_number][:MOST_CASES]


def _filled(text: str, ink: Ink, width: int, end: str = "", most: int = 2) -> list[Line]:
    rows = at_most(wrap(text, width - len(end) - 2, ink, Span(" ", ink)), most) if text else []
    return [
        spread([Span(span.text, ink) for span in row], [Span("" if place else end, ink, " ")], width, ink)
        for place, row in enumerate(rows)
    ]


def _lost(desk: Desk, width: int) -> list[Line]:
    words = (
        f"STATION LOST at {zulu.clock(desk.mirror.pulse.now.utc)}. NO WATCH IS KEPT: alerts are neither "
        "shown nor logged. Watch the radios. Trying to attach again; Enter starts a station."
    )
    return _filled(words, "distress", width)


def _distress(desk: Desk, case: Case, others: int, width: int) -> Line:
    ink: Ink = "distress" if case.level == "distress" else "urgency"
    name = case.name
    if case.procedure == INCIDENT:  # the MMSI first, so that it is never what gets cut
        name = joined(" ", case.fact("mmsi"), *case.fact("title").split(), case.fact("name").upper())
    clock = joined("  ", countdown(case, desk.rules, desk.now), others and f"+{others} more")
    return spread([Span(f" {name}", ink, "1")], [Span(f" {clock} ", ink, "1")], width, ink)


def _news(desk: Desk, case: Case, alarm: Alarm, width: int, seen_key: str) -> list[Line]:
    place = case.procedure == INCIDENT and (case.position or "No position")
    words = joined(". ", alarm.text.rstrip("."), place, f"NOW: {now_text(desk, case)}")
    return _filled(words, alarm.level, width, f" {seen_key}: seen ")


def _alarm(desk: Desk, alarm: Alarm, width: int, seen_key: str) -> list[Line]:
    case, others = desk.board.cases.get(alarm.case or 0), len(desk.board.alarms) - 1
    end = joined("  ", others and f"+{others}", f"{seen_key}: seen")
    return _filled(joined(". ", case and case.name, alarm.text), alarm.level, width, f" {end} ", most=3)


def _faults(desk: Desk, sounding: Alarm | None, width: int) -> list[Line]:
    faults = sorted(desk.board.faults.items(), key=lambda fault: fault[0] != "log")
    spans = [Span(text, "danger", "6") for _, text in faults if not (sounding and sounding.text == text)]
    spans += [Span(f"Radio {name}: {text}", "warning", "6") for name, text in desk.board.radio_alarms.items()]
    if len(spans) == 1:
        return at_most(wrap(spans[0].text, width, spans[0].ink, Span(" ")), FAULT_ROWS)
    lines = [[Span(" "), span] for span in spans[:FAULT_ROWS]]
    if lines:
        lines[-1] = spread(lines[-1], [Span(f" all {len(spans)}: tab 6 ", "key", "6")], width)
    return lines
