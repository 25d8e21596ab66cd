"""The lines of an incident's card that say who, where, how far, and how it stands."""

from collections.abc import Iterator
from functools import lru_cache

from cgwatch import mmsi, zulu
from cgwatch.console.desk import Desk
from cgwatch.console.text import Line, Span, at_most, width_of, wrap
from cgwatch.events.entry import Moment, elapsed
from cgwatch.geo.course import course
from cgwatch.printable import joined
from cgwatch.watch.incident.hearing import Cancel
from cgwatch.watch.incident.picture import Place, in_words
from cgwatch.watch.incident.report import Heard, Kind, Source
from cgwatch.watch.navigator import is_current
from cgwatch.watch.procedure.case import Case, Standing

SUSPICIOUS_MILES = 300  # a typed position this far off has more likely the wrong hemisphere
RIVALS_SHOWN = 2
WAYS = {Kind.BEACON: "AIS", Kind.TEXT: "AIS text", Kind.OVERBOARD: "alarm aboard"}
SOURCES = {Source.OWN: "its own", Source.BEACON: "its beacon's", Source.ECHO: "an echoed"}

cached_course = lru_cache(8)(course)


def dsc_since(case: Case) -> Moment | None:
    """The DSC call from which the bar counts. Nobody waits for a shore station that has itself called."""
    waited_for = (Heard.ALERT, Heard.RELAY) if case.fact("afloat") else tuple(Heard)
    calls = [one for one in case.picture.hearings if one.by_dsc and one.heard in waited_for]
    timed = [one for one in calls if any(wait.start == one.start for wait in case.waits)]
    return next((one.start for one in timed or calls if one.heard != Heard.OWN_ALERT), None)


def origin(case: Case) -> str:
    hearings = [hearing for picture in case.pictures for hearing in picture.hearings]
    bands = dict.fromkeys("/".join(one.bands).upper() for one in hearings if one.by_dsc)
    on = (len(bands) == 1 and hearings[0].by_dsc and case.fact("frequency")) or "+".join(bands)
    ways = [bands and f"DSC {on}", *dict.fromkeys(WAYS.get(kind) for one in hearings for kind in one.kinds)]
    typed = dict.fromkeys(one.heard for one in hearings if not one.by_radio)
    times = sum(picture.times_heard for picture in case.pictures)
    how = joined(", ", *ways, *typed)
    return joined("  ", f"#{case.number}", how, zulu.clock(case.opened.utc), times > 1 and f"heard x{times}")


def who(case: Case) -> Line:
    number, name = case.fact("mmsi"), case.fact("name")
    if case.picture.tag:
        return [Span(joined("  ", case.picture.tag, name.upper()), "strong")]
    if not (number or name):
        return [Span("Casualty not identified", "warning")]
    form = mmsi.form(number) if number else "ship"
    about = joined("  ", case.fact("country"), form != "ship" and form)
    return [Span(joined("  ", number, name.upper()), "strong"), Span(f"  {about}", "dim")]


def where(desk: Desk, case: Case) -> Line:
    place = case.picture.place
    if place is None:
        return [Span(case.fact("where"), "strong") if case.fact("where") else Span("NO POSITION", "warning")]
    is_weak = not place.verified or place.source is Source.LAST_KNOWN
    return [
        Span(str(place.position), "strong"),
        Span(f"  {_age(desk, place)}", "warning" if is_weak else "dim"),
    ]


def _age(desk: Desk, place: Place) -> str:
    if not place.verified:
        return "UNVERIFIED"
    if place.source is Source.LAST_KNOWN:
        return "last known"
    word = {Source.TYPED: "set", Source.RELAY: "relay"}.get(place.source, "fix")
    if place.fixed_at is None:
        return f"{word} time unknown"
    seconds = desk.now.utc - place.fixed_at
    age = zulu.briefly(seconds) if seconds >= 60 else "<1 min"
    return f"{word} {zulu.calendar(place.fixed_at):%H:%M}Z, {age} old"


def how_far(desk: Desk, case: Case, width: int) -> Line:
    if case.position is None:
        advice = "A later signal may bring it." if case.fact("beacon") else "Key s takes it when you have it."
        return [Span(advice, "dim")]
    if (own := desk.own) is None:
        return [Span("No own position, so no range (key u).", "dim")]
    way, knots = cached_course(own.position, case.position), desk.config.unit.speed
    if way.miles > SUSPICIOUS_MILES and case.picture.place and case.picture.place.source is Source.TYPED:
        return [Span(f"{way}  Is the position right?", "warning")]
    current, age = is_current(own, desk.now), elapsed(own.at, desk.now)
    fix = "now" if current and own.source == "GPS" else "old" if age is None else zulu.briefly(age)
    own_fix = Span("" if own.source == "fixed" else f"  own fix {fix}", "dim" if current else "warning")
    time = zulu.briefly(way.seconds_at(knots) + 59.9 if way.miles else 60)
    line = [Span(str(way), "strong"), Span(f"  {time} at {knots:g} kn"), own_fix]
    return line if width_of(line) <= width else [line[0], Span(f" {time}"), own_fix]


