"""What a port's audio is like: its level, and whether someone is speaking."""

import math
from collections import deque

import numpy as np

from cgwatch.modem.heard import Level
from cgwatch.modem.samples import Reals

FULL_SCALE = 0.997
DITHER = 3 / 32768  # a muted input may still stir its last bit
QUIETEST = -100.0
BACKGROUND_FRAMES = 80  # speech pauses within this many, so the quietest of them is the background
QUIET_BACKGROUND = -60.0  # decibels, assumed at first; nothing fainter counts as quieter still
SPEECH_MARGIN = 8.0  # decibels


def level_of(samples: Reals) -> Level:
    count, lowest, highest = len(samples), float(samples.min()), float(samples.max())
    swing = samples - float(samples.sum()) / count
    power = float(swing @ swing) / count
    reaches_full_scale = max(highest, -lowest) >= FULL_SCALE
    return Level(
        decibels=max(QUIETEST, 10 * math.log10(power + 1e-20)),
        clipped=float((np.abs(samples) >= FULL_SCALE).mean()) if reaches_full_scale else 0,
        is_constant=highest - lowest <= DITHER,
    )


def is_misaligned(data: bytes) -> bool:
    """After a stray byte, the low halves of samples are taken for the high ones, and sound like loud hiss."""
    if len(data) < 400:
        return False
    low, high = (np.abs(np.frombuffer(data[at::2], np.int8).astype(int)).mean() for at in (0, 1))
    return bool(56 < high < 72 and low < 44)


class SpeechFinder:
    def __init__(self) -> None:
        self._recent = deque([QUIET_BACKGROUND], maxlen=BACKGROUND_FRAMES)

    def is_speech(self, frame: Reals) -> bool:
        decibels = level_of(frame).decibels
        self._recent.append(max(decibels, QUIET_BACKGROUND))
        return decibels > min(self._recent) + SPEECH_MARGIN
