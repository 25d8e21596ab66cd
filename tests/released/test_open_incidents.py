"""Logs that release 1.0.0 left with incidents of every kind open: see write_logs.py."""

import gzip
import json

import pytest

from tests.released.write_logs import HERE, OVERRIDES, PORTS, UNITS, shown

# Each of these alerted one second after a voice MAYDAY on its card. The release timed the alert's steps from
# the voice call, and dropped the voice call's check sheet. Both were wrong.
BY_VOICE_THEN_DSC = ("366999134", "366999137")
SART, SART_WORDS = "970999001", "A SART marks a survival craft or a vessel in distress"


async def opened(rig, unit):
    released = json.loads((HERE / f"{unit}.json").read_text())
    (rig.folder / "radio-log.db").write_bytes(gzip.decompress((HERE / f"{unit}.db.gz").read_bytes()))
    (rig.folder / "ours.toml").write_text(OVERRIDES)
    rig.machine.advance(released.pop("seconds"))
    await rig.start(ports=PORTS, **UNITS[unit])
    return released, shown(rig.board, rig.station.clock.now())


@pytest.mark.parametrize("unit", UNITS)
async def test_they_open_with_the_same_incidents_steps_and_clocks(rig, unit):
    released, now = await opened(rig, unit)
    assert now.keys() == released.keys()
    for number, was in released.items():
        case = now[number]
        if was["status"]:
            case["status"] = {name: case["status"][name] for name in was["status"]}  # fields may be added
        if was["name"].endswith(SART):  # which the release took for one of this crew in the water
            for step in was["steps"]:
                step[0] = (
                    step[0].replace("It may be one of this crew", SART_WORDS).replace(" count heads,", "")
                )
        if was["name"].endswith(BY_VOICE_THEN_DSC):
            assert_only_corrected(was, case)
        else:
            assert case == was
    assert [alarm.text for alarm in rig.board.alarms.values() if alarm.case is None] == []


def assert_only_corrected(was, case):
    timers, steps = (
        (was["status"].pop("timers"), case["status"].pop("timers")),
        (was.pop("steps"), case.pop("steps")),
    )
    assert case == was
    for old, new in zip(*timers, strict=True):
        assert new == {**old, "remaining": old["remaining"] + (old["seconds"] != 15)}
    old_texts, new_texts = ([text for text, _ in listed] for listed in steps)
    assert [text for text in new_texts if not text.startswith("Get position")] == old_texts
