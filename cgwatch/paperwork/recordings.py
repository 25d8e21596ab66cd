"""The recordings of an incident: where they are kept, and their list and copies for the case package."""

import hashlib
import shutil
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from cgwatch import zulu
from cgwatch.config.settings import Config
from cgwatch.events.entry import Entry
from cgwatch.events.occurrences import RecordingKept
from cgwatch.paperwork.remarks import stamp

UNFINISHED = ".part"  # ends the name of a file that is still being written


class Copied(NamedTuple):
    name: str
    remark: str
    is_sound: bool = True


def recordings_folder(config: Config) -> Path:
    return config.replay.folder or config.log.path.with_name(f"{config.log.path.stem}-recordings")


def incident_folder(folder: Path, case: int) -> Path:
    return folder / f"incident-{case}"


def recordings_in(entries: Iterable[Entry]) -> list[RecordingKept]:
    events = (entry.event for entry in entries if entry.kind == "recording")
    return [event for event in events if isinstance(event, RecordingKept)]


def listed(recordings: Iterable[RecordingKept]) -> Iterator[str]:
    for one in recordings:
        yield f"{one.port} from {stamp(one.began)} for {zulu.stopwatch(one.seconds)}, unedited"
        yield f"  {_exported_name(one.file)}"
        yield f"  SHA-256 {one.sha256}"


def export(folder: Path, entries: list[Entry], destination: Path) -> Iterator[Copied]:
    """Copies each file as it is, and checks the copy against the log. Raises OSError."""
    for recording in recordings_in(entries):
        name, source = _exported_name(recording.file), folder / recording.file
        if _hash_of(destination / name) == recording.sha256:  # the original may have been damaged since
            yield Copied(name, "was there already, and matches its hash in the log")
        elif not source.is_file():
            yield Copied(name, f"MISSING from {folder}", is_sound=False)
        elif _copy(source, destination / name) == recording.sha256:
            yield Copied(name, "matches its hash in the log")
        else:
            yield Copied(name, "DIFFERS from its hash in the log", is_sound=False)
    for case in sorted({entry.case for entry in entries if entry.case}):
        for source in sorted(incident_folder(folder, case).glob(f"*{UNFINISHED}")):
            name = _exported_name(source.relative_to(folder).with_suffix("").as_posix())
            _copy(source, destination / name)
            yield Copied(name, "still being recorded, so it has no hash in the log yet")


def _exported_name(file: str) -> str:
    return file.replace("/", "-")


def _copy(source: Path, destination: Path) -> str:
    destination.parent.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(source, destination)
    return _hash_of(destination)


def _hash_of(path: Path) -> str:
    if not path.is_file():
        return ""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
