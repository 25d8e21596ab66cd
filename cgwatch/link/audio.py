"""What passes over the socket about audio ports and instant replay."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class AudioReport:
    decibels: float | None  # below full scale; None while no samples come
    centre: float | None  # of the tones last understood, in hertz
    last_call: str


@dataclass(frozen=True, slots=True)
class Clip:
    port: str
    number: int
    began: float
    seconds: float
    is_everything: bool = False  # the last minute, and not one transmission


@dataclass(frozen=True, slots=True)
class Clips:
    clips: tuple[Clip, ...]
    is_playing: bool


@dataclass(frozen=True, slots=True)
class PlayClip:
    port: str
    number: int
    is_slow: bool = False
