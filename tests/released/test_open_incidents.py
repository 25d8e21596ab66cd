"""Logs that release 1.0.0 left with incidents of every kind open: see write_logs.py."""

import gzip
import json

import pytest

from tests.released.write_logs import HERE, OVERRIDES, PORTS, UNITS, shown


@pytest.mark.parametrize("unit", UNITS)
async def test_they_open_with_the_same_incidents_steps_and_clocks(rig, unit):
    released = json.loads((HERE / f"{unit}.json").read_text())
    (rig.folder / "radio-log.db").write_bytes(gzip.decompress((HERE / f"{unit}.db.gz").read_bytes()))
    (rig.folder / "ours.toml").write_text(OVERRIDES)
    rig.machine.advance(released.pop("seconds"))
    await rig.start(ports=PORTS, **UNITS[unit])
    assert shown(rig.board, rig.station.clock.now()) == released
