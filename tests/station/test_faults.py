"""In each of these the watch goes on, the crew is told, and the log says what happened."""

import asyncio
import grp
import json
import os
import random
import shutil
import socket
import sqlite3
import stat
from contextlib import closing

import pytest
import serial

from cgwatch import zulu
from cgwatch.events.actions import AlarmTested, Note, Seen, StateSet, StepDone
from cgwatch.link.address import AlreadyRunning, run_folder, socket_path
from cgwatch.link.messages import Ask, Done, Refusal, Request, encode
from cgwatch.log.verify import verify
from cgwatch.station.station import Station
from cgwatch.watch.watch import Watch
from cgwatch.wire import decoder
from tests import air
from tests.rig import until


async def status(rig):
    return json.loads((await rig.ask(Ask("status"))).text)


async def test_a_port_missing_at_start_unplugged_and_replugged(rig):
    rig.cables["VHF"].unplug()
    await rig.start()
    assert (await status(rig))["ports"][0] == {"name": "VHF", "state": "lost"}
    for _ in range(2):
        await until(lambda: "Port VHF lost" in rig.sounding)
        rig.cables["VHF"].plug_in()
        await until(lambda: not rig.board.faults)
        await rig.hear(air.call("08", end="S"))
        rig.cables["VHF"].unplug()
    story = await rig.story()
    assert (story.count("receiving again"), story.count("DSC safety")) == (2, 2)
    assert [case.fact("details") for case in rig.board.cases.values()] == ["Port VHF failed."]


async def test_half_an_alert_is_not_lost_with_its_port(rig):
    await rig.start()
    await rig.hear(air.alert()[:30])
    rig.cables["VHF"].unplug()
    await until(lambda: rig.sounding == "New distress")


async def test_a_port_held_by_another_program(rig):
    with serial.Serial(str(rig.cables["VHF"].name), exclusive=True):
        await rig.start()
        assert "another program" in rig.sounding
    await until(lambda: not rig.board.faults)


async def test_a_port_that_chatters_is_missed_when_silent_and_a_dsc_port_is_not(rig):
    await rig.start()
    await rig.hear(air.call("08", end="S"), "MF")
    for _ in range(10):
        await rig.hear(air.bare_fix())
        rig.wait(1)
    rig.wait(30)
    assert list(rig.board.faults) == ["port VHF"]
    assert "silent" in rig.sounding
    await rig.hear(air.bare_fix())
    assert not rig.board.faults


async def test_a_tcp_source_that_hangs_is_connected_to_afresh(rig):
    connections = []
    async with await asyncio.start_server(
        lambda _, writer: connections.append(writer), "127.0.0.1", 0
    ) as server:
        device = f"tcp://127.0.0.1:{server.sockets[0].getsockname()[1]}"
        await rig.start(ports={"VHF": {"device": device, "silence_limit": 20}})
        await until(lambda: connections and rig.station.listeners[0].reader._pump)
        rig.wait(21)
        await until(lambda: len(connections) == 2)
        assert "silent" in rig.sounding
        connections[1].write(air.alert())
        await until(lambda: rig.sounding == "New distress")
        assert not rig.board.faults
        for writer in connections:
            writer.close()


async def test_an_alert_is_found_in_noise_and_in_a_line_that_never_ends(rig):
    await rig.start()
    await rig.hear(random.Random(1).randbytes(50_000) + air.alert() + b"A" * 200_000 + air.alert(air.OTHER))
    assert {one["casualty"] for one in (await status(rig))["incidents"]} == {air.VESSEL, air.OTHER}


async def test_a_storm_of_a_thousand_alerts_drops_none_and_leaves_the_console_usable(rig):
    await rig.start()
    async with rig.console() as screen:
        await rig.hear(b"".join(air.alert(str(366_000_000 + n)) for n in range(1000)))
        assert "1000 open" in await screen.read()
        await screen.press(" ", "n", *"storm", "enter")
    assert len(await rig.log(kinds=("dsc",))) == len((await status(rig))["incidents"]) == 1000
    assert await rig.story(kinds=("note",)) == "storm"


async def test_with_the_log_locked_alerts_show_and_sound_and_are_written_in_order_later(rig):
    await rig.start()
    await rig.log()
    async with rig.console() as screen:
        with closing(sqlite3.connect(rig.config.log.path, isolation_level=None)) as other:
            other.execute("BEGIN IMMEDIATE")
            await rig.hear(air.alert())
            assert rig.sounding == "New distress"
            await until(lambda: "log" in rig.board.faults)
            shown = await screen.press(" ", "enter")
            for sight in ("NOT LOGGING", "366999011", "not yet written to the log"):
                assert sight in shown
            assert "DSC distress alert" not in shown
        kinds = [entry.kind for entry in await rig.log()]
        assert "NOT LOGGING" not in (await screen.read()).split("─ Log ─")[0]
    assert kinds[:5] == ["station", "dsc", "fault", "seen", "step"]


