"""Writes incidents' recordings to disk. It blocks, so it is used from a thread. It never deletes one."""

import hashlib
import os
import re
import shutil
import wave
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from cgwatch import zulu
from cgwatch.events.occurrences import RecordingKept
from cgwatch.paperwork.recordings import UNFINISHED, incident_folder
from cgwatch.station.audio.blocks import SAMPLE_BYTES
from cgwatch.station.replay.memory import Frame

MIB = 2**20
LEFT_FOR_THE_LOG = 200 * MIB
LONGEST_FILE_SECONDS = 5 * 60  # so that a hash is never long in reaching the log
STAMP = "%Y%m%d-%H%M%S"
HEADER_BYTES = 44

Kept = tuple[int, RecordingKept]  # with the number of its incident


class Full(OSError):
    """Its `strerror` says which bound was reached, and the cure."""


class _Take:
    """A file that is still being written. Its header is brought up to date with each write."""

    def __init__(self, folder: Path, port: str, rate: int, first: Frame) -> None:
        self.port, self.rate, self.began, self.next_frame = port, rate, first.utc, first.number
        number = 1 + max((int(path.name[:4]) for path in folder.glob("[0-9]" * 4 + "-*")), default=0)
        plain_port = re.sub(r"[^A-Za-z0-9]+", "_", port)
        self.path = (
            folder / f"{number % 10_000:04}-{zulu.calendar(first.utc):{STAMP}}Z-{plain_port}.wav{UNFINISHED}"
        )
        self._wave = wave.open(str(self.path), "wb")  # noqa: SIM115
        self._wave.setparams((1, SAMPLE_BYTES, rate, 0, "NONE", ""))

    @property
    def seconds(self) -> float:
        return self._wave.getnframes() / self.rate

    def write(self, frame: Frame) -> None:
        self._wave.writeframes(frame.data)
        self.next_frame = frame.number + 1

    def close(self) -> None:
        with suppress(OSError):  # what did reach a failing disk is still worth sealing
            self._wave.close()


class Shelf:
    def __init__(self, folder: Path, most_mib: int) -> None:
        self._folder, self._most = folder, most_mib * MIB
        self._takes: dict[tuple[int, str], _Take] = {}
        self._used = 0
        self._kept: list[Kept] = []

    def take_kept(self) -> list[Kept]:
        kept, self._kept = self._kept, []
        return kept

    def write(self, case: int, port: str, rate: int, frames: list[Frame]) -> None:
        """Raises OSError. A break in the audio begins a new file, so that each file's times are true."""
        try:
            for frame in frames:
                take = self._takes.get((case, port))
                if take and (take.next_frame != frame.number or take.seconds >= LONGEST_FILE_SECONDS):
                    self.close(case, port)
                self._take_for(case, port, rate, frame).write(frame)
                self._used += len(frame.data)
        except OSError:
            self.close(case, port)
            raise

    def close(self, case: int, port: str) -> None:
        if take := self._takes.pop((case, port), None):
            take.close()
            with suppress(EOFError, wave.Error):  # not even its header was written
                self._kept.append((case, self._seal(take.path, take.port, take.began)))

    def recover(self) -> None:
        """Seals the files that a crash or a power cut left unfinished."""
        for path in sorted(self._folder.glob(f"*/*{UNFINISHED}")):
            with suppress(ValueError, EOFError, wave.Error):
                stamp, port = path.name.partition("-")[2].partition(".")[0].split("Z-", 1)
                began = datetime.strptime(f"{stamp}Z", f"{STAMP}%z").timestamp()
                case = int(path.parent.name.rpartition("-")[2])
                self._kept.append((case, self._seal(path, port, began, interrupted=True)))

    def _take_for(self, case: int, port: str, rate: int, frame: Frame) -> _Take:
        if (case, port) not in self._takes:
            self._folder.mkdir(mode=0o750, exist_ok=True)
            self._used = sum(path.stat().st_size for path in self._folder.glob("*/*"))  # some may have gone
        if self._used + len(frame.data) + HEADER_BYTES > self._most:
            cure = "Move old ones elsewhere, or raise [replay] most_mib"
            raise Full(0, f"the recordings have filled their {self._most // MIB:,} MiB. {cure}")
        if shutil.disk_usage(self._folder).free < LEFT_FOR_THE_LOG:
            raise Full(0, f"the last {LEFT_FOR_THE_LOG // MIB} MiB of the disk are for the log. Make room")
        if (case, port) not in self._takes:
            (folder := incident_folder(self._folder, case)).mkdir(exist_ok=True)
            self._takes[case, port] = _Take(folder, port, rate, frame)
            self._used += HEADER_BYTES
        return self._takes[case, port]

    def _seal(self, unfinished: Path, port: str, began: float, interrupted: bool = False) -> RecordingKept:
        with unfinished.open("rb") as file:
            os.fsync(file.fileno())
            with wave.open(file) as sound:
                seconds = sound.getnframes() / sound.getframerate()
            file.seek(0)
            digest = hashlib.file_digest(file, "sha256").hexdigest()
        path = unfinished.rename(unfinished.with_suffix(""))
        name = path.relative_to(self._folder).as_posix()
        return RecordingKept(name, port, began, round(seconds, 1), digest, interrupted)
