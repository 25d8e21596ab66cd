"""Waypoints as a plotter exports them. Each is parsed alone, so that a bad one costs only itself."""

import re
from collections.abc import Iterator

from cgwatch.geo.landmarks import Landmark
from cgwatch.geo.position import Position

ROOT = re.compile(r"<(?:\w+:)?gpx[\s>]")
WAYPOINT = re.compile(r"(?=<wpt[\s>/])")
PREFIX = re.compile(r"(</?)\w+:(?=(?:wpt|name)[\s>/])")
START_TAG = re.compile(r"<wpt[^<>]*>")
NAME = re.compile(r"<name>.{0,2000}?</name>", re.DOTALL)
REMARK = re.compile(r"<!--.*?(?:-->|\Z)", re.DOTALL)
BARE_AMPERSAND = re.compile(
    r"(<!\[CDATA\[.*?\]\]>)|&(?!(?:amp|lt|gt|quot|apos|#\d+|#x[0-9a-fA-F]+);)", re.DOTALL
)
NUMBERED_BY_PLOTTER = re.compile(r"(?:wpt?|waypoint|mark|mob)?[\W\d_]*", re.IGNORECASE)


def is_gpx(text: str) -> bool:
    return text.lstrip().startswith("<") and ROOT.search(text) is not None


def waypoints(text: str) -> Iterator[tuple[int, str]]:
    """The line and the XML of each. Routes and tracks are passed over."""
    text = REMARK.sub(lambda remark: "\n" * remark[0].count("\n"), PREFIX.sub(r"\1", text))
    head, *parts = WAYPOINT.split(text)
    line = 1 + head.count("\n")
    for part in parts:
        yield line, part
        line += part.count("\n")


def landmark_in(waypoint: str) -> Landmark | None:
    """None if it has no name of its own: nobody can be told to look a mile east of WPT 017."""
    import gpxpy.gpx  # slow to import, and most lists are CSV

    start = START_TAG.match(waypoint)
    if start and start[0].endswith("/>"):
        return None
    inside, end, _ = waypoint.partition("</wpt>")
    if not (start and end):
        raise ValueError("a waypoint is cut short. Export it again.")
    # Plotters write times, depths and extensions that the standard forbids, and none of those is needed.
    name = NAME.search(inside.partition("<extensions")[0]) or NAME.search(inside)
    named = BARE_AMPERSAND.sub(lambda found: found[1] or "&amp;", name[0]) if name else ""
    place = re.sub(r"(?<=\d),(?=\d)", ".", start[0])
    try:
        (point,) = gpxpy.parse(f"<gpx>{place}{named}</wpt></gpx>").waypoints
    except (gpxpy.gpx.GPXException, ValueError):
        raise ValueError("a waypoint's position or name cannot be read. Export it again.") from None
    if not (abs(point.latitude) <= 90 and abs(point.longitude) <= 180):
        raise ValueError(f"{point.latitude} {point.longitude} is not on the globe. Correct the waypoint.")
    if NUMBERED_BY_PLOTTER.fullmatch(point.name or ""):
        return None
    return Landmark(point.name or "", Position(point.latitude, point.longitude))