async def test_a_log_deleted_while_open_loses_nothing(rig):
    await rig.start()
    await rig.hear(air.alert())
    await rig.log()
    for path in rig.folder.glob("radio-log.db*"):
        path.unlink()
    await rig.ask(Note("afterwards"))
    story = await rig.story()
    assert ("distress alert" in story, "afterwards" in story, "deleted" in story) == (True,) * 3
    assert not verify(rig.config.log.path).fault


async def test_open_incidents_are_carried_into_the_log_that_replaces_a_damaged_one(rig):
    await rig.start()
    await rig.hear(air.alert(place=air.NOWHERE) + air.alert())
    await rig.log()
    rig.wait(100)
    for path in rig.folder.glob("radio-log.db*"):
        if not path.name.endswith("-shm"):
            with path.open("r+b") as file:
                file.seek(100 if path.suffix == ".db" else 0)
                file.write(b"\xa5" * (path.stat().st_size - 100))
    with closing(sqlite3.connect(rig.config.log.path)) as other, pytest.raises(sqlite3.DatabaseError):
        other.execute("SELECT * FROM entry").fetchall()
    for _ in range(40):
        await rig.ask(Note("x" * 9000))
        if "log news" in str(rig.board.alarms):
            break
    assert "Carried over" in await rig.story()
    await rig.stop()
    await rig.restart()
    assert (await status(rig))["incidents"][0]["timers"] == [{"seconds": 300, "remaining": 200}]
    assert "36 51N 075 41W" in [str(case.position) for case in rig.board.cases.values()]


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
    assert (await status(rig))["incidents"][0]["timers"][0]["remaining"] <= 70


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
    assert (await status(rig))["incidents"][0]["timers"][0]["remaining"] == 290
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
    assert (await status(rig))["incidents"][0]["timers"][0]["remaining"] == -100


@pytest.mark.parametrize(("time_server", "elapsed", "remaining"), [(True, 120, 180), (False, None, 0)])
async def test_after_a_reboot_the_countdown_is_true_or_else_due(rig, time_server, elapsed, remaining):
    await rig.start()
    await rig.hear(air.alert())
    await rig.crash()
    rig.machine.synchronised = time_server
    rig.machine.reboot(air.NOON + 120)
    await rig.restart()
    (incident,) = (await status(rig))["incidents"]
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


async def test_a_udp_stream_cut_anywhere_gives_one_whole_alert(rig):
    with socket.socket(type=socket.SOCK_DGRAM) as probe:
        probe.bind(("127.0.0.1", 0))
        address = probe.getsockname()
    await rig.start(ports={"VHF": {"device": f"udp://127.0.0.1:{address[1]}"}})
    await until(lambda: rig.station.listeners[0].reader._pump)
    with socket.socket(type=socket.SOCK_DGRAM) as source:
        for piece in (air.alert()[:20], air.alert()[20:]):
            source.sendto(piece, address)
    await until(lambda: rig.sounding)
    assert [(one["casualty"], one["verified"]) for one in (await status(rig))["incidents"]] == [
        (air.VESSEL, True)
    ]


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


async def test_a_stalled_console_holds_up_nothing_and_costs_no_memory(rig):
    await rig.start()
    with socket.socket(socket.AF_UNIX) as stalled:
        stalled.connect(str(socket_path(rig.config.log.path)))
        stalled.sendall(encode(Request(1, Ask("attach"))))
        for n in range(300):
            await rig.hear(air.alert(str(366_000_000 + n % 100)))
        assert max(one.transport.get_write_buffer_size() for one in rig.station._server._consoles) < 200_000
        assert len((await status(rig))["incidents"]) == 100


@pytest.mark.parametrize(
    "rubbish",
    [
        b"\xff\x00\n",
        b"[]\n",
        b"[" * 100_000 + b"\n",
        b"x" * 300_000,
        b'{"type":"Request","id":1,"body":{"type":"Note","text":[]}}\n',
    ],
    ids=range(5),
)
async def test_rubbish_on_the_socket_ends_only_that_connection(rig, rubbish):
    await rig.start()
    reader, writer = await asyncio.open_unix_connection(socket_path(rig.config.log.path))
    writer.write(rubbish)
    async with asyncio.timeout(10):
        await asyncio.gather(reader.read(), return_exceptions=True)
    writer.close()
    assert await rig.ask(Note("still here")) == Done()
    assert not rig.sounding


