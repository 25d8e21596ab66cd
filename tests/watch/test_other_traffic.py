"""Beacons, names, calls that are not distress, radios' own alarms, NAVTEX and own position."""

from dataclasses import replace

import pytest

from cgwatch.config.settings import Port, Unit
from cgwatch.events.actions import AlarmTested, NavtexSent, Note, NoticeMarked, StateSet
from cgwatch.geo.position import Position
from cgwatch.watch import radio_alarms, reception, vessels
from cgwatch.watch.navtex import inbox
from cgwatch.wire.nmea import sentence
from tests import air
from tests.watch.stand import Stand


def beacon(mmsi=air.DEVICE, status=14, lat=36.9):
    return air.ais(mmsi, status=status, lat=lat, lon=-75.7)


def radio_alarm(text="Antenna fault", number=7, condition="A"):
    return sentence(f"CVALR,120000.00,{number:03},{condition},V,{text}")


@pytest.mark.parametrize(
    ("mmsi", "nature"), [("970999001", ""), (air.DEVICE, "man overboard"), ("974999001", "EPIRB")]
)
def test_an_active_beacon_is_an_incident_that_tracks_it_and_stays_quiet_once_seen(mmsi, nature):
    stand = Stand().hear(beacon(mmsi))
    assert (stand.sounding, stand.case.fact("nature")) == ("AIS beacon active", nature)
    stand.see().wait(60).hear(beacon(mmsi, lat=36.95) * 8)
    assert (stand.sounding, stand.case.fact("position")[:9]) == (None, "36 57.00N")
    assert sum(entry.kind == "ais" for entry in stand.log) == 2


def test_a_beacons_first_position_is_news_however_soon_it_comes():
    assert Stand().hear(air.ais(air.DEVICE, status=14, lat=91, lon=181)).see().hear(beacon()).sounding


def test_a_beacon_test_is_logged_once_and_does_not_sound():
    stand = Stand().hear(beacon(status=15) * 8)
    assert (stand.sounding, stand.board.cases) == (None, {})
    assert [entry.text[:43] for entry in stand.log[1:]] == [f"AIS man-overboard device {air.DEVICE} test, 36"]
    assert stand.hear(beacon()).sounding


def test_no_range_hides_a_distress():
    assert Stand().hear(air.bare_fix() + air.alert(place="2450017000")).sounding


def test_gps_and_ais_chatter_is_not_an_event():
    assert (
        len(Stand().hear(air.fix() + air.ais(air.SHIP, lat=37, lon=-75) + air.ais_name(air.SHIP, "A")).log)
        == 1
    )


@pytest.mark.parametrize(
    "heard",
    [
        air.ais_name(air.VESSEL, "MARY ALICE") + air.alert(),
        air.alert() + air.ais_name(air.VESSEL, "MARY ALICE"),
    ],
)
def test_a_name_from_ais_is_added_whichever_comes_first(heard):
    stand = Stand().hear(heard)
    stand.restart()
    assert stand.case.fact("name") == "MARY ALICE"


def test_the_units_own_list_outranks_ais():
    stand = Stand(lists=({air.VESSEL: {"name": "Mary Alice II", "vessel": "40 ft trawler"}},))
    stand.hear(air.ais_name(air.VESSEL, "OLD NAME") + air.alert())
    assert (stand.case.fact("name"), stand.case.fact("vessel")) == ("Mary Alice II", "40 ft trawler")


def test_the_nearest_vessels_that_could_help_are_fresh_and_are_not_beacons_or_marks(monkeypatch):
    monkeypatch.setattr(vessels, "MOST_VESSELS", 5)
    stand = (
        Stand().hear(air.ais("366999098", lat=37, lon=-75) + air.ais("366999099", lat=37, lon=-75)).wait(600)
    )
    for mmsi, lat in (("366999091", 38), ("366999092", 37.1), ("993669001", 37), ("970999001", 37)):
        stand.hear(air.ais(mmsi, lat=lat, lon=-75, status=15))
    near = stand.watch.vessels.nearest(Position(37, -75), stand.now.steady, 10)
    assert [vessel.mmsi for vessel in near] == ["366999092", "366999091"]
    assert stand.watch.vessels.get("366999098") is None


@pytest.mark.parametrize("heard", [air.call(), air.call("08"), air.call("08", telecommand="18", channel="")])
def test_a_call_that_asks_for_an_answer_stays_listed_until_it_is_recorded(heard):
    stand = Stand("boat").hear(heard * 2).wait(86400)
    stand.restart()
    assert (len(stand.board.cases), stand.case.fact("place"), stand.sounding) == (1, "calls", None)
    assert not stand.do("answer").board.cases


