"""The one connection that writes: its transactions, and its way back from a lost or damaged file."""

import marshal
import os
import sqlite3
from asyncio import wrap_future
from collections.abc import AsyncIterator, Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import asynccontextmanager, closing, suppress
from pathlib import Path
from typing import ParamSpec, TypeVar

import aiosqlite

from cgwatch.events.entry import Entry, Moment
from cgwatch.log import files, joining, rows, schema, trouble, volumes
from cgwatch.log.errors import LogChanged, LogDamaged, LogMissing, LogRefused, is_damage, sqlite_code
from cgwatch.log.foothold import Foothold
from cgwatch.log.opening import BUSY_SECONDS, SMALL_CACHE, open_to_read
from cgwatch.log.verify import verify

P = ParamSpec("P")
T = TypeVar("T")

SETTINGS = (
    "PRAGMA journal_mode = WAL",
    "PRAGMA synchronous = FULL",
    # A short -wal leaves most of the ballast's room for entries.
    "PRAGMA wal_autocheckpoint = 256",
    "PRAGMA journal_size_limit = 2097152",
    SMALL_CACHE,
)
# A stand-in is short. Held in memory too, it can be joined to a log that is copied on top of it.
ROWS_REMEMBERED = 1000
NOTE_ALIVE = "REPLACE INTO alive VALUES (1, ?, ?, ?, ?, ?)"


