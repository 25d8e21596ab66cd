from dataclasses import replace

from cgwatch.events.actions import CasesMerged, MergeUndone, StepUndone
from cgwatch.paperwork.undoings import undoings_among
from tests.air import OTHER, alert
from tests.watch.stand import Stand


def test_an_undoing_strikes_out_its_own_step_among_those_of_incidents_that_once_shared_a_card():
    stand = Stand().hear(alert()).wait(10).hear(alert(OTHER))
    stand.act(CasesMerged(2, 1))
    stand.act(MergeUndone(2, 1))
    stand.do("tell", number=1).wait(10).do("tell", number=2).wait(10).act(StepUndone(1, "tell"))
    entries = [replace(entry, id=number) for number, entry in enumerate(stand.log)]
    assert [entries[number].case for number in undoings_among(entries)] == [1]
