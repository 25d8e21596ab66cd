"""Decodes a recording from end to end, on each of its channels, with each expansion folded into its call."""

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from cgwatch.events.messages import DscExpansion
from cgwatch.modem.keying import keying_of
from cgwatch.modem.pcm import channels_in
from cgwatch.wire.air.decoder import AirDecoder, Copy
from cgwatch.wire.air.wav import Header

HELD_BITS = 2400  # from the start of a call until any expansion of it has been read
SAME_MOMENT = 0.2  # seconds; within it, what two channels both hold is one call


class Recording:
    def __init__(self, header: Header, bands: Sequence[str]) -> None:
        self._header = header
        channels = range(header.coding.channels)
        self._decoders = [(channel, AirDecoder(band, header.rate)) for channel in channels for band in bands]
        self._hold = HELD_BITS / min(keying_of(band).baud for band in bands)
        self._held: list[Copy] = []
        self._given: deque[Copy] = deque(maxlen=len(self._decoders))
        self.bytes_read = 0

    @property
    def seconds(self) -> float:
        return self.bytes_read / self._header.coding.frame / self._header.rate

    def play(self, chunks: Iterable[bytes]) -> Iterator[Copy]:
        """`chunks` begin with the first sample."""
        for frames in self._whole_frames(chunks):
            channels = channels_in(frames, self._header.coding)
            for channel, decoder in self._decoders:
                self._hold_back(decoder.feed(channels[channel]))
            yield from self._release(self.seconds - self._hold)
        for _, decoder in self._decoders:
            self._hold_back(decoder.finish())
        yield from self._release(float("inf"))

    def _whole_frames(self, chunks: Iterable[bytes]) -> Iterator[bytes]:
        rest, limit = b"", self._header.data_bytes
        for chunk in chunks:
            data = rest + chunk
            usable = len(data) if limit is None else min(len(data), limit - self.bytes_read)
            whole = usable - usable % self._header.coding.frame
            rest = data[whole:usable]
            self.bytes_read += whole
            if whole:
                yield data[:whole]

    def _hold_back(self, copies: list[Copy]) -> None:
        for copy in copies:
            if isinstance(copy.message, DscExpansion):
                expanded = replace(copy, message=copy.message.call)
                self._held = [expanded if _is_same(held, expanded) else held for held in self._held]
            elif not any(_is_same(copy, other) for other in (*self._held, *self._given)):
                self._held.append(copy)

    def _release(self, until: float) -> Iterator[Copy]:
        self._held.sort(key=lambda copy: copy.seconds)
        while self._held and self._held[0].seconds <= until:
            self._given.append(self._held.pop(0))
            yield replace(self._given[-1], seconds=min(self._given[-1].seconds, self.seconds))


def _is_same(one: Copy, other: Copy) -> bool:
    is_alike = getattr(one.message, "raw", None) == getattr(other.message, "raw", None)
    return is_alike and abs(one.seconds - other.seconds) < SAME_MOMENT
