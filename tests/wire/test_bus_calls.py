"""DSC over NMEA 2000."""

import random
from dataclasses import replace
from itertools import combinations

import pytest

from cgwatch.events.messages import Unreadable
from cgwatch.wire.decoder import Decoder
from cgwatch.wire.nmea import sentence
from cgwatch.wire.playback import Playback
from tests import air, bus
from tests.air import COAST, DEVICE, OTHER, SHIP, VESSEL
from tests.wire.traffic import NAVTEX, RMC, decode, distress, fields_of, only

ALERT = bus.dsc()
LONG_TELEPHONE = b"\x12\x01" + b"\xff" * 16
OTHER_ALERT = bus.dsc(address=OTHER, first=100, place=(-12.5, 130.25))


def call(**details):
    return only(bus.written(bus.dsc(**details)))


def bare(message):
    return replace(message, raw=b"")


def about(first, sender=COAST, to=116, **details):
    return bus.dsc(to, 112, sender, first, casualty=VESSEL, **details)


@pytest.mark.parametrize("framing", bus.FRAMINGS)
@pytest.mark.parametrize("chunk", [None, 1])
def test_an_alert_in_any_framing_is_its_twin_and_keeps_its_lines(framing, chunk):
    data = bus.written(ALERT, framing=framing)
    (heard,) = decode(data, chunk)
    assert bare(heard) == bare(only(air.alert()))
    assert heard.raw == data[:-2]


@pytest.mark.parametrize(
    ("said", "twin"),
    [
        (bus.dsc(category=255), air.alert()),
        (bus.dsc(casualty=VESSEL), air.alert()),
        (bus.dsc(telephone=LONG_TELEPHONE), air.alert()),
        (bus.dsc(telephone=bus.string("7575550100")), air.alert()),
        (bus.dsc(telephone=b"\xff\xff"), air.alert()),
        (bus.dsc(telephone=b"\x00"), air.alert()),
        (bus.dsc(address="003669999"), air.alert("003669999")),
        (bus.dsc(first=110, second=113), air.alert(nature="10", mode="13")),
        (bus.dsc(place=None, seconds=None), air.alert(place=air.NOWHERE, time="8888")),
        (bus.dsc(place=(-36.85, 75.5)), air.alert(place="2365107530")),
        (about(110), air.acknowledgement(nature="")),
        (about(110, VESSEL), air.acknowledgement(VESSEL, nature="")),
        (about(112, SHIP), air.relay(nature="")),
        (about(105, SHIP), air.relay()),
        (about(112, to=120, end=122), air._about("12", COAST, VESSEL, "", to="20", end="B")),
        (
            bus.dsc(116, 110, SHIP, 100, 126, "900016", None, None),
            air.call("10", to="16", channel="900016", end="S"),
        ),
        (
            bus.dsc(116, 108, SHIP, 100, 126, "16", None, None),
            air.call("08", to="16", channel="900016", end="S"),
        ),
        (
            bus.dsc(116, 110, SHIP, 109, 126, "021820021820", None, None),
            air.call("10", to="16", telecommand="09", channel="021820", end="S"),
        ),
    ],
)
def test_each_kind_of_call_is_its_twin(said, twin):
    assert bare(only(bus.written(said))) == bare(only(twin))


@pytest.mark.parametrize("place", [(0, 0), (-1e-7, -1e-7), (0.0001, -0.0001), (100.65, 100.65), (None, 5)])
def test_zero_or_off_the_globe_is_no_position_whatever_its_expansion(place):
    heard = call(place=place, expansions=b"\x64" + bus.string("50002500"))
    assert (heard.position, heard.doubts, heard.verified) == (None, (), True)


def test_a_devices_own_relay_of_a_man_overboard_is_not_its_cancel():
    heard = call(to=120, address=DEVICE, first=110, casualty=DEVICE, end=117)
    assert (heard.kind, heard.casualty, heard.nature) == ("relay", DEVICE, "overboard")


def test_a_call_to_one_station_does_not_vouch_for_its_one_address():
    heard = call(to=120, category=100, first=100, channel="900072", place=None, end=117)
    assert (heard.sender, heard.channel, heard.answer_wanted) == (VESSEL, 72, True)
    assert heard.doubts == ("sender uncertain: may be the station called",)


def test_an_address_that_is_a_groups_is_the_one_called():
    assert call(to=114, category=100, address="036699999", first=100, place=None).to == "036699999"
    assert call(to=114, category=100, first=100, place=None).to is None


