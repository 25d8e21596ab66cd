"""What must hold for the output of more than one parser."""

import json
import re
import traceback
from contextlib import contextmanager

from cgwatch.events.messages import Message
from cgwatch.printable import printable
from cgwatch.records import reader, to_plain

IDENTITIES = ("mmsi", "sender", "casualty", "vessel", "to")
TEXTS = ("text", "name", "call_sign", "purpose", "reason")


def check_position(position):
    assert abs(position.lat) <= 90 and abs(position.lon) <= 180, position


def check_message(message):
    """Its values are possible, its words are safe to show, and the log can keep it."""
    stored = json.dumps(to_plain(message, tagged=True), allow_nan=False)
    assert reader(Message)(json.loads(stored)) == message
    message = getattr(message, "call", message)
    if position := getattr(message, "position", None):
        check_position(position)
    assert (getattr(message, "knots", None) or 0) >= 0
    assert 0 <= (getattr(message, "heading", None) or 0) <= 360
    for name in IDENTITIES:
        if mmsi := getattr(message, name, None):
            assert re.fullmatch("[0-9]{9}", mmsi), message
    texts = [getattr(message, name, None) or "" for name in TEXTS]
    for text in (*texts, *getattr(message, "details", ()), *getattr(message, "doubts", ())):
        assert printable(text) == text


@contextmanager
def may_refuse(kind):
    """Allows only that error, and only in cgwatch's own words: not one that leaks from `int` or the like."""
    try:
        yield
    except kind as error:
        *_, (frame, _) = traceback.walk_tb(error.__traceback__)
        is_ours = frame.f_globals["__name__"].startswith("cgwatch.")
        if not (is_ours and traceback.extract_tb(error.__traceback__)[-1].line.startswith("raise ")):
            raise
        assert str(error)
