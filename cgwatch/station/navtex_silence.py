"""Tells a dead NAVTEX receiver from a quiet one: in range of a transmitter, something comes every cycle."""

import asyncio
from collections.abc import Iterable
from contextlib import suppress
from itertools import pairwise
from pathlib import Path

from cgwatch.config.settings import Port
from cgwatch.events.entry import Entry, Moment
from cgwatch.events.messages import Message, NavtexMessage
from cgwatch.events.occurrences import Received, StationStarted
from cgwatch.log.reader import LogError, LogReader, Query
from cgwatch.log.writer import LogWriter
from cgwatch.station.clock import Clock
from cgwatch.watch.watch import Watch

CYCLE_HOURS = 4
QUIET_HOURS = 2 * CYCLE_HOURS
MESSAGES_RECALLED = 2000  # a port that brought none of the latest is taken never to have delivered


class NavtexSilence:
    """Minds the ports that have delivered NAVTEX, unless a `silence_limit` says how they are to be minded."""

    def __init__(self, ports: Iterable[Port], watch: Watch, clock: Clock) -> None:
        self._watch, self._clock = watch, clock
        self._ports = {port.name: port for port in ports if port.silence_limit is None}
        self._quiet_since: dict[str, float] = {}
        self._log_is_new = asyncio.Event()

    def hear(self, port: Port, message: Message, now: Moment) -> None:
        if port.name in self._ports and _is_off_the_air(message):
            self._quiet_since[port.name] = now.steady

    def warnings(self, now: Moment) -> dict[str, str | None]:
        """For each port that has delivered: a warning, or None if it is not overdue."""
        return {
            name: _warning(name) if now.steady - since >= QUIET_HOURS * 3600 else None
            for name, since in self._quiet_since.items()
        }

    def tick(self) -> None:
        now = self._clock.now()
        for port, warning in self.warnings(now).items():
            if warning:
                self._watch.raise_fault(navtex_fault(port), warning, now, silent=True)
            else:
                self._watch.clear_fault(navtex_fault(port), f"NAVTEX is coming in on port {port} again.", now)

    async def keep_recalling(self, path: Path, writer: LogWriter) -> None:
        """Learns from the log how long each port was quiet before this start."""
        while True:
            self._log_is_new.clear()
            await writer.flush()
            now = self._clock.now()
            with suppress(LogError):
                silences = await asyncio.to_thread(self._read_silences, path, now)
                for name, seconds in silences.items():
                    self._quiet_since.setdefault(name, now.steady - seconds)
            await self._log_is_new.wait()

    def recall_again(self) -> None:
        """Another log has turned up."""
        self._log_is_new.set()

    def _read_silences(self, path: Path, now: Moment) -> dict[str, float]:
        """How long each NAVTEX port has been listened to in vain, by the log. It waits for the disk."""
        wanted = {name for name, port in self._ports.items() if port.band == "navtex"}
        if not wanted:
            return {}
        silences = {}
        with LogReader(path) as log:
            for entry in log.page(Query(kinds=("navtex",)), limit=MESSAGES_RECALLED):
                event = entry.event
                if isinstance(event, Received) and event.port in wanted and _is_off_the_air(event.message):
                    silences[event.port] = _time_on_watch(log, entry, now)
                    wanted.remove(event.port)
                if not wanted:
                    break
        return silences


def navtex_fault(port: str) -> str:
    """Not the port's own fault, which would count as time out of service."""
    return f"navtex on {port}"


def _is_off_the_air(message: Message) -> bool:
    return isinstance(message, NavtexMessage) and not message.stored


def _time_on_watch(log: LogReader, since: Entry, now: Moment) -> float:
    """Counted run by run on the steady clock, so that neither a lay-up nor a false date adds to it."""
    notes = log.entries(Query(kinds=("station",), ids=range(since.id, log.length() + 1)))
    starts = [since, *(entry for entry in notes if isinstance(entry.event, StationStarted))]
    runs = []
    for start, next_start in pairwise(starts):
        last = log.entry(next_start.id - 1) or start
        runs.append((start.at, last.at))
    runs.append((starts[-1].at, now))
    return sum(max(0, end.steady - start.steady) for start, end in runs if start.boot == end.boot)


def _warning(port: str) -> str:
    return (
        f"No NAVTEX on port {port} for {QUIET_HOURS} hours. Unless you are out of range, "
        "warnings are being missed. Check the receiver and its antenna."
    )