@pytest.mark.parametrize("place", [(36.85, -75.7), (36 + 51.5 / 60, -(75 + 42.25 / 60))])
def test_finer_minutes_are_added_once(place):
    heard = call(place=place, expansions=b"\x64" + bus.string("50002500"))
    assert heard.position.written(heard.position.decimals) == "36 51.5000N 075 42.2500W"


@pytest.mark.parametrize(
    ("expansions", "expected"),
    [
        (b"\x68" + bus.string("SEA TERN") + b"\x6a" + bus.string("0004"), {"name": "SEA TERN", "persons": 4}),
        (b"\x66" + bus.string("0125") + b"\x67" + bus.string("2705"), {"knots": 12.5, "heading": 270.5}),
        (b"\x65" + bus.string("020000"), {"details": ("GPS fix, WGS-84",)}),
        (b"\x68\x0a\x00" + "TERN".encode("utf-16-le"), {"name": "TERN"}),
        (b"\x64\x0a\x0108", {"details": (), "verified": True, "doubts": ()}),
        (b"\xff\x02\x01\xff\x02\x01", {"details": ()}),
    ],
)
def test_expansions_are_read_as_far_as_they_came(expansions, expected):
    assert fields_of(call(expansions=expansions), expected) == expected


@pytest.mark.parametrize("telephone", [b"\x02\x01", LONG_TELEPHONE])
@pytest.mark.parametrize("place", [(36.85, -75.7), None])
def test_an_alert_that_lost_any_one_or_two_frames_alarms_and_says_nothing_false(telephone, place):
    said = bus.dsc(telephone=telephone, place=place)
    whole, indexes = only(bus.written(said)), range(len(said.frames()))
    for lost in [*combinations(indexes, 1), *combinations(indexes, 2)]:
        (heard,) = distress(decode(bus.written(said, without=lost)))
        assert (heard.verified, heard.doubts[0]) == (False, "frames lost"), lost
        for name in ("sender", "casualty", "nature", "position", "fix_time"):
            assert getattr(heard, name) in (None, getattr(whole, name)), (lost, name)


@pytest.mark.parametrize(
    ("lost", "missing"),
    [
        (0, {"casualty", "nature"}),
        (1, {"casualty", "nature"}),
        (2, set()),
        (4, {"position", "fix_time"}),
        (8, set()),
    ],
)
def test_what_did_come_is_kept(lost, missing):
    heard = only(bus.written(ALERT, without=[lost]))
    facts = fields_of(heard, ("casualty", "nature", "position", "fix_time"))
    assert {name for name, fact in facts.items() if fact is None} == missing


def test_the_position_is_found_when_the_length_before_it_was_lost():
    assert str(only(bus.written(bus.dsc(telephone=LONG_TELEPHONE), without=[3])).position) == "36 51N 075 41W"


@pytest.mark.parametrize(
    "said",
    [
        bus.dsc(116, 108, SHIP, 100, 126, "900016", None, None),
        bus.dsc(120, 108, SHIP, 121, 126, end=122),
        bus.dsc(120, 108, SHIP, 118, 126, place=None, end=117),
    ],
)
def test_no_lost_frame_makes_a_distress_of_another_call(said):
    for lost in range(len(said.frames())):
        heard = decode(bus.written(said, without=[lost]))
        assert len(heard) == 1 and not distress(heard), lost


def test_a_stray_last_frame_is_only_kept_raw():
    assert isinstance(only(bus.lines(ALERT)[-1]), Unreadable)


def test_a_call_waits_a_second_for_its_frames_and_is_given_again_if_they_come():
    *start, last = bus.lines(ALERT)
    decoder = Decoder()
    assert decoder.feed(b"".join(start), 0) + decoder.idle(0.9) == []
    assert [heard.verified for heard in decoder.idle(1) + decoder.idle(2)] == [False]
    assert decoder.feed(last, 3) == [only(bus.written(ALERT))]


def test_frames_may_be_swapped_repeated_and_mixed_with_others():
    rng = random.Random(1)
    streams = [
        bus.lines(ALERT),
        bus.lines(OTHER_ALERT, sequence=1),
        bus.lines(OTHER_ALERT._replace(source=3)),
    ]
    for _ in range(30):
        queues, data = [list(stream) for stream in streams], b""
        for queue in queues:
            at = rng.randrange(len(queue) - 1)
            queue[at : at + 2] = queue[at + 1], queue[at]
        while queues := [queue for queue in queues if queue]:
            data += rng.choice(queues).pop(0) * rng.choice((1, 2)) + rng.choice((b"", RMC, NAVTEX))
        heard = sorted((one.casualty, one.verified, str(one.position)) for one in distress(decode(data)))
        assert heard == [*[(OTHER, True, "12 30S 130 15E")] * 2, (VESSEL, True, "36 51N 075 41W")]


