import random
import re
import tomllib
from pathlib import Path

import pytest

from cgwatch.config.navtex_station import NavtexStation
from cgwatch.doctrine import navtex_wordings
from cgwatch.doctrine.navtex import shipped_stations, subject_name
from cgwatch.doctrine.navtex_wordings import rows, tables
from cgwatch.geo.position import Position
from cgwatch.records import from_plain, to_plain
from cgwatch.watch.navtex.inbox import Inbox
from cgwatch.watch.navtex.reading import Reading, understand, understand_all
from cgwatch.watch.navtex.stations import likely_station, whose_slot, with_overrides
from cgwatch.watch.navtex.times import MOST_DATES
from tests.watch.navtex.desk import DAY, NOW, hear, reading_of, utc
from tests.watch.navtex.noise import PIECES, check_reading

WORDINGS = Path(navtex_wordings.__file__).parent
NORFOLK, MANILA_BAY, BALTIC = Position(36.9, -76), Position(14.5, 120.8), Position(55, 15)


@pytest.mark.parametrize(
    ("heading", "origin"),
    [
        ("191230 UTC DEC 26", (2026, 12, 19, 12, 30)),
        ("191230UTC DEC 2025", (2025, 12, 19, 12, 30)),
        ("191230Z DES 26", (2026, 12, 19, 12, 30)),
        ("191230 UTC MARCH", (2026, 3, 19, 12, 30)),
        ("301230 NAVTEX-HERON", (2026, 11, 30, 12, 30)),
        ("HERON COASTGUARD\nNAVIGATIONAL WARNING NR. 8 191230 UTC DEC", (2026, 12, 19, 12, 30)),
        ("A\nB\nC\nD\nE\nDTG: 191230 UTC DECEMBER 2026", (2026, 12, 19, 12, 30)),
        ("830 PM EST SAT DEC 19 2026", (2026, 12, 20, 1, 30)),
        ("1230 AM PST SAT DEC 19 2026", (2026, 12, 19, 8, 30)),
        ("19 DEC 2026 12.30 UTC", (2026, 12, 19, 12, 30)),
        ("211230 UTC DEC", None),
        ("311230 UTC NOV 26", None),
        ("191270 UTC DEC 26", None),
        ("191230 UTC DEC TO 211230 UTC DEC", None),
        ("WZ 12", None),
    ],
)
def test_the_time_of_origin_is_read_or_left_unknown(heading, origin):
    assert reading_of(f"{heading}\nBUOY ADRIFT.").origin == (origin and utc(*origin))


@pytest.mark.parametrize(
    ("clause", "end"),
    [
        ("CANCEL THIS MESSAGE 220800 UTC DEC 26.", (2026, 12, 22, 8)),
        ("CANCEL THIS\nMSG 020800 UTC\nJAN", (2027, 1, 2, 8)),
        ("CANCEL 220800 UTC DEC.", (2026, 12, 22, 8)),
        ("CANCEL THIS MESSAGE 22 DEC=", (2026, 12, 23)),
        ("CANCEL THIS MESSAGE 220800 UTC AUGUST 2028", (2028, 8, 22, 8)),
        ("CAN CEL THIS MSG 220800Z DEC.//", (2026, 12, 22, 8)),
        ("CANCEL AT TIME//220800Z DEC 26//", (2026, 12, 22, 8)),
        ("CANCEL THIS MSG 220800 UTC DEC\n2. KEEP CLEAR", (2026, 12, 22, 8)),
        ("CANCEL THIS MSG 220800 UTC DEC\n10. KEEP CLEAR", (2026, 12, 22, 8)),
    ],
)
@pytest.mark.parametrize("heading", ["191230 UTC DEC 26", "WZ 12"])
def test_a_message_expires_when_it_says(heading, clause, end):
    before, after = (reading_of(f"{heading}\nBUOY ADRIFT. {clause}", now=utc(*end) + lag) for lag in (-1, 0))
    assert (before.status, after.status, after.expires) == ("in force", "expired", utc(*end))
    assert before.reason.removeprefix("Until") == after.reason.removeprefix("Expired")


