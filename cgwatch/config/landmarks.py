"""The unit's list of landmarks: a table, or a plotter's waypoints. Which it is, is told by its content."""

import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from math import copysign
from pathlib import Path

from cgwatch.config import gpx
from cgwatch.config.errors import ConfigError
from cgwatch.config.lists import read_place
from cgwatch.config.table import MAX_PROBLEMS, Columns, read_table
from cgwatch.config.text_file import read_text
from cgwatch.geo.course import course
from cgwatch.geo.landmarks import Landmark
from cgwatch.geo.position import Position
from cgwatch.printable import one_line

MOST_LANDMARKS = 10_000
LONGEST_NAME = 60
AREA_MILES = 500  # from the middle of a unit's list
LARGEST_EXPORT = 64 * 2**20  # bytes; a plotter exports years of tracks along with its waypoints

COLUMNS = Columns(
    {
        "name": ("landmark", "place", "place name", "waypoint", "waypoint name", "mark"),
        "lat": ("latitude",),
        "lon": ("longitude", "long", "lng"),
    },
    required=("name", "lat", "lon"),
)


def read_landmarks(path: Path) -> tuple[list[Landmark], list[str]]:
    """The good rows and the problems. It never raises."""
    try:
        text = read_text(path, LARGEST_EXPORT)
    except ConfigError as error:
        return [], [one_line(f"{error} The list is not used.")]
    rows, problems = _read_waypoints(path, text) if gpx.is_gpx(text) else read_table(path, COLUMNS, _row)
    landmarks = list(dict.fromkeys(Landmark(_tidy(row.name), row.position) for row in rows))
    if len(landmarks) > MOST_LANDMARKS:
        problems.append(
            f"{path}: only the first {MOST_LANDMARKS:,} landmarks are used. Keep to this unit's waters."
        )
    return landmarks[:MOST_LANDMARKS], problems


def _row(cells: Mapping[str, str]) -> Landmark:
    return Landmark(cells["name"], Position(*read_place(cells["lat"], cells["lon"])))


def _read_waypoints(path: Path, text: str) -> tuple[list[Landmark], list[str]]:
    landmarks, problems = [], []
    for line, waypoint in gpx.waypoints(text):
        try:
            if landmark := gpx.landmark_in(waypoint):
                landmarks.append(landmark)
        except ValueError as error:
            problems.append(f"{path}, line {line}: {error} It is left out.")
        if len(landmarks) > MOST_LANDMARKS:
            break
    if len(problems) > MAX_PROBLEMS:
        problems[MAX_PROBLEMS:] = [f"{path}: {len(problems) - MAX_PROBLEMS} more waypoints are left out."]
    if not (landmarks or problems):
        problems.append(f"{path}: it has no named waypoints. Export waypoints, not routes or tracks.")
    return landmarks, problems


def _tidy(name: str) -> str:
    return one_line(" ".join(unicodedata.normalize("NFC", name).split()))[:LONGEST_NAME]


def with_wrong_sign(landmarks: Sequence[Landmark]) -> Iterator[Landmark]:
    """Those far from the middle of the list, which the other sign would put among the rest."""
    if len(landmarks) < 3:
        return
    lat = sorted(one.position.lat for one in landmarks)[len(landmarks) // 2]
    lon = sorted(one.position.lon for one in landmarks)[len(landmarks) // 2]
    middle = Position(lat, lon)
    for one in landmarks:
        mirrored = Position(copysign(one.position.lat, lat), copysign(one.position.lon, lon))
        if course(middle, mirrored).miles < AREA_MILES < course(middle, one.position).miles:
            yield one
