"""What an incident's card says: who, where, how far, and how it stands."""

from collections.abc import Iterator
from functools import lru_cache

from cgwatch import mmsi, zulu
from cgwatch.console.desk import Desk
from cgwatch.console.text import DIM, GOOD, STRONG, WARNING, Row, clickable, filled, ink, line, said
from cgwatch.console.wording.audio import is_heard_on_the_air
from cgwatch.console.wording.countdown import Large
from cgwatch.events.entry import Moment, elapsed
from cgwatch.geo.course import Course, course
from cgwatch.printable import joined
from cgwatch.watch.incident.hearing import Cancel
from cgwatch.watch.incident.picture import Place, in_words
from cgwatch.watch.incident.report import Heard, Kind, Source
from cgwatch.watch.navigator import is_current
from cgwatch.watch.procedure.case import INCIDENT, Case, Standing

SUSPICIOUS_MILES = 300  # a typed position this far off has more likely the wrong hemisphere
RIVALS_SHOWN = 2
WAYS = {Kind.BEACON: "AIS", Kind.TEXT: "AIS text", Kind.OVERBOARD: "alarm aboard"}
SOURCES = {Source.OWN: "its own", Source.BEACON: "its beacon's", Source.ECHO: "an echoed"}

cached_course = lru_cache(64)(course)


def name(case: Case) -> str:
    """The MMSI comes first, so that it is never what gets cut."""
    return joined(" ", case.fact("mmsi"), *case.fact("title").split(), case.fact("name").upper())


def place(case: Case) -> str:
    return str(case.position or case.fact("where") or "No position")


def dsc_since(case: Case) -> Moment | None:
    """The DSC call from which the bar counts. Nobody waits for a shore station that has itself called."""
    if _is_settled(case):
        return None
    waited_for = (Heard.ALERT, Heard.RELAY) if case.fact("afloat") else tuple(Heard)
    calls = [one for one in case.picture.hearings if one.by_dsc and one.heard in waited_for]
    timed = [one for one in calls if any(wait.start == one.start for wait in case.waits)]
    return next((one.start for one in timed or calls if one.heard != Heard.OWN_ALERT), None)


def _is_settled(case: Case) -> bool:
    return case.state is Standing.ANSWERED and not any(wait.limits for wait in case.waits)


def origin(case: Case) -> str:
    if case.procedure != INCIDENT:
        return f"#{case.number}  {zulu.clock(case.opened.utc)}"
    hearings = [hearing for picture in case.pictures for hearing in picture.hearings]
    bands = dict.fromkeys("/".join(one.bands).upper() for one in hearings if one.by_dsc)
    on = (len(bands) == 1 and hearings[0].by_dsc and case.fact("frequency")) or "+".join(bands)
    ways = [bands and f"DSC {on}", *dict.fromkeys(WAYS.get(kind) for one in hearings for kind in one.kinds)]
    typed = dict.fromkeys(one.heard for one in hearings if not one.by_radio)
    times = sum(picture.times_heard for picture in case.pictures)
    how = joined(", ", *ways, *typed, case.fact("heard_on"))
    return joined("  ", f"#{case.number}", how, zulu.clock(case.opened.utc), times > 1 and f"heard x{times}")


def who(case: Case) -> Row:
    number, vessel = case.fact("mmsi"), case.fact("name").upper()
    if case.picture.tag:
        return said(joined("  ", case.picture.tag, vessel), STRONG, most=1)
    if not (number or vessel) and case.fact("flares"):
        return said(" ".join(case.fact("flares").upper().split()), STRONG, most=1)
    if not (number or vessel):
        return said("Casualty not identified", WARNING, most=1)
    form = mmsi.form(number) if number else "ship"
    about = joined("  ", case.fact("country"), form != "ship" and form)
    identity = ink(joined("  ", number, vessel), STRONG)
    return Row(line(clickable(f"app.copy({number or vessel!r})", identity), ink(f"  {about}", DIM)), most=1)


