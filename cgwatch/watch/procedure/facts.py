"""Puts a call's picture and standing in the terms that the rules test. Only here do they become strings."""

from collections import Counter
from collections.abc import Sequence
from datetime import datetime, tzinfo

from cgwatch import mmsi, zulu
from cgwatch.doctrine.rules import Rules, flag
from cgwatch.events.actions import Facts
from cgwatch.events.entry import Moment
from cgwatch.events.occurrences import Band
from cgwatch.geo.bearings import SAME_PLACE_MILES, Crossing, crossing
from cgwatch.geo.course import rough_miles, three_figures
from cgwatch.watch.incident.hearing import Call, Cancel, Hearing
from cgwatch.watch.incident.picture import Picture, in_words
from cgwatch.watch.incident.ranking import UNSTATED
from cgwatch.watch.incident.report import AIS_TEXT, Heard, Kind, Source, without_call

CANCELS = {Cancel.NONE: "", Cancel.UNSURE: "unsure", Cancel.HEARD: "yes", Cancel.CONFIRMED: "yes"}


def opening_facts(number: int, opened: Moment, zone: tzinfo) -> dict[str, str]:
    return {
        "incident_number": str(number),
        "opened": zulu.date_time_group(opened.utc),
        "opened_time": f"{zulu.calendar(opened.utc):%H%M}Z",
        "opened_local": f"{datetime.fromtimestamp(opened.utc, zone):%H%M}",
    }


def lacking_facts(facts: Facts) -> dict[str, str]:
    """What is still to be asked: of the first three questions, of four, and of all seven (CSO-5 5, 9)."""
    has_landmark = "where" in facts and not facts["position"]
    answers = {
        "position": facts["position"] or has_landmark,
        "persons aboard": facts["persons"],
        "nature": facts["nature"] not in ("", UNSTATED),
        "name": facts["name"],
        "description": "vessel" in facts,
        "lifejackets": "lifejackets" in facts,
        "help wanted": "assistance" in facts,
    }

    def unanswered(first: int) -> list[str]:
        return [question for question in list(answers)[:first] if not answers[question]]

    figures = ["a lat and long"] if has_landmark else []
    return {
        "lacking_first": _listed(unanswered(3)),
        "lacking": _listed(figures + unanswered(4)),
        "unasked": _listed(unanswered(7)),
    }


def _bearing_facts(picture: Picture) -> dict[str, str]:
    bearings, place = picture.bearings, picture.place
    # "This unit" moves, so only the latest bearing from each named place can be plotted by a listener.
    latest = {bearing.taken_from or str(bearing.origin): bearing.degrees for bearing in bearings}
    lines = [f"{three_figures(degrees)} true from {origin}" for origin, degrees in latest.items()]
    facts = {"bearing_taken": ", and ".join(lines)}
    if not isinstance(fix := crossing(bearings), Crossing):
        return facts
    if place and rough_miles(place.position, fix.position) < SAME_PLACE_MILES:  # it is said as the position
        return facts
    return facts | {"crossing": str(fix.position), "crossing_miles": f"{max(fix.miles, 0.1):.1f}"}


def _listed(names: Sequence[str]) -> str:
    if len(names) < 2:
        return "".join(names)
    return f"{', '.join(names[:-1])} and {names[-1]}"


def picture_facts(picture: Picture) -> dict[str, str]:
    place = picture.place
    fixed_at = place.fixed_at if place and place.source in (Source.OWN, Source.RELAY, Source.ECHO) else None
    country = mmsi.country(picture.identity) if picture.mmsi else None
    facts = {
        **picture.given,
        "mmsi": picture.identity,
        "country": country or "",
        "name": picture.name.value if picture.name else "",
        "persons": picture.persons.value if picture.persons else "",
        "nature": in_words(picture.nature),
        "position": str(place.position) if place else "",
        "fix_time": "" if fixed_at is None else f"{zulu.calendar(fixed_at):%H:%M}",
        "alerted": flag(any(map(_is_alert, picture.hearings))),
        "relayed": flag(picture.relayer),
        "relayer": picture.relayer,
        "bare_relay": flag(picture.is_bare_relay),
        "telex": flag(picture.by_telex),
        "tag": picture.tag,
        **_bearing_facts(picture),
        AIS_TEXT: picture.ais_text or picture.given.get(AIS_TEXT, ""),
    }
    return facts | lacking_facts(facts)


