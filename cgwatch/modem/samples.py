"""Audio as numbers from -1 to 1: keeping the recent part, and smoothing."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Reals = NDArray[np.floating[Any]]
Complexes = NDArray[np.complexfloating[Any, Any]]


class Tape:
    """Samples by their number since the audio began. Before that, and after the last, is silence."""

    def __init__(self, rate: int) -> None:
        self.rate, self.end = rate, 0
        self._kept = np.zeros(0, np.float32)
        self._used = 0

    def add(self, samples: Reals, needed_from: int) -> None:
        """Samples before `needed_from` may be forgotten."""
        if self._used + len(samples) > len(self._kept):
            needed = self._kept[max(0, self._used - max(0, self.end - needed_from)) : self._used]
            room = np.empty(len(needed) + len(samples) + self.rate, np.float32)
            self._kept, self._used = np.concatenate([needed, room]), len(needed)
        self._kept[self._used : self._used + len(samples)] = samples
        self._used += len(samples)
        self.end += len(samples)

    def cut(self, start: int, count: int) -> Reals:
        first = self.end - self._used
        low, high = max(start, first), min(start + count, self.end)
        piece = np.zeros(count, np.float32)
        if low < high:
            there = self._kept[low - first : high - first]
            piece[low - start : high - start] = there - there.mean()  # a mistuned FM receiver adds an offset
        return piece


def smoothed(values: NDArray[Any], width: int) -> NDArray[Any]:
    """The mean of the `width` values around each, along the last axis."""
    places = np.arange(values.shape[-1])
    low, high = np.maximum(places - width // 2, 0), np.minimum(places + width // 2 + 1, len(places))
    sums = np.zeros((*values.shape[:-1], len(places) + 1), np.result_type(values, np.float64))
    np.cumsum(values, axis=-1, out=sums[..., 1:])
    means: NDArray[Any] = (sums[..., high] - sums[..., low]) / (high - low)
    return means
