import json
import struct
import subprocess
import sys

import numpy as np
import pytest

from cgwatch.cli.main import main
from cgwatch.modem.keying import NARROW
from tests import ether

ALERT = ether.keyed(ether.alert(), expansion=[100, 52, 0, 31, 0, 127]) / 2


def wav(data, rate=8000, tag=1, bits=16, channels=1, order="<", size=None, before=b"", after=b""):
    described = struct.pack(f"{order}HHIIHH", tag, channels, rate, 0, channels * bits // 8, bits)
    if bits == 24:
        described = b"\xfe\xff" + described[2:] + struct.pack("<HHIH14x", 22, bits, 0, tag)
    chunks = b"fmt " + struct.pack(f"{order}I", len(described)) + described + before
    chunks += b"data" + struct.pack(f"{order}I", len(data) if size is None else size) + data + after
    return (b"RIFF" if order == "<" else b"RIFX") + bytes(4) + b"WAVE" + chunks


def whole(samples, kind):
    return (samples * np.iinfo(kind).max).astype(kind)


def mu_law(samples):
    size = np.rint(np.log2(1 + 255 * np.abs(samples)) / 8 * 127).astype(int)
    return (0xFF ^ (size + 128 * (samples < 0))).astype("u1").tobytes()


PLAIN = whole(ALERT, "<i2").tobytes()
SAVED = {
    "16-bit": wav(PLAIN),
    "8-bit": wav((ALERT * 127 + 128).astype("u1").tobytes(), bits=8),
    "24-bit": wav(whole(ALERT, "<i4").view("u1").reshape(-1, 4)[:, 1:].tobytes(), bits=24),
    "32-bit": wav(whole(ALERT, "<i4").tobytes(), bits=32),
    "float": wav(np.append(ALERT, [np.nan, np.inf]).astype("<f4").tobytes(), tag=3, bits=32),
    "double": wav(ALERT.tobytes(), tag=3, bits=64),
    "mu-law": wav(mu_law(ALERT), tag=7, bits=8),
    "big-endian": wav(whole(ALERT, ">i2").tobytes(), order=">"),
    "right only": wav(whole(np.outer(ALERT, [0, 1]), "<i2").tobytes(), channels=2),
    "opposed stereo": wav(whole(np.outer(ALERT, [1, -1]), "<i2").tobytes(), channels=2),
    "from a pipe": wav(PLAIN, size=0xFFFFFFFF),
    "never closed": wav(PLAIN + b"\1", size=0),
    "tagged": wav(PLAIN, before=b"LIST\x03\0\1\0" + bytes(65540), after=b"id3 " + PLAIN),
    "faint and offset": wav(whole(ALERT / 500 + 0.3, "<i2").tobytes()),
}


@pytest.fixture
def decode(tmp_path, capsys):
    def run(data, *options):
        (tmp_path / "my clip").write_bytes(data)
        main(["decode", str(tmp_path / "my clip"), "--json", *options])
        out, run.summary = capsys.readouterr()
        return [json.loads(line) for line in out.splitlines()]

    return run


@pytest.mark.parametrize("way", SAVED)
def test_however_it_was_saved_the_call_is_the_same(decode, way):
    (call,) = decode(SAVED[way], "--band", "VHF")
    assert (call["casualty"], call["verified"], call["lat"]) == (ether.CASUALTY, True, 36.8586667)


def test_each_modem_is_tried_and_every_copy_printed_in_order(decode):
    parts = ether.keyed(ether.individual(), NARROW), ether.keyed(ether.alert(), copies=5)
    recording = wav(ether.pcm(np.concatenate([*parts, ether.broadcast("ZCZC NA47\nBUOY UNLIT\nNNNN")])))
    call, *alerts, message = decode(recording)
    assert (call["to"], [one["seconds"] for one in alerts]) == (ether.OWN, [6.42, 6.87, 7.32, 7.77, 8.22])
    assert (message["id"], message["text"], message["complete"]) == ("NA47", "BUOY UNLIT", True)
    assert decode(recording, "--band", "mf") == [call]


def test_a_recording_that_was_cut_short_says_so_and_keeps_its_alert(decode):
    (call,) = decode(wav(PLAIN[:5000], size=160_000))
    assert (call["casualty"], call["verified"]) == (ether.CASUALTY, False)
    assert "cut short of 0:10" in decode.summary
    assert (decode(wav(b"")), "No DSC or NAVTEX signal" in decode.summary) == ([], True)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"ID3\x04" + bytes(99), "is MP3 audio, and only WAV is read. Convert it with: ffmpeg -i '"),
        (b"\xff\xfb\x90" + bytes(99), "is MP3 audio"),
        (b"fLaC" + bytes(99), "is FLAC audio"),
        (wav(PLAIN, tag=17, bits=4), "holds compressed audio. Convert"),
        (wav(PLAIN, rate=0), "has 0 samples a second"),
        (wav(PLAIN, channels=0), "has 0 channels"),
        (wav(PLAIN)[:30], "ends before its audio begins"),
        (wav(PLAIN).replace(b"fmt ", b"junk"), "has a damaged header"),
        (wav(PLAIN, before=b"junk\xff\xff\xff\xff"), "has a damaged header"),
    ],
    ids=range(9),
)
def test_what_cannot_be_read_is_named_with_its_cure(decode, capsys, data, words):
    with pytest.raises(SystemExit, match="2"):
        decode(data)
    assert words in capsys.readouterr().err


def test_without_numpy_the_cure_is_named():
    program = (
        "import sys; sys.modules['numpy'] = None; from cgwatch.cli.main import main; main(['decode', '-'])"
    )
    result = subprocess.run([sys.executable, "-c", program], input=wav(PLAIN), capture_output=True)
    assert (result.returncode, b"needs numpy" in result.stderr) == (2, True)