class Store:
    """For one task. Whatever waits for the disk runs in another thread.

    `on_found` is called when the log that opens is not the one that was being kept, before any commit to it.
    """

    _foothold: Foothold  # while a log is open

    def __init__(
        self, path: Path, notify: Callable[[str], None], on_found: Callable[[joining.Found], None]
    ) -> None:
        self.path, self._notify, self._on_found = Path(os.path.realpath(path)), notify, on_found
        self.head = rows.NO_HEAD
        self._has_head = False  # until the station has read or written a log, any that opens is its own
        # All of a short log, or only the first of a long one. Marshalled, they take much less room.
        self._first_rows: list[bytes] = []
        self._thread = ThreadPoolExecutor(1, "log files")
        self._db: aiosqlite.Connection | None = None
        self._left = files.Look()  # the files as this connection last left them
        self._unsure: list[rows.Row] = []  # the rows of a commit that reported failure
        self._index_at = 0  # the id at which a volume may next be full

    def follow(self, last: Entry | None) -> None:
        self.head = rows.Head(last.id, last.hash) if last else rows.NO_HEAD
        self._has_head = True

    async def in_thread(self, work: Callable[P, T], *args: P.args, **named: P.kwargs) -> T:
        """A thread of its own: no other work can keep it waiting, and memory that it frees is used again."""
        return await wrap_future(self._thread.submit(work, *args, **named))

    async def ready(self) -> aiosqlite.Connection:
        """A connection to the file that is at the log's path now."""
        if self._db:
            found = await self.in_thread(files.look, self.path)
            if found != self._left and await self._is_copied_over():
                await self._give_way_to_copy()
            elif found.identities != self._left.identities:
                await self._rescue(self._db, found)
            elif found != self._left:
                await self._look_into_change(found)
        return self._db or await self._open()

    async def commit(
        self, db: aiosqlite.Connection, entries: Sequence[Entry], alive: Moment | None
    ) -> list[Entry]:
        """After a failure, call it again with the same entries: none is written twice."""
        async with self._transaction(db):
            head = await _head(db)
            if not await self._went_through(db):
                self._unsure = list(rows.chained(entries, head))
                await db.executemany(rows.INSERT, self._unsure)
                head = await _head(db)
            if alive:
                boot = rows.storable(alive.boot)
                await db.execute(NOTE_ALIVE, (alive.utc, alive.steady, boot, alive.doubtful, head.id))
        self.head = head
        await self._note_own_change()
        written, self._unsure = self._unsure, []
        self._first_rows += map(_packed, written)
        if head.id > ROWS_REMEMBERED:
            del self._first_rows[1:]
        return [rows.to_entry(row) for row in written]

    async def index(self) -> bool:
        """Indexes the next full volume. False if there is nothing more to do for now."""
        if self.head.id < self._index_at:
            return False
        try:
            await self._index_next(await self.ready())
        except Exception as error:
            if is_damage(error):
                raise
            # Entries may still fit where the index does not, and a search only gets slower.
            self._index_at = self.head.id + volumes.SIZE
            self._notify(f"The log's search index could not be extended ({error}). Searches may be slow.")
        return True

    async def mend(self, error: Exception) -> bool:
        """Does what can be done about `error`. True if it is worth trying again at once."""
        if isinstance(error, LogChanged):
            return True
        if is_damage(error) and self._db and (await self._is_copied_over() or not await self._is_in_place()):
            return True  # what failed the check is not our log, which can still be rescued
        if is_damage(error):
            # Renamed before it is closed, because closing a log in place would write to it.
            aside = await self.in_thread(files.set_aside, self.path, "damaged")
            await self.close()
            self._notify(trouble.set_aside(aside))
            return True
        if trouble.is_full(error) and await self.in_thread(files.drop_ballast, self.path):
            self._notify(trouble.in_reserve(self.path))
            return True
        if trouble.is_denied(error) and await self._is_in_place():
            await self.close()  # a connection that was opened read-only stays so
        return False

    async def finish(self) -> None:
        """Leaves every entry in the log's own file. Closing does that only when no reader has it open."""
        try:
            with suppress(sqlite3.Error, OSError):
                if self._db and await self.in_thread(files.look, self.path) == self._left:
                    await self._db.execute_fetchall("PRAGMA wal_checkpoint(FULL)")
        finally:
            await self.close()

    async def close(self) -> None:
        db, self._db = self._db, None
        if db:
            self._foothold.close()
            with suppress(sqlite3.Error):
                await db.close()

    async def _is_in_place(self) -> bool:
        return await self.in_thread(files.identities, self.path) == self._left.identities

    async def _open(self) -> aiosqlite.Connection:
        prepared = await self.in_thread(self._prepare)
        await self._take_up()
        db = await aiosqlite.connect(
            f"{self.path.as_uri()}?mode=rw", uri=True, timeout=BUSY_SECONDS, isolation_level=None
        )
        try:
            for setting in SETTINGS:
                await db.execute_fetchall(setting)
            head = await _head(db)
            remembered = ROWS_REMEMBERED if head.id <= ROWS_REMEMBERED else 1
            first_rows = await db.execute_fetchall(f"{rows.SELECT} WHERE id <= ?", (remembered,))
            self._first_rows = [_packed(row) for row in first_rows]
            await self.in_thread(self._take_hold, prepared)
        except BaseException:
            await db.close()
            raise
        self._db, self.head = db, head
        self._has_head = True
        self._index_at = 0
        return db

    def _take_hold(self, prepared: files.Identity) -> None:
        self._foothold, self._left = Foothold(self.path), files.look(self.path)
        if self._left.identities.log != prepared:
            self._foothold.close()
            raise LogChanged

    async def _take_up(self) -> None:
        if not self._has_head and (joined := await self.in_thread(joining.take_up, self.path, None)):
            self._notify(f"Entries left waiting were added to the log, from {joined.stand_ins[-1].name}.")
        # Not an `else`: the station may have read the log in the meantime.
        if self._has_head and (found := await self.in_thread(joining.take_up, self.path, self.head)):
            self.head, self._unsure = found.head, []
            self._on_found(found)

    def _prepare(self) -> files.Identity:
        files.match_permissions(self.path)
        version = files.examine(self.path)
        if not version:
            files.create(self.path)
        elif version < len(schema.STEPS):
            files.upgrade(self.path)
        files.lay_ballast(self.path)
        return files.identities(self.path).log

    @asynccontextmanager
    async def _transaction(self, db: aiosqlite.Connection) -> AsyncIterator[None]:
        try:
            await db.execute("BEGIN IMMEDIATE")
            yield
            await db.commit()
        except Exception:
            with suppress(sqlite3.Error):
                await db.rollback()
            raise

    async def _note_own_change(self) -> None:
        """A commit changes the file now and then. A `cp` in the same moment is left for `ready` to find."""
        change = await self.in_thread(files.last_change, self.path)
        if change != self._left.change and not await self._holds_more_history():
            self._left = self._left._replace(change=change)

    def _check_unharmed(self) -> None:
        try:
            fault = verify(self.path, self.head.hash or None).fault
        except (LogMissing, LogRefused) as error:
            fault = str(error)
        if fault:
            raise LogDamaged(fault)

    async def _index_next(self, db: aiosqlite.Connection) -> None:
        ((number,),) = await db.execute_fetchall(volumes.INDEXED_COUNT)
        self._index_at = (number + 1) * volumes.SIZE - 1
        if self.head.id >= self._index_at:
            volume, keys = await self.in_thread(self._build_index, number)
            async with self._transaction(db):
                await db.execute(volumes.ADD_VOLUME, volume)
                await db.executemany(volumes.ADD_KEY, keys)
            await self._note_own_change()

    def _build_index(self, number: int) -> tuple[rows.Row, Iterator[rows.Row]]:
        """By a connection of this thread's own, so that the volume is never in memory all at once."""
        with closing(open_to_read(self.path)) as db:
            if not joining.holds(db, self.head):
                raise LogChanged
            return volumes.build(number, db.execute(volumes.CONTENTS, (number,)))

    async def _went_through(self, db: aiosqlite.Connection) -> bool:
        """A commit can reach the disk and still report failure."""
        if not self._unsure:
            return False
        number, *_, digest = self._unsure[-1]
        return list(await db.execute_fetchall(joining.HASH_OF, (number,))) == [(digest,)]

    async def _rescue(self, db: aiosqlite.Connection, found: files.Look) -> None:
        """The log was deleted, moved, replaced or mounted over. The open connection still sees all of it."""
        is_covered = await self.in_thread(self._foothold.is_covered)
        gives_way = await self._gives_way_to(found, is_covered)
        await self.in_thread(files.make_folder, self.path.parent)
        news = None
        with files.draft(self.path) as copy:
            is_copied = await _copy(db, copy) or await self._copy_from_memory(copy)
            if is_copied and gives_way:
                await self.in_thread(joining.keep_waiting, copy, self.path)
            elif is_copied:
                intruder = await self.in_thread(files.restore, copy, self.path, self._left.identities)
                news = trouble.put_back(is_covered, intruder)
            elif not gives_way:
                news = trouble.gone(self.path)
        if is_copied and is_covered:
            await self.in_thread(self._foothold.retire_covered_log)
        await self.close()
        if news:
            self._notify(news)

    async def _gives_way_to(self, found: files.Look, is_covered: bool) -> bool:
        """Whether the file that is now at the log's path is the log to go on with."""
        if found.identities.log in (None, self._left.identities.log):
            return False
        await self.in_thread(files.remove_companions, self.path, self._left.identities)
        await self.in_thread(files.wait_until_still, self.path)
        other = await self.in_thread(joining.outline, self.path)
        return other is not None and (is_covered or self._has_less_history_than(other))

    async def _look_into_change(self, found: files.Look) -> None:
        """Something else touched the file or wrote into it. SQLite would not notice, and carry on."""
        if not await self._is_in_place():
            raise LogChanged
        await self.in_thread(self._check_unharmed)
        self._left = found

    async def _is_copied_over(self) -> bool:
        """The file is the same one, but a log with more history has been written into it, as by `cp`."""
        await self.in_thread(files.wait_until_still, self.path)
        if not await self._holds_more_history():
            return False
        return (await self.in_thread(files.identities, self.path)).log == self._left.identities.log

    async def _holds_more_history(self) -> bool:
        other = await self.in_thread(joining.outline, self.path, alone=True)
        return other is not None and self._has_less_history_than(other)

    async def _give_way_to_copy(self) -> None:
        with files.draft(self.path) as copy:
            if await self._copy_from_memory(copy):
                await self.in_thread(joining.keep_waiting, copy, self.path)
        # Out of the way while it is closed, or SQLite would write our -wal into the other log.
        aside = await self.in_thread(files.set_aside, self.path, "orphaned")
        await self.close()
        await self.in_thread(files.put_in_place, aside, self.path)

    def _has_less_history_than(self, other: joining.Outline) -> bool:
        if not self._first_rows:
            return True
        first = rows.to_entry(marshal.loads(self._first_rows[0]))
        return joining.has_the_history(other, joining.Outline(first, self.head))

    async def _copy_from_memory(self, copy: Path) -> bool:
        if len(self._first_rows) != self.head.id:
            return False
        await self.in_thread(joining.write_copy, copy, map(marshal.loads, self._first_rows))
        return True


def _packed(row: rows.Row) -> bytes:
    return marshal.dumps(tuple(row))


async def _head(db: aiosqlite.Connection) -> rows.Head:
    return rows.head_of(await db.execute_fetchall(rows.HEAD))


async def _copy(db: aiosqlite.Connection, copy: Path) -> bool:
    """False if the original cannot be read. A fault in writing is raised, as that can be cured."""
    try:
        async with aiosqlite.connect(copy, check_same_thread=False) as target:
            await db.backup(target)
    except sqlite3.Error as error:
        is_unreadable = is_damage(error) or sqlite_code(error) == sqlite3.SQLITE_IOERR
        if trouble.is_full(error) or not is_unreadable:
            raise
        return False
    return True
