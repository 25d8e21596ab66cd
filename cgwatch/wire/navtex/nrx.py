"""NAVTEX sent as groups of NRX sentences, in the standard layout or Furuno's early one."""

import re
from dataclasses import dataclass, field

from cgwatch.events.messages import Message, NavtexMessage
from cgwatch.wire import nmea
from cgwatch.wire.navtex import text

MAX_GROUPS = 16
GAP = b"\n[...]\n"  # keeps figures on either side of a lost sentence from joining into a position
KHZ = {
    b"1": 490.0,
    b"2": 518.0,
    b"3": 4209.5,
    b"490": 490.0,
    b"518": 518.0,
    b"4209": 4209.5,
    b"4209.5": 4209.5,
}

# The talker does not tell the layouts apart; the first field does.
STANDARD = re.compile(
    rb"""
    .{6},(?P<total>\d{1,3}),(?P<number>\d{1,3}),(?P<group>\d{0,2}),(?P<identity>[^,]*),(?P<band>[^,]*),
    (?:[^,]*,){5} (?P<bad>\d{0,5})[^,]*,(?P<status>[^,]*),(?P<text>.*)
    """,
    re.VERBOSE,
)
EARLY = re.compile(
    rb"""
    .{6},(?!\d+,)(?P<group>(?P<identity>[^,]*)),(?P<number>\d{1,3}),(?P<total>\d{1,3}),(?P<band>[^,]*),
    (?:[^,]*,){5} (?P<bad>)(?P<status>)(?P<text>.*)
    """,
    re.VERBOSE,
)
FRAMING = re.compile(r"\AZCZC *(?P<identity>[A-Z]{2}\d\d)?|NNNN\Z")


@dataclass(slots=True)
class _Group:
    total: int
    heard: float = 0.0
    number: int = 0
    identity: str | None = None
    khz: float | None = None
    bad_characters: int = 0
    whole: bool = True
    body: bytearray = field(default_factory=bytearray)
    sentences: list[bytes] = field(default_factory=list)

    def add(self, part: re.Match[bytes], raw: bytes, verified: bool) -> None:
        number = int(part["number"])
        follows = number == self.number + 1
        self.whole = self.whole and follows and verified and part["status"] != b"V"
        self.number = number
        self.identity = self.identity or text.identity(part["identity"])
        self.khz = self.khz or KHZ.get(part["band"])
        self.bad_characters = self.bad_characters or int(part["bad"] or 0)
        if len(self.body) > text.MAX_MESSAGE:
            return
        if self.sentences:
            last_was_cut = nmea.split_checksum(self.sentences[-1])[1] is None
            if last_was_cut or not follows:
                self.body += GAP
            elif part.re is EARLY:  # which sends a line to a sentence
                self.body += b"\n"
        self.body += part["text"]
        self.sentences.append(raw)

    def message(self) -> NavtexMessage:
        # An escape can be split between two sentences, so they are joined first.
        clean = text.clean(nmea.unescape(bytes(self.body[: text.MAX_MESSAGE])))
        framing = FRAMING.match(clean)
        cut = len(self.body) > text.MAX_MESSAGE
        return NavtexMessage(
            self.identity or (framing["identity"] if framing else None),
            FRAMING.sub("", clean).strip(),
            self.khz,
            complete=self.whole and self.number == self.total and not cut,
            bad_characters=max(self.bad_characters, clean.count("*")),
            cut=cut,
            raw=b"\r\n".join(self.sentences),
        )


class NrxReader:
    def __init__(self) -> None:
        self._groups: dict[bytes, _Group] = {}  # by talker and group, the longest silent first

    def read(self, raw: bytes, now: float, verified: bool = True) -> list[Message]:
        body, _ = nmea.split_checksum(raw)
        part = STANDARD.fullmatch(body) or EARLY.fullmatch(body)
        if not part or not 1 <= int(part["number"]) <= int(part["total"]):
            raise nmea.Malformed
        key, number, total = raw[1:3] + part["group"], int(part["number"]), int(part["total"])
        group = self._groups.pop(key, None)
        if group and raw == group.sentences[-1]:  # a multiplexer sent it twice
            self._groups[key] = group
            return []
        ended = []
        if group and (number <= group.number or total != group.total):
            ended, group = [group], None
        group = group or _Group(total)
        group.add(part, raw, verified)
        group.heard = now
        if number == total:
            ended.append(group)
        else:
            self._groups[key] = group
        if len(self._groups) > MAX_GROUPS:
            ended.append(self._groups.pop(next(iter(self._groups))))
        return [group.message() for group in ended]

    def expire(self, now: float) -> list[Message]:
        silent = [key for key, group in self._groups.items() if now - group.heard >= text.SILENCE_SECONDS]
        return [self._groups.pop(key).message() for key in silent]