def call_facts(call: Call) -> dict[str, str]:
    hearing = call.hearing
    is_relay = Kind.RELAY in hearing.kinds or hearing.heard == Heard.RELAYED_TEXT
    facts = {
        "told": "" if hearing.by_radio else hearing.heard,
        "beacon": flag(hearing.heard == Heard.BEACON),
        "device": mmsi.form(call.casualty.named) if mmsi.is_beacon(call.casualty.named) else "",
        "direct_relay": flag(hearing.heard == Heard.DIRECT_RELAY),
        "from_shore": flag(mmsi.is_coast_station(hearing.sender or call.casualty.mmsi)),
        "relayer": hearing.sender if is_relay else "",
        "answered": hearing.answered_by,
        "acknowledged": hearing.acknowledged or "",
        "ship_answer": hearing.ship_answer,
        "cancel": CANCELS[hearing.cancel],
        "finished": flag(hearing.cancel is Cancel.CONFIRMED),
    }
    facts = {name: str(value) for name, value in facts.items() if value}
    if hearing.kinds == (Kind.ACKNOWLEDGEMENT,):  # there is no alert here for DSC to acknowledge
        facts["alerted"] = ""
    for deed in call.deeds:
        facts |= deed.mark.sets
    # What follows this unit's acknowledgement stands, even if the casualty missed it.
    answers = (deed for deed in call.answers if not deed.about_cancel)
    facts |= {deed.mark.step: deed.mark.answer for deed in answers}
    done = [(without_call(deed.mark.key), deed.mark.answer) for deed in call.done]
    turns = Counter(key for key, _ in done)
    return facts | dict(done) | {f"{key}-turns": str(count) for key, count in turns.items()}


def frequencies_of(call: Call, rules: Rules) -> list[str]:
    """Those that it may have come on: as the crew last said, or else all that its port can hear."""
    bands = call.hearing.bands
    by_voice = {} if bands else {one.voice: name for name, one in rules.frequency.items()}
    # An alert after a cancel may be on another band, but a caller stays where the crew heard it.
    for report in reversed(call.casualty.current() if bands else call.casualty.reports):
        name = by_voice.get(report.details.get("heard_on", "")) or report.details.get("frequency", "")
        if (told := rules.frequency.get(name)) and (told.band in bands or not bands):
            return [name]
    return [name for name, one in rules.frequency.items() if one.band in (bands or ("vhf",))]


def bands_among(frequencies: Sequence[str], rules: Rules) -> tuple[Band, ...]:
    return tuple(dict.fromkeys(rules.frequency[name].band for name in frequencies))


def frequency_facts(frequencies: Sequence[str], rules: Rules) -> dict[str, str]:
    """Names the voice frequency only when it is certain."""
    if len(frequencies) > 1:
        return {"frequency": "", "voice": "the paired voice frequency", "sitor": ""}
    frequency = rules.frequency[frequencies[0]]
    return {"frequency": frequencies[0], "voice": frequency.voice, "sitor": frequency.sitor}


def long_range(bands_of_calls: Sequence[tuple[Band, ...]]) -> str:
    """Whether a casualty was heard on "mf", "hf", "both", or "either" where its port cannot tell."""
    certain = {bands[0] for bands in bands_of_calls if bands in (("mf",), ("hf",))}
    return "both" if len(certain) == 2 else next(iter(certain), "either")


def _is_alert(hearing: Hearing) -> bool:
    """Whether the casualty itself was heard by DSC."""
    if hearing.heard == Heard.ALERT:
        return hearing.kinds != (Kind.ACKNOWLEDGEMENT,)
    return Kind.ALERT in hearing.kinds
