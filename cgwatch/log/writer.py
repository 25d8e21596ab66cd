"""The one writer. Nobody waits for it, and it holds what it cannot write yet."""

import asyncio
from collections.abc import Awaitable, Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Self, TypeVar

from cgwatch.events.entry import Entry, Moment
from cgwatch.log import files, trouble
from cgwatch.log.backlog import Backlog, Waiting
from cgwatch.log.errors import LogRefused
from cgwatch.log.joining import Found
from cgwatch.log.store import Store

__all__ = ["LogRefused", "LogWriter"]

T = TypeVar("T")

BATCH = 500
RETRY_SECONDS = 2.0
CHECK_SECONDS = 2.0  # how often a quiet log is looked for at its path, where a disk may have been mounted
ENTER_SECONDS = 2.0
FLUSH_SECONDS = 5.0
STALL_SECONDS = 15.0  # a write that takes longer counts as trouble


class LogWriter:
    """Use it in an `async with`. The callbacks run on the event loop and may append.

    `on_logged` gets the entries of each commit. `on_trouble` gets a sentence when logging stops or the
    reason changes, and None when it is whole again. `on_notice` gets news that belongs in the log.
    `on_found` gets a log that has turned up in place of the one being kept, and the entries that are held
    for it, which have been renumbered.
    """

    def __init__(
        self,
        path: Path,
        on_logged: Callable[[list[Entry]], object],
        on_trouble: Callable[[str | None], object],
        on_notice: Callable[[str], object],
        on_found: Callable[[Found, list[Entry]], object] = lambda *_: None,
    ) -> None:
        self._on_logged, self._on_trouble, self._on_notice = on_logged, on_trouble, on_notice
        self._on_found = on_found
        self._store = Store(path, self._notify, self._found)
        self._backlog = Backlog()
        self._batch: list[Waiting] = []  # being written; it stays the same until that succeeds
        self._alive: Moment | None = None
        self._trouble: str | None = None
        self._entering = True
        self._said_dropping = self._closed = False
        self._wake = asyncio.Event()
        self._flushes: list[asyncio.Future[Exception | None]] = []

    @property
    def head(self) -> str:
        """The hash of the last committed entry; empty before the first."""
        return self._store.head.hash

    @property
    def held(self) -> int:
        """How many entries are not committed. After leaving the context, how many were lost."""
        return len(self._batch) + len(self._backlog)

    def follow(self, last: Entry | None) -> None:
        """Names the last entry that the station has restored from. What it appends is numbered to suit."""
        self._store.follow(last)

    def append(self, entry: Entry) -> asyncio.Future[Entry]:
        """The future gets the entry as committed. It is cancelled if the entry has to be given up."""
        future: asyncio.Future[Entry] = asyncio.get_running_loop().create_future()
        self._backlog.add(entry, future)
        if self._closed:
            future.cancel()
        self._nudge()
        return future

    def note_alive(self, moment: Moment) -> None:
        self._alive = moment
        self._nudge()

    async def flush(self) -> bool:
        """Tries now, even in trouble, and waits a bounded time. True if everything is committed."""
        with suppress(TimeoutError):
            async with asyncio.timeout(FLUSH_SECONDS):
                while not self._closed:
                    error = await self._next_round(FLUSH_SECONDS)
                    if error or not self.held:  # more may have come just as the round ended
                        break
        return not self.held

    async def __aenter__(self) -> Self:
        self._task = asyncio.create_task(self._run(), name="log writer")
        try:
            if isinstance(error := await self._next_round(ENTER_SECONDS), LogRefused):
                raise error
        except BaseException:
            await self._stop()
            raise
        self._entering = False
        return self

    async def __aexit__(self, *_: object) -> None:
        try:
            await self.flush()
        finally:
            await self._stop()

    async def _stop(self) -> None:
        self._closed = True
        self._task.cancel()
        await asyncio.wait([self._task], timeout=FLUSH_SECONDS)
        self._batch += self._backlog.take(self.held)
        for waiting in self._batch:
            waiting.future.cancel()

    def _nudge(self) -> None:
        if self._trouble is None:  # in trouble, tries keep to their own pace
            self._wake.set()

    async def _next_round(self, seconds: float) -> Exception | None:
        """Waits for a round that begins after this call, and gives what stopped it."""
        outcome: asyncio.Future[Exception | None] = asyncio.get_running_loop().create_future()
        self._flushes.append(outcome)
        self._wake.set()
        await asyncio.wait([outcome], timeout=seconds)
        return outcome.result() if outcome.done() else None

    async def _run(self) -> None:
        try:
            while True:
                self._wake.clear()
                flushes, self._flushes = self._flushes, []
                error = await self._round()
                for flush in flushes:
                    flush.set_result(error)
                with suppress(TimeoutError):
                    async with asyncio.timeout(RETRY_SECONDS if error else CHECK_SECONDS):
                        await self._wake.wait()
        finally:
            await self._store.finish()

    async def _round(self) -> Exception | None:
        try:
            try:
                await self._write_all()
            except Exception as error:
                if not await self._store.mend(error):
                    raise
                await self._write_all()
        except Exception as error:
            is_raised_to_caller = self._entering and isinstance(error, LogRefused)
            if not is_raised_to_caller:
                self._report(trouble.describe(error, self._store.path))
                self._report_dropping()
            return error
        return None

    async def _write_all(self) -> None:
        await self._timed(self._store.ready())
        while self._has_news() or await self._timed(self._store.index()):
            await self._commit()
            if not self.held:
                self._report(None)
                self._report_dropped()

    def _has_news(self) -> bool:
        # In trouble, even an empty commit shows whether the log can be had again.
        return bool(self.held or self._alive or self._trouble)

    async def _commit(self) -> None:
        db = await self._timed(self._store.ready())  # first, as it may renumber what is held
        self._batch = self._batch or self._backlog.take(BATCH)
        alive = self._alive
        entries = await self._timed(self._store.commit(db, [waiting.entry for waiting in self._batch], alive))
        batch, self._batch = self._batch, []
        if self._alive is alive:
            self._alive = None
        for waiting, entry in zip(batch, entries, strict=True):
            if not waiting.future.done():
                waiting.future.set_result(entry)
        if entries:
            _call(self._on_logged, entries)
        if alive:
            await self._timed(self._store.in_thread(files.lay_ballast, self._store.path))

    def _found(self, found: Found) -> None:
        self._batch = [waiting._replace(entry=found.renumber(waiting.entry)) for waiting in self._batch]
        rest = [(found.renumber(one.entry), one.future) for one in self._backlog.take(len(self._backlog))]
        for entry, future in rest:
            self._backlog.add(entry, future)
        held = [waiting.entry for waiting in self._batch] + [entry for entry, _ in rest]
        _call(partial(self._on_found, found), held)

    async def _timed(self, work: Awaitable[T]) -> T:
        stall = asyncio.get_running_loop().call_later(STALL_SECONDS, self._report, trouble.STALLED)
        try:
            return await work
        finally:
            stall.cancel()

    def _report(self, text: str | None) -> None:
        if text != self._trouble:
            self._trouble = text
            _call(self._on_trouble, text)

    def _report_dropping(self) -> None:
        if self._backlog.dropped and not self._said_dropping:
            self._said_dropping = True
            self._notify("No more entries can be held, so the least important are dropped. Keep a paper log.")

    def _report_dropped(self) -> None:
        dropped, self._backlog.dropped = self._backlog.dropped, 0
        self._said_dropping = False
        if dropped:
            self._notify(f"Entries dropped while the log could not be written: {dropped:,}. Note the gap.")

    def _notify(self, text: str) -> None:
        _call(self._on_notice, text)


def _call(callback: Callable[[T], object], news: T) -> None:
    """A bug in a listener must not stop the log."""
    try:
        callback(news)
    except Exception as error:
        context = {"message": "A listener to the log failed", "exception": error}
        asyncio.get_running_loop().call_exception_handler(context)
