"""Whatever the system clock and GPS say, countdowns stay true and doubt is shown."""

import pytest

from cgwatch import zulu
from cgwatch.events.actions import Note, StateSet
from tests import air


async def test_a_reboot_onto_a_clock_that_gps_had_overruled_does_not_stretch_a_countdown(rig):
    await rig.start(gps=True)
    for _ in range(6):
        await rig.hear(air.fix(f"{zulu.calendar(rig.machine.utc + 200):%H%M%S}"), "GPS")
        rig.wait(1)
    await rig.hear(air.alert())
    await rig.log()
    await rig.crash()
    rig.machine.reboot(rig.machine.utc + 230)
    await rig.restart()
    assert (await rig.status())["incidents"][0]["timers"][0]["remaining"] <= 70


@pytest.mark.parametrize("jump", [86400, -86400])
async def test_a_wall_clock_jump_changes_no_countdown_and_marks_entries_doubtful(rig, jump):
    await rig.start(role="boat")
    await rig.hear(air.alert())
    rig.machine.utc += jump
    rig.wait(10)
    await rig.ask(Note("in doubt"))
    await rig.ask(StateSet("clock checked against", "a time tick"))
    await rig.ask(Note("trusted"))
    rig.wait(0)
    assert (await rig.status())["incidents"][0]["timers"][0]["remaining"] == 290
    assert [entry.at.doubtful for entry in await rig.log(kinds=("note",))] == [True, False]
    assert "confirmed by a time tick" in await rig.story()


async def test_a_step_made_by_a_time_server_is_logged_but_not_doubted(rig):
    await rig.start()
    rig.machine.utc, rig.machine.synchronised = air.NOON + 90, True
    rig.wait(0)
    assert ("jumped forward by 1 min" in await rig.story(), rig.board.faults) == (True, {})


async def test_a_suspend_is_a_gap_in_the_watch_and_the_countdown_runs_through_it(rig):
    await rig.start()
    await rig.hear(air.alert())
    rig.machine.asleep += 400
    rig.wait(400)
    assert "Gap in the watch: the machine slept for 6 min" in await rig.story()
    assert (await rig.status())["incidents"][0]["timers"][0]["remaining"] == -100


@pytest.mark.parametrize(("time_server", "elapsed", "remaining"), [(True, 120, 180), (False, None, 0)])
async def test_after_a_reboot_the_countdown_is_true_or_else_due(rig, time_server, elapsed, remaining):
    await rig.start()
    await rig.hear(air.alert())
    await rig.crash()
    rig.machine.synchronised = time_server
    rig.machine.reboot(air.NOON + 120)
    await rig.restart()
    (incident,) = (await rig.status())["incidents"]
    assert (incident["elapsed"], incident["timers"][0]["remaining"]) == (elapsed, remaining)
    async with rig.console() as screen:
        assert ("time unknown" in await screen.read()) == (not time_server)


async def give_gps_time(rig, date="201226"):
    for second in range(4):
        await rig.hear(air.fix(f"13000{second}", date))
        rig.wait(1)


async def test_a_pi_that_boots_with_a_stale_date_doubts_it_until_gps_is_trusted(rig):
    await rig.start()
    await rig.stop()
    rig.machine.reboot(air.NOON - 5 * 86400)
    await rig.restart()
    assert "in the past" in rig.board.faults["clock"]
    await give_gps_time(rig)
    await rig.ask(Note("now"))
    log = await rig.log()
    assert (log[2].at.doubtful, log[-1].at.doubtful, log[-1].time) == (True, False, air.NOON + 3604)
    assert "GPS is trusted" in await rig.story()


async def test_a_synchronised_clock_is_trusted_over_gps_with_a_warning(rig):
    rig.machine.synchronised = True
    await rig.start()
    await give_gps_time(rig)
    assert "GPS time is 1 h 00 min ahead of the clock. The system clock is trusted" in rig.sounding
    assert rig.station.clock.now().utc == air.NOON + 4


async def test_a_gps_that_leaps_is_not_trusted_over_a_clock_that_it_agreed_with(rig):
    rig.machine.utc += 3600
    await rig.start()
    await give_gps_time(rig)
    await give_gps_time(rig, "211226")
    assert "GPS is the likelier to be wrong" in await rig.story()
    assert rig.station.clock.now().utc == air.NOON + 3608


async def test_a_gps_whose_time_is_frozen_is_not_trusted(rig):
    await rig.start()
    for _ in range(10):
        await rig.hear(air.fix("130000"))
        rig.wait(1)
    assert "until GPS proves steady" in rig.board.faults["clock"]
    assert rig.station.clock.now().utc == air.NOON + 10


@pytest.mark.parametrize(
    ("date", "says", "utc"), [("060507", "week rollover", 3604), ("010113", "impossible date", 4)]
)
async def test_a_gps_date_from_the_past_is_corrected_only_if_it_is_a_rollover(rig, date, says, utc):
    await rig.start()
    await give_gps_time(rig, date)
    assert (await rig.story()).count(says) == 1
    assert rig.station.clock.now().utc == air.NOON + utc
