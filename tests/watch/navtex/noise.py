"""Pieces from which to build hostile texts, and what must hold for any text."""

from cgwatch.geo.position import Position
from cgwatch.watch.navtex.headline import HEADLINE_CHARACTERS
from cgwatch.watch.navtex.inbox import Inbox
from cgwatch.watch.navtex.reading import understand_all
from cgwatch.watch.navtex.view import View
from tests.watch.navtex.desk import NOW, hear

PIECES = [
    *"NSEW-.,*:/()@#=\n'ß٣",
    *(
        "36",
        "075",
        "51.5",
        "90",
        "0",
        "00",
        "31 ",
        "29 ",
        "2400",
        "0000",
        "9999",
        "2026 ",
        "26 ",
        "13.",
        "12/",
    ),
    *("36-51N 075-42W ", "37-00N 074-00W ", "90-00S 180-00E ", "8.6N 54.1W ", "36N ", "75W ", "A. ", "1. "),
    *("200800 UTC DEC 26\n", "311260", "290000Z FEB", "0800 ", "UTC ", "LT ", "PM ", "DEC ", "FEB ", "TH "),
    *("FRIDAY ", "END OF ", "UNTIL ", "FROM ", "TO ", "AND ", "ON ", "AT ", "BETWEEN ", "ISSUED ", "DTG "),
    *("CANCEL ", "THIS MSG ", "SELF CANCELLING ", "CANCELLED ", "ALL WARNINGS ", "NA11 ", "WZ ", "NAV WARN "),
    *("AREAS ", "BOUNDED BY ", "RADIUS ", "WITHIN ", "NM ", "OF ", "HALF A ", "EITHER SIDE ", "JOINING "),
    *("FORECAST ", "VALID ", "24 HOURS ", "SW 4 ", "STORM ", "FIRING ", "WRECK ", "UNLIT ", "RADIO\n"),
    *("MAYDAY ", "PERSON ", "VESSEL ", "MISSING ", "EXERCISE ", "TSUNAMI ", "NO ", "BUOY ", " "),
]


def check_reading(text):
    inbox = Inbox()
    for identity in ("NA11", "NB11", "NE11", "FA11", None):
        hear(inbox, identity, text)
    readings = understand_all(inbox.notices, (), Position(36.9, -75), NOW)
    for reading in readings:
        assert len(reading.headline) <= HEADLINE_CHARACTERS and "\n" not in reading.headline
        assert reading.standing
        assert reading.expires is None or reading.expires > (reading.origin or 0)
        assert all(0 <= found.start < found.end <= len(text) for found in reading.positions)
        believed = [found.position for found in reading.positions if not found.problem]
        for shape in reading.shapes:
            assert len(shape.points) >= {"point": 1, "circle": 1, "line": 2, "area": 3}[shape.kind]
            assert shape.points[0] in believed
            assert all(abs(at.lat) <= 90 and abs(at.lon) <= 180 for at in shape.points)
    assert sorted(number for row in View().listed(readings) for number in row.numbers) == list(inbox.notices)
