"""Slows speech without lowering its pitch, by overlapping short pieces where they match (WSOLA)."""

import numpy as np

from cgwatch.modem.samples import Reals

PIECE_SECONDS = 0.03
SEARCH_SECONDS = 0.012  # over one period of the deepest voice


def slowed(samples: Reals, rate: int, speed: float) -> Reals:
    hop, reach = round(PIECE_SECONDS * rate / 2), round(SEARCH_SECONDS * rate)
    length, piece = round(len(samples) / speed), 2 * hop
    source, output = np.pad(samples, (0, 2 * piece + reach)), np.zeros(length + piece, np.float32)
    window = np.hanning(piece + 1)[:-1]
    natural = 0  # where the source would go on from the last piece
    for at in range(0, length, hop):
        earliest = round(at * speed)
        nearby = source[earliest : earliest + reach + piece]
        start = earliest + int(np.correlate(nearby, source[natural : natural + piece]).argmax())
        output[at : at + piece] += source[start : start + piece] * window
        natural = start + hop
    return output[:length]
