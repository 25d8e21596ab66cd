"""The unit's own lists. A broken one is reported, and the watch goes on with what could be read."""

from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from cgwatch.config import lists
from cgwatch.config.landmarks import read_landmarks
from cgwatch.config.settings import Lists

Row = TypeVar("Row")


class Rosters:
    def __init__(self, files: Lists) -> None:
        self.problems: dict[str, str] = {}
        self.vessels = {
            row.mmsi: {"name": row.name, "their_call_sign": row.call_sign, "vessel": row.description}
            for row in self._read("vessels", files.vessels, lists.read_vessels)
        }
        crew = self._read("crew", files.crew, lists.read_crew)
        self.crew = [_as_listed(row.name, row.station) for row in crew]
        stations = self._read("NAVTEX stations", files.navtex_stations, lists.read_navtex_stations)
        self.navtex_stations = tuple(stations)
        self.landmarks = self._read("landmarks", files.landmarks, read_landmarks)

    def _read(
        self, name: str, path: Path | None, read: Callable[[Path], tuple[list[Row], list[str]]]
    ) -> list[Row]:
        rows, problems = read(path) if path else ([], [])
        if problems:
            more = f" `cgwatch doctor` lists {len(problems) - 1} more." if len(problems) > 1 else ""
            self.problems[name] = f"The list of {name} was not read in full. {problems[0]}{more}"
        return rows


def _as_listed(name: str, station: str) -> str:
    words = f"{name} ({station})" if station else name
    return words.replace(";", ",")  # a semicolon parts one person from the next
