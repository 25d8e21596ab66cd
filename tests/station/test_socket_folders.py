"""Whatever has become of /tmp, the watch is kept, and by one station only."""

import asyncio
import os
import shutil
import socket
import tempfile
from contextlib import closing
from pathlib import Path

import pytest

from cgwatch.events.actions import Note
from cgwatch.link import address
from cgwatch.link.address import SOCKET, AlreadyRunning, LinkError, run_folder, station_is_running
from cgwatch.link.claim import Claim
from cgwatch.link.messages import Done
from cgwatch.station.station import Station
from tests import air
from tests.log.crew import NOBODY, ordinary_users_folder
from tests.rig import until

as_root = pytest.mark.skipif(os.geteuid() != 0, reason="only root can act as two accounts")


@pytest.fixture(autouse=True)
def machine(monkeypatch):
    """A /tmp and runtime folders of the test's own, with paths short enough for a socket."""
    with tempfile.TemporaryDirectory() as name:
        (root := Path(name)).chmod(0o755)
        (root / "tmp").mkdir()
        (root / "tmp").chmod(0o1777)
        monkeypatch.setattr(address, "ROOT", root / "tmp")
        monkeypatch.setattr(address, "SERVICE_ROOT", root / "service")
        monkeypatch.setenv("XDG_RUNTIME_DIR", str(root / "login"))
        monkeypatch.delenv("RUNTIME_DIRECTORY", raising=False)
        yield root


def listening_in(folder):
    listener = socket.socket(socket.AF_UNIX)
    listener.bind(str(folder / SOCKET))
    listener.listen()
    return listener


async def assert_it_is_the_one_station(rig):
    assert await rig.ask(Note("reached")) == Done()
    with pytest.raises(AlreadyRunning):
        await Station(rig.config).run()


@pytest.mark.parametrize("root", ["service", "login"])
async def test_a_runtime_folder_is_preferred_and_the_station_outlives_it(rig, machine, root):
    (machine / root).mkdir()
    await rig.start()
    folders = address.trusted_folders(rig.config.log.path)
    assert [folder.parent.name for folder in folders if (folder / SOCKET).is_socket()] == [root, "tmp"]
    shutil.rmtree(machine / root)
    await assert_it_is_the_one_station(rig)


async def test_a_runtime_folder_that_cannot_be_used_keeps_no_console_out_and_sounds_nothing(rig, machine):
    (machine / "login").mkdir()
    (machine / "login" / run_folder(rig.folder / "radio-log.db").name).touch()
    await rig.start()
    await assert_it_is_the_one_station(rig)
    assert not rig.sounding


@as_root
async def test_a_folder_of_another_accounts_is_left_alone_and_its_false_station_ignored(rig):
    (theirs := run_folder(rig.folder / "radio-log.db")).mkdir()
    os.chown(theirs, NOBODY, NOBODY)
    with listening_in(theirs):
        await rig.start(alarm={"command": ["cp", "{sound}", str(rig.folder / "played")]})
        await rig.hear(air.alert())
        await until((rig.folder / "played").exists)
        await assert_it_is_the_one_station(rig)
    assert (os.listdir(theirs), rig.board.faults) == ([SOCKET], {})  # noqa: PTH208


@pytest.mark.parametrize(
    "take", [Path.touch, lambda name: name.symlink_to(name.parent)], ids=["file", "link"]
)
async def test_a_name_taken_by_anything_else_costs_one_spare_folder(rig, take):
    take(run_folder(rig.folder / "radio-log.db"))
    await rig.start()
    await rig.stop()
    await rig.restart()
    await assert_it_is_the_one_station(rig)
    assert len(address.spare_folders(rig.config.log.path)) == 1


@as_root
def test_a_folder_left_by_sudo_stops_nothing_but_a_station_running_in_it_does(machine):
    (roots := run_folder(log := machine / "radio-log.db")).mkdir(mode=0o700)
    with listening_in(roots), ordinary_users_folder(), closing(Claim(log, "")) as claim:
        assert station_is_running(log)
        with pytest.raises(AlreadyRunning):
            claim.take()
    with ordinary_users_folder(), closing(Claim(log, "")) as claim:
        assert not station_is_running(log)
        claim.take()
        assert claim.folders == address.spare_folders(log) != []


@as_root
def test_a_group_that_the_user_is_not_in_keeps_out_only_that_group(machine):
    with ordinary_users_folder(), closing(Claim(machine / "radio-log.db", "daemon")) as claim:
        claim.take()
        assert "not in the [console] group 'daemon'" in claim.trouble
        assert [folder.stat().st_mode & 0o777 for folder in claim.folders] == [0o700]


async def test_with_no_folder_at_all_it_keeps_the_watch_sounds_and_opens_when_it_can(rig, machine, capsys):
    (machine / "tmp").rmdir()
    played = rig.folder / "played"
    await rig.start(alarm={"command": ["sh", "-c", f'cat "$CGWATCH_SOUND" > {played}.$CGWATCH_LEVEL']})
    await rig.hear(air.alert())
    await until(lambda: (sound := played.with_suffix(".distress")).exists() and b"WAVE" in sound.read_bytes())
    assert "No console can reach" in capsys.readouterr().err
    assert "DSC distress alert" in await rig.story()
    with pytest.raises(LinkError, match="is keeping the watch, but cannot be reached"):
        await rig.ask(Note("unheard"))
    with pytest.raises(AlreadyRunning):
        await asyncio.wait_for(Station(rig.config).run(), 20)

    (machine / "tmp").mkdir()
    await until(lambda: not rig.board.faults)
    await assert_it_is_the_one_station(rig)
