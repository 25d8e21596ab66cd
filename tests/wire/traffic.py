"""Invented traffic, and ways to feed it."""

from pathlib import Path

from cgwatch.events.messages import DscCall, Fix, GpsTime, NavtexMessage
from cgwatch.wire.decoder import Decoder
from cgwatch.wire.nmea import sentence

SHIP, COAST = "367000111", "003660042"
ALERT_BODY = "CDDSC,12,3670001110,12,05,00,1365107542,1402,,,S,E"
ALERT = sentence(ALERT_BODY)
DSE = sentence("CDDSE,1,1,A,3670001110,00,50002500")
RMC = sentence("GPRMC,140230.00,A,3651.500,N,07542.000,W,10.5,90.0,201226,,,A")
GSV = sentence("GPGSV,3,1,11,05,13,101,40,07,25,260,41,09,11,020,38,16,46,282,44")
TEXT = "201400 UTC DEC 26\nGULL SHOAL BUOY 36-51.5N 075-42.0W UNLIT."
NAVTEX = b"ZCZC NA12\r\n" + TEXT.replace("\n", "\r\n").encode() + b"\r\nNNNN\r\n"


def case(name):
    """Input that once went wrong."""
    return (Path(__file__).parent / "cases" / f"{name}.nmea").read_bytes()


def decode(data, chunk=None):
    decoder = Decoder()
    chunk = chunk or len(data) or 1
    messages = [m for at in range(0, len(data), chunk) for m in decoder.feed(data[at : at + chunk], 0)]
    return messages + decoder.finish()


def only(data):
    (message,) = decode(data)
    return message


def without_gps(messages):
    return [message for message in messages if not isinstance(message, Fix | GpsTime)]


def distress(messages):
    return [m for m in messages if isinstance(m, DscCall) and m.category == "distress"]


def navtex(messages):
    return [(m.identity, m.text, m.complete) for m in messages if isinstance(m, NavtexMessage)]


def fields_of(message, names):
    return {name: getattr(message, name) for name in names}
