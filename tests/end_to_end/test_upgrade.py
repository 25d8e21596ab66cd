"""During an upgrade, the old program and the new must each find the other's station."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from cgwatch.cli.setup.alarm_trial import try_alarm
from cgwatch.config.settings import AlarmOutput
from cgwatch.link.address import station_is_running
from tests.end_to_end.test_processes import eventually, unit  # noqa: F401
from tests.terminal import CGWATCH, ENVIRONMENT

# ruff: noqa: F811

RELEASED = "7ed0316"


@pytest.fixture(scope="module")
def released(tmp_path_factory):
    """The words that run cgwatch 1.0, unpacked from the project's history."""
    archive = subprocess.run(
        ["git", "archive", RELEASED, "cgwatch"], cwd=Path(__file__).parents[2], capture_output=True
    )
    if archive.returncode:
        pytest.skip(f"this copy of the project has no commit {RELEASED}")
    folder = tmp_path_factory.mktemp("released")
    subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
    return ["env", f"PYTHONPATH={folder}", sys.executable, "-P", "-m", "cgwatch"]


@pytest.mark.parametrize("station_is_old", [True, False])
async def test_each_finds_the_others_station_starts_no_second_and_can_stop_it(
    unit, released, tmp_path, station_is_old
):
    keeper, caller = (released, CGWATCH) if station_is_old else (CGWATCH, released)
    environment = ENVIRONMENT | {"XDG_RUNTIME_DIR": str(tmp_path)}

    def call(*words):
        command = [*caller, "--config", unit.config, *words]
        return subprocess.run(command, env=environment, capture_output=True, text=True, timeout=60)

    with subprocess.Popen([*keeper, "--config", unit.config, "station"], env=environment) as station:  # noqa: ASYNC220
        try:
            eventually(lambda: station_is_running(unit.log))
            assert json.loads(call("status", "--json").stdout)["pid"] == station.pid
            assert "already keeping" in call("station").stderr
            trial = await try_alarm(AlarmOutput(("true",)), unit.log)
            assert (trial.problem, "older" in trial.doubt) == (None, station_is_old)
            assert (call("stop").returncode, station.wait(30)) == (0, 0)
        finally:
            station.terminate()
