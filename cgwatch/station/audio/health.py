"""Judges a port's audio. A receiver always hisses, so a dead one can be told from a quiet channel."""

from collections import deque

from cgwatch.modem.heard import Level
from cgwatch.wire.tally import Trouble

CLIPPING_SECONDS = 3.0  # over which the share of clipped samples is averaged
CLIPPED, NO_LONGER_CLIPPED = 0.1, 0.02
DEAF_DECIBELS = -70  # a sound card with nothing plugged in is fainter than this, and a receiver's hiss louder
PACE_SECONDS, PACES = 20, 3  # the rate of arrival is believed when this many spells agree
USUAL_RATES = (8000, 11025, 12000, 16000, 22050, 24000, 32000, 44100, 48000, 88200, 96000, 192000)
CLIPPING = Trouble(
    "clipping",
    "its audio is clipped, so weak calls may be lost. Turn the receiver's volume or the input gain down",
    "its audio is no longer clipped",
)
DEAF = Trouble(
    "level",
    "its audio is too faint to be a receiver's, so calls may be missed. Check its cable, volume and squelch",
    "its audio is loud enough again",
)
OVERFLOW = Trouble(
    "overflow",
    "audio comes faster than this computer can hear it, so some is lost. Check its source and `audio_rate`",
    "no audio is being lost now",
)


def wrong_rate(measured: float, configured: int, tolerance: float) -> Trouble | None:
    """If samples are arriving at some other usual rate."""
    nearest = min(USUAL_RATES, key=lambda rate: abs(measured / rate - 1))
    if abs(measured / nearest - 1) > tolerance or abs(measured / configured - 1) <= 2 * tolerance:
        return None
    words = (
        f"about {nearest:,} samples arrive each second, not {configured:,}, so nothing can be understood. "
        "Correct `audio_rate`, and send 16-bit mono"
    )
    return Trouble("rate", words, "samples no longer arrive at another rate")


class AudioHealth:
    def __init__(self, rate: int, now: float) -> None:
        self._rate = rate
        self.decibels: float | None = None
        self.constant_seconds = self.faint_seconds = 0.0
        self.seconds = 0.0  # of audio, in all
        self._clipped, self._is_clipping = 0.0, False
        self._spell = now, 0.0  # when it began, and the audio until then
        self._paces: deque[Trouble | None] = deque([None], maxlen=PACES)

    def note(self, level: Level, seconds: float) -> None:
        self.decibels = level.decibels
        self.seconds += seconds
        self.constant_seconds = self.constant_seconds + seconds if level.is_constant else 0
        self.faint_seconds = self.faint_seconds + seconds if level.decibels < DEAF_DECIBELS else 0
        self._clipped += (level.clipped - self._clipped) * min(1, seconds / CLIPPING_SECONDS)
        self._is_clipping = self._clipped > (NO_LONGER_CLIPPED if self._is_clipping else CLIPPED)

    def troubles(self, now: float) -> list[Trouble]:
        began, before = self._spell
        if now - began >= PACE_SECONDS:
            measured = (self.seconds - before) * self._rate / (now - began)
            self._paces.append(wrong_rate(measured, self._rate, tolerance=0.02))
            self._spell = now, self.seconds
        troubles = [CLIPPING] if self._is_clipping else []
        if (pace := self._paces[0]) and self._paces.count(pace) == PACES:
            troubles.append(pace)
        return troubles
