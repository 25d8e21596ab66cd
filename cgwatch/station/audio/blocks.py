"""What the thread of an audio port makes of one block of its samples."""

from dataclasses import dataclass, field

from cgwatch.events.messages import Message
from cgwatch.modem.heard import Level

FRAME_SECONDS = 0.1  # of voice
SAMPLE_BYTES = 2


@dataclass(slots=True)
class Block:
    seconds: float = 0
    level: Level | None = None  # None for the block that marks a pause in the audio
    messages: list[Message] = field(default_factory=list)
    printed: bytes = b""  # each copy's symbols, or NAVTEX as it comes
    centre: float | None = None
    frames: list[tuple[bytes, bool]] = field(default_factory=list)  # of voice, and whether each is speech
