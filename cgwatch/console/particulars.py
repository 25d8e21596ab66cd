"""The lines of an incident's card that say who, where, how far, and how it stands."""

from collections.abc import Iterator
from functools import lru_cache

from cgwatch import mmsi, zulu
from cgwatch.console.desk import Desk
from cgwatch.console.text import Line, Span, at_most, width_of, wrap
from cgwatch.geo.course import course
from cgwatch.printable import joined
from cgwatch.watch.navigator import is_current
from cgwatch.watch.procedure.case import Case, elapsed

SUSPICIOUS_MILES = 300  # a typed position this far off has more likely the wrong hemisphere

cached_course = lru_cache(8)(course)


def came_by_dsc(case: Case) -> bool:
    return bool(case.casualty and (case.casualty.sender or not mmsi.is_beacon(case.fact("mmsi"))))


def origin(case: Case) -> str:
    how, repeats = case.fact("heard"), ""
    if casualty := case.casualty:
        bands = "/".join(dict.fromkeys(band.upper() for route in casualty.routes for band in route.bands))
        on_several = len({route.bands for route in casualty.routes}) > 1
        how = (
            f"DSC {bands if on_several else case.fact('frequency') or bands}" if came_by_dsc(case) else "AIS"
        )
        repeats = f"heard x{casualty.heard}" if casualty.heard > 1 else ""
    return joined("  ", f"#{case.number}", how, zulu.clock(case.opened.utc), repeats)


def who(case: Case) -> Line:
    number, name = case.fact("mmsi"), case.fact("name")
    if not (number or name):
        return [Span("Casualty not identified", "warning")]
    form = mmsi.form(number) if number else "ship"
    about = joined("  ", case.fact("country"), form != "ship" and form)
    return [Span(joined("  ", number, name.upper()), "strong"), Span(f"  {about}", "dim")]


def where(desk: Desk, case: Case) -> Line:
    if case.position is None:
        return [Span(case.fact("where"), "strong") if case.fact("where") else Span("NO POSITION", "warning")]
    place = Span(str(case.position), "strong")
    if case.position_is_doubtful:
        return [place, Span("  UNVERIFIED", "warning")]
    if "position" in case.given or case.casualty is None:
        source, time = "set", case.placed.utc if case.placed else None
    else:
        source, time = "fix", case.casualty.fixed_at
    if time is None:
        return [place, Span("  fix time unknown", "dim")]
    age = zulu.briefly(desk.now.utc - time) if desk.now.utc - time >= 60 else "<1 min"
    return [place, Span(f"  {source} {zulu.calendar(time):%H:%M}Z, {age} old", "dim")]


def how_far(desk: Desk, case: Case, width: int) -> Line:
    if case.position is None:
        advice = "A later signal may bring it." if case.fact("beacon") else "Key s takes it when you have it."
        return [Span(advice, "dim")]
    if (own := desk.own) is None:
        return [Span("No own position, so no range (key u).", "dim")]
    way, knots = cached_course(own.position, case.position), desk.config.unit.speed
    if way.miles > SUSPICIOUS_MILES and "position" in case.given:
        return [Span(f"{way}  Is the position right?", "warning")]
    current, age = is_current(own, desk.now), elapsed(own.at, desk.now)
    fix = "now" if current and own.source == "GPS" else "old" if age is None else zulu.briefly(age)
    own_fix = Span("" if own.source == "fixed" else f"  own fix {fix}", "dim" if current else "warning")
    time = zulu.briefly(way.seconds_at(knots) + 59.9 if way.miles else 60)
    line = [Span(str(way), "strong"), Span(f"  {time} at {knots:g} kn"), own_fix]
    return line if width_of(line) <= width else [line[0], Span(f" {time}"), own_fix]


def standing(case: Case, width: int) -> list[Line]:
    line: Line = []
    if case.state == "cancelled":
        confirmed = "confirmed" if case.fact("finished") else "not yet confirmed"
        line.append(Span(f"CANCELLED by the casualty, {confirmed}. ", "warning"))
    elif case.state == "answered":
        line.append(Span(f"Answered by {case.fact('answered')}. ", "good"))
    elif case.casualty or case.fact("by") == "voice":
        line.append(Span("No acknowledgement seen here. ", "dim"))
    if case.fact("voice_failed"):
        line.append(Span("No voice contact. ", "warning"))
    knots, persons = case.casualty and case.casualty.knots, case.fact("persons")
    if aboard := joined(
        " ", persons and f"{persons} aboard.", knots and f"Making {knots:g} kn.", case.fact("vessel")
    ):
        line.append(Span(aboard))
    lines = [line] if line else []
    if warnings := " ".join(_warnings(case)):
        lines += at_most(wrap(warnings, width, "warning"), 2)
    if case.position and case.fact("where"):
        lines += at_most(wrap(f"Reported: {case.fact('where')}.", width), 2)
    if case.fact("heard") == "NAVTEX":
        lines += at_most(wrap(case.fact("remarks"), width), 3)
    return lines


def _warnings(case: Case) -> Iterator[str]:
    if (casualty := case.casualty) is None:
        return
    if not casualty.verified:
        yield f"UNVERIFIED: {', '.join(casualty.doubts) or 'no checksum'}."
    elif casualty.doubts:
        yield f"Note: {', '.join(casualty.doubts)}."
    if not case.fact("frequency"):
        yield "Which frequency? Read it off the radio, then press f."
    if case.fact("cancel") == "unsure":
        yield "A cancel was heard, but " + (
            "it is unverified." if casualty.heard else "it may be a real alert."
        )
    if casualty.answer_missed and case.state == "open":
        yield "It alerted again after the DSC acknowledgement, so it missed that."
    if case.fact("ship_answer") and case.state == "open":
        yield f"Ship {case.fact('ship_answer')} acknowledged; that ends nothing."
    if case.fact("relayer") and not casualty.alerted:
        yield f"Relayed by {case.fact('relayer')}."
    if casualty.identities[1:]:
        yield f"Also {', '.join(casualty.identities[1:])}."
    if casualty.kept_quiet:
        yield "Its repeats are being kept quiet."
