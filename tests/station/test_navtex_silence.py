import pytest

from tests import air
from tests.rig import until

HOUR = 3600
WARNING = "No NAVTEX on port NAVTEX for 8 hours"


def is_warned(rig):
    return any(WARNING in fault for fault in rig.board.faults.values())


async def test_a_receiver_that_stops_delivering_is_shown_and_logged_but_not_sounded(rig):
    await rig.start()
    await rig.hear(air.navtex(), "NAVTEX")
    rig.wait(8 * HOUR - 1)
    await rig.hear(b"\x00noise\r\n", "NAVTEX")
    assert not is_warned(rig)
    rig.wait(1)
    assert is_warned(rig) and WARNING in await rig.story()
    assert not [alarm for alarm in rig.board.alarms.values() if "NAVTEX" in alarm.text]
    assert rig.station._pulse().ports["NAVTEX"] == "silent"

    await rig.hear(air.navtex(), "NAVTEX")
    rig.wait(1)
    assert not is_warned(rig) and "coming in on port NAVTEX again" in await rig.story()


@pytest.mark.parametrize(("setting", "heard"), [({}, b"\r\n"), ({"silence_limit": 0}, air.navtex())])
async def test_a_port_that_never_delivered_or_is_set_never_to_alarm_is_left_in_peace(rig, setting, heard):
    await rig.start(ports={"NAVTEX": setting})
    await rig.hear(heard, "NAVTEX")
    rig.wait(48 * HOUR)
    assert not is_warned(rig)


async def test_hours_on_watch_add_up_across_restarts_and_hours_switched_off_do_not(rig):
    await rig.start()
    await rig.hear(air.navtex(), "NAVTEX")
    for _ in range(2):
        rig.wait(3 * HOUR)
        await rig.stop()
        rig.machine.reboot(rig.machine.utc + 20 * HOUR)
        await rig.restart()
    await until(lambda: rig.station._navtex.warnings(rig.station.clock.now()))  # the log has been read
    rig.wait(2 * HOUR - 1)
    assert not is_warned(rig)
    rig.wait(1)
    assert is_warned(rig)
