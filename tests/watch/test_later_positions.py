"""Which position stands when a later report repeats or contradicts an earlier one."""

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
