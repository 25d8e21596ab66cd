"""The one connection that writes: its transactions, and its way back from a lost or damaged file."""

import os
import sqlite3
from asyncio import to_thread
from collections.abc import AsyncIterator, Callable, Sequence
from contextlib import asynccontextmanager, suppress
from pathlib import Path

import aiosqlite

from cgwatch.events.entry import Entry, Moment
from cgwatch.log import files, rows, schema, trouble, volumes
from cgwatch.log.errors import LogDamaged, LogMissing, LogRefused, is_damage, sqlite_code
from cgwatch.log.opening import BUSY_SECONDS
from cgwatch.log.verify import verify

SETTINGS = (
    "PRAGMA journal_mode = WAL",
    "PRAGMA synchronous = FULL",
    # A short -wal leaves most of the ballast's room for entries.
    "PRAGMA wal_autocheckpoint = 256",
    "PRAGMA journal_size_limit = 2097152",
)
NOTE_ALIVE = "REPLACE INTO alive VALUES (1, ?, ?, ?, ?, ?)"


class Store:
    """For one task. Whatever waits for the disk runs in another thread."""

    def __init__(self, path: Path, notify: Callable[[str], None]) -> None:
        self.path, self._notify = Path(os.path.realpath(path)), notify
        self.head: rows.Row = rows.NO_HEAD
        self._db: aiosqlite.Connection | None = None
        self._left = files.Look()  # the files as this connection last left them
        self._unsure: list[rows.Row] = []  # the rows of a commit that reported failure
        self._index_at = 0  # the id at which a volume may next be full

    async def ready(self) -> aiosqlite.Connection:
        """A connection to the file that is at the log's path now."""
        if self._db:
            found = await to_thread(files.look, self.path)
            if found.identities != self._left.identities:
                await self._rescue(self._db)
            elif found != self._left:
                await to_thread(self._check_unharmed)
                self._left = found
        return self._db or await self._open()

    async def commit(self, entries: Sequence[Entry], alive: Moment | None) -> list[Entry]:
        """After a failure, call it again with the same entries: none is written twice."""
        db = await self.ready()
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
            with suppress(sqlite3.Error):
                await db.close()

    async def _open(self) -> aiosqlite.Connection:
        await to_thread(self._prepare)
        db = await aiosqlite.connect(
            f"{self.path.as_uri()}?mode=rw", uri=True, timeout=BUSY_SECONDS, isolation_level=None
        )
        try:
            for setting in SETTINGS:
                await db.execute_fetchall(setting)
            self.head, self._index_at = await _head(db), 0
            self._left = await to_thread(files.look, self.path)
        except BaseException:
            await db.close()
            raise
        self._db = db
        return db

    def _prepare(self) -> None:
        files.match_permissions(self.path)
        version = files.examine(self.path)
        if not version:
            files.create(self.path)
        elif version < len(schema.STEPS):
            files.upgrade(self.path)
        files.lay_ballast(self.path)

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
        """Something else wrote into the file, as `cp` does. SQLite would not notice, and carry on."""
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

    async def _rescue(self, db: aiosqlite.Connection) -> None:
        """The log was deleted, moved or replaced. The open connection still sees all of it."""
        await to_thread(files.make_folder, self.path.parent)
        with files.draft(self.path) as copy:
            if not await _copy(db, copy):
                await self.close()
                self._notify(
                    "The log's file went away and could not be copied back. "
                    f"Check the disk of {self.path.parent}; earlier entries may be only in the backups."
                )
                return
            intruder = await to_thread(files.restore, copy, self.path, self._left.identities)
        await self.close()
        self._notify(
            "The log was deleted, moved or replaced while in use. It has been put back with every entry."
            + (f" The file found in its place is now {intruder.name}." if intruder else "")
            + " Find out who did it."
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
