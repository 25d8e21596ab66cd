"""The man-overboard notification, PGN 127233."""

from typing import Literal

from cgwatch.events.messages import ManOverboard, Message
from cgwatch.wire.dsc.fields import fix_time
from cgwatch.wire.nmea import Malformed
from cgwatch.wire.nmea2000.payload import Payload

EMITTER, STATUS, ACTIVATED, POSITION_SOURCE, TIME, LAT, LON, VESSEL = 1, 5, 6, 10, 13, 17, 21, 30  # offsets
STATES: dict[int, Literal["active", "test", "error", "off"]] = {
    0: "active",
    1: "active",  # by the button
    2: "test",
    3: "off",
    6: "error",
}
ESTIMATED = 0


def read_mob(payload: Payload) -> list[Message]:
    status = payload.bits(STATUS, count=3)
    if status is None or (payload.doubts and STATES.get(status) != "active"):
        raise Malformed
    emitter = payload.number(EMITTER, 4)
    message = ManOverboard(
        STATES.get(status, "off"),
        f"{emitter:05X}" if emitter else "",
        payload.mmsi(VESSEL),
        payload.position(LAT, LON),
        fix_time(payload.hours_and_minutes(TIME) or payload.hours_and_minutes(ACTIVATED)),
        fix_time(payload.hours_and_minutes(ACTIVATED)),
        estimated=payload.bits(POSITION_SOURCE, count=3) == ESTIMATED,
        verified=not payload.doubts,
        raw=payload.raw,
    )
    return [message]
