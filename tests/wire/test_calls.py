import pytest

from cgwatch.events.messages import DscCall, Unreadable
from cgwatch.geo.position import Position
from cgwatch.wire.decoder import Decoder
from cgwatch.wire.nmea import sentence
from tests.wire.traffic import ALERT, ALERT_BODY, COAST, SHIP, fields_of, only

PLACE = "1365107542,1402"
HERE = Position(36 + 51 / 60, -75.7, 0)


def call(fields):
    return only(sentence("CDDSC," + fields))


def test_an_alert_is_given_out_on_the_last_digit_of_its_checksum():
    decoder, raw = Decoder(), ALERT.rstrip()
    assert decoder.feed(raw[:-1], 0) == []
    assert decoder.feed(raw[-1:], 0) == [
        DscCall("alert", "distress", SHIP, SHIP, "sinking", HERE, "14:02", raw=raw)
    ]


@pytest.mark.parametrize(
    ("fields", "kind", "sender", "casualty", "nature"),
    [
        (f"12,{SHIP}0,,00,00,{PLACE},,,S,", "alert", SHIP, SHIP, "fire"),
        (f"12,{SHIP}0,,,00,{PLACE},,,S", "alert", SHIP, SHIP, None),
        (f"12,{SHIP}4,12,10,26,{PLACE},,,R,,", "alert", SHIP, SHIP, "overboard"),
        (f"112, {SHIP}0 ,112,112,100,{PLACE},0000000000,,S,", "alert", SHIP, SHIP, "epirb"),
        (f"12,{SHIP}0,12,05,00,{PLACE},{SHIP}1,,S,", "cancel", SHIP, SHIP, "sinking"),
        (f"12,{COAST}0,12,05,00,{PLACE},{SHIP}0,,S,", "unknown_distress", COAST, SHIP, "sinking"),
        (f"12,{COAST}0,12,10,00,{PLACE},{SHIP}0,03,S,", "unknown_distress", COAST, SHIP, "grounding"),
        (f"16,{SHIP}0,12,10,00,{PLACE},{SHIP}0,01,S,", "cancel", SHIP, SHIP, "flooding"),
        (f"16,{COAST}0,12,10,00,{PLACE},{SHIP}0,02,S,", "acknowledgement", COAST, SHIP, "collision"),
        (f"16,{COAST}0,12,12,00,{PLACE},{SHIP}0,04,S,", "relay", COAST, SHIP, "listing"),
        (f"16,{COAST}0,,12,00,{PLACE},{SHIP}0,06,S,", "relay", COAST, SHIP, "adrift"),
        (f"14,{COAST}0,12,12,00,{PLACE},,07,S,", "relay", COAST, None, "undesignated"),
        (f"16,{COAST}0,12,12,00,{PLACE},9999999999,07,S,", "relay", COAST, None, "undesignated"),
        (f"20,{COAST}0,12,12,00,{PLACE},{SHIP}0,08,B,", "relay_acknowledgement", COAST, SHIP, "abandoning"),
        (f"20,9720000010,12,12,26,{PLACE},9720000010,10,R,", "relay", "972000001", "972000001", "overboard"),
        (f"16,{COAST}0,12,00,00,{PLACE},{SHIP}0,09,S,", "unknown_distress", COAST, SHIP, "piracy"),
    ],
)
def test_distress_calls_are_told_apart(fields, kind, sender, casualty, nature):
    got = call(fields)
    assert (got.kind, got.sender, got.casualty, got.nature) == (kind, sender, casualty, nature)
    assert (got.category, got.verified, got.position) == ("distress", True, HERE)


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        (
            "16,10,00,26,900016,,,,S",
            {"kind": "announcement", "category": "urgency", "channel": 16, "purpose": "voice"},
        ),
        ("16,10,09,11,021820,,,,S", {"khz": 2182.0, "purpose": "SSB voice: medical transport"}),
        (
            "16,08,13,26,41252165,,,,S",
            {"category": "safety", "khz": 12521.65, "by_telex": True, "addressed": "all ships"},
        ),
        (
            "20,00,00,26,900072900072,,,,R",
            {"kind": "call", "channel": 72, "details": (), "answer_wanted": True},
        ),
        (
            "20,00,00,26,901022902022,,,,B",
            {"channel": 1022, "details": ("paired with channel 2022",), "is_answer": True},
        ),
        (
            "20,00,09,26,082910082940,,,,R",
            {"khz": 8291.0, "details": ("paired with 8294.0 kHz",), "position": None},
        ),
        (
            "14,00,09,26,301234,,,,S",
            {"addressed": "group", "channel": None, "details": ("MF/HF channel 1234",)},
        ),
        ("20,00,09,26,812345,,,,S", {"khz": None, "details": ("channel code 812345",)}),
        ("20,00,00,26,9016,,,,S", {"channel": None, "doubts": ("channel unreadable",)}),
        ("23,06,01,26,900026,1234,,,R", {"category": "other", "fix_time": None, "purpose": "duplex voice"}),
        ("20,00,04,02,,,,,B", {"purpose": "unable to comply: busy"}),
        ("20,00,03,02,,,,,R", {"purpose": "polling"}),
        ("20,08,18,26,,,,,R", {"kind": "test", "purpose": "test"}),
        ("20,08,18,26,,,,,B", {"kind": "test", "purpose": "test reply"}),
        ("20,08,21,26,,,,,R", {"kind": "position", "purpose": "position request"}),
        ("20,08,21,26,9999999999,8888,,,B", {"purpose": "position withheld", "doubts": ()}),
        (f"20,00,21,26,{PLACE},,,B", {"purpose": "position reply", "position": HERE, "fix_time": "14:02"}),
        (f"20,,21,26,{PLACE},,,S", {"purpose": "position report", "category": "other"}),
        ("20,00,21,26,1369907542,1402,,,B", {"position": None, "doubts": ("position unreadable",)}),
        (f"20,00,09,26,55{PLACE},,,R", {"kind": "call", "position": HERE, "khz": None}),
        (
            "02,08,09,26,021820,,,,S",
            {"addressed": "area", "doubts": ("sender uncertain: may be the area called",)},
        ),
    ],
)
def test_other_calls_say_what_they_want(fields, expected):
    got = call(fields.replace(",", f",{COAST}0,", 1))
    assert fields_of(got, expected) == expected
    assert (got.sender, got.casualty, got.nature) == (COAST, None, None)


