"""A north-up Mercator chart on a grid of square dots. A steady course is a straight line on it."""

from dataclasses import dataclass, replace
from functools import cached_property
from math import asinh, atan, ceil, cos, degrees, radians, remainder, sinh, tan

from cgwatch.geo.coast import Box, Coast
from cgwatch.geo.position import Position

HIGHEST_CENTRE = 85
POLAR_LIMIT = 89.9  # the pole itself is off a Mercator chart
MILES_A_DEGREE = 60

Dot = tuple[float, float]  # right and down from the top left corner


def stretched(lat: float) -> float:
    """How far up the chart a latitude lies, in degrees of longitude."""
    return degrees(asinh(tan(radians(max(-POLAR_LIMIT, min(lat, POLAR_LIMIT))))))


def unstretched(up: float) -> float:
    return degrees(atan(sinh(radians(up))))


@dataclass(frozen=True)
class Frame:
    """The part of the world in sight."""

    centre: Position
    miles_a_dot: float  # at the centre
    width: int
    height: int

    @cached_property
    def dots_a_degree(self) -> float:
        """Of longitude. However far out it is zoomed, the world is shown only once."""
        wanted = MILES_A_DEGREE * cos(radians(min(abs(self.centre.lat), HIGHEST_CENTRE))) / self.miles_a_dot
        return max(wanted, self.width / 360)

    @cached_property
    def box(self) -> Box:
        across = self.width / 2 / self.dots_a_degree
        south, north = self._latitude(self.height), self._latitude(0)
        return Box(south, north, self.centre.lon - across, self.centre.lon + across)

    @cached_property
    def _top(self) -> float:
        return stretched(self.centre.lat) + self.height / 2 / self.dots_a_degree

    def dot(self, position: Position) -> Dot:
        east = remainder(position.lon - self.centre.lon, 360)
        return self.width / 2 + east * self.dots_a_degree, self._down(position.lat)

    def position(self, dot: Dot) -> Position:
        lon = self.centre.lon + (dot[0] - self.width / 2) / self.dots_a_degree
        return Position(self._latitude(dot[1]), remainder(lon, 360))

    def dots_a_mile(self, lat: float) -> float:
        return self.dots_a_degree / MILES_A_DEGREE / cos(radians(min(abs(lat), POLAR_LIMIT)))

    def shows(self, position: Position, margin: float = 0) -> bool:
        """`margin` is the share of each side that does not count."""
        x, y = self.dot(position)
        return margin <= x / self.width < 1 - margin and margin <= y / self.height < 1 - margin

    def centred_on(self, position: Position) -> "Frame":
        lat = max(-HIGHEST_CENTRE, min(position.lat, HIGHEST_CENTRE))
        return replace(self, centre=Position(lat, position.lon))

    def land(self, coast: Coast) -> list[bytearray]:
        """Row by row, 1 for each dot whose middle is on land."""
        # The coast may have been read for another frame, even one across the date line.
        known = coast.box
        wrap = 360 * round((self.centre.lon - (known.west + known.east) / 2) / 360)
        left, right = (
            max(0, min(round((lon + wrap - self.box.west) * self.dots_a_degree), self.width))
            for lon in (known.west, known.east)
        )
        rows = [bytearray(self.width) for _ in range(self.height)]
        for y, crossings in enumerate(self._crossings(coast, wrap)):
            if known.south <= self._latitude(y + 0.5) <= known.north:
                edges = sorted(max(left, min(round(x), right)) for x in crossings)
                for start, end in zip(edges[::2], [*edges[1::2], right], strict=False):
                    rows[y][start:end] = b"\1" * (end - start)
        return rows

    def _crossings(self, coast: Coast, wrap: int) -> list[list[float]]:
        """For each row, where the shore crosses it."""
        rows: list[list[float]] = [[] for _ in range(self.height)]
        box, scale, height = self.box, self.dots_a_degree, self.height
        for extent, points, turn in coast.strands:
            if extent.north < box.south or extent.south > box.north or extent.west + wrap > box.east:
                continue
            left = box.west - turn - wrap
            x0, y0 = (points[0] - left) * scale, self._down(points[1]) - 0.5
            if extent.east + wrap < box.west:
                points = points[-2:]
            for lon, lat in zip(points[::2], points[1::2], strict=True):
                x1, y1 = (lon - left) * scale, self._down(lat) - 0.5
                if (first := ceil(y0)) != (last := ceil(y1)):
                    for y in range(max(0, min(first, last)), min(height, max(first, last))):
                        rows[y].append(x0 + (x1 - x0) * (y - y0) / (y1 - y0))
                x0, y0 = x1, y1
        return rows

    def _down(self, lat: float) -> float:
        return (self._top - stretched(lat)) * self.dots_a_degree

    def _latitude(self, y: float) -> float:
        return unstretched(self._top - y / self.dots_a_degree)
