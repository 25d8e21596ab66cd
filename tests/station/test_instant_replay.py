import hashlib
import wave

import numpy as np
import pytest

from cgwatch.cli.main import main
from cgwatch.events.actions import CaseClosed, CaseOpened
from cgwatch.link.audio import PlayClip
from cgwatch.link.messages import Ask
from cgwatch.station.replay import shelf
from cgwatch.wire.nmea import sentence
from tests import ether
from tests.receivers import Receiver, is_running, program  # noqa: F401
from tests.rig import until

HISS = np.random.default_rng(1).normal(0, 0.002, 24_000)
MAYDAY = CaseOpened("incident", {"heard": "voice MAYDAY"})


def speech(seconds, hertz=300):
    times = np.arange(seconds * 8000) / 8000
    return np.concatenate([np.sin(2 * np.pi * hertz * times) * np.sin(2 * np.pi * times) ** 2, HISS])


def sound_in(path):
    with wave.open(str(path)) as sound:
        return sound.readframes(sound.getnframes())


async def recording(rig, **settings):
    receiver = Receiver(rig, "CH16", "voice", silence_limit=0)
    await rig.start(ports=receiver.ports, **settings)
    return receiver


async def kept(rig, count):
    rig.wait(0)
    await until(lambda: len([*rig.folder.glob("*/incident-*/*.wav")]) >= count)
    while len(entries := await rig.log(kinds=("recording",))) < count:
        pass
    return entries


async def test_one_key_lists_transmissions_and_plays_one_as_it_was_or_slowly(rig, program):  # noqa: F811
    copy = f"import shutil; os.rename(shutil.copy(sys.argv[-1], '{rig.folder}'), '{rig.folder}/played')"
    program("aplay", copy)
    receiver, played = await recording(rig), rig.folder / "played"
    await receiver.send(speech(4, hertz=500))
    await receiver.pause(120)
    await receiver.send(speech(2))
    async with rig.console() as screen:
        listed = await screen.press("i")
        assert " REC " in listed.splitlines()[0]
        assert listed.index("CH16    4 s  just now") < listed.index("CH16    6 s  2 min ago")
        await screen.press("down", "enter")
        await until(played.exists)
        plain = sound_in(played)
        assert ether.pcm(speech(4, hertz=500)).startswith(plain)
        played.unlink()
        await screen.press("s")
        await until(played.exists)
        slow = np.frombuffer(sound_in(played), "<i2")
        assert len(slow) == pytest.approx(len(plain) / 2 / 0.7, abs=1)
        assert np.abs(np.fft.rfft(slow)).argmax() * 8000 / len(slow) == pytest.approx(500, abs=3)
        rig.wait(1800 - 60)
        assert (await screen.read()).count("min ago") == 1
    assert [*rig.folder.glob("*recordings*")] == []


async def test_it_can_be_played_while_the_check_sheet_is_being_typed(rig):
    receiver = await recording(rig, replay={"command": ["no-such-player", "{sound}"]})
    await receiver.send(speech(2))
    async with rig.console() as screen:
        assert "Instant replay" in await screen.press("m", *"36 51", "f4")
        assert "Not played: no-such-player could not start" in await screen.press("enter")
        assert "36 51.5N 075 42.0W" in await screen.press("escape", *".5N 75 42W")


async def test_it_is_off_unless_configured(rig):
    await rig.start()
    async with rig.console() as screen:
        shown = await screen.press("i")
        assert ("Instant replay is off" in shown, " REC " in shown) == (True, False)


