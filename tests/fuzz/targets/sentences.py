"""NMEA 0183 with DSC, AIS, GPS and alarms; gpsd; the NAVTEX framings; saved captures."""

from pathlib import Path

from cgwatch.wire.decoder import Decoder
from cgwatch.wire.nmea import sentence
from cgwatch.wire.playback import Playback
from tests import air
from tests.fuzz.invariants import check_message
from tests.wire.traffic import ALERT, DSE, GSV, NAVTEX, RMC, decode, distress, only, without_gps

LONGEST, SHORT_RUN = 1500, 60
WIRE = Path(__file__).parents[2] / "wire"
SEEDS = [
    *(file.read_bytes() for file in sorted(WIRE.glob("cases/*.nmea"))),
    (WIRE / "captures/constructed-mix.capture").read_bytes(),
    ALERT + DSE,
    air.alert() + air.expansion(data="01,021500,02,0105,03,0900,04,23112835,06,0004"),
    air.call("08", to="02") + air.expansion(air.SHIP, "05," + "1020" * 6),
    air.acknowledgement() + air.relay() + air.cancel(),
    air.call(telecommand="21", channel=air.PLACE) + air.call(channel="021820021820"),
    sentence("CDDSC,3669990110,112,112,105,100,126,S"),
    RMC + GSV + air.bare_fix() + sentence("GPZDA,120000,20,12,2026,,"),
    sentence("GNGNS,120000,3655.0,N,07545.0,W,AN,9") + b"$GPGLL,3655.0,N,07545.0,W\r\n" * 3,
    air.ais(air.DEVICE, status=14, lat=36.5, lon=-75.5),
    air.ais(air.SHIP, type=5, shipname="MARY ALICE", callsign="WXA1234"),
    air.ais(air.SHIP, type=12, dest_mmsi=int(air.OWN), text="MAYDAY " * 12),
    air.ais("993669001", type=21, name="GULL SHOAL", lat=36.5, lon=-75.5),
    *(air.ais(air.SHIP, type=kind, lat=36.5, lon=-75.5, speed=9) for kind in (18, 19, 27)),
    air.ais_name(air.SHIP, "MARY ALICE"),
    sentence("CRALR,120000,002,A,V,NAVTEX: SAR^2C message"),
    sentence("CTALF,2,1,0,120000,B,A,V,,3122,1,1,0,DISTRESS") + sentence("CTALF,2,2,0,,,,,,3122,1,1,0,RX"),
    NAVTEX,
    b">NA12\r\nGULL SHOAL BUOY UNLIT\r\na0\r\n<\r\nend\r\n",
    sentence("CRNRX,002,001,07,NA12,2,,,,,,,A,KEEP^0D") + sentence("CRNRX,002,002,07,,,,,,,,,, CLEAR"),
    sentence("NXNRX,NB03,1,1,490,20,12,2026,140230,2.2,GALE WARNING"),
    b'{"class":"DEVICES","devices":[{"path":"gps0"}]}\r\n{"class":"DEVICE","path":"gps0","activated":0}\r\n',
    b"UdPbC\0\\s:vhf*3D\\" + ALERT,
    b"[2026-12-20 12:00:00.123] RX: " + ALERT + b"Dec 20 12:00:01 pi radio[12]: " + RMC,
    b"".join(b"12:00:00 COM3> " + line for line in NAVTEX.splitlines(keepends=True)),
    ALERT.decode().encode("utf-16"),
]
WORDS = [
    *b"$ ! * , ,, . - ^ \\ > < _ ~ ZCZC NNNN NA12 DSC, DSE, $CDDSC, *00 12, A V N S E W R B nan inf".split(),
    *(b"\r", b"\n", b"\r\n", b" ", b"\t", b"\0", b"\xb2", b"\x1b[0m", b"9999999999", b"ZCZC ND01\r\n"),
]
WHOLE_ALERT, WHOLE_NAVTEX = only(ALERT), only(NAVTEX)


def check(data):
    for stream in dict.fromkeys((data, _with_right_checksums(data))):
        messages = decode(stream)
        for message in messages:
            check_message(message)
        assert without_gps(decode(stream, chunk=1 + len(data) % 23 + len(data) // 50)) == without_gps(
            messages
        )
        _check_capture(stream)
    _check_what_follows(data)


def _with_right_checksums(data):
    """Or hardly any change would reach the code that reads fields."""
    lines = []
    for line in data.splitlines():
        if line.startswith((b"$", b"!")):
            lines.append(line[:1] + sentence(line[1:].partition(b"*")[0].decode("latin-1"))[1:])
        else:
            lines.append(line + b"\r\n")
    return b"".join(lines)


def _check_what_follows(data):
    half, decoder = len(data) // 2, Decoder()
    decoder.feed(data[:half], 0)
    decoder.idle(2)
    decoder.feed(data[half:], 3)
    assert decoder.feed(ALERT, 4)[-1] == WHOLE_ALERT
    assert decoder.feed(b"\r\n" + NAVTEX, 5)[-1] == WHOLE_NAVTEX
    decoder.troubles(999)


def _check_capture(data):
    half = len(data) // 2
    whole = list(Playback().play([data]))
    assert list(Playback().play(filter(None, (data[:half], data[half:])))) == whole
    assert distress(Playback().play([RMC, data + b"\r\n", ALERT]))[-1] == WHOLE_ALERT
