"""The three alarm sounds, as WAV files for the alarm command to play."""

import io
import math
import os
import struct
import wave
from functools import cache, lru_cache
from pathlib import Path

SAMPLE_RATE = 16000
LOUDNESS = 0.8 * 32767
FADE_SAMPLES = 80  # or each note would begin and end with a click
REST = 0

# Hertz and milliseconds. They differ in rhythm as well as pitch, to be told apart in an engine's noise.
TUNES = {
    "distress": ((2200, 250), (1300, 250)) * 8,  # the radiotelephone alarm signal
    "urgency": ((1000, 150), (REST, 100), (1000, 150), (REST, 100), (1000, 150), (REST, 350)) * 3,
    "equipment": ((600, 500), (400, 700), (REST, 300)) * 2,
}
SILENCE = "silence"  # proves the way to the loudspeaker without being heard
SOUNDS = {**TUNES, SILENCE: ((REST, 200),)}


def sound_file(folder: Path | None, level: str) -> Path:
    """Writes whichever of the sounds `folder` lacks. A full disk must not silence an alarm."""
    if folder is None:
        return _in_memory(level)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, path in _files_in(folder).items():
            _keep(path, _wav(name))
    except OSError:
        return _in_memory(level)
    return _files_in(folder)[level]


# pathlib interns each name. Made afresh at every alarm, they would double Python's table of them.
@lru_cache(1)
def _files_in(folder: Path) -> dict[str, Path]:
    return {name: folder / f"{name}.wav" for name in SOUNDS}


def _keep(path: Path, sound: bytes) -> None:
    if not path.exists() or path.read_bytes() != sound:
        draft = path.with_suffix(f".{os.getpid()}")
        draft.write_bytes(sound)
        draft.replace(path)


@cache
def _in_memory(level: str) -> Path:
    descriptor = os.memfd_create(f"{level}.wav")
    os.write(descriptor, _wav(level))
    return Path(f"/proc/{os.getpid()}/fd/{descriptor}")


def _wav(level: str) -> bytes:
    buffer = io.BytesIO()
    with wave.open(buffer, "wb") as sound:
        sound.setparams((1, 2, SAMPLE_RATE, 0, "NONE", ""))
        sound.writeframes(b"".join(_note(*note) for note in SOUNDS[level]))
    return buffer.getvalue()


@cache
def _note(hertz: int, milliseconds: int) -> bytes:
    count = SAMPLE_RATE * milliseconds // 1000
    step = math.tau * hertz / SAMPLE_RATE
    samples = (min(n, count - n, FADE_SAMPLES) / FADE_SAMPLES * math.sin(n * step) for n in range(count))
    return struct.pack(f"<{count}h", *(round(LOUDNESS * sample) for sample in samples))
