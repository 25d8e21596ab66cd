"""The machine's clocks. A drill runs them fast, and a test turns them by hand."""

import ctypes
import time
from pathlib import Path

TIME_ERROR = 5  # adjtimex(2): the clock is not synchronised


def real_uptime() -> float:
    return time.clock_gettime(time.CLOCK_BOOTTIME)


class Machine:
    def __init__(self, speed: float = 1) -> None:
        self.speed = speed
        self.boot = Path("/proc/sys/kernel/random/boot_id").read_text().strip()
        self._began = real_uptime()

    def wall(self) -> float:
        return time.time() + self._gained()

    def uptime(self) -> float:
        """Never jumps, and runs on through a suspend."""
        return real_uptime() + self._gained()

    def slept(self) -> float:
        return real_uptime() - time.monotonic()

    def is_synchronised(self) -> bool:
        timex = ctypes.create_string_buffer(512)  # all zeros: read only
        return ctypes.CDLL(None).adjtimex(timex) not in (-1, TIME_ERROR)

    def _gained(self) -> float:
        return (real_uptime() - self._began) * (self.speed - 1)
