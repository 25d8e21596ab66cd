"""A broadcast says what is now known of the casualty that it was drafted for, and of no other."""

from datetime import UTC

import pytest

from cgwatch.events.actions import CasesMerged, FactsGiven, MergeUndone
from cgwatch.watch.procedure.script import script_facts
from tests.air import FIRE, OTHER, VESSEL, alert
from tests.watch.stand import Stand

TERN = (OTHER, "Tern", "36 53N 075 44W")


def said(stand):
    (umib,) = stand.all("umib")
    facts = script_facts(stand.config, UTC, umib, None, stand.now, stand.board.cases.get(umib.parent))
    return tuple(facts.get(name, "") for name in ("mmsi", "name", "position"))


def drafted(**facts):
    stand = Stand("shore")
    stand.open(heard="voice MAYDAY", **facts)
    return stand.do("draft-umib")


@pytest.mark.parametrize("is_merged_first", [True, False])
def test_it_keeps_to_its_own_vessel_through_a_merge_a_restart_and_an_undoing(is_merged_first):
    stand = Stand("shore").hear(alert()).wait(20).hear(alert(OTHER, FIRE, "1365307544"))
    stand.act(FactsGiven(1, {"name": "Wren"}))
    stand.act(FactsGiven(2, {"name": "Tern"}))
    stand.do("shore-vhf-acknowledge", "DSC sent, no contact", number=2)
    if is_merged_first:
        stand.act(CasesMerged(2, 1))
        stand.do("umib")
    else:
        stand.do("umib", number=2).act(CasesMerged(2, 1))
    stand.restart()
    assert said(stand) == TERN
    stand.act(MergeUndone(2, 1))
    assert said(stand) == TERN


def test_it_takes_corrections_and_keeps_them_when_the_incident_is_closed():
    stand = drafted(mmsi="366999017", name="Wren", position="36 40N 075 30W")
    stand.act(FactsGiven(1, {"mmsi": VESSEL, "name": "Raven", "position": "36 50N 075 30W"}))
    assert said(stand) == said(stand.close()) == (VESSEL, "Raven", "36 50N 075 30W")


def test_it_drops_what_is_withdrawn():
    stand = drafted(name="Wren", position="36 40N 075 30W")
    stand.act(FactsGiven(1, {"name": "", "position": ""}))
    assert said(stand) == ("", "", "")
