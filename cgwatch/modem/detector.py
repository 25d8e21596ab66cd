"""From a stretch of audio to soft bits. All three modems use it.

1. The spectrum around the tones is cut out, which gives eight complex samples a bit at any audio rate.
2. Each tone is correlated over one bit, at each of those samples.
3. The contrast between the tones peaks once a bit. That rhythm gives the clock's rate and phase.
4. A transmitter's phase runs on from bit to bit, so a bit is best judged along with its neighbours. How
   far the phase turns at each kind of step is measured, not assumed: mistuning, de-emphasis and a clock
   error all change it.

A soft bit is roughly the logarithm of the odds that the higher tone was sent.
"""

from dataclasses import dataclass

import numpy as np

from cgwatch.modem.keying import Keying
from cgwatch.modem.samples import Complexes, Reals, smoothed

STEPS = 8  # samples in a bit
SPAN = 5  # bits judged together
TURN_BITS = 200  # over which the turning of the phase is averaged
NOISE_BITS = 24  # over which noise is averaged: short, so that a crash of static counts for little
SUREST = 12.0  # no bit is surer than this, so that one click cannot outvote a symbol's other copy
SILENCE = 0.02  # of the loudest bit
FLOOR = 1e-3  # the least noise that is believed, where a tone has a power of 1
TINY = 1e-20


@dataclass(frozen=True, slots=True)
class Bits:
    """Both tones, lower first, as heard during each bit."""

    tones: Complexes
    starts: Reals  # in nominal bits from the start of the stretch

    def judged_singly(self) -> Reals:
        """For a signal whose phase jumps: a fast fade, or a transmitter with two oscillators."""
        low, high = np.abs(self.tones) ** 2
        return _limited((high - low) / (smoothed(np.minimum(low, high), NOISE_BITS) + FLOOR))

    def judged_together(self) -> Reals:
        soft = self.judged_singly()
        for _ in range(2):  # better bits give a better measure of the turns
            soft = _judged_in_runs(self.tones, _turns(self.tones, soft > 0))
        return soft


class Stretch:
    """A piece of audio that is a whole number of bits long."""

    def __init__(self, samples: Reals, bits: int, keying: Keying) -> None:
        self._keying, self._bits = keying, bits
        self.spectrum: Complexes = np.fft.rfft(samples)
        self.bin_hertz = keying.baud / bits

    def bits_at(self, centre: float, most_drift: float) -> Bits:
        """`most_drift` is the fraction by which the sender's clock may differ from the receiver's."""
        tones = self._correlations(centre)
        return self._sampled(tones, _clock(tones, most_drift))

    def bits_on_time(self, centre: float) -> Bits:
        """Taking the stretch to begin on a bit, and both clocks to be true."""
        return self._sampled(self._correlations(centre), np.arange(self._bits - 1.0))

    def _sampled(self, tones: Complexes, starts: Reals) -> Bits:
        before = np.minimum((starts * STEPS).astype(int), tones.shape[1] - 2)
        beyond = starts * STEPS - before
        at_bits = tones[:, before] * (1 - beyond) + tones[:, before + 1] * beyond
        at_bits *= np.exp(2j * np.pi * np.outer(self._offsets, starts))  # phases count from each bit's start
        return Bits(_levelled(at_bits), starts)

    @property
    def _offsets(self) -> Reals:
        """Of the tones from their centre, in cycles a bit."""
        half = self._keying.shift / self._keying.baud / 2
        return np.array([-half, half])

    def _correlations(self, centre: float) -> Complexes:
        count, middle = self._bits * STEPS, round(centre / self.bin_hertz)
        reach = round((self._keying.shift / 2 + self._keying.baud * 0.9) / self.bin_hertz)
        bins = np.arange(max(1, middle - reach), min(len(self.spectrum), middle + reach))
        band = np.zeros(count, complex)
        band[bins - middle] = self.spectrum[bins]
        mixed = np.fft.ifft(band) * np.exp(-2j * np.pi * np.outer(self._offsets, np.arange(count) / STEPS))
        sums = np.cumsum(mixed, axis=1) - mixed / 2
        over_one_bit: Complexes = sums[:, STEPS:] - sums[:, :-STEPS]
        return over_one_bit


def _clock(tones: Complexes, most_drift: float) -> Reals:
    sizes = np.abs(tones)
    sizes /= np.sqrt(smoothed((sizes**2).sum(axis=0), NOISE_BITS * STEPS) + TINY)
    low, high = sizes / (sizes.mean(axis=1, keepdims=True) + TINY)
    contrast = ((high - low) ** 2).reshape(-1, STEPS)
    rhythm = contrast @ np.exp(-2j * np.pi * np.arange(STEPS) / STEPS)
    lines, drifts = np.fft.fft(rhythm, 16384), np.fft.fftfreq(16384)
    best = np.argmax(np.abs(lines) * (np.abs(drifts) <= most_drift))
    phase = -np.angle(lines[best]) / (2 * np.pi) % 1
    starts: Reals = (np.arange(len(rhythm) * (1 + most_drift)) + phase) / (1 + drifts[best])
    return starts[starts < len(rhythm)]


def _levelled(tones: Complexes) -> Complexes:
    """Undoes de-emphasis, or a filter's slope. Medians, so that loud noise beside a call does not count."""
    for _ in range(2):
        sizes = np.abs(tones)
        is_loud = sizes > sizes.max() * SILENCE
        is_low, is_high = is_loud & (sizes > sizes[::-1])
        if not (is_low.any() and is_high.any()):
            break
        levels = np.array([[np.median(sizes[0, is_low])], [np.median(sizes[1, is_high])]])
        tones = tones / np.maximum(levels, levels.max() / 10 + TINY)
    return tones


def _turns(tones: Complexes, is_high: np.ndarray) -> Complexes:
    """By the tone of a bit and the tone of the next: how the phase turns there."""
    sent, places = is_high.astype(int), np.arange(len(is_high))
    heard = tones[sent, places]
    steps = heard[1:] * heard[:-1].conj()
    by_kind = np.zeros((2, 2, len(sent)), complex)
    by_kind[sent[:-1], sent[1:], places[:-1]] = steps / np.maximum(np.abs(steps), 1)
    turns = smoothed(by_kind, TURN_BITS)
    unit: Complexes = turns / (np.abs(turns) + TINY)
    return unit


def _judged_in_runs(tones: Complexes, turns: Complexes) -> Reals:
    """Tries every run of SPAN bits, and sets the best with a high middle bit against the best with a low."""
    count, side = tones.shape[1], SPAN // 2
    tones = np.pad(tones, ((0, 0), (side, side))).astype(np.complex64)
    turns = np.pad(turns, ((0, 0), (0, 0), (side, side)), mode="edge").astype(np.complex64)
    powers = np.abs(tones) ** 2
    sums, energy = tones[:, :count], powers[:, :count]
    for bit in range(1, SPAN):  # each adds an axis of two
        sums = sums[..., None, :] * turns[..., bit - 1 : bit - 1 + count] + tones[:, bit : bit + count]
        energy = energy[..., None, :] + powers[:, bit : bit + count]
    fits = (np.abs(sums) ** 2 / SPAN).reshape(-1, count)
    unexplained = (energy.reshape(-1, count) - fits)[fits.argmax(axis=0), np.arange(count)]
    noise = smoothed(np.abs(unexplained), NOISE_BITS) / (SPAN - 1)
    low, high = fits.reshape(2**side, 2, 2**side, count).max(axis=(0, 2))
    return _limited((high - low) / (noise + FLOOR))


def _limited(soft: Reals) -> Reals:
    return np.clip(soft, -SUREST, SUREST)
