"""Picks the watch up where the log left it."""

import asyncio
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from cgwatch import zulu
from cgwatch.config.settings import Config
from cgwatch.doctrine.rules import Rules
from cgwatch.events.entry import Entry
from cgwatch.events.occurrences import StationNoted, StationStarted, StationStopped
from cgwatch.log.history import History, read_history
from cgwatch.log.reader import LogError, LogMissing
from cgwatch.log.writer import LogWriter
from cgwatch.station.clock import Clock
from cgwatch.watch.watch import UNPLANNED_RESTART, Watch


class Restart:
    def __init__(self, watch: Watch, clock: Clock) -> None:
        self._watch, self._clock = watch, clock
        self._began = clock.now()
        self._off_since: float | None = None  # when the watch was last kept, if that time can be trusted
        self._read_in_doubt = False
        self._recount_is_due = asyncio.Event()

    def resume(self, config: Config, rules: Rules, writer: LogWriter) -> None:
        watch, history = self._watch, History()
        try:
            history = read_history(config.log.path)
        except LogMissing:
            pass
        except LogError as error:
            # The log is open for writing, but its case numbers cannot be read. New cases count on from
            # the minutes since 1970, which is above any of them. A log that opens later renumbers instead.
            if writer.head:
                history = History(last_case=int(self._began.utc // 60))
            words = f"Incidents that were open could not be restored. {error}"
            watch.raise_fault("restore", words, self._clock.now(), lasting=False)
        if history.last or not writer.head:
            writer.follow(history.last)
        self._judge_clock(history)
        watch.ledger.last_case = history.last_case
        for entry in self._in_this_boot(history.open_entries):
            watch.replay(entry)
        started = StationStarted(
            tuple(port.name for port in config.port), f"{rules.name} ({rules.fingerprint})"
        )
        if history.last and history.alive:
            started = replace(started, last_alive=history.alive.utc, stopped_cleanly=_is_stop(history.last))
        watch.start(started, self._clock.now())

    def rebuild(self, history: History, open_entries: Iterable[Entry]) -> None:
        """From a log that was not there at the start."""
        self._judge_clock(history)
        now, alive = self._clock.now(), history.alive
        self._watch.restore(self._in_this_boot(open_entries), now)
        if alive is None or history.last is None:
            return
        if alive.boot == now.boot and alive.steady >= self._began.steady:  # this station was keeping it
            return
        words = f"Gap in the watch before this start, since {zulu.date_time_group(alive.utc)}"
        if _is_stop(history.last):
            self._watch.ledger.record(StationNoted(f"{words}: it was stopped."), now)
        else:
            words += ": it ended without warning. Check the radios for missed calls."
            self._watch.raise_fault("restart", words, now, lasting=False)
            self._watch.call_controller(UNPLANNED_RESTART, words, now)

    def recount_if_due(self) -> None:
        if self._can_recount:
            self._recount_is_due.set()

    async def keep_recounting(self, path: Path, writer: LogWriter, then: Callable[[], None]) -> None:
        while True:
            await self._recount_is_due.wait()
            self._recount_is_due.clear()
            with suppress(LogError):
                await writer.flush()
                history = await asyncio.to_thread(read_history, path)
                # If anything has happened since it was read, the next tick tries again.
                is_current = history.last and history.last.hash == writer.head and not writer.held
                if is_current and self._can_recount:
                    self._recount(history)
                    then()

    @property
    def _can_recount(self) -> bool:
        """The clock was in doubt when the log was read, and is now known to the second."""
        return self._read_in_doubt and self._clock.is_exact

    def _recount(self, history: History) -> None:
        """Gives the gap, and the countdowns that span it, their true length."""
        self._read_in_doubt = False
        now = self._clock.now()
        began = now.utc - (now.steady - self._began.steady)
        if self._off_since is not None and self._off_since <= began:
            gap = zulu.roughly(began - self._off_since)
            words = f"Gap in the watch before this start, by the confirmed clock: {gap}."
            self._watch.ledger.record(StationNoted(words), now)
        if any(entry.case and entry.at.boot != now.boot for entry in history.open_entries):
            self._watch.restore(self._in_this_boot(history.open_entries), now)

    def _judge_clock(self, history: History) -> None:
        self._clock.resume(history.alive)
        self._read_in_doubt = bool(self._clock.doubt)
        if history.alive and history.last and not history.last.at.doubtful:
            self._off_since = history.alive.utc

    def _in_this_boot(self, entries: Iterable[Entry]) -> list[Entry]:
        return [replace(entry, at=self._clock.in_this_boot(entry.at)) for entry in entries]


def _is_stop(entry: Entry) -> bool:
    return entry.kind == "station" and isinstance(entry.event, StationStopped)