def where(desk: Desk, case: Case) -> Row:
    if (best := case.picture.place) is None:
        return said(case.fact("where") or "NO POSITION", STRONG if case.fact("where") else WARNING, most=1)
    position = clickable(f"app.copy({str(best.position)!r})", ink(best.position, STRONG))
    is_weak = not best.verified or best.source in (Source.LAST_KNOWN, Source.ESTIMATE)
    return Row(line(position, ink(f"  {_age(desk, best)}", WARNING if is_weak else DIM)), most=1)


def _age(desk: Desk, fix: Place) -> str:
    if not fix.verified:
        return "UNVERIFIED"
    if fix.source is Source.LAST_KNOWN:
        return "last known"
    word = {Source.TYPED: "set", Source.RELAY: "relay", Source.ESTIMATE: "estimate"}.get(fix.source, "fix")
    if fix.fixed_at is None:
        return f"{word} time unknown"
    seconds = desk.now.utc - fix.fixed_at
    age = zulu.briefly(seconds) if seconds >= 60 else "<1 min"
    if fix.source is Source.ESTIMATE:
        return f"{word}, {age} old"
    return f"{word} {zulu.calendar(fix.fixed_at):%H:%M}Z, {age} old"


def how_far(desk: Desk, case: Case, width: int) -> Row:
    if case.position is None and case.fact("beacon"):
        return said("Its next signal may give a position.", DIM, most=1)
    if case.position is None:
        return said("Press s to type where it is.", DIM, most=1)
    if (own := desk.own) is None:
        return said("No range: own position unknown. Press u.", DIM, most=1)
    way = cached_course(own.position, case.position)
    if _is_suspicious(case, way):
        return said(f"{way}  Is the position right?", WARNING, most=1)
    age, time = elapsed(own.at, desk.now), _time_to_run(desk, way)
    own_fix = ink("")
    if not is_current(own, desk.now):
        own_fix = ink("  own fix old" if age is None else f"  own fix {zulu.briefly(age)} old", WARNING)
    elif own.source == "typed":
        own_fix = ink(f"  own fix {zulu.briefly(age or 0)} old", DIM)
    whole = line(ink(way, STRONG), f"  {time} at {desk.config.unit.speed:g} kn", own_fix)
    return Row(whole if whole.cell_length <= width else line(ink(way, STRONG), f" {time}", own_fix), most=1)


def way_to_steer(desk: Desk, case: Case) -> Large | None:
    """Once it is answered, the bearing takes the clock's place: if both ends of it can be trusted."""
    own = desk.own_shown
    if not (_is_settled(case) and case.position and own and is_current(own, desk.now)):
        return None
    way = cached_course(own.position, case.position)
    if case.position_is_doubtful or case.picture.rivals or _is_suspicious(case, way):
        return None
    miles, bearing = str(way).rsplit(" ", 1)
    order = "STEER" if case.fact("afloat") else "BEARS"
    time = f"{_time_to_run(desk, way)}, {desk.config.unit.speed:g} kn"
    return Large(
        bearing.replace("T", "°"), STRONG, [ink(f"{order} true", GOOD), ink(miles, STRONG), ink(time)]
    )


def _is_suspicious(case: Case, way: Course) -> bool:
    typed = case.picture.place is not None and case.picture.place.source in (Source.TYPED, Source.ESTIMATE)
    return typed and way.miles > SUSPICIOUS_MILES


def _time_to_run(desk: Desk, way: Course) -> str:
    return zulu.briefly(way.seconds_at(desk.config.unit.speed) + 59.9 if way.miles else 60)  # rounded up


