"""A program that writes samples: `arecord`, `rtl_fm` or the unit's own. If it crashes, only it does."""

import os
import signal
import subprocess
import threading
from contextlib import suppress

from cgwatch.printable import joined, one_line
from cgwatch.station.alarm_command import inherited_environment
from cgwatch.station.ports.connection import PortFault

PIPE_SIZE = 65536
LONGEST_COMPLAINT = 200
PACKAGES = {"arecord": "alsa-utils", "rtl_fm": "rtl-sdr"}


def not_installed(program: str) -> str:
    cure = f"Run `sudo apt install {PACKAGES[program]}`" if program in PACKAGES else "Correct `device`"
    return f"{program} was not found. {cure}"


class Child:
    def __init__(self, command: list[str]) -> None:
        self._program, self._said = command[0], b""
        try:
            self._process = subprocess.Popen(
                command,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                env=inherited_environment(),
                start_new_session=True,  # so that a whole pipeline can be ended
            )
        except FileNotFoundError:
            raise PortFault(not_installed(self._program)) from None
        except OSError as error:
            raise PortFault(f"{self._program} could not start ({error.strerror}). Check `device`") from None
        assert self._process.stdout and self._process.stderr
        self._samples, self._remarks = self._process.stdout, self._process.stderr
        for pipe in (self._samples, self._remarks):
            os.set_blocking(pipe.fileno(), False)

    def fileno(self) -> int:
        return self._samples.fileno()

    def read(self) -> bytes:
        with suppress(BlockingIOError):
            self._said = (self._said + os.read(self._remarks.fileno(), PIPE_SIZE))[-LONGEST_COMPLAINT:]
        try:
            if data := os.read(self.fileno(), PIPE_SIZE):
                return data
        except BlockingIOError:
            return b""
        lines = self._said.decode(errors="replace").strip().splitlines()
        ended = joined(" ", f"{self._program} ended", lines and f"({one_line(lines[-1])})")
        raise PortFault(f"{ended}. It is being restarted. Check the receiver")

    def close(self) -> None:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self._process.pid, signal.SIGKILL)
        self._samples.close()
        self._remarks.close()
        threading.Thread(target=self._process.wait, daemon=True).start()  # a hung driver can delay its end
