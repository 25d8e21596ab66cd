import codecs

import pytest

from cgwatch.events.messages import DscCall, Unreadable
from cgwatch.wire.capture import MAX_LINE, Capture
from cgwatch.wire.playback import Playback
from tests.wire.traffic import ALERT, DSE, GSV, NAVTEX, decode, navtex, only

MIXED = ALERT + GSV + DSE + NAVTEX[:30] + GSV + NAVTEX[30:]


def play(data, chunk=4096):
    playback = Playback()
    messages = list(playback.play(data[at : at + chunk] for at in range(0, len(data), chunk)))
    return messages, playback.decoder.not_understood


def meaning(data, chunk=4096):
    (call, *others), not_understood = play(data, chunk)
    return call, navtex(others), not_understood


def test_a_dse_is_folded_into_its_call_and_order_is_kept():
    assert play(ALERT + NAVTEX + DSE) == ([decode(ALERT + DSE)[-1].call, only(NAVTEX)], 0)


def test_a_dse_far_down_the_capture_is_not_folded_in():
    assert [type(message) for message in play(ALERT + GSV * 50 + DSE)[0]] == [DscCall, Unreadable]


def test_a_call_from_a_live_source_does_not_wait_for_more_bytes():
    chunks = iter([ALERT, *[b""] * 100])
    assert next(Playback().play(chunks)) == only(ALERT)
    assert len(list(chunks)) > 90


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("end", ["\r\n", "\n", "\r"])
@pytest.mark.parametrize("chunk", [1, 4096])
def test_encoding_and_line_ends_change_nothing(encoding, end, chunk):
    assert meaning(MIXED.decode().replace("\r\n", end).encode(encoding), chunk) == meaning(MIXED)


def test_noise_that_begins_like_a_byte_order_mark_is_not_utf16():
    assert play(codecs.BOM_UTF16_LE + ALERT)[0] == [only(ALERT)]


@pytest.mark.parametrize(
    "prefix",
    [
        "2026-12-20T14:02:31.123Z ",
        "2026-12-20 14:02:31,123 INFO ",
        "2026-12-20 14:02:31+00:00\t",
        "[2026-12-20 14:02:31.123] ",
        "2026-12-20 14:02:31 05> ",
        "12/20/2026 2:02:31 PM: ",
        "20.12.2026 14:02:31;",
        "[Sun Dec 20 14:02:31.123 2026] ",
        "Dec 20 14:02:31 bridge kplex[411]: ",
        "14:02:31.123 -> ",
        "14:02:31 [RX] ",
        "<GREEN>14:02:31 (COM3) ",
        "1797775351.25 ",
        "1797775351123;N;",
        "[   12.345678] ",
        "RX: ",
        "COM3> ",
        "\x1b[32m",
    ],
)
def test_what_a_logger_puts_before_each_line_changes_nothing(prefix):
    logged = b"".join(prefix.encode() + line for line in MIXED.splitlines(keepends=True))
    assert meaning(logged) == meaning(MIXED)


@pytest.mark.parametrize("form", [b"14:02:31 BRIDGE RADIO %s", b'14:02:31,"%s"', b"%s,1797775351"])
def test_a_loggers_other_columns_stay_out_of_navtex_text(form):
    lines = [form % line if line.startswith(b"$") else line for line in MIXED.splitlines()]
    assert meaning(b"\r\n".join(lines)) == meaning(MIXED)


def test_a_putty_header_is_not_traffic():
    assert meaning(b"=~=~=~=~=~= PuTTY log 2026.12.20 14:02:31 =~=~=~=~=~=\r\n" + MIXED) == meaning(MIXED)


@pytest.mark.parametrize("prefix", ["", "14:02:31 ", "14:02:31 INFO ", "14:02:31 NAVTEX 518 | "])
def test_a_time_that_is_part_of_the_text_stays(prefix):
    text = "12:00:00 UTC FIRING BEGINS\n2025550100 FOR DETAILS\nINFO 12/26"
    data = "".join(f"{prefix}{line}\n" for line in f"ZCZC NA12\n{text}\nNNNN".splitlines())
    assert navtex(play(data.encode())[0]) == [("NA12", text, True)]


def test_a_line_that_never_ends_is_not_held():
    assert Capture().feed(b"X" * (MAX_LINE + 1)) == [b"X" * (MAX_LINE + 1)]


@pytest.mark.parametrize(("data", "not_understood"), [(b"", 0), (b"\xff", 1)])
def test_a_capture_too_short_to_show_its_encoding_is_read_as_bytes(data, not_understood):
    assert play(data) == ([], not_understood)


def test_a_line_of_nothing_but_a_loggers_labels_is_no_traffic():
    assert list(Playback().play([b"RX: " * 9 + b"\r\n"])) == []
