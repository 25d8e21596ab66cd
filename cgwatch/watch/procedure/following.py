"""A broadcast follows the casualty that it was drafted for, whose facts may have changed since."""

from cgwatch.events.actions import ESTIMATE, ESTIMATED_FROM, Facts
from cgwatch.watch.incident.picture import Picture, Place
from cgwatch.watch.procedure.case import INCIDENT, Case
from cgwatch.watch.procedure.facts import picture_facts

FOLLOWED = ("mmsi", "name", "persons", "nature", "vessel", "where", "sighting", "sight_line")
WITHDRAWN_TOO = ("mmsi", "name", "persons", "vessel", "where")  # the rules may give the others a value


def followed_facts(case: Case, parent: Case | None) -> dict[str, str]:
    """Those that the crew has not typed on the broadcast itself. An empty one has been withdrawn."""
    picture = _casualty_of(case, parent)
    if parent is None or picture is None:
        return {}
    known = parent.facts if picture is parent.picture else picture_facts(picture)
    names = [name for name in FOLLOWED if name in WITHDRAWN_TOO or known.get(name)]
    facts = {name: known.get(name, "") for name in names if name not in case.picture.typed}
    if not _has_own_place(case):
        facts["position"] = known.get("position", "")
    return facts


def followed_place(case: Case, parent: Case | None) -> Place | None:
    picture = _casualty_of(case, parent)
    return case.picture.place if picture is None or _has_own_place(case) else picture.place


def with_estimate_marked(facts: Facts, place: Place | None) -> dict[str, str]:
    """For another case to inherit, so that an estimate stays one."""
    if place and place.estimated_from and facts.get("position") == str(place.position):
        return {
            **facts,
            "position": "",
            ESTIMATE: place.position.written(2),
            ESTIMATED_FROM: place.estimated_from,
        }
    return dict(facts)


def _casualty_of(case: Case, parent: Case | None) -> Picture | None:
    if parent is None or parent.procedure != INCIDENT or case.procedure == INCIDENT:
        return None
    origins = zip(parent.pictures, parent.origins, strict=True)
    pictures = [picture for picture, numbers in origins if case.opened_from in numbers]
    same_mmsi = [picture for picture in pictures if picture.identity == case.picture.identity]
    return next(iter(same_mmsi or pictures), None)


def _has_own_place(case: Case) -> bool:
    return "position" in case.picture.typed or ESTIMATE in case.picture.typed
