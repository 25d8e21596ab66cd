"""The work of an audio port's own thread. Importing this imports numpy."""

from cgwatch.events.messages import NavtexMessage
from cgwatch.modem.coding import Coding
from cgwatch.modem.keying import keying_of
from cgwatch.modem.meter import SpeechFinder, is_misaligned, level_of
from cgwatch.modem.pcm import channels_in
from cgwatch.modem.samples import Reals
from cgwatch.station.audio.blocks import FRAME_SECONDS, SAMPLE_BYTES, Block
from cgwatch.wire.air.bursts import Bursts
from cgwatch.wire.air.decoder import AirDecoder, Copy


class Demodulator:
    def __init__(self, band: str, rate: int) -> None:
        self._rate = rate
        self._reader = _Voice(rate) if band == "voice" else _Signals(band, rate)
        self._odd_byte = b""
        self._may_be_askew = False

    def take(self, data: bytes) -> Block:
        """No data marks a pause: all that is held is given out."""
        if not data:
            self._odd_byte = b""
            return self._reader.finish()
        if not (data := self._whole_samples(data)):
            return Block(level=level_of(_samples(bytes(SAMPLE_BYTES))))
        samples = _samples(data)
        block = self._reader.feed(data, samples)
        block.seconds, block.level = len(samples) / self._rate, level_of(samples)
        return block

    def _whole_samples(self, data: bytes) -> bytes:
        """An odd count is a stream cut within a sample, or a stray datagram. Only the sound can tell."""
        self._may_be_askew = self._may_be_askew or len(data) % SAMPLE_BYTES > 0
        data = self._odd_byte + data
        if self._may_be_askew and is_misaligned(data):
            data = data[1:]
        whole = len(data) - len(data) % SAMPLE_BYTES
        self._odd_byte = data[whole:]
        return data[:whole]


class _Signals:
    def __init__(self, band: str, rate: int) -> None:
        self._decoder, self._bursts = AirDecoder(band, rate), Bursts(keying_of(band).baud)

    def feed(self, _: bytes, samples: Reals) -> Block:
        block = self._block(self._decoder.feed(samples))
        block.messages += self._bursts.release(self._decoder.seconds)
        return block

    def finish(self) -> Block:
        block = self._block(self._decoder.finish())
        block.messages += self._bursts.finish()
        return block

    def _block(self, copies: list[Copy]) -> Block:
        block = Block(printed=self._decoder.printed.encode(), centre=self._decoder.centre)
        for copy in copies:
            block.messages += self._bursts.take(copy.message, copy.seconds, self._decoder.seconds)
            if not isinstance(copy.message, NavtexMessage):
                block.printed += getattr(copy.message, "raw", b"") + b"\n"
        return block


class _Voice:
    def __init__(self, rate: int) -> None:
        self._size = round(rate * FRAME_SECONDS) * SAMPLE_BYTES
        self._finder, self._rest = SpeechFinder(), b""

    def feed(self, data: bytes, _: Reals) -> Block:
        data = self._rest + data
        whole = len(data) - len(data) % self._size
        self._rest = data[whole:]
        return self._block([data[at : at + self._size] for at in range(0, whole, self._size)])

    def finish(self) -> Block:
        rest, self._rest = self._rest, b""
        return self._block([rest] if rest else [])

    def _block(self, frames: list[bytes]) -> Block:
        return Block(frames=[(frame, self._finder.is_speech(_samples(frame))) for frame in frames])


def _samples(data: bytes) -> Reals:
    samples: Reals = channels_in(data, Coding())[0]
    return samples