def test_an_urgency_call_sounds_as_urgency_and_is_listened_to_for_three_minutes():
    stand = Stand().hear(air.call("10", to="16", channel="041250", end="S"))
    assert (stand.board.sounding(stand.now).level, stand.timers) == ("urgency", [60, 180])
    assert stand.case.fact("proposed") == " on 4125 kHz"


def test_a_call_that_wants_nothing_or_is_past_the_limit_is_only_logged(monkeypatch):
    monkeypatch.setattr(reception, "MOST_CASES_FOR_CALLS", 0)
    stand = Stand().hear(air.call("08", to="16", end="S") + air.call() + air.expansion(air.OTHER))
    assert not stand.board.cases
    assert [entry.kind for entry in stand.log[1:]] == ["dsc", "dsc", "unreadable"]


def test_distress_outranks_urgency_and_equipment():
    stand = Stand()
    stand.watch.raise_fault("port VHF", "Lost.", stand.now)
    stand.hear(air.call("10", to="16", end="S")).hear(air.alert())
    assert stand.sounding == "New distress"


def test_a_fault_is_logged_once_and_shown_until_cleared():
    stand = Stand()
    for _ in range(2):
        stand.watch.raise_fault("port VHF", "Lost.", stand.now)
    assert stand.see().board.faults == {"port VHF": "Lost."}
    stand.watch.clear_fault("port VHF", "Back.", stand.now)
    assert [entry.text for entry in stand.wait(0).log if entry.kind == "fault"] == ["Lost.", "Back."]


def test_the_alarm_test_sounds_as_a_distress_would():
    stand = Stand()
    stand.act(AlarmTested())
    assert stand.board.sounding(stand.now).level == "distress"


def test_a_radios_own_alarm_is_shown_and_logged_on_change_only():
    stand = Stand().hear(radio_alarm() * 3)
    assert (stand.board.radio_alarms, stand.sounding) == ({"vhf 007": "Antenna fault"}, None)
    stand.hear(radio_alarm(condition="V") * 3)
    assert (stand.board.radio_alarms, len(stand.log)) == ({}, 3)


def test_radio_alarms_are_bounded():
    stand = Stand().hear(b"".join(radio_alarm(number=n) for n in range(200)))
    assert len(stand.board.radio_alarms) == radio_alarms.MOST_SHOWN


def test_a_radios_distress_alarm_sounds_unless_its_dsc_sentence_already_does():
    distress = radio_alarm("DISTRESS CALL RECEIVED")
    assert "Read its display" in Stand().hear(distress).sounding
    assert list(Stand().hear(distress + air.alert()).board.alarms) == ["case 1"]
    assert list(Stand().hear(air.alert() + distress).board.alarms) == ["case 1"]


def test_a_call_on_one_radio_does_not_silence_the_distress_alarm_of_another():
    stand = Stand().hear(air.alert()).see().hear(radio_alarm("DISTRESS"), "mf").hear(air.alert())
    assert "Radio mf" in stand.sounding


def test_a_radios_distress_alarm_sounds_after_a_reboot_and_outlasts_a_restart_until_seen():
    stand = Stand().wait(9000).hear(air.alert()).see()
    stand.restart(60, reboot=True)
    stand.wait(0).see().hear(radio_alarm("DISTRESS")).hear(air.call(end="S"))
    stand.restart()
    assert "Read its display" in stand.sounding
    stand.see().restart()
    assert stand.sounding is None


def test_a_beacon_on_the_same_multiplexer_does_not_silence_a_radios_distress_alarm():
    beacon = air.ais("970999001", status=14, lat=36.9, lon=-75.7)
    stand = Stand().hear(beacon).hear(radio_alarm("DISTRESS")).wait(31).hear(beacon)
    assert "radio vhf" in stand.board.alarms


def test_new_words_under_an_active_alarms_number_are_news_once():
    alf = sentence("CTALF,2,1,0,120000,A,A,V,,3122,1,1,0,DSC RX")
    alf += sentence("CTALF,2,2,0,,,,,,3122,1,1,0,DISTRESS alert")
    stand = Stand().hear(alf)
    assert "DSC RX: DISTRESS alert" in stand.sounding
    assert stand.see().hear(alf).sounding is None


def test_navtex_subject_d_sounds_until_seen_even_across_a_restart_and_not_for_a_repeat():
    message = air.navtex("ND05", "SAILING VESSEL OVERDUE. KEEP A SHARP LOOKOUT.")
    stand = Stand().hear(message + air.navtex(), "navtex")
    stand.restart()
    assert list(stand.board.alarms) == ["navtex 1"]
    stand.see().hear(message, "navtex").restart()
    assert (stand.sounding, stand.board.notices[1].copies) == (None, 2)