def standing(desk: Desk, case: Case) -> list[Row]:
    state = ink("")
    if case.state is Standing.CANCELLED:
        confirmed = "confirmed" if case.fact("finished") else "not yet confirmed"
        state = ink(f"CANCELLED by the casualty, {confirmed}. ", WARNING)
    elif case.state is Standing.ANSWERED:
        state = ink(f"Answered by {case.fact('answered')}. ", f"bold {GOOD}")
    elif (case.picture.by_radio and not case.picture.tag) or case.fact("by") == "voice":
        where = "heard on the air" if is_heard_on_the_air(desk, case) else "seen here"
        state = ink(f"No acknowledgement {where}. ", DIM)
    knots, persons = case.picture.knots, case.fact("persons")
    working = case.fact("working_on")
    aboard = joined(
        " ",
        persons and f"{persons} aboard.",
        knots and f"Making {knots:g} kn.",
        working and f"Working on {working}.",
        case.fact("vessel"),
    )
    contact = ink("No voice contact. " if case.fact("voice_failed") else "", WARNING)
    rest = line(contact, aboard)
    rows = [
        *([Row(state, most=1), Row(rest, most=2)] if _is_settled(case) else [Row(state + rest, most=2)]),
        said(" ".join(_warnings(case)), WARNING, most=3),
        *_disagreements(desk, case),
        *text_heard(case),
        said(f"Reported: {case.fact('where')}." if case.position and case.fact("where") else "", most=2),
        said(case.fact("remarks") if case.fact("heard") == "NAVTEX" else "", most=3),
    ]
    return [row for row in rows if row.body]


def text_heard(case: Case) -> list[Row]:
    return [said(f"Text: {case.fact('ais_text')}", most=3)] if case.fact("ais_text") else []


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
        yield "It cancelled one of its calls, but not the other."
    if case.state is Standing.OPEN and any(one.missed for one in hearings):
        yield "It alerted again, so it did not hear the DSC acknowledgement."
    if case.state is Standing.OPEN and case.fact("ship_answer"):
        yield f"Ship {case.fact('ship_answer')} acknowledged, but the shore may not have heard it."
    if picture.relayer and not case.fact("alerted"):
        yield f"Relayed by {picture.relayer}{', with no vessel or position' * picture.is_bare_relay}."
    if picture.kept_quiet:
        yield "Its repeats are being kept quiet."


def _disagreements(desk: Desk, case: Case) -> Iterator[Row]:
    """What else has been reported. Each has a coloured label, so that it is not read past."""

    def flagged(label: str, words: str) -> Row:
        return Row(ink(words, WARNING), ink(f" {label} ", filled("equipment")) + " ", most=2)

    picture = case.picture
    for rival in picture.rivals[:RIVALS_SHOWN]:
        assert picture.place
        miles = cached_course(picture.place.position, rival.position).miles
        whose = joined(
            " ",
            SOURCES.get(rival.source),
            _age(desk, rival),
            rival.estimated_from and f"({rival.estimated_from})",
        )
        yield flagged("OR AT", f"{rival.position}, {miles:.0f} nm away: {whose}")
    for other in case.others:
        cancelled = other.hearings and all(one.is_cancelled for one in other.hearings)
        caller = (
            joined(" ", other.identity or other.tag, other.name and other.name.value.upper())
            or "another caller"
        )
        at = other.place and joined(" ", other.place.position, not other.place.verified and "UNVERIFIED")
        state = joined(", ", cancelled and "CANCELLED", in_words(other.nature))
        aboard = other.persons and f"{other.persons.value} aboard"
        yield flagged("ALSO", joined(", ", caller, state, at or "no position", aboard))
    rivals = [
        joined(" ", in_words(one), not one.verified and "(unverified)") for one in picture.rival_natures
    ]
    rivals += [*picture.rival_names, *(f"{count} aboard" for count in picture.rival_persons)]
    rivals += [f"MMSI {one.value}" for one in picture.rival_mmsis]
    if rivals:
        yield flagged("OR", f"Also given as {', '.join(rivals)}.")
    if same := desk.board.may_be_same(case):
        yield flagged("SAME?", f"It may be the same as #{same.number}. If so, press x to merge them.")
