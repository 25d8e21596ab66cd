"""Fuzzes the decoder and the capture reader with atheris. See tests/wire/captures/README.md."""

import sys

import atheris

with atheris.instrument_imports(include=["cgwatch"]):
    from cgwatch.printable import printable
    from cgwatch.wire.decoder import Decoder
    from cgwatch.wire.nmea import sentence
    from cgwatch.wire.nmea2000 import pgns
    from cgwatch.wire.playback import Playback
    from tests import bus
    from tests.wire.traffic import ALERT, decode, only, without_gps

WHOLE_ALERT = only(ALERT)
BUS_ALERT = bus.written(bus.dsc(source=253), framing="actisense")
PGNS, FRAMINGS = sorted(pgns.READ | {pgns.HEARTBEAT}), list(bus.FRAMINGS)


def with_right_checksums(data):
    """Or hardly any mutation would reach the code that reads fields."""
    return b"".join(
        line[:1] + sentence(line[1:].partition(b"*")[0].decode("latin-1"))[1:]
        if line.startswith((b"$", b"!"))
        else line + b"\r\n"
        for line in data.splitlines()
    )


def as_bus_traffic(data):
    """Three bytes choose the PGN, the framing and a frame to lose, and the rest is the payload."""
    if len(data) < 4:
        return b""
    said = bus.Said(PGNS[data[0] % len(PGNS)], data[0] % 3, data[3:220])
    return bus.written(said, framing=FRAMINGS[data[1] % len(FRAMINGS)], without=[data[2] % 32])


def check(data):
    for stream in (data, with_right_checksums(data), as_bus_traffic(data)):
        messages = decode(stream)
        assert without_gps(decode(stream, chunk=1 + len(data) % 23)) == without_gps(messages)
        for message in messages:
            if position := getattr(getattr(message, "call", message), "position", None):
                assert abs(position.lat) <= 90 and abs(position.lon) <= 180
            for name in ("text", "name", "call_sign"):
                text = getattr(message, name, None) or ""
                assert printable(text) == text
    decoder = Decoder()
    decoder.feed(data[: len(data) // 2], 0)
    decoder.idle(2)
    decoder.feed(data[len(data) // 2 :], 3)
    assert decoder.feed(ALERT, 4)[-1] == WHOLE_ALERT
    assert decoder.feed(BUS_ALERT, 5)[-1] == only(BUS_ALERT)
    decoder.troubles(999)
    list(Playback().play([data]))


if __name__ == "__main__":
    atheris.Setup(sys.argv, check)
    atheris.Fuzz()