def test_a_call_for_help_under_another_subject_sounds_and_so_does_a_tsunami():
    stand = Stand().hear(air.navtex("NA05", "MAN OVERBOARD FROM M/V QUILLON."), "navtex")
    assert stand.sounding == "NAVTEX search and rescue message NA05"
    stand.see().hear(air.navtex("NB00", "TSUNAMI WARNING."), "navtex").restart()
    assert stand.sounding == "NAVTEX vital warning NB00"


def test_the_inbox_survives_a_restart_with_its_marks_and_without_what_has_left_it(monkeypatch):
    monkeypatch.setattr(inbox, "MAX_NOTICES", 2)
    stand = Stand().hear(air.navtex("NA01"), "navtex")
    stand.act(NoticeMarked(1, "pinned"))
    stand.hear(air.navtex("NA02") + air.navtex("NA03") + b"END OF A LOST WARNING\r\nNNNN\r\n", "navtex")
    before = dict(stand.board.notices)
    stand.restart()
    assert stand.board.notices == before
    assert list(before) == [1, 4]


def test_a_warning_around_own_ship_sounds_once_and_outlasts_a_full_inbox(monkeypatch):
    monkeypatch.setattr(inbox, "MAX_NOTICES", 2)
    firing = air.navtex("NA01", "FIRING WITHIN 5 MILES OF 36-55.0N 075-44.0W.")
    stand = Stand().hear(air.bare_fix() + firing, "navtex")
    assert stand.sounding == "You are inside the area of NAVTEX NA01. Read it."
    stand.see().hear(firing + air.navtex("NA02") + air.navtex("NA03"), "navtex")
    assert (list(stand.board.notices), stand.sounding) == ([1, 3], None)


def test_an_echo_that_differs_from_what_was_sent_sounds():
    stand = Stand()
    stand.act(NavtexSent("NA47", air.navtex().decode().replace("\r", "")))
    assert stand.hear(air.navtex(), "navtex").log[-1].text.endswith("matches what was sent.")
    assert "DIFFERS" in stand.hear(air.navtex().replace(b"36-57", b"36-58"), "navtex").sounding


def test_a_sent_navtex_counts_its_serial_except_00_and_is_matched_with_its_echo():
    stand = Stand()
    for identity in ("NA07", "NA00"):
        stand.act(NavtexSent(identity, air.navtex(identity).decode().replace("\r", "")))
    stand.restart()
    stand.hear(air.navtex("NA07"), "navtex")
    assert (stand.board.state("navtex serial A"), stand.board.notices[1].echo) == ("07", "matched")


def test_entries_carry_own_position_only_while_it_is_fresh_and_never_when_late():
    stand = Stand().hear(air.fix() + air.bare_fix())
    stand.act(Note("now"))
    stand.act(Note("earlier", time=air.NOON - 900, late=True))
    stand.wait(60).act(Note("no fix"))
    now, late, stale = (entry for entry in stand.log if entry.kind == "note")
    assert (str(now.position), late.position, stale.position) == ("36 55.00N 075 45.00W", None, None)
    assert (late.time, late.at.utc) == (air.NOON - 900, air.NOON)


def test_speed_outlives_a_sentence_that_does_not_carry_it():
    stand = Stand().hear(air.fix("115959")).hear(air.bare_fix())
    assert stand.watch.navigator.own(stand.now).knots == 12


@pytest.mark.parametrize(
    "stand",
    [
        lambda: Stand().hear(air.fix()),
        lambda: Stand().hear(air.fix(status="V")),
        lambda: Stand(port=(Port("vhf", "/dev/0", "gps"),)),
    ],
)
def test_a_lost_position_is_shown_sounded_and_logged(stand):
    stand = stand()
    assert not stand.wait(59).sounding
    assert stand.wait(1).sounding.startswith("No GPS fix since 12:00:00Z")
    assert stand.hear(air.fix("120100")).wait(0).log[-1].text == "GPS has a fix again."


def test_a_unit_with_no_gps_is_not_nagged_and_may_type_its_position():
    stand = Stand("boat")
    stand.act(StateSet("own position", "36.858, -75.7"))
    stand.wait(3599).restart()
    assert (stand.watch.navigator.position(stand.now).lon, stand.sounding) == (-75.7, None)
    assert stand.wait(1).watch.navigator.position(stand.now) is None
    stand.act(StateSet("own position", ""))
    assert stand.watch.navigator.own(stand.now) is None


def test_a_shore_units_position_never_goes_stale():
    stand = Stand(unit=Unit("Station", "shore", position="36 55N 76 00W"))
    assert stand.watch.navigator.position(replace(stand.now, boot="later")).lon == -76