@pytest.mark.parametrize(
    "text",
    [
        "BUOY ADRIFT.",
        "CANCEL THIS MESSAGE 2*0800 UTC DEC 26",
        "CANCEL THIS MESSAGE 20800 UTC DEC 26",
        "CANCEL THIS MESSAGE 220800 UTC DEC 2*",
        "CANCEL THIS MESSAGE 220800 UTC DEC 2",
        "CANCEL THIS MESSAGE 220800 UTC",
        "CANCEL THIS MSG. 2*0800 UTC DEC",
        "CANCEL THIS MESSAGE WHEN THE TOW ARRIVES.",
        "CANCEL 180800 UTC DEC",
        "191230 UTC DEC 26\nCANCEL THIS MESSAGE 180800 UTC DEC 26",
        "CANCEL WZ 11 AND THIS PARA.",
    ],
)
def test_a_message_stays_in_force_when_its_end_is_unsure(text):
    reading = reading_of(text, now=NOW + 900 * DAY)
    assert (reading.status, reading.reason) == ("in force", "")


def test_a_stamp_just_ahead_of_the_clock_does_not_expire_the_message():
    assert reading_of("221200 UTC DEC\nCANCEL THIS MSG 231200 UTC DEC").status == "in force"


@pytest.mark.parametrize(
    "text", ["SELF CANCELLING. ALL WELL.", "CANCEL THIS WARNING.", "CANCEL HYDROLANT 12/26 AND THIS MSG"]
)
def test_a_message_may_cancel_itself(text):
    assert reading_of(text).status == "cancelled"


def test_an_unfinished_message_may_have_lost_its_date():
    assert reading_of("BUOY ADRIFT. CANCEL THIS MESSAGE", complete=False).status == "in force"


def cancelled(heading, clause, identity="NA13", after=DAY, **details):
    inbox = Inbox()
    target = hear(inbox, "NA12", f"191230 UTC DEC 26\n{heading}\nBUOY ADRIFT.", khz=518)
    hear(inbox, identity, clause, NOW + after, **details)
    reading = understand(target, inbox.notices, (), None, NOW)
    assert reading == understand_all(inbox.notices, (), None, NOW)[0]
    return (reading.status, reading.reason, reading.cancelled_by) == (
        "cancelled",
        f"Cancelled by {identity}",
        2,
    )


@pytest.mark.parametrize(
    ("heading", "clause", "cancels"),
    [
        ("HERON SOUND", "CANCEL NA12", True),
        ("WZ 77", "WZ 78\n2. CANCEL WZ 77 (NA12).", True),
        ("NAVAREA I 006", "CANCEL NAVAREA 1 006/26 (NA12)(EA02).", True),
        ("HERON NAV WARN 079/26", "CANCEL HERON NAV.\nWARNING 79 / 2026", True),
        ("CCGD5 BNM 567-26", "1. CANCEL CCGD5 BNM 567-26 DTG 191230Z DEC 26.", True),
        ("COASTAL WARNING NR. 39/26", "HERON RADIO\nCOASTAL WARNING NR. 39/26 DEC 19 IS CANCELLED", True),
        ("COASTAL WARNING HERON 39", "COASTAL WARNING HERON 41\n1. CANCEL 38/26 39/26", True),
        ("COASTAL WARNING HERON 39", "COASTAL WARNING EGRET 41\n1. CANCEL 39/26", False),
        ("HERON NAV WARN 079/26", "CANCEL EGRET NAV WARN 079/26", False),
        ("HERON NAV WARN 079/26", "CANCEL HERON NAV WARN 079/25", False),
        ("WZ 7", "CANCEL WZ 7*", False),
        ("COASTAL WARNING 22", "COASTAL WARNING 23\nCANCEL 22 DEC", False),
        ("COASTAL WARNING 2", "COASTAL WARNING 3\n1. REGATTA CANCELLED\n2. BUOYS LIFTED", False),
        ("WZ 77", "CANCEL WZ 76 (NA12)", False),
        ("WZ 77", "CANCEL WZ 77 AT 250800 UTC DEC", False),
        ("WZ 77", "DO NOT CANCEL WZ 77", False),
        ("WZ 77", "WZ 77 IS NOT CANCELLED", False),
        ("WZ 77", "WARNINGS IN FORCE: 75 76\nCANCEL ALL WARNINGS NOT LISTED", False),
        ("WARNINGS IN FORCE:\nWZ 77", "CANCEL WZ 77", False),
    ],
)
def test_a_cancellation_must_name_its_target(heading, clause, cancels):
    assert cancelled(heading, clause) is cancels


@pytest.mark.parametrize("how", [{"identity": "FA13"}, {"khz": 490}, {"stored": True}, {"after": 15 * DAY}])
@pytest.mark.parametrize("clause", ["CANCEL NA12", "CANCEL WZ 77"])
def test_only_a_later_message_of_the_same_station_cancels(clause, how):
    assert cancelled("WZ 77", clause)
    assert not cancelled("WZ 77", clause, **how)


