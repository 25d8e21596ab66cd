"""What the simulated radios say, and when. The vessels are invented."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path

from cgwatch.config.settings import Role
from cgwatch.records import from_plain

AUDIO_RATE = 8000


@dataclass(frozen=True)
class Cue:
    at: float  # seconds from the start
    port: str = ""
    sentences: tuple[str, ...] = ()  # without "$" or checksum; {hhmm} is the time
    on_the_air: str = ""  # the symbols of a call that the receiver on channel 70 hears; {hh} {mm} is the time
    navtex: str = ""  # {origin} is the time of origin
    beacon: str = ""  # the MMSI of an AIS beacon, which is `east` and `north` miles from the start
    east: float = 0
    north: float = 0
    coach: str = ""  # shown on the console: what a radio's speaker would say


@dataclass(frozen=True)
class Scenario:
    about: str
    role: Role
    cue: tuple[Cue, ...]

    @property
    def has_receiver(self) -> bool:
        return any(cue.on_the_air for cue in self.cue)


def write_landmarks(folder: Path) -> Path:
    path = folder / "landmarks.csv"
    path.write_bytes(files("cgwatch.drill").joinpath(path.name).read_bytes())
    return path


def scenarios() -> Mapping[str, Scenario]:
    text = files("cgwatch.drill").joinpath("scenarios.toml").read_text(encoding="utf-8")
    return from_plain(dict[str, Scenario], tomllib.loads(text))
