"""A MiniPlex writes a frame's bytes in $MXPGN last first. Yacht Devices gateways write them in order.

Nothing in the sentence says which, and a position read the wrong way round can still be a place on
earth. So each frame that makes sense only one way round counts as a vote. A bus gives several a second.
"""

from cgwatch.wire.nmea2000 import pgns
from cgwatch.wire.nmea2000.fast_packets import INDEX_BITS, LONGEST
from cgwatch.wire.nmea2000.framings import FRAME_BYTES, Packet
from cgwatch.wire.nmea2000.payload import Payload

DSC_FORMATS = (102, 112, 114, 116, 120, 123)
MOST_VOTES = 8
MOST_REMEMBERED = 64


class ByteOrder:
    def __init__(self) -> None:
        self._votes = 0  # above zero, in order; otherwise reversed, as the sentence's own maker has it
        self._counters: dict[tuple[int, int], int] = {}  # of each fast packet's latest frame

    def put_right(self, packet: Packet) -> Packet:
        backwards = packet._replace(data=packet.data[::-1])
        if not packet.doubt:
            vote = self._makes_sense(packet) - self._makes_sense(backwards)
            self._votes = max(-MOST_VOTES, min(MOST_VOTES, self._votes + vote))
        chosen = packet if self._votes > 0 else backwards
        if chosen.pgn in pgns.FAST and chosen.is_frame and chosen.data:
            if len(self._counters) >= MOST_REMEMBERED:
                self._counters.clear()
            self._counters[chosen.pgn, chosen.source] = chosen.data[0]
        return chosen

    def _makes_sense(self, packet: Packet) -> bool:
        data = packet.data
        if len(data) < FRAME_BYTES:
            return False
        if not packet.is_frame:  # some software puts a whole message in one sentence
            return packet.pgn == pgns.DSC_CALL and data[0] in DSC_FORMATS
        if packet.pgn in pgns.FAST:
            is_first = data[0] & INDEX_BITS == 0 and FRAME_BYTES < data[1] <= LONGEST
            return is_first or data[0] - 1 == self._counters.get((packet.pgn, packet.source))
        if packet.pgn == pgns.POSITION:
            return Payload(data).position(lat_at=0, lon_at=4) is not None
        # Bits that are not used are sent as ones.
        if packet.pgn == pgns.COURSE:
            return data[1] >= 0xFC and data[6:] == b"\xff\xff"
        if packet.pgn == pgns.HEARTBEAT:
            return data[4:] == b"\xff\xff\xff\xff"
        return False
