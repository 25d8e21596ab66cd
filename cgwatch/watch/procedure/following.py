"""A broadcast follows the casualty that it was drafted for. Each change is logged as the broadcast's own."""

from cgwatch.events.actions import ESTIMATE, ESTIMATED_FROM, Facts
from cgwatch.watch.incident.picture import Place
from cgwatch.watch.procedure.case import INCIDENT, Case

FOLLOWED = ("mmsi", "name", "persons", "vessel", "where", "sighting", "sight_line")


def vessel_followed(case: Case, parent: Case | None) -> int | None:
    """Its place among the pictures of the incident that the case was opened from."""
    if parent is None or parent.procedure != INCIDENT or case.procedure == INCIDENT:
        return None
    vessels = [vessel for vessel, numbers in enumerate(parent.origins) if case.opened_from in numbers]
    same_mmsi = [vessel for vessel in vessels if parent.pictures[vessel].identity == case.picture.identity]
    return next(iter(same_mmsi or vessels), None)


def changes_to_follow(case: Case, known: Facts, place: Place | None) -> dict[str, str]:
    """From its vessel's facts and place. What the crew has typed on the broadcast itself stands."""
    had = case.picture.given
    names = (*FOLLOWED, "nature") if known.get("nature") else FOLLOWED  # the rules may have given it one
    facts = {name: known.get(name, "") for name in names if name not in case.picture.typed}
    changes = {name: value for name, value in facts.items() if value != had.get(name, "")}
    placing = with_estimate_marked({"position": known.get("position", "")}, place)
    has_moved = any(value != had.get(name, "") for name, value in placing.items())
    has_lost_estimate = place is None and case.picture.place is not None
    if (has_moved or has_lost_estimate) and not _has_own_place(case):
        changes |= placing
    return changes


def followed_place(case: Case, parent: Case | None) -> Place | None:
    """The incident's own, while it is open, as only that says how far it can be trusted."""
    vessel = vessel_followed(case, parent)
    if parent is None or vessel is None or _has_own_place(case):
        return case.picture.place
    return parent.pictures[vessel].place


def with_estimate_marked(facts: Facts, place: Place | None) -> dict[str, str]:
    """For another case to inherit, so that an estimate stays one."""
    if place and place.estimated_from and facts.get("position") == str(place.position):
        estimate = {ESTIMATE: place.position.written(2), ESTIMATED_FROM: place.estimated_from}
        return {**facts, "position": "", **estimate}
    return dict(facts)


def _has_own_place(case: Case) -> bool:
    return "position" in case.picture.typed or ESTIMATE in case.picture.typed
