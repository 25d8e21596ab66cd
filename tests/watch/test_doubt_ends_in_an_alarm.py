"""What may be a new distress gets its own alarm and clock, however like an earlier one it looks."""

import pytest

from cgwatch import zulu
from cgwatch.events.actions import RepeatsQuieted
from tests import air
from tests.air import COAST, NOWHERE, OTHER, OWN, SHIP, acknowledgement, alert, damaged, relay
from tests.watch.stand import Stand
from tests.watch.test_beacons_and_texts import mob, text

ELSEWHERE = "1371007520"


def time_of(stand):
    return f"{zulu.calendar(stand.now.utc):%H%M}"


def kept_quiet():
    """Its first card is closed, and a repeat has opened another in silence."""
    stand = Stand().hear(alert()).see()
    stand.act(RepeatsQuieted(1, 240))
    stand.close("other", "stuck").wait(240).hear(alert()).wait(400)
    assert stand.board.cases and not stand.sounding
    return stand


@pytest.mark.parametrize("copy", [alert()[:30] + b"\r\n", damaged(alert(place=ELSEWHERE))])
def test_a_damaged_copy_does_not_silence_a_quiet_radios_changed_alert(copy):
    stand = kept_quiet().hear(copy).see().wait(240).see()
    stand.hear(alert(place=ELSEWHERE, time=time_of(stand)))
    assert stand.sounding and stand.countdown == 300


@pytest.mark.parametrize("call", [damaged(alert(nature=air.FIRE)), damaged(alert(place=ELSEWHERE)), relay()])
def test_anything_but_a_repeat_sounds_on_a_quiet_card(call):
    assert kept_quiet().hear(call).sounding


def test_a_cut_repeat_stays_quiet():
    assert not kept_quiet().hear(alert()[:30] + b"\r\n").sounding


@pytest.mark.parametrize("activated", ["124000", ""])
def test_a_tag_that_goes_off_again_is_a_new_person_in_the_water(activated):
    stand = Stand().hear(air.fix() + mob(place=",,,")).see().do("look").wait(60).hear(mob("V")).wait(2400)
    stand.hear(air.fix("124100", lat="3705.0000")).see().hear(mob(place=",,,", activated=activated))
    first, second = stand.all("incident")
    assert (first.position.lat, second.position.lat) == pytest.approx((36 + 55 / 60, 37 + 5 / 60))
    assert stand.sounding == "Man-overboard alarm" and second.task("look")
    assert not stand.see().wait(40).see().hear(mob(place=",,,", activated=activated)).sounding


def test_a_tag_that_was_only_out_of_range_keeps_its_card():
    assert len(Stand().hear(mob()).wait(900).hear(mob()).all("incident")) == 1


def test_an_alert_after_an_acknowledgement_and_a_relay_is_on_its_own_clock():
    stand = Stand().hear(acknowledgement()).wait(60).hear(relay(COAST)).wait(1200).see().hear(alert())
    assert stand.sounding and stand.case.task("acknowledge").wait.countdown(stand.now) == 300


def test_a_printed_acknowledgement_of_the_second_relay_leaves_the_first_to_be_answered():
    stand = Stand("shore").hear(relay(SHIP), "mf").wait(10).hear(relay(OTHER), "mf").do("later-relay:2")
    assert "first-relay:1" in stand.hear(air.relay_acknowledgement(OWN), "mf").agenda


def test_a_bare_relay_is_no_copy_of_one_that_was_answered_just_now():
    bare = relay(COAST, casualty="", place=NOWHERE)
    stand = Stand().hear(bare).wait(1800).see().do("answer-relay", "answered").wait(30).hear(bare)
    assert len(stand.all("incident")) == 2


def test_a_relayed_position_that_jumps_further_than_a_vessel_could_run_sounds():
    stand = Stand().hear(relay()).see().wait(120).see().hear(relay(place="1375107541", time="1201"))
    assert stand.sounding == "Another position is reported, far from the last"


def test_this_units_radio_alerting_again_long_after_is_a_new_incident():
    stand = Stand().hear(alert(OWN)).wait(270).hear(alert(OWN))
    assert len(stand.all("incident")) == 1
    assert stand.see().do("own-alert", "sent in error").wait(3600).see().hear(alert(OWN)).sounding
    assert len(stand.all("incident")) == 2


def test_two_relayed_texts_from_one_station_are_both_shown():
    texts = ["MAYDAY RELAY MV ANN SINKING", "MAYDAY RELAY SV BOB FIRE"]
    stand = Stand().hear(text(texts[0])).wait(20).hear(text(texts[1]))
    assert [case.picture.ais_text for case in stand.all("incident")] == texts
