"""Puts a scene on a canvas, with a graticule and a scale bar."""

from collections.abc import Iterator
from itertools import pairwise
from math import ceil, cos, floor, radians, remainder, sin

from cgwatch.console.chart.canvas import ACROSS, DOWN, Canvas, Ink, Spot, spot_of
from cgwatch.console.chart.scene import Feature, Ring, Scene, Stroke, Vector
from cgwatch.geo.landmarks import Landmark
from cgwatch.geo.mercator import MILES_A_DEGREE, Dot, Frame
from cgwatch.geo.position import Position
from cgwatch.geo.steps import Steps

VECTOR_HOURS = 0.1  # six minutes' run, as on a radar
SHORTEST_VECTOR, LONGEST_VECTOR = 7, 40  # dots
GRID_MINUTES = (0.2, 0.5, 1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600)
CLOSEST_PARALLELS, CLOSEST_MERIDIANS = 22, 28  # dots
GRID_SPACING = 6  # dots
BAR_MILES = (0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000)
LONGEST_BAR = 20  # cells


def draw(scene: Scene, frame: Frame) -> Steps[tuple[Canvas, list[Feature]]]:
    """Also gives the features that found room."""
    canvas = Canvas(frame.width // ACROSS, frame.height // DOWN)
    figures = list(_graticule(canvas, frame))
    for line in reversed(scene.lines):
        yield
        _line(canvas, frame, line)
    _scale_bar(canvas, frame)
    in_sight = []
    for feature in scene.features:
        yield
        if frame.shows(feature.position):
            in_sight.append((feature, spot_of(frame.dot(feature.position))))
    marked = [(feature, _mark(canvas, feature, spot)) for feature, spot in in_sight if feature.is_vital]
    for feature, spot in marked:
        yield
        _label(canvas, feature, spot)
    for feature, spot in in_sight:
        yield
        if not feature.is_vital and _offer(canvas, feature, spot):
            marked.append((feature, spot))
    for spot, text in figures:
        if canvas.is_clear(spot, len(text), margin=1):
            canvas.write(spot, text, Ink.NOTE)
    return canvas, [feature for feature, _ in marked]


def _mark(canvas: Canvas, feature: Feature, spot: Spot) -> Spot:
    """Two that fall in one cell stand side by side: neither own ship nor a casualty may be hidden."""
    (x, y), width = spot, len(feature.mark)
    x = min(x, canvas.columns - width)
    spots = [(x, y), (x + 1, y), (x - 1, y), (x, y - 1), (x, y + 1), (x + 2, y), (x - 2, y)]
    if clear := next((one for one in spots if canvas.is_clear(one, width)), None):
        canvas.write(clear, feature.mark, feature.ink)
    elif y == canvas.rows - 1:  # the scale bar gives way
        canvas.write((x, y), feature.mark, feature.ink)
    return clear or (x, y)


def _label(canvas: Canvas, feature: Feature, mark: Spot) -> bool:
    for text in feature.labels:
        if spot := canvas.place_for(text, mark, len(feature.mark)):
            canvas.write(spot, text, feature.label_ink)
            return True
    return False


def _offer(canvas: Canvas, feature: Feature, spot: Spot) -> bool:
    """A landmark with no room for its name is left off."""
    if not canvas.is_clear(spot, len(feature.mark), margin=1):
        return False
    if not _label(canvas, feature, spot) and isinstance(feature.thing, Landmark):
        return False
    canvas.write(spot, feature.mark, feature.ink)
    return True


def _line(canvas: Canvas, frame: Frame, line: Stroke | Ring | Vector) -> None:
    match line:
        case Stroke():
            canvas.line(_unbroken(frame, line.points), line.ink, line.pattern)
        case Ring(centre=centre):
            reach = line.miles / MILES_A_DEGREE
            (x, top), (_, foot) = (frame.dot(Position(centre.lat + up, centre.lon)) for up in (reach, -reach))
            radius = (foot - top) / 2
            if -radius < x < frame.width + radius and top < frame.height and foot > 0:
                canvas.ring((x, top + radius), radius, line.ink, line.pattern)
        case Vector():
            (x, y), angle = frame.dot(line.start), radians(line.heading)
            run = line.knots * VECTOR_HOURS * frame.dots_a_mile(line.start.lat)
            length = max(SHORTEST_VECTOR, min(run, LONGEST_VECTOR))
            canvas.line([(x, y), (x + length * sin(angle), y - length * cos(angle))], line.ink)


def _unbroken(frame: Frame, points: tuple[Position, ...]) -> Iterator[Dot]:
    """Each side takes the short way round, even on the far side of the world."""
    x, y = frame.dot(points[0])
    yield x, y
    for last, point in pairwise(points):
        x += remainder(point.lon - last.lon, 360) * frame.dots_a_degree
        yield x, frame.dot(point)[1]


def _graticule(canvas: Canvas, frame: Frame) -> Iterator[tuple[Spot, str]]:
    """Draws its lines, and gives the figures for their ends."""
    box, centre = frame.box, frame.centre
    for lat, decimals in _round_angles(box.south, box.north, frame.height / CLOSEST_PARALLELS):
        _, y = frame.dot(Position(lat, centre.lon))
        if 0 <= y < frame.height:
            canvas.stipple(((x, int(y)) for x in range(0, frame.width, GRID_SPACING)), Ink.GRID)
        if y >= DOWN:  # the top row is for the meridians
            yield spot_of((0, y)), " ".join(Position(lat, 0).written(decimals).split()[:2])
    for lon, decimals in _round_angles(box.west, box.east, frame.width / CLOSEST_MERIDIANS):
        x = (lon - box.west) * frame.dots_a_degree
        if 0 <= x < frame.width:
            canvas.stipple(((int(x), y) for y in range(0, frame.height, GRID_SPACING)), Ink.GRID)
        text = " ".join(Position(0, remainder(lon, 360)).written(decimals).split()[2:])
        yield (int(x // ACROSS) - 3, 0), text


def _round_angles(low: float, high: float, most: float) -> Iterator[tuple[float, int]]:
    """With the decimals of a minute that each needs."""
    minutes = next((step for step in GRID_MINUTES if (high - low) * 60 / step <= most), GRID_MINUTES[-1])
    for count in range(ceil(low * 60 / minutes), floor(high * 60 / minutes) + 1):
        yield count * minutes / 60, int(minutes < 1)


def _scale_bar(canvas: Canvas, frame: Frame) -> None:
    """True at the middle latitude, from the middle of its first cell to the middle of its last."""
    cells_a_mile = frame.dots_a_mile(frame.centre.lat) / ACROSS
    room = min(LONGEST_BAR, canvas.columns / 3)
    miles = next((one for one in reversed(BAR_MILES) if one * cells_a_mile <= room), BAR_MILES[0])
    bar = "─" * (round(miles * cells_a_mile) - 1)
    canvas.write((1, canvas.rows - 1), f"└{bar}┘ {miles:g} nm", Ink.LANDMARK)
