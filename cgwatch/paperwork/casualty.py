"""The picture of a casualty, as a table of facts that each say where they came from."""

from cgwatch import zulu
from cgwatch.geo.bearings import Bearing, Crossing, crossing
from cgwatch.geo.course import three_figures
from cgwatch.printable import joined
from cgwatch.watch.incident.picture import Fact, Picture, Place, in_words
from cgwatch.watch.incident.report import Source

SOURCES = {
    Source.OWN: "",
    Source.BEACON: "",
    Source.RELAY: "relayed",
    Source.TYPED: "typed",
    Source.ECHO: "from an acknowledgement or a cancel",
    Source.ESTIMATE: "estimated",
    Source.LAST_KNOWN: "last known",
    Source.LOOKED_UP: "looked up by MMSI",
}


def particulars(picture: Picture) -> dict[str, str]:
    fix = crossing(picture.bearings)
    rows = {
        "MMSI": _fact(picture.mmsi),
        "alarm from": picture.tag,
        "also given as": "; ".join(map(_fact, picture.rival_mmsis)),
        "name": _fact(picture.name),
        "rival name": "; ".join(picture.rival_names),
        "nature": _fact(picture.nature, in_words(picture.nature)),
        "rival nature": "; ".join(_fact(rival, in_words(rival)) for rival in picture.rival_natures),
        "position": _place(picture.place) if picture.place else "",
        "near": picture.place.near if picture.place else "",
        "estimated from": picture.place.estimated_from if picture.place else "",
        "rival position": "; ".join(map(_place, picture.rivals)),
        "bearings": "; ".join(map(_bearing, picture.bearings)),
        "they cross at": f"{fix.position}, {fix.doubt}" if isinstance(fix, Crossing) else "",
        "persons": _fact(picture.persons),
        "rival persons": "; ".join(picture.rival_persons),
        "speed": "" if picture.knots is None else f"{picture.knots:g} kn",
        "course": "" if picture.heading is None else f"{three_figures(picture.heading)}T",
        "relayed by": picture.relayer,
        "in doubt": "; ".join(picture.doubts),
        "AIS text": picture.ais_text,
    }
    return {label: words for label, words in rows.items() if words}


def _fact(fact: Fact | None, words: str = "") -> str:
    return f"{words or fact.value}{_provenance(fact)}" if fact else ""


def _place(place: Place) -> str:
    is_fix = place.fixed_at and place.by_radio
    time = f", fix {zulu.calendar(place.fixed_at or 0):%H:%M}Z" if is_fix else ""
    return f"{place.position}{time}{_provenance(place)}"


def _bearing(bearing: Bearing) -> str:
    return f"{bearing} ({bearing.of}, {zulu.calendar(bearing.utc):%H:%M}Z)"


def _provenance(fact: Fact | Place) -> str:
    remarks = joined(", ", SOURCES[fact.source], not fact.verified and "unverified")
    return f" ({remarks})" if remarks else ""
