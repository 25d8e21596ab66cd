"""Makes the log's daily backup, if the configuration names a folder for it."""

import asyncio
import os
from pathlib import Path

from cgwatch.config.settings import Log
from cgwatch.events.occurrences import StationNoted
from cgwatch.log.backup import daily_backup
from cgwatch.log.errors import LogError
from cgwatch.log.writer import LogWriter
from cgwatch.station.clock import Clock
from cgwatch.station.faults import Faults
from cgwatch.watch.watch import Watch

BACKUP_EVERY = 3600  # how often to see whether today's backup exists
DISK_AWAITED_EVERY = 60
MISSING_DISK = "log disk"  # the fault that stands while a stand-in is kept in the log's place


class Backups:
    def __init__(self, settings: Log, writer: LogWriter, watch: Watch, clock: Clock, faults: Faults) -> None:
        self._settings, self._writer = settings, writer
        self._watch, self._clock, self._faults = watch, clock, faults

    async def run(self) -> None:
        while folder := self._settings.backup_folder:
            if MISSING_DISK in self._faults:  # a stand-in must not pass for the day's backup
                await asyncio.sleep(DISK_AWAITED_EVERY)
                continue
            is_plugged_in = await asyncio.to_thread(os.path.isdir, folder)
            trouble = await self._back_up(folder)
            self._faults.follow("backup", trouble, "The daily backup works again.")
            await asyncio.sleep(BACKUP_EVERY if is_plugged_in else DISK_AWAITED_EVERY)

    async def _back_up(self, folder: Path) -> str | None:
        """Gives what went wrong."""
        await self._writer.flush()
        try:
            copy = await asyncio.to_thread(daily_backup, self._settings.path, folder, self._clock.now().utc)
        except LogError as error:
            return f"No backup today. {error}"
        if copy:
            noted = StationNoted(f"The log was backed up to {copy}, and verified.")
            self._watch.ledger.record(noted, self._clock.now())
        return None