@pytest.mark.parametrize(
    ("place", "written"),
    [
        ("0365107542", "36 51N 075 42E"),
        ("2365107542", "36 51S 075 42E"),
        ("3365107542", "36 51S 075 42W"),
        ("3000100000", "00 01S 000 00W"),
        ("0900018000", "90 00N 180 00E"),
    ],
)
def test_the_quadrant_gives_the_hemispheres(place, written):
    assert str(call(f"12,{SHIP}0,12,05,00,{place},1402,,,S,").position) == written


@pytest.mark.parametrize(
    "place", ["4365107542", "1366007542", "1365107560", "1900107542", "1365118001", "136"]
)
def test_an_impossible_position_is_dropped_and_the_alert_kept(place):
    got = call(f"12,{SHIP}0,12,05,00,{place},2460,,,S,")
    assert (got.kind, got.position, got.fix_time, got.doubts) == (
        "alert",
        None,
        None,
        ("position unreadable",),
    )


def test_an_alert_with_no_position_is_not_in_doubt():
    got = call(f"12,{SHIP}0,12,07,13,9999999999,8888,,,S,")
    assert (got.position, got.fix_time, got.doubts, got.by_telex) == (None, None, (), True)


def test_a_nine_digit_address_is_used_and_flagged():
    got = call(f"12,{SHIP},12,05,00,{PLACE},,,S,")
    assert (got.sender, got.doubts) == (SHIP, ("address has only nine digits",))


def test_a_garbled_casualty_is_never_replaced_by_the_relayer():
    got = call(f"16,{COAST}0,12,12,00,{PLACE},36700#1110,05,S,")
    assert (got.casualty, got.doubts) == (None, ("casualty field unreadable",))


@pytest.mark.parametrize("talker", ["CT", "CV", "LC", "U1"])
def test_any_talker_and_a_lower_case_checksum_will_do(talker):
    raw = sentence(talker + ALERT_BODY[2:])
    got = only(raw[:-4] + raw[-4:].lower())
    assert (got.sender, got.verified, got.doubts) == (SHIP, True, ())


def test_the_old_furuno_layout_has_its_address_first():
    alert, relay = call(f"{SHIP}0,12,12,05,00,,S"), call(f"{COAST}0,16,12,01,12,00,S")
    assert (alert.kind, alert.casualty, alert.nature, alert.position) == ("alert", SHIP, "sinking", None)
    assert (relay.kind, relay.sender, relay.casualty, relay.nature) == ("relay", COAST, None, "flooding")
    assert alert.doubts == relay.doubts == ("old sentence layout",)


def test_a_call_of_no_known_format_or_category_is_unreadable():
    raw = sentence(f"CDDSC,77,{SHIP}0,77,00,26,,,,,S")
    assert only(raw) == Unreadable("DSC call unreadable: unknown format", raw.rstrip())
