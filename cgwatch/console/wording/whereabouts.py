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
        yield _bearings(picture.bearings)


def from_here(desk: Desk, position: Position) -> str:
    if (own := desk.own_shown) is None:
        return ""
    doubt = not is_current(own, desk.now) and "from old fix"
    return joined(" ", cached_course(own.position, position), doubt)


def _bearings(bearings: Sequence[Bearing]) -> Row:
    fix = crossing(bearings)
    if isinstance(fix, Crossing):
        words = f"{len(bearings)} bearings cross at {fix.position.written(1)}, {fix.doubt}."
        key = hint("x", "to use it")
    else:
        taken = f"{len(bearings)} bearings" if len(bearings) > 1 else f"Bearing {bearings[0]}"
        words = joined(": ", taken, fix)
        key = hint("b", "to add one")
    return Row(line(ink(f"{words} ", DIM), key), most=2)
