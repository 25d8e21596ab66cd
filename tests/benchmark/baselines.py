import os
import random
import socket
import statistics
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import pynmea2

from cgwatch.wire.decoder import Decoder
from tests import air
from tests.benchmark.load import drain, feeding, gps_second, milliseconds_until, steady
from tests.rig import Cable
from tests.terminal import Terminal, memory_mib

HERE = Path(__file__).parent


@contextmanager
def running_bare_console(folder):
    """Gives its terminal, and the socket whose lines it shows."""
    address = folder / "socket"
    address.unlink(missing_ok=True)
    with socket.socket(socket.AF_UNIX) as server:
        server.bind(str(address))
        server.listen()
        with (
            Terminal([sys.executable, HERE / "bare_console.py", address]) as terminal,
            server.accept()[0] as link,
        ):
            yield terminal, link


def bare_first_frame(folder):
    with running_bare_console(folder) as (terminal, _):
        return milliseconds_until(terminal, b"READY", terminal.began)


def bare_console(folder):
    times = []
    with running_bare_console(folder) as (terminal, link):
        cpu, output = steady(terminal)
        memory = memory_mib(terminal.process.pid)
        for n in range(100):
            drain(terminal, random.uniform(0.05, 0.1))
            began = time.perf_counter()
            link.sendall(b"line%04d\n" % n)
            times.append(milliseconds_until(terminal, b"line%04d" % n, began))
    return {"cpu": cpu, "output": output, "memory": memory, "latency": statistics.median(times)}


def bare_station(folder):
    cable, times = Cable(folder / "bare"), []
    with Terminal([sys.executable, HERE / "bare_station.py", cable.name, folder / "bare.db"]) as terminal:
        milliseconds_until(terminal, b".", terminal.began)
        for _ in range(100):
            drain(terminal, random.uniform(0.05, 0.1))
            line, began = air.alert(), time.perf_counter()
            os.write(cable.fd, line)
            times.append(milliseconds_until(terminal, b".", began))
        with feeding(cable, saturated=True):
            cpu, _ = steady(terminal)
        memory = memory_mib(terminal.process.pid)
    cable.unplug()
    return {"latency": statistics.median(times), "cpu": cpu, "memory": memory}


def lines_a_second():
    """Ours, given each second's burst as one read, and then pynmea2.parse alone on the same lines."""
    bursts = [gps_second(air.NOON + n, n / 180) + air.alert() * (n % 12 == 0) for n in range(5000)]
    lines = b"".join(bursts).decode().splitlines()

    def ours():
        decoder = Decoder()
        assert sum(len(decoder.feed(burst, n)) for n, burst in enumerate(bursts)) > len(bursts)

    def theirs():
        for line in lines:
            try:  # noqa: SIM105 (suppress would slow the baseline)
                pynmea2.parse(line)
            except pynmea2.SentenceTypeError:
                pass

    def rate(work):
        began = time.process_time()
        work()
        return len(lines) / (time.process_time() - began)

    # In turns, so that a slow spell of a shared machine falls on both.
    rounds = [(rate(ours), rate(theirs)) for _ in range(15)]
    return tuple(statistics.median(rates) for rates in zip(*rounds, strict=True))
