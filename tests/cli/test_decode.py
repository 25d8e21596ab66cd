import io
import json
import subprocess
import sys

import pyais
import pytest

from cgwatch.cli.decode import decode
from cgwatch.cli.failure import BadInput
from cgwatch.wire.nmea import sentence
from tests.wire.traffic import ALERT, DSE, NAVTEX, RMC, SHIP, TEXT


def ais(**fields):
    return pyais.encode_dict({"type": 1, "lat": 36.5, "lon": -75.25, **fields}, sentence_type="VDM")[
        0
    ].encode()


CAPTURE = b"".join(
    [
        RMC + ALERT + DSE + NAVTEX,
        ais(mmsi=SHIP) + ais(mmsi="972000001", status=14),
        sentence("CVALR,140230,500,A,V,DISTRESS RECEIVED"),
        b"$CDDSC,\x1b[2\x9bJ\r\n",
    ]
)


@pytest.fixture
def run(tmp_path, capsys):
    def run(data, as_json):
        (tmp_path / "capture").write_bytes(data)
        decode(str(tmp_path / "capture"), as_json)
        return capsys.readouterr()

    return run


def test_json_is_one_object_a_line_without_gps_or_ordinary_ais(run):
    call, message, *others = map(json.loads, run(CAPTURE, True).out.splitlines())
    expected = {
        "type": "dsc",
        "kind": "alert",
        "category": "distress",
        "sender": SHIP,
        "casualty": SHIP,
        "nature": "sinking",
    }
    expected |= {
        "lat": 36.8583333,
        "lon": -75.7041667,
        "fix_time": "14:02",
        "channel": None,
        "khz": None,
        "verified": True,
    }
    assert expected.items() <= call.items()
    expected = {
        "type": "navtex",
        "id": "NA12",
        "khz": None,
        "text": TEXT,
        "complete": True,
        "bad_characters": 0,
    }
    assert (expected | {"positions": [[36.8583333, -75.7]]}).items() <= message.items()
    assert [other["type"] for other in others] == ["beacon", "alarm", "unreadable"]


def test_text_is_for_reading_and_the_counts_go_to_standard_error(run):
    out, err = run(CAPTURE, False)
    assert out.splitlines() == [
        "DSC  DISTRESS alert from 367000111  sinking  36 51.50N 075 42.25W  fix 14:02Z",
        "NAVTEX  NA12",
        *(f"    {line}" for line in TEXT.splitlines()),
        "BEACON  972000001  man-overboard device  active  36 30.00N 075 15.00W",
        "ALARM  500  active  DISTRESS RECEIVED",
        "UNREADABLE  DSC call unreadable: cut short  $CDDSC,?[2?J",
    ]
    assert (
        err
        == "Sentences and lines: 10 understood, 1 not understood. Heard: ais, dsc, gps, navtex, other nmea.\n"
    )


def test_a_navtex_message_says_what_it_means(run):
    text = "200800 UTC DEC 24\r\nALDER SEA\r\nMAN OVERBOARD WITHIN 2 NM OF 36-30N 075-15W\r\n"
    traffic = f"ZCZC NA12\r\n{text}CANCEL THIS MSG 211200 UTC DEC\r\nNNNN\r\n".encode() + NAVTEX
    search, warning = map(json.loads, run(traffic, True).out.splitlines())
    assert (search["alarm"], search["expires"]) == (True, "2024-12-21T12:00:00Z")
    assert search["headline"].startswith("MAN OVERBOARD")
    assert search["shapes"] == [{"kind": "circle", "points": [[36.5, -75.25]], "radius_nm": 2, "sure": True}]
    assert (warning["alarm"], warning["expires"]) == (False, None)


def test_a_doubtful_call_is_marked(run):
    assert run(ALERT[:27], False).out.endswith(
        "sinking  no position  UNVERIFIED  (cut short; position unreadable)\n"
    )


def test_repeats_are_not_suppressed(run):
    assert len(run((ALERT + DSE + NAVTEX) * 3, True).out.splitlines()) == 6


def test_a_file_of_noise_says_what_to_check(run):
    out, err = run(b"\xf8\x80" * 50, False)
    assert out == "" and "Check the speed" in err


@pytest.mark.parametrize("name", ["missing", "."])
def test_a_file_that_cannot_be_read_is_bad_input(tmp_path, name):
    with pytest.raises(BadInput, match=r"Cannot read .*Name a capture file"):
        decode(str(tmp_path / name), False)


def test_standard_input_that_fails_is_bad_input(tmp_path, monkeypatch):
    with (tmp_path / "write-only").open("wb") as stream:
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(stream))
        with pytest.raises(BadInput, match="Cannot read"):
            decode("-", False)


def test_standard_input_is_decoded_as_it_comes():
    command = [sys.executable, "-c", "from cgwatch.cli.decode import decode; decode('-', True)"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        process.stdin.write(NAVTEX)
        process.stdin.flush()
        assert json.loads(process.stdout.readline())["id"] == "NA12"
    assert process.returncode == 0
