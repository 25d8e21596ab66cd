"""The MOB sentence, from a man-overboard button or tag aboard."""

import re
from typing import Literal

from cgwatch.events.messages import ManOverboard, Message
from cgwatch.geo.position import Position
from cgwatch.wire import nmea
from cgwatch.wire.dsc.fields import fix_time, split

STATES: dict[str, Literal["active", "test", "error", "off"]] = {
    "A": "active",
    "M": "active",  # by the button
    "T": "test",
    "E": "error",
    "V": "off",
}
ESTIMATED = "0"
EMITTER = re.compile(r"(?!0+\Z)[0-9A-F]{1,8}")
VESSEL = re.compile(r"(?!0+\Z)\d{9}")
FIELD_COUNT = 14


def read_mob(raw: bytes, verified: bool = True) -> list[Message]:
    """With a right checksum, a status that is not known counts as an alarm. Damaged, it must say so."""
    fields = split(nmea.split_checksum(raw)[0].upper())[1:] + [""] * FIELD_COUNT
    emitter, status, activated, source, _date, time, *place, _course, _knots, vessel = fields[:13]
    state = STATES.get(status)
    if not verified and state != "active":
        return []
    if not any(fields):
        state = "off"  # sent now and then to say that the equipment is there
    message = ManOverboard(
        state or "active",
        emitter.zfill(5) if EMITTER.fullmatch(emitter) else "",
        vessel if VESSEL.fullmatch(vessel) else None,
        _position(place),
        fix_time((time or activated)[:4]),
        fix_time(activated[:4]),
        estimated=source == ESTIMATED,
        verified=verified,
        raw=raw,
    )
    return [message]


def _position(place: list[str]) -> Position | None:
    try:
        return nmea.position(place)
    except nmea.Malformed:
        return None
