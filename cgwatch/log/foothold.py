"""A hold on the log's folder, by which it can still be reached after a disk is mounted over it."""

import os
from contextlib import suppress
from pathlib import Path

from cgwatch.log import files


class Foothold:
    def __init__(self, log: Path) -> None:
        self._log = log
        self._descriptor = os.open(log.parent, os.O_PATH)
        self._folder = Path(f"/proc/self/fd/{self._descriptor}")

    def is_covered(self) -> bool:
        """The folder has been neither moved, removed nor unmounted, yet its name leads elsewhere."""
        with suppress(OSError):
            if self._folder.readlink() == self._log.parent:
                return not (self._log.parent.exists() and self._log.parent.samefile(self._folder))
        return False

    def retire_covered_log(self) -> None:
        """Or the next time that the disk was late, the station would restore from it."""
        with suppress(OSError):
            files.set_aside(self._folder / self._log.name, "covered")
            files.drop_ballast(self._folder / self._log.name)

    def close(self) -> None:
        os.close(self._descriptor)
