from datetime import UTC, datetime

import pynmea2
import pytest

from cgwatch.events.messages import Fix, GpsTime
from cgwatch.geo.position import Position
from cgwatch.wire.decoder import Decoder
from cgwatch.wire.nmea import sentence
from tests.samples import SAMPLES, needs_samples
from tests.wire.traffic import ALERT, RMC, decode, only

PLACE = "3651.500,N,07542.000,W"
HERE = Position(36 + 51.5 / 60, -75.7, 3)
NOW = datetime(2026, 12, 20, 14, 2, 30, tzinfo=UTC).timestamp()


@pytest.mark.parametrize(
    ("body", "fix"),
    [
        (f"GNRMC,140230.50,A,{PLACE},10.5,90.0,201226,,,D,V", Fix(HERE, 10.5, 90.0, NOW + 0.5)),
        (f"CDRMC,140230,A,{PLACE},,,201226,,", Fix(HERE, utc=NOW)),
        (f"GPRMC,140230,A,{PLACE},nan,400,000000,,", Fix(HERE)),
        (f"GPRMC,,A,{PLACE}", Fix(HERE)),
        (f"GPGGA,140230,{PLACE},2,08,0.9,5,M,,M,,", Fix(HERE)),
        (f"GPGLL,{PLACE},140230,A,A", Fix(HERE)),
        ("GPGLL,3630,S,07530,E", Fix(Position(-36.5, 75.5, 0))),
    ],
)
def test_a_fix_has_what_its_sentence_gave(body, fix):
    assert only(sentence(body)) == fix


@pytest.mark.parametrize(
    "body",
    [
        "GPRMC,,V,,,,,,,,,,N",
        f"GPRMC,140230,V,{PLACE},0,0,201226,,",
        f"GPRMC,140230,A,{PLACE},0,0,201226,,,S",
        "GPRMC,140230,A,0000.000,N,00000.000,E,0,0,201226,,,A",
        "GPRMC,140230,A,9130.0,N,07542.000,W,0,0,201226,,,A",
        "GPRMC,140230,A,3675.0,N,07542.000,W,0,0,201226,,,A",
        "GPRMC,140230,A,3651.5,,07542.000,W,0,0,201226,,,A",
        f"GPGGA,140230,{PLACE},0,00,,,M,,M,,",
        f"GPGGA,140230,{PLACE},8,08,,,M,,M,,",
        "GPGGA,140230,,,,,1,08,,,M,,M,,",
        f"GPGLL,{PLACE},140230,V",
        f"GPGLL,{PLACE},140230,A,S",
        f"GPGLL,{PLACE},14*X,A",
    ],
)
def test_no_fix_is_no_position(body):
    assert only(sentence(body)) == Fix(None)


@pytest.mark.parametrize("data", [RMC[:-5] + b"\r\n", RMC.replace(b"3651", b"3751"), sentence("PGRMC,A,1,2")])
def test_only_a_verified_position_sentence_counts(data):
    assert decode(data) == []


@pytest.mark.parametrize(("date", "year"), [("060507", 2007), ("220899", 1999), ("010169", 2069)])
def test_a_date_is_reported_as_sent(date, year):
    utc = only(sentence(f"GPRMC,000000,A,{PLACE},,,{date},,")).utc
    assert datetime.fromtimestamp(utc, UTC).year == year


def test_zda_is_utc_whatever_its_local_zone():
    assert only(sentence("GPZDA,140230.00,20,12,2026,05,00")) == GpsTime(NOW)


@pytest.mark.parametrize("body", ["GPZDA,,,,,,", "GPZDA,140230,31,02,2026,,", "GPZDA,140230,20,12,,,"])
def test_a_zda_with_no_real_date_says_nothing(body):
    assert decode(sentence(body)) == []


def test_the_same_fix_told_again_keeps_its_speed_even_in_another_chunk():
    again = sentence(f"GPGGA,140230.00,{PLACE},1,08,,,M,,M,,") + sentence(f"GPGLL,{PLACE},140230.00,A,A")
    assert decode(RMC + again, chunk=1) == [Fix(HERE, 10.5, 90.0, NOW)] * 3


