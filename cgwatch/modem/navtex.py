"""The NAVTEX modem: SITOR-B, collective mode.

Every few seconds it takes the latest stretch of audio and finds the tones, the clock, the polarity and the
start of the characters afresh. So it needs no phasing signal, and recovers from a slip or a turn of the dial.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from cgwatch.modem.detector import TINY, Stretch
from cgwatch.modem.heard import Characters, Heard
from cgwatch.modem.keying import (
    ALPHA,
    BETA,
    BLANK,
    CHARACTER_BITS,
    FIGURE_SHIFT,
    FIGURES,
    LETTER_SHIFT,
    LETTERS,
    NARROW,
    REPEAT_BITS,
    RQ,
    character_bits,
)
from cgwatch.modem.samples import Reals, Tape, smoothed

PERIOD = 2 * CHARACTER_BITS
STRETCH_BITS, HOP_BITS = 800, 280  # the characters of the middle HOP_BITS of each stretch are printed
MOST_DRIFT = 0.012
LEAST_HEIGHT = 0.3  # of the tones above the noise beside them, as a share of it
SAME_TUNING = 5  # hertz
# A character and its repeat. While phasing, the two differ.
PAIRS = [(code, code) for code in (*LETTERS, LETTER_SHIFT, FIGURE_SHIFT, BLANK, ALPHA, BETA)] + [(RQ, ALPHA)]
CODEBOOK = np.array([character_bits(first) + character_bits(repeat) for first, repeat in PAIRS]) - 0.5
SURE_MARGIN = 3.0  # over the next best character, in the units of soft bits
NEIGHBOURS = 13  # characters over which a signal is told from noise
SIGNAL_AGREEMENT = 0.84  # noise agrees with some character or other to about 0.7
LASTING_AGREEMENT = 0.88  # over twice as many, to begin printing
CLEAR_AGREEMENT = 0.93  # also needed to begin printing, and enough to stop looking for a better reading
LONGEST_FADE = 100  # characters, after which the transmission is taken to have ended


@dataclass(frozen=True, slots=True)
class _Reading:
    centre: float
    starts: Reals  # of each character, in bits from the start of the stretch
    fits: Reals  # of each of PAIRS, to each character
    agreement: Reals  # around each character: the share of soft bits' weight for, less the share against

    @property
    def worth(self) -> float:
        return float(self.agreement.mean())


class NavtexModem:
    def __init__(self, rate: int) -> None:
        self._tape, self._bit = Tape(rate), rate / NARROW.baud
        self._first_bit = -(STRETCH_BITS - HOP_BITS) // 2  # of the next stretch
        self._printed_to = -float(PERIOD)  # the bit at which the last character began
        self._centre: float | None = None  # while a transmission is being heard
        self._faded = 0  # doubtful characters in a row; they are printed only if a sure one follows
        self._has_begun = False  # until text is printed, a doubtful character is only phasing
        self._case = LETTERS

    @property
    def seconds(self) -> float:
        return self._tape.end / self._tape.rate

    def feed(self, samples: Reals) -> list[Heard]:
        self._tape.add(samples, needed_from=int(self._first_bit * self._bit) - 1)
        heard: list[Heard] = []
        while (self._first_bit + STRETCH_BITS) * self._bit <= self._tape.end:
            if reading := self._read():
                heard += self._print(reading)
            self._first_bit += HOP_BITS
        return heard

    def finish(self) -> list[Heard]:
        """The audio has stopped, so silence follows. The modem can go on."""
        return self.feed(np.zeros(int(STRETCH_BITS * self._bit), np.float32)) + self._end("")

    def _read(self) -> _Reading | None:
        samples = self._tape.cut(round(self._first_bit * self._bit), round(STRETCH_BITS * self._bit))
        stretch = Stretch(samples, STRETCH_BITS, NARROW)
        centres = _likely_centres(stretch)
        if self._centre and not (centres and abs(self._centre - centres[0]) <= SAME_TUNING):
            centres.insert(0, self._centre)
        readings = []
        for centre in centres:
            bits = stretch.bits_at(centre, MOST_DRIFT)
            for judge in (bits.judged_together, bits.judged_singly):
                readings.append(_aligned(judge(), bits.starts, centre))
                if readings[-1].worth >= CLEAR_AGREEMENT:
                    return readings[-1]
        return max(readings, key=lambda reading: reading.worth, default=None)

    def _print(self, reading: _Reading) -> list[Heard]:
        heard: list[Heard] = []
        text = ""
        is_clear = _is_clear(reading)
        for start, fits, agreement in zip(reading.starts, reading.fits, reading.agreement, strict=True):
            bit = self._first_bit + float(start)
            if bit < self._printed_to + PERIOD / 2 or start >= (STRETCH_BITS + HOP_BITS) / 2:
                continue
            self._printed_to = bit
            is_signal = agreement >= SIGNAL_AGREEMENT and (self._centre or is_clear)
            if is_signal and (character := self._character(fits)) is not None:
                if self._has_begun:
                    text += "*" * self._faded
                text += character
                self._has_begun = self._has_begun or bool(character)
                self._centre, self._faded = reading.centre, 0
            elif self._centre:
                self._faded += 1
                if self._faded > LONGEST_FADE:
                    heard += self._end(text)
                    text = ""
        if text and self._centre:
            heard.append(Characters(text, self._centre))
        return heard

    def _character(self, fits: Reals) -> str | None:
        """None if it is in doubt. A doubtful shift is still obeyed: it is more likely right than wrong."""
        second, first = np.partition(fits, -2)[-2:]
        code = PAIRS[fits.argmax()][0]
        if code in (LETTER_SHIFT, FIGURE_SHIFT):
            self._case = LETTERS if code == LETTER_SHIFT else FIGURES
        return self._case.get(code, "") if first - second >= SURE_MARGIN else None

    def _end(self, text: str) -> list[Heard]:
        centre, self._centre = self._centre, None
        self._faded, self._has_begun, self._case = 0, False, LETTERS
        return [Characters(text, centre, is_last=True)] if centre else []


def _is_clear(reading: _Reading) -> bool:
    """Noise can look like a few characters, but not like three seconds of them."""
    is_lasting = smoothed(reading.agreement, 2 * NEIGHBOURS).max() >= LASTING_AGREEMENT
    return bool(is_lasting and reading.agreement.max() >= CLEAR_AGREEMENT)


def _likely_centres(stretch: Stretch) -> list[float]:
    """Up to two places where both tones stand above what is beside them. One carrier is not a pair."""

    def bins(hertz: float) -> int:
        return round(hertz / stretch.bin_hertz)

    power = smoothed(np.abs(stretch.spectrum[: bins(NARROW.highest_centre + 400)]) ** 2, bins(50))
    centres = np.arange(bins(NARROW.lowest_centre), bins(NARROW.highest_centre), bins(1))
    low, high = (power[centres + bins(side * NARROW.shift / 2)] for side in (-1, 1))
    beside = np.minimum(power[centres - bins(NARROW.shift)], power[centres + bins(NARROW.shift)])
    height = np.minimum(np.sqrt(low * high), 2 * np.minimum(low, high)) - beside
    best = height.argmax()
    next_best = np.where(np.abs(centres - centres[best]) > bins(60), height, -np.inf).argmax()
    return [
        float(centres[at] * stretch.bin_hertz)
        for at in (best, next_best)
        if height[at] > LEAST_HEIGHT * beside[at]
    ]


def _aligned(soft: Reals, starts: Reals, centre: float) -> _Reading:
    """Tries each of the fourteen places at which a character may begin, in both polarities."""
    runs = sliding_window_view(soft, CHARACTER_BITS)
    pairs = np.hstack([runs[:-REPEAT_BITS], runs[REPEAT_BITS:]])
    fits, weights = pairs @ CODEBOOK.T, np.abs(pairs).sum(axis=1) / 2
    best = {1: fits.max(axis=1), -1: -fits.min(axis=1)}
    polarity, offset = max(
        product(best, range(PERIOD)), key=lambda way: float(best[way[0]][way[1] :: PERIOD].mean())
    )
    chosen = slice(offset, len(pairs), PERIOD)
    weight = smoothed(weights[chosen], NEIGHBOURS)
    agreement = smoothed(best[polarity][chosen], NEIGHBOURS) / (weight + TINY)
    return _Reading(centre, starts[chosen], polarity * fits[chosen], np.where(weight > 1, agreement, 0))