async def test_an_alarm_takes_the_loudspeaker_back(rig, program):  # noqa: F811
    runs = program("aplay", "time.sleep(99 * ('replay' in os.path.basename(sys.argv[-1])))")
    receiver = await recording(rig, alarm={"command": ["aplay", "{sound}"], "self_test": False})
    await receiver.send(speech(2))
    await rig.ask(PlayClip("CH16", 0))
    playing = await until(runs.read_text)
    await rig.hear(sentence(f"CDDSC,12,{ether.CASUALTY}0,12,05,00,{ether.PLACE},1200,,,S,"))
    await until(lambda: "distress" in runs.read_text())
    assert not is_running(playing)
    assert "The alarm has the loudspeaker" in (await rig.ask(PlayClip("CH16", 0))).reason
    assert "no longer held" in (await rig.ask(PlayClip("CH16", 999))).reason


async def test_steady_hiss_and_clicks_are_no_transmission(rig):
    receiver = await recording(rig)
    hiss = np.tile(HISS, 5)
    hiss[40_400] = 3
    await receiver.send(hiss)
    assert [clip.is_everything for clip in (await rig.ask(Ask("clips"))).clips] == [True]


async def test_a_voice_incident_keeps_what_came_before_and_after_unedited(rig, capsys):
    receiver, out = await recording(rig), rig.folder / "out"
    await receiver.send(speech(1, hertz=900))
    await receiver.pause(301)
    await receiver.send(speech(3))
    await rig.ask(MAYDAY)
    await kept(rig, 1)
    await receiver.send(speech(2, hertz=700))
    await rig.ask(CaseClosed(1, "assisted", "Towed in"))
    entries = await kept(rig, 2)
    await receiver.send(speech(1))
    await rig.stop()
    export = ["--config", str(rig.path), "log", "case", "1", "--audio", str(out)]
    main(export)
    package = capsys.readouterr().out
    files = sorted(out.iterdir())
    assert [sound_in(file) for file in files] == [ether.pcm(speech(3)), ether.pcm(speech(2, hertz=700))]
    for file, entry in zip(files, entries, strict=True):
        digest = hashlib.sha256(file.read_bytes()).hexdigest()
        assert (digest in entry.text, f"SHA-256 {digest}" in package, file.name in package) == (True,) * 3
    first, second = sorted(rig.folder.glob("*/incident-1/*"))
    first.write_bytes(first.read_bytes()[:-2])
    second.unlink()
    main(export)
    assert sound_in(files[0]) == ether.pcm(speech(3)), "a good copy was overwritten"
    with pytest.raises(SystemExit, match="1"):
        main([*export[:-1], str(rig.folder / "again")])
    said = capsys.readouterr().err
    assert ("DIFFERS" in said, "MISSING" in said) == (True, True)


async def test_a_crash_loses_no_recording_and_it_goes_on_after_the_restart(rig):
    receiver = await recording(rig)
    await rig.ask(MAYDAY)
    rig.wait(0)
    await until(lambda: rig.station.recorder._written)
    await receiver.send(speech(2))
    rig.wait(0)
    await until(lambda: [one for one in rig.folder.glob("*/*/*.part") if one.stat().st_size > 80_000])
    await rig.crash()
    await rig.restart()
    (entry,) = await kept(rig, 1)
    assert (entry.case, "cut off when the station ended" in entry.text) == (1, True)
    await receiver.send(speech(1))
    await rig.stop()
    assert sorted(len(sound_in(file)) for file in rig.folder.glob("*/incident-1/*")) == [64_000, 80_000]


@pytest.mark.parametrize(("reserve", "words"), [(0, "filled their 1 MiB"), (2**60, "are for the log")])
async def test_recordings_are_bounded_and_never_starve_the_log(rig, monkeypatch, reserve, words):
    monkeypatch.setattr(shelf, "LEFT_FOR_THE_LOG", reserve)
    receiver = await recording(rig, replay={"most_mib": 1})
    await receiver.send(speech(70), size=60_000)
    await rig.ask(MAYDAY)
    rig.wait(0)
    await until(lambda: words in rig.board.faults.get("recording", ""))
    assert sum(file.stat().st_size for file in rig.folder.glob("*/*/*.wav*")) <= 2**20
    rig.wait(0)
    assert "NOT RECORDING" in await rig.story()
    assert "recording" in rig.board.faults
