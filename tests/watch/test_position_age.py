"""Own position is used only while it is fresh, and its loss is a fault."""

from dataclasses import replace

import pytest

from cgwatch.config.settings import Port, Unit
from cgwatch.events.actions import Note, StateSet
from tests import air
from tests.watch.stand import Stand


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
