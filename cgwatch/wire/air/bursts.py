"""An alert is sent five times without a gap. A radio prints it once, and so does this."""

from dataclasses import dataclass, replace

from cgwatch.events.messages import DscCall, Message
from cgwatch.modem.keying import NARROW, VHF

COPIES = 5
COPY_BITS = {VHF.baud: 540, NARROW.baud: 720}  # with its dots
PATIENCE = 2.0  # seconds for which a damaged copy waits for a better one: on VHF, the rest of the burst
MOST_MISREAD = 2  # symbols that a damaged copy may have legible but wrong


@dataclass(slots=True)
class _Burst:
    began: float
    best: DscCall
    given: DscCall | None = None
    due: float = 0  # when the best must be given out, though it is damaged


class Bursts:
    """Times are seconds into the audio."""

    def __init__(self, baud: int) -> None:
        self._span = (COPIES - 0.5) * COPY_BITS[baud] / baud
        self._burst: _Burst | None = None

    def take(self, message: Message, began: float, now: float) -> list[Message]:
        if not isinstance(message, DscCall):
            return [message]
        if message.kind != "alert":
            return [*self.finish(), message]
        burst, earlier = self._burst, []
        if burst is None or began - burst.began > self._span or not _is_copy(burst.best, message):
            earlier = self.finish()
            self._burst = _Burst(began, message, due=now + PATIENCE)
        elif _worth(message) > _worth(burst.best):
            burst.best = message
        return earlier + self.release(now)

    def release(self, now: float) -> list[Message]:
        burst = self._burst
        if burst is None or burst.given is burst.best:
            return []
        if now < burst.due and not burst.best.verified:
            return []
        follows_damaged = burst.given is not None
        burst.given = burst.best
        return [replace(burst.best, better_copy=follows_damaged)]

    def finish(self) -> list[Message]:
        held, self._burst = self.release(float("inf")), None
        return held


def _is_copy(first: DscCall, second: DscCall) -> bool:
    if first.verified and second.verified:
        return first.raw == second.raw
    if first.casualty and second.casualty and first.casualty != second.casualty:
        return False
    pairs = zip(first.raw.split(), second.raw.split(), strict=False)
    return sum(one != other and b"??" not in (one, other) for one, other in pairs) <= MOST_MISREAD


def _worth(call: DscCall) -> tuple[bool, bool, bool, bool]:
    return call.verified, bool(call.casualty), bool(call.position), bool(call.nature)
