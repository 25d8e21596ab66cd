"""NAVTEX subjects, stations and time slots."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

from cgwatch.config.navtex_station import NavtexStation
from cgwatch.records import from_plain

WEATHER_WARNING_SUBJECT = "B"
RESCUE_SUBJECT = "D"
FORECAST_SUBJECT = "E"
NOTHING_ON_HAND_SUBJECT = "Z"
ALWAYS_SHOWN_SUBJECTS = "ABDL"  # IMO MSC.148(77)
ALWAYS_SHOWN_SERIAL = "00"  # ITU-R M.540, annex II
# Each letter has ten minutes in every four hours, A from 0000 UTC (IMO NAVTEX Manual, MSC.1/Circ.1403).
SLOT_LETTERS = "ABCDEFGHIJKLMNOPQRSTUVWX"
SLOT_SECONDS = 600


@dataclass(frozen=True, slots=True)
class _Tables:
    subjects: Mapping[str, str]
    stations: tuple[NavtexStation, ...]


def shipped_stations() -> tuple[NavtexStation, ...]:
    return _tables().stations


def subjects() -> Mapping[str, str]:
    """The name of each assigned subject letter."""
    return _tables().subjects


def subject_name(b2: str) -> str:
    return subjects().get(b2, f"Unassigned subject {b2}") if b2 else "Fragment"


@cache
def _tables() -> _Tables:
    text = files("cgwatch.doctrine").joinpath("navtex.toml").read_text(encoding="utf-8")
    return from_plain(_Tables, tomllib.loads(text))
