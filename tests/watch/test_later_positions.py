"""Which position stands when a later report repeats or contradicts an earlier one."""

import pytest

from cgwatch.events.actions import FactsGiven
from tests.air import COAST, alert, relay
from tests.watch.stand import Stand

ELSEWHERE = "1371007520"


def test_an_old_fix_repeated_does_not_undo_a_later_sighting():
    stand = Stand().hear(alert(time="0800") + relay(sender=COAST, place=ELSEWHERE, time="1158"))
    assert str(stand.hear(alert(time="0800")).case.position) == "37 10N 075 20W"
    stand.act(FactsGiven(1, {"position": "37 11N 075 21W"}))
    assert str(stand.hear(alert(time="0800")).case.position) == "37 11N 075 21W"
    assert str(stand.hear(alert(time="1159")).case.position) == "36 51N 075 41W"


def test_the_casualtys_latest_word_stands_whatever_its_clock_says():
    stand = Stand().hear(alert(time="1159") + alert(place=ELSEWHERE, time="0700"))
    assert str(stand.case.position) == "37 10N 075 20W"


def corrected(traffic):
    stand = Stand().hear(traffic).wait(100)
    stand.act(FactsGiven(1, {"position": "36 40N 075 20W"}))
    return stand.see()


def test_a_typed_position_corrects_every_place_that_the_radios_had_given():
    stand = corrected(alert() + relay(COAST, place="1365207541", time="1158"))
    assert str(stand.case.position) == "36 40N 075 20W"


@pytest.mark.parametrize("time", ["8888", "1201"])
@pytest.mark.parametrize(("place", "shown"), [("1364007520", "36 40N"), ("1363507520", "36 35N")])
def test_a_corrected_position_does_not_come_back_after_a_relay(place, shown, time):
    stand = corrected(alert()).wait(30).hear(relay(COAST, place=place, time=time))
    assert str(stand.case.position).startswith(shown)
    assert str(stand.wait(120).hear(alert(time="1204")).case.position).startswith(shown)


def test_the_vessels_own_first_fix_replaces_what_was_typed_over_a_relay_of_it():
    stand = corrected(relay(COAST)).wait(1200).hear(alert(time="1221"))
    assert str(stand.case.position) == "36 51N 075 41W"
