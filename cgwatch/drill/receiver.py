"""A simulated receiver on channel 70. Importing this imports numpy.

Its audio goes down a pseudo-terminal that only the drill's own station knows of, and nowhere else: never
to a speaker, a file or the network.
"""

import asyncio
from collections.abc import Callable, Sequence
from itertools import count

from cgwatch.drill.scenario import AUDIO_RATE
from cgwatch.modem.keying import VHF
from cgwatch.modem.modulator import call_bits, hissing, tones
from cgwatch.modem.pcm import as_bytes

ALERT = 112
TICK_SECONDS = 0.1
TICK_SAMPLES = round(AUDIO_RATE * TICK_SECONDS)
LEVEL = 0.2


class Receiver:
    def __init__(self, send: Callable[[bytes], None]) -> None:
        self._send = send
        self._on_the_air = tones([], VHF, AUDIO_RATE)
        self._waiting: list[int] = []

    def hear(self, call: Sequence[int]) -> None:
        self._waiting += call_bits(call) * (5 if call[0] == ALERT else 1)

    async def run(self) -> None:
        """In real time, even in a fast drill."""
        loop = asyncio.get_running_loop()
        began = loop.time()
        for tick in count(1):
            if not len(self._on_the_air):
                self._on_the_air, self._waiting = tones(self._waiting, VHF, AUDIO_RATE), []
            now, self._on_the_air = self._on_the_air[:TICK_SAMPLES], self._on_the_air[TICK_SAMPLES:]
            self._send(as_bytes(LEVEL * hissing(now, TICK_SAMPLES)))
            await asyncio.sleep(max(TICK_SECONDS / 2, began + tick * TICK_SECONDS - loop.time()))
