"""Finds where DSC calls begin, by looking for their phasing symbols at every time and every tuning."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from cgwatch.modem.keying import DX_PHASING, RX_PHASING, SYMBOL_BITS, Keying, symbol_bits
from cgwatch.modem.samples import Reals, Tape

PHASING = {2 * place: symbol for place, symbol in enumerate(DX_PHASING)} | {
    2 * place + 1: symbol for place, symbol in enumerate(RX_PHASING)
}  # by slot
LENGTH = (max(PHASING) + 1) * SYMBOL_BITS
BATCH = 120  # bits searched at a time
LOOKS = 4  # in each bit
TUNINGS_IN_A_SHIFT = 10
LEAST_LIKENESS = 0.42  # noise reaches this now and then; reading the symbols weeds that out
RIVAL_BITS = 110  # phasing resembles itself two, four and six symbols on, so only the best nearby counts


@dataclass(frozen=True, slots=True)
class Start:
    bit: float  # since the audio began
    centre: float
    polarity: int  # 1 if a binary 1 is the higher tone, as on the lower sideband; otherwise -1
    strength: float


class PhasingSearch:
    def __init__(self, keying: Keying, tape: Tape) -> None:
        self._tape, self._bit = tape, tape.rate / keying.baud
        step = keying.shift / TUNINGS_IN_A_SHIFT
        self._centres = np.arange(keying.lowest_centre, keying.highest_centre + 1, step)
        pairs = np.concatenate([self._centres - keying.shift / 2, self._centres + keying.shift / 2])
        tones, places = np.unique(pairs, return_inverse=True)
        self._low, self._high = places.reshape(2, -1)
        waves = np.exp(2j * np.pi * np.outer(np.arange(round(self._bit)), tones) / tape.rate)
        self._waves = waves.astype(np.complex64).view(np.float32)
        self._pattern, self._mean = _sliding_patterns()
        self._contrast = np.zeros((LENGTH + BATCH, LOOKS * len(self._centres)), np.float32)
        self._next_bit = 0
        self._best: Start | None = None

    @property
    def undecided_from(self) -> float:
        """The earliest bit at which a call that has not been given out may begin."""
        return self._best.bit if self._best else self._next_bit - LENGTH

    def advance(self) -> list[Start]:
        found = []
        while (self._next_bit + BATCH + 2) * self._bit <= self._tape.end:
            self._contrast = np.concatenate([self._contrast[BATCH:], self._next_contrast()])
            for start in self._likely_starts():
                if self._best and start.bit - self._best.bit > RIVAL_BITS:
                    found.append(self._best)
                    self._best = None
                if self._best is None or start.strength > self._best.strength:
                    self._best = start
            self._next_bit += BATCH
            if self._best and self._next_bit - LENGTH - self._best.bit > RIVAL_BITS:
                found.append(self._best)
                self._best = None
        return found

    def _next_contrast(self) -> Reals:
        """The higher tone's size less the lower's: a row for each bit, a column for each look and tuning."""
        looks = np.rint((self._next_bit + np.arange(BATCH * LOOKS) / LOOKS) * self._bit).astype(int)
        samples = self._tape.cut(looks[0], looks[-1] - looks[0] + len(self._waves))
        frames = sliding_window_view(samples, len(self._waves))[looks - looks[0]]
        sizes = np.abs((frames @ self._waves).view(np.complex64))
        contrast: Reals = sizes[:, self._high] - sizes[:, self._low]
        return contrast.reshape(BATCH, -1)

    def _likely_starts(self) -> list[Start]:
        match = self._pattern @ self._contrast
        variance = self._mean @ self._contrast**2 - (self._mean @ self._contrast) ** 2
        likeness = np.abs(match) / np.sqrt(np.abs(variance) + 1e-12)
        if likeness.max() <= LEAST_LIKENESS:
            return []
        # A strong signal looks alike when mistuned too, so size decides among those that are alike.
        strength = np.where(likeness > LEAST_LIKENESS, np.abs(match) * np.minimum(likeness, 1) ** 2, 0)
        starts = []
        for bit in np.flatnonzero(strength.any(axis=1)):
            column = int(strength[bit].argmax())
            look, tuning = divmod(column, len(self._centres))
            place = self._next_bit - LENGTH + int(bit) + look / LOOKS
            polarity = 1 if match[bit, column] > 0 else -1
            starts.append(Start(place, float(self._centres[tuning]), polarity, float(strength[bit, column])))
        return starts


def _sliding_patterns() -> tuple[Reals, Reals]:
    """Two matrices with a row for each start in a batch: one correlates, the other takes the mean."""
    places = np.array([slot * SYMBOL_BITS + bit for slot in PHASING for bit in range(SYMBOL_BITS)])
    bits = np.array([symbol_bits(symbol) for symbol in PHASING.values()]).ravel()
    pattern, mean = np.zeros((2, BATCH, LENGTH + BATCH), np.float32)
    for row in range(BATCH):
        pattern[row, places + row] = (bits - bits.mean()) / bits.std() / len(bits)
        mean[row, places + row] = 1 / len(bits)
    return pattern, mean
