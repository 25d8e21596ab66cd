"""What one voice port has lately carried. It is held in memory, so a quiet watch writes nothing to disk."""

from collections import deque
from dataclasses import dataclass
from itertools import islice

from cgwatch.events.entry import Moment
from cgwatch.station.audio.blocks import FRAME_SECONDS, SAMPLE_BYTES, Block

UNBROKEN_SECONDS = 5 * 60  # of everything, speech or not
TRANSMISSION_SECONDS = 30 * 60
LEAD_FRAMES = 4  # before the first word
HANG_FRAMES = 15  # of quiet that end a transmission
LONGEST_FRAMES = 1200  # a longer transmission is listed in parts
LEAST_SPEECH_FRAMES = 2  # one alone is a click


@dataclass(frozen=True, slots=True)
class Frame:
    number: int  # one more than that of the frame before, unless the audio paused between them
    utc: float
    steady: float
    data: bytes


@dataclass(slots=True)
class Transmission:
    frames: list[Frame]
    speech: int = 0  # frames of it
    quiet: int = 0  # frames since the last speech


class Memory:
    def __init__(self, rate: int) -> None:
        self.rate = rate
        self.recent: deque[Frame] = deque(maxlen=round(UNBROKEN_SECONDS / FRAME_SECONDS))
        self._transmissions: deque[Transmission] = deque()
        self._open: Transmission | None = None
        self._number = 0

    @property
    def transmissions(self) -> list[Transmission]:
        return [one for one in self._transmissions if one.speech >= LEAST_SPEECH_FRAMES]

    def seconds_in(self, frames: list[Frame]) -> float:
        return sum(len(frame.data) for frame in frames) / SAMPLE_BYTES / self.rate

    def add(self, block: Block, now: Moment) -> None:
        for place, (data, is_speech) in enumerate(block.frames):
            age = (len(block.frames) - place) * FRAME_SECONDS
            self._number += 1
            self._hear(Frame(self._number, now.utc - age, now.steady - age, data), is_speech)
        if block.level is None:
            self._number += 1
            self._open = None

    def forget_old(self, now: Moment) -> None:
        while self.recent and now.steady - self.recent[0].steady > UNBROKEN_SECONDS:
            self.recent.popleft()
        held = sum(len(one.frames) for one in self._transmissions) * FRAME_SECONDS
        while self._transmissions and self._transmissions[0] is not self._open:
            oldest = self._transmissions[0].frames
            if held <= TRANSMISSION_SECONDS and now.steady - oldest[-1].steady <= TRANSMISSION_SECONDS:
                return
            held -= len(self._transmissions.popleft().frames) * FRAME_SECONDS

    def _hear(self, frame: Frame, is_speech: bool) -> None:
        if is_speech and self._open is None:
            before = islice(reversed(self.recent), LEAD_FRAMES)
            lead = [one for back, one in enumerate(before, 1) if one.number == frame.number - back]
            self._open = Transmission(lead[::-1])
            self._transmissions.append(self._open)
        self.recent.append(frame)
        if transmission := self._open:
            transmission.frames.append(frame)
            transmission.speech += is_speech
            transmission.quiet = 0 if is_speech else transmission.quiet + 1
            if transmission.quiet >= HANG_FRAMES or len(transmission.frames) >= LONGEST_FRAMES:
                self._open = None
