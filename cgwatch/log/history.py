"""All that a station needs of a log to take up the watch."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from cgwatch.events.entry import Entry, Moment
from cgwatch.log.reader import LogReader


@dataclass(frozen=True, slots=True)
class History:
    open_entries: tuple[Entry, ...] = ()
    last: Entry | None = None
    alive: Moment | None = None  # the last sign of life
    last_case: int = 0


def read_history(path: Path) -> History:
    """Raises LogError."""
    with LogReader(path) as log:
        return History(tuple(log.open_entries()), log.last(), log.last_alive(), log.last_case())


def still_open(entries: Iterable[Entry]) -> list[Entry]:
    """Those that a restart would replay. The log's trigger applies the same rule to what is in it."""
    kept, released = [], set[str]()
    for entry in reversed(list(entries)):
        if entry.topic and entry.topic not in released:
            kept.append(entry)
        released.update(entry.releases)
    return kept[::-1]