def test_a_reused_identity_is_not_cancelled_on_a_guess():
    inbox = Inbox()
    for identity, text in (("NA12", "BUOY ADRIFT"), ("NA12", "LIGHT UNLIT"), ("NA13", "CANCEL NA12")):
        hear(inbox, identity, text)
    assert {reading.status for reading in understand_all(inbox.notices, (), None, NOW)} == {"in force"}


@pytest.mark.parametrize(
    ("text", "headline"),
    [
        ("191230 UTC DEC 26\nHERON RADIO\nNAV WARN 12/26\nCHART 7\n1. BUOY\nADRIFT.", "BUOY ADRIFT."),
        ("19*230 U*C DEC\n\nHERON RADIO GALE WARNING", "HERON RADIO GALE WARNING"),
        ("191230 UTC DEC 26", "191230 UTC DEC 26"),
        ("", ""),
    ],
)
def test_the_headline_starts_at_the_news(text, headline):
    assert reading_of(text).headline == headline


def test_a_reading_names_subject_station_and_flagged_positions():
    reading = reading_of("WRECKS 36-51.5N 075-42.0W, 36-71.5N 075-42.0W", stations=shipped_stations())
    assert (reading.subject, reading.station.name) == ("Navigational warning", "Portsmouth")
    assert [(found.start, found.end) for found in reading.flagged] == [(27, 45)]
    assert from_plain(Reading, to_plain(reading)) == reading
    assert [subject_name(b2) for b2 in ("D", "Q", "")] == [
        "Search and rescue",
        "Unassigned subject Q",
        "Fragment",
    ]


@pytest.mark.parametrize(
    ("b1", "khz", "near", "name"),
    [
        ("J", 518, MANILA_BAY, "Manila"),
        ("J", None, Position(57, -150), "Kodiak"),
        ("J", 518, BALTIC, None),
        ("J", 518, None, None),
        ("V", None, None, "Guam"),
        ("O", 4209, None, "Honolulu"),
        ("N", 490, NORFOLK, None),
    ],
)
def test_the_likely_station_is_the_nearest_that_could_be_heard(b1, khz, near, name):
    station = likely_station(b1, khz, shipped_stations(), near)
    assert (station and station.name) == name


def test_listed_stations_override_shipped_ones():
    listed = [NavtexStation("K", "davao", 7.1, 125.6), NavtexStation("J", "Taguig", 14.5, 121.1)]
    stations = with_overrides(shipped_stations(), listed)
    assert {each.name for each in shipped_stations()} - {each.name for each in stations} == {
        "Davao",
        "Manila",
    }
    assert likely_station("J", 518, stations, MANILA_BAY).name == "Taguig"


def test_each_letter_has_ten_minutes_in_four_hours():
    slot = whose_slot(utc(2026, 12, 20, 14, 19, 59), shipped_stations(), NORFOLK)
    assert (slot.letter, slot.station.name) == ("N", "Portsmouth")
    assert (slot.start, slot.end) == (utc(2026, 12, 20, 14, 10), utc(2026, 12, 20, 14, 20))
    assert [whose_slot(utc(2026, 1, 1, *at), (), None).letter for at in ((0, 0), (3, 50), (4, 0))] == [*"AXA"]


def test_any_text_can_be_understood():
    dice = random.Random(9)
    for _ in range(250):
        check_reading("".join(dice.choices(PIECES, k=dice.randrange(30))))


def test_a_text_with_too_many_dates_to_weigh_stays_in_force():
    assert reading_of("FIRING 21 TO 22 DEC, " * MOST_DATES).expires == utc(2026, 12, 23)
    assert reading_of("FIRING 21 TO 22 DEC, " * (MOST_DATES + 1)).expires is None


@pytest.mark.parametrize("name", tables())
def test_every_row_of_wording_compiles_and_limits_its_repeats(name):
    for row, pattern in zip(tables()[name], rows(name), strict=True):
        assert not re.search(r"\[[^]]*\(\?:", pattern.pattern), f"a bracket in [...] needs a backslash: {row}"
        outside_classes = re.sub(r"\\.|\[[^]]*]", "x", row)
        assert not re.search(r"\*|(?<!})\+|,}", outside_classes), f"an unlimited repeat: {row}"


def test_no_two_files_of_wordings_name_the_same_table():
    names = [name for file in WORDINGS.glob("*.toml") for name in tomllib.loads(file.read_text())]
    assert sorted(names) == sorted(tables())
