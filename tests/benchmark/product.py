import asyncio
import json
import os
import random
import shutil
import statistics
import subprocess
import time
from contextlib import ExitStack, closing, contextmanager
from itertools import count

from cgwatch.events.actions import CaseClosed
from cgwatch.link.address import run_folder, station_is_running
from cgwatch.link.client import connect
from cgwatch.link.messages import Ask, AskLog, LogPage
from tests import air
from tests.benchmark.baselines import bare_first_frame
from tests.benchmark.load import drain, feeding, median_and_p99, milliseconds_until, steady
from tests.log.filler import fill
from tests.rig import Cable, write_config
from tests.terminal import CGWATCH, Terminal, cpu_seconds, memory_mib

SEARCHES = ("", "sinking", "36612", "no such words", "kind:note underway", "incident:7", "on:2026-09-01", "z")


class Installation:
    """A real station and console, as separate processes, on a log of some size."""

    def __init__(self, folder, entries=0):
        folder.mkdir()
        self.cables = {name: Cable(folder / name) for name in ("VHF", "GPS")}
        self.config, self.log = write_config(folder, self.cables, "boat"), folder / "radio-log.db"
        self._mmsis = count(366_100_001, 1111)
        if entries:
            fill(self.log, entries)

    def close(self):
        shutil.rmtree(run_folder(self.log), ignore_errors=True)
        for cable in self.cables.values():
            cable.unplug()

    @contextmanager
    def station(self):
        began = time.perf_counter()
        with subprocess.Popen([*CGWATCH, "station", "--config", self.config]) as process:
            try:
                while not station_is_running(self.log):
                    assert process.poll() is None
                    time.sleep(0.002)
                self.started_in = (time.perf_counter() - began) * 1000
                yield process.pid
            finally:
                process.terminate()

    @contextmanager
    def console(self, size=(80, 24), **environment):
        with Terminal([*CGWATCH, "--config", self.config], size, **environment) as terminal:
            self.framed_in = milliseconds_until(terminal, b"Watch", terminal.began)
            yield terminal

    def ask(self, question):
        async def ask():
            async with connect(self.log) as client:
                began = time.perf_counter()
                return await client.ask(question), (time.perf_counter() - began) * 1000

        return asyncio.run(ask())

    def alert(self, terminal):
        """From the last byte written to the port, to the MMSI read from the terminal."""
        mmsi = str(next(self._mmsis))
        line = air.alert(mmsi)
        os.write(self.cables["VHF"].fd, line[:-3])
        drain(terminal, random.uniform(0.05, 0.1))
        began = time.perf_counter()
        os.write(self.cables["VHF"].fd, line[-3:])
        return milliseconds_until(terminal, mmsi.encode(), began)

    def latency(self, terminal, alerts):
        times = []
        for _ in range(alerts):
            times.append(self.alert(terminal))
            drain(terminal, 0.03)
            for incident in json.loads(self.ask(Ask("status"))[0].text)["incidents"]:
                self.ask(CaseClosed(incident["number"], "cancelled"))
            drain(terminal, 0.03)
        return median_and_p99(times)


def running_costs(folder):
    found = {}
    with closing(Installation(folder)) as unit, unit.station() as station, unit.console() as terminal:
        before, began = cpu_seconds(station), time.perf_counter()
        drain(terminal, 20)
        found["idle cpu"] = (cpu_seconds(station) - before) * 100 / (time.perf_counter() - began)
        with feeding(unit.cables["GPS"], saturated=False):
            _, found["quiet output"] = steady(terminal)
            unit.alert(terminal)
            terminal.type(" ")
            found["console cpu"], found["countdown output"] = steady(terminal)
            found["console memory"] = memory_mib(terminal.process.pid)
        with feeding(unit.cables["GPS"], saturated=True):
            found["station cpu"], _ = steady(terminal, station)
            found["median"], found["p99"] = unit.latency(terminal, 300)
        found["station memory"] = memory_mib(station)
    return found


def first_frames(folder):
    """The console's and the bare app's. They take turns, so that a slow spell falls on both."""
    ours, bare = [], []
    with closing(Installation(folder)) as unit, unit.station():
        for _ in range(25):
            bare.append(bare_first_frame(folder))
            with unit.console():
                ours.append(unit.framed_in)
    return statistics.median(ours), statistics.median(bare)


def by_log_size(folder, sizes):
    """The sizes take turns, so that the machine's moods fall on all of them alike."""
    names = (
        "restart",
        "first frame",
        "latency",
        "station memory",
        "console memory",
        "slowest page or search",
    )
    found = {size: {name: [] for name in names} for size in sizes}
    with ExitStack() as stack:
        units = {size: stack.enter_context(closing(Installation(folder / str(size), size))) for size in sizes}
        for _ in range(15):
            for size, unit in units.items():
                with unit.station() as station, unit.console() as terminal:
                    drain(terminal, 0.5)
                    latency, _ = unit.latency(terminal, 12)
                    memories = memory_mib(station), memory_mib(terminal.process.pid)
                    pages = [unit.ask(AskLog(search)) for search in SEARCHES]
                assert all(isinstance(page, LogPage) for page, _ in pages)
                figures = (
                    unit.started_in,
                    unit.framed_in,
                    latency,
                    *memories,
                    max(took for _, took in pages),
                )
                for name, figure in zip(names, figures, strict=True):
                    found[size][name].append(figure)
    return {
        size: {name: statistics.median(runs) for name, runs in one.items()} for size, one in found.items()
    }