@pytest.mark.parametrize("lost", [0, 4, 8])
def test_a_call_does_not_borrow_frames_from_the_next(lost):
    first, second = decode(bus.written(ALERT, without=[lost]) + bus.written(OTHER_ALERT))
    assert not first.verified and second == only(bus.written(OTHER_ALERT))


def test_nor_from_one_that_reuses_its_sequence_number():
    between = b"".join(line for sequence in range(1, 8) for line in bus.lines(ALERT, sequence=sequence))
    data = b"".join(bus.lines(ALERT)[:3]) + between + b"".join(bus.lines(OTHER_ALERT)[3:])
    assert sum(heard.verified for heard in decode(data)) == 7


@pytest.mark.parametrize("framing", ["canboat", "actisense", "ikonvert", "seasmart"])
def test_a_line_cut_anywhere_after_its_address_still_alarms(framing):
    line = bus.written(ALERT, framing=framing).rstrip()
    shortest = len(bus.written(ALERT._replace(data=ALERT.data[:9]), framing=framing))
    for end in range(shortest, len(line)):
        (heard,) = decode(line[:end] + b"\r\n")
        assert (heard.kind, heard.casualty, heard.nature) == ("alert", VESSEL, "sinking")
        assert heard.position or not heard.verified


@pytest.mark.parametrize("framing", ["seasmart", "miniplex"])
def test_a_bad_checksum_around_it_leaves_it_unverified(framing):
    first, *rest = bus.lines(ALERT, framing)
    heard = only(air.damaged(first) + b"".join(rest))
    assert (heard.casualty, heard.verified, heard.doubts) == (VESSEL, False, ("bad checksum",))


@pytest.mark.parametrize("framing", ["yacht devices", "ikonvert"])
def test_a_call_does_not_wait_for_its_last_line_end(framing):
    decoder = Decoder()
    heard = decoder.feed(bus.written(ALERT, framing=framing).rstrip(), 0) + decoder.idle(1)
    assert [one.verified for one in heard + decoder.feed(b"\r\n", 2) + decoder.finish()] == [True]


def test_a_capture_may_have_been_copied_from_a_web_page():
    capture = bus.written(ALERT).replace(b" ", "\N{NO-BREAK SPACE}".encode())
    assert list(Playback().play([capture])) == [only(bus.written(ALERT))]


@pytest.mark.parametrize("order", [1, -1])
def test_a_whole_call_may_come_in_one_mxpgn_either_way_round(order):
    assert bare(only(sentence(f"MXPGN,01FB10,3809,{ALERT.data[::order].hex()}"))) == bare(only(air.alert()))


def test_a_frame_with_no_data_and_a_finer_position_of_the_wrong_size_are_passed_over():
    empty = f"12:00:00.000 R {ALERT.identifier:08X} 01\r\n".encode()
    said = bus.dsc(expansions=b"\x64" + bus.string("08") + b"\x6a" + bus.string("0004"))
    heard = only(empty + bus.written(said))
    assert (str(heard.position), heard.persons, heard.details) == ("36 51N 075 41W", 4, ())


def test_a_line_that_stalls_is_read_again_whole():
    line, decoder = bus.written(ALERT, framing="actisense"), Decoder()
    heard = decoder.feed(line[:60], 0) + decoder.idle(1) + decoder.feed(line[60:], 2)
    assert [one.verified for one in heard] == [False, True]


@pytest.mark.parametrize("framing", bus.FRAMINGS)
@pytest.mark.parametrize(
    "prefix", [b"", b"[2026-12-20 12:00:01.123] ", b"1797768001000;A;", b"12:00:01 RX: "]
)
def test_a_capture_may_have_a_loggers_words_and_a_busy_bus_between_its_frames(framing, prefix):
    busy = bus.lines(bus.heartbeat(3), framing) * 12
    capture = b"".join(prefix + one for line in bus.lines(ALERT, framing) for one in (*busy, line))
    assert [bare(heard) for heard in Playback().play([capture])] == [bare(only(air.alert()))]


@pytest.mark.parametrize("specifier", range(100, 107))
@pytest.mark.parametrize("length", [4, 6, 8, 24])
def test_a_superscript_among_an_expansions_digits_does_not_cost_the_alert(specifier, length):
    expansion = bytes([specifier, length + 2, 1]) + "²".encode("latin-1").rjust(length, b"1")
    call = only(bus.written(bus.dsc(expansions=expansion)))
    assert (call.casualty, str(call.position), call.knots) == (VESSEL, "36 51N 075 41W", None)
