"""What is said of a place besides its figures: its landmark, an estimate's words, bearings."""

from collections.abc import Iterator, Sequence

from cgwatch.console.desk import Desk
from cgwatch.console.text import DIM, WARNING, Row, hint, ink, line
from cgwatch.console.wording.incident import cached_course
from cgwatch.geo.bearings import Bearing, Crossing, crossing
from cgwatch.geo.position import Position
from cgwatch.printable import joined
from cgwatch.watch.incident.picture import Picture
from cgwatch.watch.navigator import is_current


def rows(picture: Picture) -> Iterator[Row]:
    place = picture.place
    if place and (place.near or place.estimated_from):
        words = place.estimated_from and f'Estimated from "{place.estimated_from}"'
        yield Row(line(ink(place.near), "  " * bool(place.near), ink(words, WARNING)), most=2)
    if picture.bearings:
        yield Row(line(ink(f"{verdict(picture.bearings)} ", DIM), hint("b", "for bearings")), most=2)


def from_here(desk: Desk, position: Position) -> str:
    if (own := desk.own_shown) is None:
        return ""
    return joined(
        " ", cached_course(own.position, position), not is_current(own, desk.now) and "from old fix"
    )


def verdict(bearings: Sequence[Bearing]) -> str:
    fix = crossing(bearings)
    if isinstance(fix, Crossing):
        return f"{len(bearings)} bearings cross at {fix.position.written(1)}, {fix.doubt}."
    return joined(": ", f"{len(bearings)} bearings" if bearings[1:] else f"Bearing {bearings[0]}", fix)
