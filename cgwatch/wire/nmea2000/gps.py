"""Own position and time. Each device sends them in pieces, which are put together for that device alone."""

import math
from dataclasses import dataclass

from cgwatch.events.messages import Fix, GpsTime, Message
from cgwatch.wire.nmea import Malformed
from cgwatch.wire.nmea2000 import pgns
from cgwatch.wire.nmea2000.payload import Payload

MEASURED_METHODS = range(1, 6)  # not: no fix, dead reckoning, manual input, the simulator
UNKNOWN_METHOD = 15
LOCAL_CLOCKS = (3, 4, 5)  # caesium, rubidium and crystal: no better than this machine's own
TRUE_NORTH = 0
STANDS_SECONDS = 5.0  # a course, or word that there is no fix; each is sent every second or oftener


@dataclass(slots=True)
class _Receiver:
    knots: float | None = None
    heading: float | None = None
    course_heard: float = -math.inf
    no_fix_heard: float = -math.inf


class Receivers:
    def __init__(self) -> None:
        self._by_source: dict[int, _Receiver] = {}

    def read(self, pgn: int, source: int, payload: Payload, now: float) -> list[Message]:
        if payload.doubts or payload.part(0, 8) is None:
            raise Malformed
        receiver = self._by_source.setdefault(source, _Receiver())
        if pgn == pgns.SYSTEM_TIME:
            utc = payload.utc(2)
            return [] if utc is None or payload.bits(1, count=4) in LOCAL_CLOCKS else [GpsTime(utc)]
        if pgn == pgns.COURSE:
            receiver.heading = payload.course(2) if payload.bits(1, count=2) == TRUE_NORTH else None
            receiver.knots, receiver.course_heard = payload.knots(4), now
            return []
        if pgn == pgns.GNSS_FIX:
            method = payload.bits(31, first=4, count=4)
            if method is None:
                raise Malformed
            has_fix = method in MEASURED_METHODS or method == UNKNOWN_METHOD
            receiver.no_fix_heard = -math.inf if has_fix else now
            position = payload.position(lat_at=7, lon_at=15, size=8)
            utc, time_of_day = payload.utc(1), payload.time_of_day(3)
        else:
            position, utc, time_of_day = payload.position(lat_at=0, lon_at=4), None, None
        name = f"device {source}"
        # A receiver with no fix goes on sending the last place that it knew.
        if position is None or now - receiver.no_fix_heard < STANDS_SECONDS:
            return [Fix(None, source=name)]
        if now - receiver.course_heard >= STANDS_SECONDS:
            receiver.knots = receiver.heading = None
        return [Fix(position, receiver.knots, receiver.heading, utc, source=name, time_of_day=time_of_day)]
