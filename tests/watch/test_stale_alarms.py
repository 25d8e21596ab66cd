"""An alarm never tells the crew to do what has been done."""

import pytest

from cgwatch.events.actions import AnswerRecorded, CasesMerged, MergeUndone, StateSet
from tests.air import FIRE, OTHER, acknowledgement, alert
from tests.watch.stand import Stand

ANSWERS = {
    "the step": lambda stand: stand.do("acknowledge", "contact made"),
    "recorded": lambda stand: stand.act(AnswerRecorded(1, "shore")),
    "by radio": lambda stand: stand.hear(acknowledgement(nature="07")),
}


@pytest.mark.parametrize("answer", ANSWERS.values(), ids=ANSWERS)
def test_an_answer_withdraws_the_alarm_that_asked_for_it(answer):
    stand = Stand().hear(alert()).see().wait(301)
    assert "hold is over" in stand.sounding
    answer(stand)
    assert stand.sounding is None
    stand.restart()
    assert "case 1" not in stand.board.alarms


@pytest.mark.parametrize("answer", ANSWERS.values(), ids=ANSWERS)
def test_the_unseen_news_that_it_covered_comes_back(answer):
    stand = Stand().hear(alert()).see().hear(alert(nature=FIRE)).wait(301)
    answer(stand)
    assert stand.sounding == "Nature is now fire"


def test_another_step_leaves_it_sounding():
    assert "hold is over" in Stand().hear(alert()).see().wait(301).do("tell").sounding


def test_it_goes_with_its_own_incident_when_a_merge_is_undone():
    stand = Stand().hear(alert(OTHER)).wait(100).hear(alert())
    stand.act(CasesMerged(1, 2))
    stand.see().wait(201).act(MergeUndone(1, 2))
    assert list(stand.board.alarms) == ["case 1"]


def test_it_can_still_be_withdrawn_after_a_merge():
    stand = Stand().hear(alert(OTHER)).wait(100).hear(alert()).see().wait(201)
    stand.act(CasesMerged(1, 2))
    assert "hold is over" in stand.sounding
    assert stand.hear(acknowledgement(casualty=OTHER)).sounding is None


def test_a_switch_of_coverage_leaves_it_sounding():
    stand = Stand().hear(alert()).see().wait(301)
    stand.act(StateSet("coverage vhf", "no"))
    assert stand.sounding
