import pytest

from cgwatch.events.messages import DscExpansion, Unreadable
from cgwatch.wire.decoder import Decoder
from cgwatch.wire.nmea import sentence
from tests.wire.traffic import ALERT, ALERT_BODY, COAST, DSE, GSV, SHIP, decode, fields_of


def expanded(items, call=ALERT, address=SHIP):
    return decode(call + sentence(f"CDDSE,1,1,A,{address}0,{items}"))[-1].call


def alert_at(place):
    return sentence(ALERT_BODY.replace("1365107542", place))


def test_a_dse_refines_its_call_across_other_sentences():
    call, expansion = decode(ALERT + GSV + DSE)
    assert str(call.position) == "36 51N 075 42W"
    assert (expansion.call.position.written(4), expansion.call.position.decimals) == (
        "36 51.5000N 075 42.2500W",
        4,
    )
    assert (expansion.raw, expansion.call.raw) == (DSE.rstrip(), ALERT.rstrip())


def test_the_fraction_takes_its_sign_from_the_quadrant():
    position = expanded("00,30009000", alert_at("3100000000")).position
    assert (position.lat, position.lon) == pytest.approx((-10.005, -0.015))


@pytest.mark.parametrize(
    "place",
    ["0000000000", "1000000000", "2000000000", "3000000000", "0999999999", "3999999999", "9999999999"],
)
def test_zeros_or_nines_in_any_quadrant_are_no_position_and_no_doubt(place):
    call, expansion = decode(alert_at(place) + DSE)
    assert (call.position, call.doubts, expansion.call.position) == (None, (), None)


def test_a_fraction_moves_no_position_off_the_globe():
    assert expanded("00,50002500", alert_at("0900018000")) == decode(alert_at("0900018000"))[0]


@pytest.mark.parametrize(
    ("items", "expected"),
    [
        ("02,0125,03,2705,06,0004", {"knots": 12.5, "heading": 270.5, "persons": 4}),
        ("03,3601,02,C26,06,C10,00,,,", {"heading": None, "knots": None, "persons": None, "details": ()}),
        ("01,020000", {"details": ("GPS fix, WGS-84",)}),
        ("01,011501", {"details": ("DGPS fix, WGS-72, HDOP 1.5",)}),
        ("01,000000", {"doubts": ("sender marks its position invalid",)}),
        ("04,30152824", {"name": "TERN", "position": decode(ALERT)[0].position}),
        ("04,TERN' NORFOLK", {"name": "TERN, NORFOLK"}),
        ("04,4799", {"name": "4799"}),
        (
            "00,5000250",
            {"details": ("DSE code 00 not understood: 5000250",), "position": decode(ALERT)[0].position},
        ),
        ("09,12", {"details": ("DSE code 09 not understood: 12",)}),
        (
            "05,125025000100020001201800",
            {
                "details": (
                    "area corner +12.5' lat +25.0' lon, size +1.0' by +2.0', "
                    "for vessels at 12.0 kn on 180.0T",
                )
            },
        ),
    ],
)
def test_every_code_is_read(items, expected):
    assert fields_of(expanded(items), expected) == expected


@pytest.mark.parametrize("address", [COAST, SHIP])
def test_after_a_relay_either_address_will_do(address):
    relay = sentence(f"CDDSC,16,{COAST}0,12,12,00,1365107542,1402,{SHIP}0,05,S,E")
    assert str(expanded("00,50002500", relay, address).position) == "36 51.50N 075 42.25W"


def test_later_sentences_of_a_group_may_leave_the_address_out():
    group = sentence(f"CDDSE,2,1,A,{SHIP}0,00,50002500") + sentence("CDDSE,2,2,,,06,0003,00,50002500")
    call = decode(ALERT + group)[-1].call
    assert (call.persons, str(call.position)) == (3, "36 51.50N 075 42.25W")


def test_a_dse_goes_to_the_latest_call_from_its_address():
    other = sentence(ALERT_BODY.replace(SHIP, "367000222"))
    call = decode(ALERT + alert_at("1365207542") + other + DSE)[-1].call
    assert (call.sender, str(call.position)) == (SHIP, "36 52.50N 075 42.25W")


def test_a_dse_does_not_verify_a_damaged_call():
    assert not expanded("00,50002500", ALERT[:-4] + b"00").verified


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (DSE, "DSE without its call"),
        (ALERT + DSE + DSE, "DSE without its call"),
        (ALERT + sentence("CDDSE,1,1,A,3670002220,00,50002500"), "DSE without its call"),
        (ALERT + b"$CDDSC,12,36#0001110,12,05,00,1365207542,1406,,,S,E*00" + DSE, "DSE without its call"),
        (ALERT + b"$CDDSC,#\r\n" + DSE, "DSE without its call"),
        (ALERT + DSE.replace(b"5000", b"5900"), "DSE damaged"),
        (ALERT + DSE[:-5], "DSE damaged"),
        (ALERT + sentence("CDDSE,1,1"), "DSE unreadable: fields missing"),
    ],
)
def test_a_dse_that_may_not_be_this_calls_is_only_kept_raw(data, reason):
    last = decode(data)[-1]
    assert isinstance(last, Unreadable) and last.reason == reason


@pytest.mark.parametrize(("delay", "result"), [(5, DscExpansion), (5.1, Unreadable)])
def test_a_dse_has_five_seconds(delay, result):
    decoder = Decoder()
    decoder.feed(ALERT, 100)
    assert [type(message) for message in decoder.feed(DSE, 100 + delay)] == [result]
