"""Two logs for one station, as when its disk mounts late: which goes on, and how the other is added to it.

The one that gives way is a stand-in. It is copied to a "waiting" file beside the log, its entries are added
in one transaction, and it is renamed "joined". A power cut can only make that happen again, and an entry
that is in the log already is never added twice.
"""

import sqlite3
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from glob import escape
from pathlib import Path
from typing import NamedTuple

from cgwatch.events.entry import Entry
from cgwatch.events.renumbering import Renumbering, Series, is_same_happening
from cgwatch.log import files, rows
from cgwatch.log.errors import LogDamaged, LogMissing, LogRefused, LogTooNew
from cgwatch.log.history import History, read_history
from cgwatch.log.opening import BUSY_SECONDS, beside, explained, open_alone, open_to_read
from cgwatch.log.verify import verify

WAITING, JOINED = "waiting", "joined"
FIRST = f"{rows.SELECT} WHERE id = 1"
HASH_OF = "SELECT hash FROM entry WHERE id = ?"
LAST_CASE = "SELECT coalesce(max(incident), 0) FROM entry WHERE incident IS NOT NULL AND id <= ?"
LAST_NOTICE = (
    "SELECT coalesce(max(CAST(substr(topic, 8) AS INTEGER)), 0) FROM open_entry "
    "WHERE topic LIKE 'navtex %' AND id <= ?"
)


class Outline(NamedTuple):
    first: Entry
    head: rows.Head


@dataclass(frozen=True, slots=True)
class Found:
    """A log with entries that the station has not seen, and which it must now follow."""

    history: History  # its last entry and sign of life are from before anything was added
    head: rows.Head
    own_cases: int  # the last case number that it had by itself
    renumber: Renumbering  # for every entry that the station has made and not yet logged
    stand_ins: tuple[Path, ...]  # whose entries were added, as they are named now
    is_ours_lost: bool  # what the station had logged elsewhere could not be added


def outline(path: Path, alone: bool = False) -> Outline | None:
    """None if it is no log, or an empty or damaged one. `alone` ignores the -wal beside it."""
    alone = alone or not beside(path, "-wal").exists()  # an ordinary open would leave one there
    try:
        with closing(open_alone(path) if alone else open_to_read(path)) as db, explained(path):
            first, head = db.execute(FIRST).fetchone(), _head(db)
    except LogTooNew:
        raise
    except (LogMissing, LogRefused, LogDamaged):
        return None
    return Outline(rows.to_entry(first), head) if first else None


def has_the_history(found: Outline, ours: Outline) -> bool:
    """Whether `found` is the log to go on with: it is the longer, or may have been begun first."""
    is_longer = found.head.id > ours.head.id
    if found.first.hash == ours.first.hash:  # two copies of one log
        return is_longer
    return is_longer or found.first.at.utc <= ours.first.at.utc or ours.first.at.doubtful


def keep_waiting(copy: Path, path: Path) -> None:
    with closing(sqlite3.connect(copy)) as db:
        db.execute("PRAGMA journal_mode = DELETE")  # so that it is one plain file
    files.put_in_place(copy, files.spare_name(path, WAITING))


def write_copy(copy: Path, whole: Iterable[rows.Row]) -> None:
    """From the rows of a log that can no longer be read."""
    copy.write_bytes(b"")
    with closing(files.begin(copy)) as db, db:
        db.execute("BEGIN")
        db.executemany(rows.INSERT, whole)