async def test_only_the_owner_or_the_configured_group_can_open_the_socket(rig):
    def modes():
        log = rig.config.log.path
        return [stat.S_IMODE(path.stat().st_mode) for path in (run_folder(log), socket_path(log))]

    await rig.start()
    assert modes() == [0o700, 0o600]
    await rig.stop()
    await rig.start(console={"group": grp.getgrgid(os.getgid()).gr_name})
    assert modes() == [0o750, 0o660]


async def test_a_second_station_on_the_same_log_is_refused_and_the_first_unharmed(rig):
    await rig.start()
    with pytest.raises(AlreadyRunning):
        await Station(rig.config).run()
    assert await rig.ask(Note("still here")) == Done()


async def test_a_socket_swept_out_of_tmp_comes_back(rig):
    await rig.start()
    shutil.rmtree(run_folder(rig.config.log.path))
    await until(socket_path(rig.config.log.path).exists)
    assert await rig.ask(Note("still here")) == Done()
    with pytest.raises(AlreadyRunning):
        await Station(rig.config).run()


async def test_of_two_operators_doing_one_step_at_once_one_is_told(rig):
    await rig.start()
    await rig.hear(air.alert())
    answers = await asyncio.gather(rig.ask(StepDone(1, "tell")), rig.ask(StepDone(1, "tell")))
    assert sorted(type(answer).__name__ for answer in answers) == ["Done", "Refusal"]


async def test_the_alarm_command_gets_the_facts_as_text_and_is_ended_when_seen(rig):
    told = rig.folder / "told"
    await rig.start(alarm={"command": ["sh", "-c", f'echo "$$ $CGWATCH_TEXT" > {told}; exec sleep 60']})
    await rig.hear(air.ais_name(air.VESSEL, "$(ID); X") + air.alert())
    pid, _, text = (await until(lambda: told.exists() and told.read_text())).partition(" ")
    assert text == "MAYDAY SINKING 366999011 $(ID); X: New distress\n"
    await rig.ask(Seen("case 1", rig.board.alarms["case 1"].since))
    await until(lambda: not os.path.exists(f"/proc/{pid}"))  # noqa: PTH110


@pytest.mark.parametrize("command", [["/no/such/siren"], ["sleep", "60"]])
async def test_an_alarm_command_that_is_missing_or_hangs_is_a_fault(rig, command):
    await rig.start(alarm={"command": command, "time_limit": 1})
    await rig.ask(AlarmTested())
    await until(lambda: "alarm command" in rig.board.faults)
    assert rig.board.faults["alarm command"] in await rig.story()


async def test_a_bug_in_a_decoder_is_reported_and_takes_no_alert_with_it(rig, monkeypatch):
    monkeypatch.setattr(decoder, "read_alr", lambda _: 1 / 0)
    await rig.start()
    await rig.hear(air.sentence("CVALR,,001,A,V,x") + air.alert())
    assert rig.sounding == "New distress"
    assert "A fault in the decoder of port VHF (ZeroDivisionError" in await rig.story()


async def test_a_bug_in_the_watch_is_reported_and_the_next_alert_is_heard(rig, monkeypatch):
    await rig.start()
    with monkeypatch.context() as patch:
        for method in ("hear", "tick", "act"):
            patch.setattr(Watch, method, lambda *_: 1 / 0)
        await rig.hear(air.alert(air.OTHER))
        rig.wait(1)
        assert isinstance(await rig.ask(Note("x")), Refusal)
    await rig.hear(air.alert())
    story = await rig.story()
    assert (story.count("A fault in"), rig.sounding) == (3, "New distress")
    assert (await rig.log(kinds=("unreadable",)))[0].raw.strip() == air.alert(air.OTHER).strip()


async def test_a_task_that_dies_is_restarted(rig):
    await rig.start()
    rig.station.listeners[0].reader._pump.end(RuntimeError("a bug"))
    await until(lambda: "A fault in port VHF" in rig.sounding)
    await until(lambda: rig.station.listeners[0].reader._pump)
    await rig.hear(air.alert())
    assert rig.sounding == "New distress"


async def test_a_broken_list_is_reported_and_its_good_rows_used(rig):
    (rig.folder / "vessels.csv").write_text(f"mmsi,name\nabc,Bad\n{air.VESSEL},Mary Alice\n")
    await rig.start(lists={"vessels": "vessels.csv", "crew": "missing.csv"})
    await rig.hear(air.alert())
    assert (await status(rig))["incidents"][0]["name"] == "Mary Alice"
    assert (await rig.story()).count("was not read in full") == 2


async def test_daily_backups_are_made_and_a_missing_stick_is_a_fault(rig):
    await rig.start(log={"backup_folder": "stick"})
    await until(lambda: "backup" in rig.board.faults)
    await rig.stop()
    (rig.folder / "stick").mkdir()
    await rig.restart()
    await until(lambda: list((rig.folder / "stick").glob("*.db")))
    assert not verify(next((rig.folder / "stick").glob("*.db"))).fault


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
