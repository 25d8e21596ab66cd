"""The one connection that writes: its transactions, and its way back from a lost or damaged file."""

import os
import sqlite3
from asyncio import to_thread
from collections.abc import AsyncIterator, Callable, Sequence
from contextlib import asynccontextmanager, suppress
from pathlib import Path

import aiosqlite

from cgwatch.events.entry import Entry, Moment
from cgwatch.log import files, joining, rows, schema, trouble, volumes
from cgwatch.log.errors import LogChanged, LogDamaged, LogMissing, LogRefused, is_damage, sqlite_code
from cgwatch.log.foothold import Foothold
from cgwatch.log.opening import BUSY_SECONDS
from cgwatch.log.verify import verify

SETTINGS = (
    "PRAGMA journal_mode = WAL",
    "PRAGMA synchronous = FULL",
    # A short -wal leaves most of the ballast's room for entries.
    "PRAGMA wal_autocheckpoint = 256",
    "PRAGMA journal_size_limit = 2097152",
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
        self.head: rows.Row = rows.NO_HEAD
        self._has_head = False  # until then, any log that opens is the one
        self._first_rows: list[rows.Row] = []
        self._db: aiosqlite.Connection | None = None
        self._left = files.Look()  # the files as this connection last left them
        self._unsure: list[rows.Row] = []  # the rows of a commit that reported failure
        self._index_at = 0  # the id at which a volume may next be full

    def follow(self, last: Entry | None) -> None:
        self.head, self._has_head = (last.id, last.hash) if last else rows.NO_HEAD, True

    async def ready(self) -> aiosqlite.Connection:
        """A connection to the file that is at the log's path now."""
        if self._db:
            found = await to_thread(files.look, self.path)
            if found.identities != self._left.identities:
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
                await db.execute(NOTE_ALIVE, (alive.utc, alive.steady, boot, alive.doubtful, head[0]))
        written, self._unsure, self.head = self._unsure, [], head
        self._first_rows += written[: ROWS_REMEMBERED - len(self._first_rows)]
        return [rows.to_entry(row) for row in written]

    async def index(self) -> bool:
        """Indexes the next full volume. False if there is nothing more to do for now."""
        if self.head[0] < self._index_at:
            return False
        try:
            await self._index_next(await self.ready())
        except Exception as error:
            if is_damage(error):
                raise
            # Entries may still fit where the index does not, and a search only gets slower.
            self._index_at = self.head[0] + volumes.SIZE
            self._notify(f"The log's search index could not be extended ({error}). Searches may be slow.")
        return True

    async def mend(self, error: Exception) -> bool:
        """Does what can be done about `error`. True if it is worth trying again at once."""
        if isinstance(error, LogChanged):
            return True
        if is_damage(error):
            # Renamed before it is closed, because closing a log in place would write to it.
            aside = await to_thread(files.set_aside, self.path, "damaged")
            await self.close()
            self._notify(
                f"The log was damaged. It was set aside as {aside.name} and a new one begun. "
                "Keep that file; earlier entries are in it and in the backups."
            )
            return True
        if trouble.is_full(error) and await to_thread(files.drop_ballast, self.path):
            self._notify(
                "The log's disk is full or failing. Logging goes on in a small reserve. "
                f"Free some space in {self.path.parent} now."
            )
            return True
        if trouble.is_denied(error) and await to_thread(files.identities, self.path) == self._left.identities:
            await self.close()  # a connection that was opened read-only stays so
        return False

    async def close(self) -> None:
        db, self._db = self._db, None
        if db:
            self._foothold.close()
            with suppress(sqlite3.Error):
                await db.close()

    async def _open(self) -> aiosqlite.Connection:
        prepared = await to_thread(self._prepare)
        await self._take_up()
        db = await aiosqlite.connect(
            f"{self.path.as_uri()}?mode=rw", uri=True, timeout=BUSY_SECONDS, isolation_level=None
        )
        try:
            for setting in SETTINGS:
                await db.execute_fetchall(setting)
            head = await _head(db)
            remembered = ROWS_REMEMBERED if head[0] <= ROWS_REMEMBERED else 1
            self._first_rows = list(await db.execute_fetchall(f"{rows.SELECT} WHERE id <= ?", (remembered,)))
            await to_thread(self._take_hold, prepared)
        except BaseException:
            await db.close()
            raise
        self._db, self.head, self._has_head, self._index_at = db, head, True, 0
        return db

    def _take_hold(self, prepared: files.Identity) -> None:
        self._foothold, self._left = Foothold(self.path), files.look(self.path)
        if self._left.identities[0] != prepared:
            self._foothold.close()
            raise LogChanged

    async def _take_up(self) -> None:
        if not self._has_head and (joined := await to_thread(joining.take_up, self.path, None)):
            self._notify(f"Entries left waiting were added to the log, from {joined.stand_ins[-1].name}.")
        # Not an `else`: the station may have read the log in the meantime.
        if self._has_head and (found := await to_thread(joining.take_up, self.path, self.head)):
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
        return files.identities(self.path)[0]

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
        self._left = self._left._replace(change=await to_thread(files.last_change, self.path))

    def _check_unharmed(self) -> None:
        try:
            fault = verify(self.path, self.head[1] or None).fault
        except (LogMissing, LogRefused) as error:
            fault = str(error)
        if fault:
            raise LogDamaged(fault)

    async def _index_next(self, db: aiosqlite.Connection) -> None:
        ((number,),) = await db.execute_fetchall(volumes.INDEXED_COUNT)
        self._index_at = (number + 1) * volumes.SIZE - 1
        if self.head[0] >= self._index_at:
            contents = await db.execute_fetchall(volumes.CONTENTS, (number,))
            volume, keys = await to_thread(volumes.build, number, contents)
            async with self._transaction(db):
                await db.execute(volumes.ADD_VOLUME, volume)
                await db.executemany(volumes.ADD_KEY, keys)

    async def _went_through(self, db: aiosqlite.Connection) -> bool:
        """A commit can reach the disk and still report failure."""
        if not self._unsure:
            return False
        last = self._unsure[-1]
        return bool(
            await db.execute_fetchall("SELECT 1 FROM entry WHERE id = ? AND hash = ?", (last[0], last[-1]))
        )

    async def _rescue(self, db: aiosqlite.Connection, found: files.Look) -> None:
        """The log was deleted, moved, replaced or mounted over. The open connection still sees all of it."""
        is_covered = await to_thread(self._foothold.is_covered)
        gives_way = False
        if found.identities[0] not in (None, self._left.identities[0]):
            await to_thread(files.remove_companions, self.path, self._left.identities)
            await to_thread(files.wait_until_still, self.path)
            other = await to_thread(joining.outline, self.path)
            gives_way = other is not None and (is_covered or self._has_less_history_than(other))
        await to_thread(files.make_folder, self.path.parent)
        with files.draft(self.path) as copy:
            if not (await _copy(db, copy) or await self._copy_from_memory(copy)):
                await self.close()
                if not gives_way:
                    self._notify(
                        "The log's file went away and could not be copied back. "
                        f"Check the disk of {self.path.parent}; earlier entries may be only in the backups."
                    )
                return
            if gives_way:
                await to_thread(joining.keep_waiting, copy, self.path)
            else:
                intruder = await to_thread(files.restore, copy, self.path, self._left.identities)
        if is_covered:
            await to_thread(self._foothold.retire_covered_log)
        await self.close()
        if not gives_way:
            self._notify(_put_back(is_covered, intruder))

    async def _look_into_change(self, found: files.Look) -> None:
        """Something else wrote into the file, as `cp` does. SQLite would not notice, and carry on."""
        await to_thread(files.wait_until_still, self.path)
        other = await to_thread(joining.outline, self.path, alone=True)
        if other is None or not self._has_less_history_than(other):
            await to_thread(self._check_unharmed)
            self._left = found
            return
        with files.draft(self.path) as copy:
            if await self._copy_from_memory(copy):
                await to_thread(joining.keep_waiting, copy, self.path)
        # Out of the way while it is closed, or SQLite would write our -wal into the other log.
        aside = await to_thread(files.set_aside, self.path, "orphaned")
        await self.close()
        await to_thread(files.put_in_place, aside, self.path)

    def _has_less_history_than(self, other: joining.Outline) -> bool:
        if not self._first_rows:
            return True
        return joining.has_the_history(other, joining.Outline(rows.to_entry(self._first_rows[0]), self.head))

    async def _copy_from_memory(self, copy: Path) -> bool:
        if len(self._first_rows) != self.head[0]:
            return False
        await to_thread(joining.write_copy, copy, self._first_rows)
        return True


def _put_back(is_covered: bool, intruder: Path | None) -> str:
    found = f" The file found in its place is now {intruder.name}." if intruder else ""
    if is_covered:
        return (
            f"The log's disk was mounted late, and had no log. The log is on it now, with every entry.{found}"
        )
    return (
        "The log was deleted, moved or replaced while in use. It has been put back with every entry."
        f"{found} Find out who did it."
    )


async def _head(db: aiosqlite.Connection) -> rows.Row:
    return next(map(tuple, await db.execute_fetchall(rows.HEAD)), rows.NO_HEAD)


async def _copy(db: aiosqlite.Connection, copy: Path) -> bool:
    """False if the original cannot be read. A fault in writing is raised, as that can be cured."""
    try:
        async with aiosqlite.connect(copy, check_same_thread=False) as target:
            await db.backup(target)
    except sqlite3.Error as error:
        if trouble.is_full(error) or not (is_damage(error) or sqlite_code(error) == sqlite3.SQLITE_IOERR):
            raise
        return False
    return True