def test_no_sentence_hides_another_in_its_chunk():
    void = sentence("IIRMC,,V,,,,,,,,,,N")
    elsewhere = sentence("GPGGA,120230,3630.000,N,07542.000,W,1,08,,,M,,M,,")
    fixes = decode(RMC + void + elsewhere)
    assert fixes == [Fix(HERE, 10.5, 90.0, NOW), Fix(None), Fix(Position(36.5, -75.7, 3))]
    assert [(fix.source, fix.time_of_day) for fix in fixes] == [("GP", 50550), ("II", None), ("GP", 43350)]


def test_own_position_comes_before_the_traffic_of_its_chunk():
    assert decode(ALERT + RMC) == [only(RMC), only(ALERT)]


@pytest.mark.parametrize(
    ("place", "written"),
    [
        ("3650.000,N,7600.000,W", "36 50.00N 076 00.00W"),
        ("530.50,S,530.50,E", "05 30.50S 005 30.50E"),
        ("5128.60,N,5.25,W", "51 28.60N 000 05.25W"),
        (" 530.50,n, 7600.00,w", "05 30.50N 076 00.00W"),
        ("0030.50,N,00005.25,E", "00 30.50N 000 05.25E"),
    ],
)
def test_degrees_need_no_leading_zeros(place, written):
    assert str(only(sentence(f"GPGLL,{place},140230,A")).position) == written


@pytest.mark.parametrize(
    ("modes", "position"), [("AN", HERE), ("NNDN", HERE), ("NN", None), ("SE", None), ("", None)]
)
def test_gns_is_a_fix_if_any_system_of_satellites_has_one(modes, position):
    assert only(sentence(f"GNGNS,140230.00,{PLACE},{modes},09,0.9,5.0,-36.0,,")) == Fix(position)


def test_a_fix_with_no_checksum_is_taken_while_it_is_steady_and_gives_no_time():
    bare = RMC[:-5] + b"\r\n"
    garbled = bare.replace(b"3651", b"3751")
    decoder = Decoder()
    taken = [decoder.feed(line, now) for now, line in enumerate([bare] * 4 + [garbled] + [bare] * 3)]
    assert [len(fixes) for fixes in taken] == [0, 0, 1, 1, 0, 0, 0, 1]
    assert taken[-1] == [Fix(HERE, 10.5, 90.0, verified=False)]
    assert decoder.feed(bare, 100) == []


def test_a_wrong_checksum_is_never_steady():
    assert decode(RMC.replace(b"3651", b"3751") * 5) == []


@needs_samples
def test_a_navico_log_gives_the_places_and_times_that_pynmea2_reads_in_it():
    capture = (SAMPLES / "ais" / "navico-gofree.capture").read_bytes()
    lines = [line for line in capture.split() if line[3:6] in (b"RMC", b"GGA", b"GLL", b"ZDA")]
    assert len(lines) == 4 * 142
    for line in lines:
        ours, theirs = only(line), pynmea2.parse(line.decode())
        if isinstance(ours, Fix):
            assert (ours.position.lat, ours.position.lon) == pytest.approx(
                (theirs.latitude, theirs.longitude)
            )
        if line[3:6] in (b"RMC", b"ZDA"):
            assert ours.utc == theirs.datetime.replace(year=2014).timestamp()  # its ZDA says year 14


def test_a_flood_of_talkers_with_no_checksum_does_not_pile_up():
    def bare(talker):
        return f"${talker}GLL,{PLACE}\r\n".encode()

    assert (
        decode(bare("GP") * 2 + b"".join(bare(f"X{letter}") for letter in "ABCDEFGHIJKLMNOP") + bare("GP"))
        == []
    )


def test_sentences_that_ran_together_give_no_time():
    assert decode(sentence("GPZDA,140230.00,20,12,2026*X,05,00")) == []
