"""Which part of the world is in sight: chosen by what matters, until the operator takes over."""

from collections.abc import Sequence
from math import cos, radians, remainder

from cgwatch.geo.mercator import MILES_A_DEGREE, Dot, Frame, stretched, unstretched
from cgwatch.geo.position import Position

# Nautical miles from the centre to the nearer edge. From 1 they go 1.5, 2, 3, 4, 6 and so on to 6144.
STEPS = (0.25, 0.35, 0.5, 0.75, *(miles * 2**doublings for doublings in range(13) for miles in (1, 1.5)))
USUAL_RANGE = 16
CLOSE_QUARTERS = 1  # miles; nearer than this, the coast matters less than the last few yards
CLOSEST_WITH_COAST = 8
FRAMED, KEPT = 0.12, 0.05  # the margin that a new frame leaves, and the least that an old one may
LOOSEST = 3  # times the range that would fit


class Framing:
    """The chart stands still while ships move over it: one that followed would be sent whole each time."""

    def __init__(self) -> None:
        self.frame: Frame | None = None
        self.is_chosen = False
        self._subject: object = None

    @property
    def miles(self) -> float:
        return _range(self.frame) if self.frame else USUAL_RANGE

    def follow(self, subject: object, places: Sequence[Position], width: int, height: int) -> None:
        """`places` are to be kept in sight. A new `subject` ends the operator's choice."""
        old, is_same = self.frame, subject == self._subject
        self._subject, self.is_chosen = subject, self.is_chosen and is_same
        if old and self.is_chosen:
            self.frame = _frame(old.centre, _range(old), width, height)
        elif not places:
            self.frame = None
        else:
            fitted = _fitted(places, width, height)
            if not (old and is_same and _serves(old, fitted, places)):
                self.frame = fitted

    def release(self) -> None:
        self.frame, self.is_chosen = None, False

    def zoom(self, steps: int, about: Position | None = None) -> None:
        """`about` keeps its place on the screen."""
        if old := self.frame:
            step = min(range(len(STEPS)), key=lambda one: abs(STEPS[one] - self.miles)) + steps
            about = about or old.centre
            self.frame = _frame(old.centre, STEPS[max(0, min(step, len(STEPS) - 1))], old.width, old.height)
            self.put(about, old.dot(about))

    def put(self, position: Position, dot: Dot) -> None:
        if self.frame:
            x, y = self.frame.dot(position)
            self.pan(x - dot[0], y - dot[1])

    def pan(self, right: float, down: float) -> None:
        if frame := self.frame:
            centre = frame.position((frame.width / 2 + right, frame.height / 2 + down))
            self.frame, self.is_chosen = frame.centred_on(centre), True


def _range(frame: Frame) -> float:
    return round(frame.miles_a_dot * min(frame.width, frame.height) / 2, 6)


def _frame(centre: Position, miles: float, width: int, height: int) -> Frame:
    return Frame(centre, miles * 2 / min(width, height), width, height).centred_on(centre)


def _serves(frame: Frame, fitted: Frame, places: Sequence[Position]) -> bool:
    if (frame.width, frame.height) != (fitted.width, fitted.height):
        return False
    return _range(frame) <= LOOSEST * _range(fitted) and all(frame.shows(place, KEPT) for place in places)


def _fitted(places: Sequence[Position], width: int, height: int) -> Frame:
    easts = [remainder(place.lon - places[0].lon, 360) for place in places]
    ups = [stretched(place.lat) for place in places]
    lon = remainder(places[0].lon + (min(easts) + max(easts)) / 2, 360)
    centre = Position(unstretched((min(ups) + max(ups)) / 2), lon)
    if len(places) == 1:
        return _frame(centre, USUAL_RANGE, width, height)
    spread = max(max(easts) - min(easts), max(ups) - min(ups)) * MILES_A_DEGREE * cos(radians(centre.lat))
    closest = CLOSEST_WITH_COAST if spread > CLOSE_QUARTERS else 0
    frames = (_frame(centre, miles, width, height) for miles in STEPS if miles >= closest)
    fits = (frame for frame in frames if all(frame.shows(place, FRAMED) for place in places))
    return next(fits, _frame(centre, STEPS[-1], width, height))