def take_up(path: Path, known: rows.Head | None) -> Found | None:
    """Adds whatever is waiting. None if the log then holds nothing that is new to the station.

    `known` is the id and hash of the last entry that the station has seen; None if it has yet to look.
    """
    waiting, found = _waiting(path), outline(path)
    if not waiting and (known is None or found is None or found.head == known):
        return None
    known, before = known or rows.NO_HEAD, read_history(path)
    joined = [_join(path, stand_in, known) for stand_in in waiting]
    with closing(open_to_read(path)) as db, explained(path):
        head, follows_on = _head(db), holds(db, known)
        renumber = _renumbering(db, shared=known.id if follows_on else 0)
    ours = next(filter(None, joined), None)
    if ours and not follows_on:
        ours.cases.last, ours.notices.last = renumber.cases.last, renumber.notices.last
        renumber = ours
    history = replace(read_history(path), last=before.last, alive=before.alive)
    kept = tuple(files.set_aside(path, JOINED, stand_in) for stand_in in waiting)
    is_ours_lost = known.id > 0 and not follows_on and not ours
    return Found(history, head, before.last_case, renumber, kept, is_ours_lost)


def _waiting(path: Path) -> list[Path]:
    """A damaged one is put out of the way here, or its damage would be taken for the log's."""
    sound = []
    for stand_in in sorted(path.parent.glob(f"{escape(path.stem)}.{WAITING}-*[0-9]{escape(path.suffix)}")):
        try:
            verify(stand_in)
            sound.append(stand_in)
        except (LogMissing, LogRefused, LogDamaged):
            files.set_aside(path, "damaged", stand_in)
    return sound


def _join(path: Path, stand_in: Path, known: rows.Head) -> Renumbering | None:
    """Gives the new numbers, if this is the log that the station was keeping."""
    db = sqlite3.connect(path, timeout=BUSY_SECONDS, isolation_level=None)
    with closing(db), closing(open_to_read(stand_in)) as source, db:
        db.execute("PRAGMA synchronous = FULL")
        db.execute("BEGIN IMMEDIATE")
        head, shared = _head(db), _shared_length(db, source)
        renumber = _renumbering(db, shared)
        later = source.execute(f"{rows.SELECT} WHERE id > ? ORDER BY id", (shared,))
        for row in rows.chained(_news(db, map(rows.to_entry, later), head.id, renumber), head):
            db.execute(rows.INSERT, row)
        return renumber if holds(source, known) else None


def _news(
    db: sqlite3.Connection, entries: Iterable[Entry], last: int, renumber: Renumbering
) -> Iterator[Entry]:
    """Those that the log's entries up to `last` do not include, with the numbers that they are to have."""
    next_id = last + 1
    for entry in entries:
        same_time = db.execute(f"{rows.SELECT} WHERE time = ? AND id <= ?", (entry.time, last)).fetchall()
        twins = (one for one in map(rows.to_entry, same_time) if is_same_happening(one, entry))
        if twin := next(twins, None):
            renumber.learn(entry, twin)
        else:
            renumber.entry_ids[entry.id] = next_id
            next_id += 1
            yield renumber(entry)


def _shared_length(db: sqlite3.Connection, other: sqlite3.Connection) -> int:
    """How many entries both begin with. Each hash covers all before it, so halving finds the fork."""

    def differs(number: int) -> bool:
        return _hash_of(db, number) != _hash_of(other, number)

    return bisect_left(range(1, _head(other).id + 1), True, key=differs)


def _renumbering(db: sqlite3.Connection, shared: int) -> Renumbering:
    cases, notices = (Series(_last(db, sql), _last(db, sql, shared)) for sql in (LAST_CASE, LAST_NOTICE))
    return Renumbering(cases, notices, shared)


def _last(db: sqlite3.Connection, sql: str, up_to_entry: float = float("inf")) -> int:
    return int(db.execute(sql, (up_to_entry,)).fetchone()[0])


def _head(db: sqlite3.Connection) -> rows.Head:
    return rows.head_of(db.execute(rows.HEAD).fetchall())


def _hash_of(db: sqlite3.Connection, number: int) -> str | None:
    row = db.execute(HASH_OF, (number,)).fetchone()
    return row[0] if row else None


def holds(db: sqlite3.Connection, head: rows.Head) -> bool:
    return _hash_of(db, head.id) == head.hash