def standing(desk: Desk, case: Case, width: int) -> list[Line]:
    line: Line = []
    if case.state is Standing.CANCELLED:
        confirmed = "confirmed" if case.fact("finished") else "not yet confirmed"
        line.append(Span(f"CANCELLED by the casualty, {confirmed}. ", "warning"))
    elif case.state is Standing.ANSWERED:
        line.append(Span(f"Answered by {case.fact('answered')}. ", "good"))
    elif (case.picture.by_radio and not case.picture.tag) or case.fact("by") == "voice":
        line.append(Span("No acknowledgement seen here. ", "dim"))
    if case.fact("voice_failed"):
        line.append(Span("No voice contact. ", "warning"))
    knots, persons = case.picture.knots, case.fact("persons")
    if aboard := joined(
        " ", persons and f"{persons} aboard.", knots and f"Making {knots:g} kn.", case.fact("vessel")
    ):
        line.append(Span(aboard))
    lines = [line] if line else []
    if warnings := " ".join(_warnings(case)):
        lines += at_most(wrap(warnings, width, "warning"), 2)
    for words in _disagreements(desk, case):
        lines += at_most(wrap(words, width, "warning"), 1)
    if case.position and case.fact("where"):
        lines += at_most(wrap(f"Reported: {case.fact('where')}.", width), 2)
    if text := case.fact("ais_text"):
        lines += at_most(wrap(f"Text: {text}", width), 3)
    if case.fact("heard") == "NAVTEX":
        lines += at_most(wrap(case.fact("remarks"), width), 3)
    return lines


def _warnings(case: Case) -> Iterator[str]:
    picture, hearings = case.picture, case.picture.hearings
    if not picture.verified:
        yield f"UNVERIFIED: {', '.join(picture.doubts) or 'no checksum'}."
    elif picture.doubts:
        yield f"Note: {', '.join(picture.doubts)}."
    if case.unknown_bands:
        yield "Which frequency? Read it off the radio, then press f."
    if any(one.cancel is Cancel.UNSURE for one in hearings):
        doubt = "it is unverified" if picture.times_heard else "it may be a real alert"
        yield f"A cancel was heard, but {doubt}."
    if case.state is not Standing.CANCELLED and any(one.is_cancelled for one in hearings):
        yield "It cancelled one call, but another stands."
    if case.state is Standing.OPEN and any(one.missed for one in hearings):
        yield "It alerted again after the DSC acknowledgement, so it missed that."
    if case.state is Standing.OPEN and case.fact("ship_answer"):
        yield f"Ship {case.fact('ship_answer')} acknowledged; that ends nothing."
    if picture.relayer and not case.fact("alerted"):
        yield f"Relayed by {picture.relayer}{', with no vessel or position' * picture.is_bare_relay}."
    if picture.kept_quiet:
        yield "Its repeats are being kept quiet."


def _disagreements(desk: Desk, case: Case) -> Iterator[str]:
    """What else has been reported, one line for each."""
    picture = case.picture
    for other in case.others:
        cancelled = other.hearings and all(one.is_cancelled for one in other.hearings)
        who = (
            joined(" ", other.identity or other.tag, other.name and other.name.value.upper())
            or "another caller"
        )
        place = other.place and joined(" ", other.place.position, not other.place.verified and "UNVERIFIED")
        about = joined(", ", who, cancelled and "CANCELLED", in_words(other.nature), place or "no position")
        yield f"Also {about}."
    for rival in picture.rivals[:RIVALS_SHOWN]:
        assert picture.place
        miles = cached_course(picture.place.position, rival.position).miles
        whose = joined(" ", SOURCES.get(rival.source), _age(desk, rival))
        yield f"Or {rival.position}, {miles:.0f} nm from that: {whose}."
    rivals = [
        joined(" ", in_words(one), not one.verified and "(unverified)") for one in picture.rival_natures
    ]
    rivals += [f"MMSI {one.value}" for one in picture.rival_mmsis]
    if rivals:
        yield f"Also given as {', '.join(rivals)}."
    if same := desk.board.may_be_same(case):
        yield f"It may be the same as #{same.number}. If so, merge them: press x."
