"""One port: its reader, its decoder and its health."""

from collections.abc import Callable
from typing import Protocol

from cgwatch.config.settings import Port
from cgwatch.events.messages import Message, Unreadable
from cgwatch.link.messages import PortHealth, PortState
from cgwatch.station.ports import open_port
from cgwatch.wire import gpsd
from cgwatch.wire.decoder import Decoder
from cgwatch.wire.nasa import FETCH_STORED
from cgwatch.wire.tally import Trouble

RAW_KEPT = 4096
CHATTY_AFTER = (
    10  # seconds in which a port has carried GPS, or a bus has not paused, before its silence means anything
)
CHATTY_SILENCE = 30


class Ears(Protocol):
    """Whoever a listener reports to."""

    def hear(self, port: Port, messages: list[Message]) -> None: ...
    def port_changed(self, port: Port, trouble: str | None) -> None: ...
    def equipment_changed(self, port: Port, trouble: Trouble, is_over: bool) -> None: ...
    def report_bug(self, where: str, error: BaseException) -> None: ...


class TroubleReports:
    """Tells of each trouble when it begins, changes or ends."""

    def __init__(self, port: Port, ears: Ears) -> None:
        self._port, self._ears = port, ears
        self._standing: dict[str, Trouble] = {}  # by subject

    def report(self, troubles: list[Trouble]) -> None:
        before, self._standing = self._standing, {one.subject: one for one in troubles}
        for subject, trouble in (before | self._standing).items():
            if before.get(subject) != self._standing.get(subject):
                self._ears.equipment_changed(self._port, trouble, is_over=subject not in self._standing)


class Listener:
    def __init__(self, port: Port, ears: Ears, seconds: Callable[[], float]) -> None:
        self.port, self._ears, self._seconds = port, ears, seconds
        self.reader = open_port(port, self._on_data, self._on_state)
        self.state: PortState = "open"
        self.raw = b""
        self._decoder = Decoder()
        self._last_heard: float | None = None
        self._listening_since = seconds()
        self._busy_seconds = 0
        self._busy = False
        self._troubles = TroubleReports(port, ears)
        self._mute = False  # it went silent, and merely opening again does not cure that

    def health(self) -> PortHealth:
        decoder = self._decoder
        ago = None if self._last_heard is None else self._seconds() - self._last_heard
        return PortHealth(
            self.port.name, decoder.understood, decoder.not_understood, (*sorted(decoder.kinds),), ago
        )

    def fetch_stored(self) -> None:
        self.reader.fetch_stored(FETCH_STORED)
        self._decoder.expect_stored()

    def tick(self) -> None:
        now = self._seconds()
        self.reader.read_waiting()  # after a stall, a line that looks cut may only be unread
        self._decode(lambda: self._decoder.idle(now))
        self._learn_habit()
        limit = self.port.silence_limit
        if limit is None:
            limit = CHATTY_SILENCE if self._busy_seconds >= CHATTY_AFTER else 0
        if limit and self.state != "lost" and now - self._listening_since > limit:
            self._listening_since, self._mute = now, True
            self._become("silent", f"silent for over {limit} s, which is not its habit. Check its source")
            if self.port.device.startswith("tcp://"):  # a hung connection is cured only by a new one
                self.reader.reopen()
        if self.state == "open":  # or else its own fault says all that is known
            self._troubles.report(self._decoder.troubles(now))

    def finish(self) -> None:
        self._decode(self._decoder.finish)

    def _learn_habit(self) -> None:
        kinds, was_busy, self._busy = self._decoder.kinds, self._busy, False
        if was_busy and ("gps" in kinds or "nmea 2000" in kinds):
            self._busy_seconds += 1
        elif "gps" not in kinds and self._busy_seconds < CHATTY_AFTER:
            self._busy_seconds = 0  # a bus with only a radio on it speaks once a minute

    def _on_data(self, data: bytes) -> None:
        now = self._last_heard = self._listening_since = self._seconds()
        self.raw = (self.raw + data)[-RAW_KEPT:]
        self._busy = True
        if self._mute and not gpsd.only_remarks(data):  # which it makes at each new connection
            self._mute = False
            self._become("open", None)
        if not self._decode(lambda: self._decoder.feed(data, now)):
            self._salvage(data, now)

    def _on_state(self, trouble: str | None) -> None:
        self._listening_since = self._seconds()
        if trouble:
            self.finish()
            self._become("lost", f"lost: {trouble}")
        elif self._mute:
            self.state = "silent"
        else:
            self._become("open", None)

    def _become(self, state: PortState, trouble: str | None) -> None:
        self.state = state
        if state == "open":
            self._decoder.resume(self._seconds())
        self._ears.port_changed(self.port, trouble)

    def _decode(self, step: Callable[[], list[Message]]) -> bool:
        try:
            messages = step()
        except Exception as error:
            self._decoder = Decoder()
            self._ears.report_bug(f"the decoder of port {self.port.name}", error)
            return False
        if messages:
            self._ears.hear(self.port, messages)
        return True

    def _salvage(self, data: bytes, now: float) -> None:
        """After a bug, line by line, so that one bad line cannot take an alert with it."""
        begun = self.raw[: -len(data)].rpartition(b"\n")[2]
        for line in (begun + data).splitlines(keepends=True):
            if not self._decode(lambda line=line: self._decoder.feed(line, now)) and b"DS" in line:  # type: ignore[misc]
                self._ears.hear(self.port, [Unreadable("the decoder failed on it", line)])
