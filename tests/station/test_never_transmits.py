"""Nothing is ever written to a radio."""

from cgwatch.events.actions import StepDone
from cgwatch.link.messages import Ask, Done, Refusal
from tests import air


async def test_it_never_writes_to_a_radio_and_a_position_goes_only_to_the_plotter(rig):
    await rig.start(plotter={"device": str(rig.cables["GPS"].name)})
    await rig.hear(air.alert() + air.call() + air.navtex() + b"\x11\x13\x05?\r\n")
    for action in (StepDone(1, "acknowledge", answer="no contact"), StepDone(1, "dsc-acknowledge")):
        assert await rig.ask(action) == Done()
    assert isinstance(await rig.ask(Ask("stored", port="VHF")), Refusal)
    assert rig.cables["GPS"].written_to_it() == b""
    assert await rig.ask(Ask("plotter", 1)) == Done()
    await rig.stop()
    assert b"TLL,01,3651.0" in rig.cables["GPS"].written_to_it()
    assert [rig.cables[name].written_to_it() for name in ("VHF", "MF", "NAVTEX")] == [b""] * 3
