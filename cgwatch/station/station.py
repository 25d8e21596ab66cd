"""Wires ports, clock, watch, log and consoles together, and keeps each of them running."""

import asyncio
import sys
import traceback
from collections.abc import Callable, Coroutine, Iterator
from contextlib import closing, contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any

from cgwatch.config.load import local_zone
from cgwatch.config.settings import Config, Port
from cgwatch.doctrine.load import load_rules
from cgwatch.events.entry import Entry, Moment
from cgwatch.events.messages import AisAid, Fix, GpsTime, Message, Traffic, Unreadable
from cgwatch.events.occurrences import Received, StationNoted, StationStopped
from cgwatch.link.claim import Claim
from cgwatch.link.messages import Answer, PortState, Pulse, Refusal, Request
from cgwatch.link.server import Server
from cgwatch.log.backup import daily_backup
from cgwatch.log.history import read_history
from cgwatch.log.joining import Found
from cgwatch.log.reader import LogError
from cgwatch.log.writer import LogWriter
from cgwatch.station import systemd
from cgwatch.station.audio.listener import AudioListener
from cgwatch.station.clock import Clock
from cgwatch.station.late_log import LateLog
from cgwatch.station.listener import Listener
from cgwatch.station.machine import Machine, real_uptime
from cgwatch.station.navtex_silence import NavtexSilence, navtex_fault
from cgwatch.station.replay.recorder import Recorder
from cgwatch.station.replay.speaker import Speaker
from cgwatch.station.requests import Requests
from cgwatch.station.restart import Restart
from cgwatch.station.rosters import Rosters
from cgwatch.station.sounder import Sounder
from cgwatch.watch.board import port_fault
from cgwatch.watch.watch import Watch
from cgwatch.wire.tally import Trouble

ALIVE_EVERY = 60  # seconds; bounds how wrong the logged start of a gap can be
BACKUP_EVERY = 3600  # how often to see whether today's backup exists
DISK_AWAITED_EVERY = 60
BUG_REPORTED_EVERY = 60
# Faults in the very means of telling the crew, which therefore go to the journal too.
UNNOTICED = ("consoles", "alarm command")


class Station:
    def __init__(self, config: Config, machine: Machine | None = None, drill: bool = False) -> None:
        self.config, self.drill = config, drill
        self.rules, self.zone, self.rosters = load_rules(config), local_zone(config), Rosters(config.lists)
        self.clock = Clock(machine or Machine(), lambda news: self._warn("clock news", news))
        self.watch = Watch(
            config,
            self.rules,
            self.zone,
            self.clock.now(),
            self.rosters.vessels,
            self.rosters.crew,
            self.rosters.landmarks,
        )
        self.recorder = Recorder(config, self.watch, self.clock.now, self.settle)
        self.speaker = Speaker(config, self.watch.board, partial(self._warn, "replay"), self.settle)
        self.listeners = [self._listener(port) for port in config.port]
        self.writer = LogWriter(
            config.log.path, self._logged, self._log_changed, partial(self._warn, "log news"), self._log_found
        )
        self.ready = asyncio.Event()
        board = self.watch.board
        self.sounder = Sounder(config.alarm, board, self._own_folder, drill, self._alarm_command_ran)
        self._claim = Claim(config.log.path, config.console.group)
        self._requests = Requests(self)
        self._server = Server(board, self._pulse, self._answer)
        self._stopping: asyncio.Future[str] = asyncio.get_running_loop().create_future()
        self._restart = Restart(self.watch, self.clock)
        self._late_log = LateLog(config.log.path, self.watch, self.clock, self._restart)
        self._navtex = NavtexSilence(config.port)
        self._clock_confirmed, self._log_is_new = asyncio.Event(), asyncio.Event()
        self._last_entry = 0
        self._last_alive = self.clock.now()
        self._bugs: dict[str, float] = {}

    async def run(self) -> None:
        """Keeps the watch until `stop`."""
        with closing(self._claim):
            self._claim.take()
            async with self.writer:
                try:
                    await self._keep_watch()
                finally:
                    await self.writer.flush()  # before the socket closes: `cgwatch stop` waits for that
                    self._server.close()

    def stop(self, why: str) -> None:
        if not self._stopping.done():
            self._stopping.set_result(why)

    def settle(self) -> list[asyncio.Future[Entry]]:
        """Passes on whatever has happened. The alarm does not wait for the disk."""
        if not self.ready.is_set():
            return []
        self._server.publish()
        self.speaker.look()
        if not self.speaker.is_playing:  # a sound device plays one thing at a time
            self.sounder.look(self.clock.now())
        return [self.writer.append(entry) for entry in self.watch.ledger.take_entries()]

    def tick(self) -> None:
        for listener in self.listeners:
            with self._surviving(f"port {listener.port.name}"):
                listener.tick()
        self.recorder.tick()
        with self._surviving("the clock"):
            self.clock.check()
            self._follow("clock", self.clock.doubt, f"The clock is confirmed by {self.clock.settled_by}.")
            if self._restart.can_recount and "log" not in self.watch.board.faults:
                self._clock_confirmed.set()
        self._follow("log disk", self._late_log.missing_disk(), "The log's disk is mounted.")
        now = self.clock.now()
        with self._surviving("the timers"):
            self.watch.tick(now)
            self._mind_navtex(now)
        alive, last = self.clock.sign_of_life(), self._last_alive
        if alive.steady - last.steady >= ALIVE_EVERY or alive.doubtful != last.doubtful:
            self._last_alive = alive
            self.writer.note_alive(alive)
        self.settle()

    def hear(self, port: Port, messages: list[Message]) -> None:
        now = self.clock.now()
        for message in messages:
            try:
                self._navtex.hear(port, message, now)
                if isinstance(message, Traffic | Fix | AisAid):
                    self.watch.hear(port, message, now)
                if isinstance(message, Fix | GpsTime):
                    self._hear_time(message, now)
            except Exception as error:
                self.report_bug(f"the handling of a message from port {port.name}", error)
                if raw := getattr(message, "raw", b""):
                    self.watch.ledger.record(
                        Received(port.name, Unreadable("cgwatch failed on it", raw)), now
                    )
        if self.watch.ledger.unlogged:
            self.settle()

    def port_changed(self, port: Port, trouble: str | None) -> None:
        words = trouble and f"Port {port.name} {trouble.rstrip('.')}. Nothing is being received on it."
        if trouble and port_fault(port.name) not in self.watch.board.faults:
            self.watch.call_controller("equipment failure", f"Port {port.name} failed.", self.clock.now())
        self._follow(port_fault(port.name), words, f"Port {port.name} is receiving again.")
        self.settle()

    def equipment_changed(self, port: Port, trouble: Trouble, is_over: bool) -> None:
        words = None if is_over else f"Port {port.name}: {trouble.words}."
        self._follow(f"{trouble.subject} on port {port.name}", words, f"Port {port.name}: {trouble.mended}.")

    def report_bug(self, where: str, error: BaseException) -> None:
        now = self.clock.now().steady
        if now - self._bugs.get(where, now - BUG_REPORTED_EVERY) >= BUG_REPORTED_EVERY:
            self._bugs[where] = now
            if not self.drill:  # a drill shares its terminal with the console
                traceback.print_exception(error)
            self._warn(
                "bug", f"A fault in {where} ({error!r:.80}). It was restarted. Check the radios' displays."
            )

    def _listener(self, port: Port) -> Listener | AudioListener:
        if port.audio_rate:
            return AudioListener(port, self, self._port_seconds, self.recorder.hear)
        return Listener(port, self, self._port_seconds)

    def _hear_time(self, message: Fix | GpsTime, now: Moment) -> None:
        if message.utc is not None and self.watch.navigator.trusts_time(now, of_fix=isinstance(message, Fix)):
            self.clock.hear_gps(message.utc)

    async def _keep_watch(self) -> None:
        self._restart.resume(self.config, self.rules, self.writer)
        for name, problem in self.rosters.problems.items():
            self._warn(f"list of {name}", problem)
        jobs = {f"port {one.port.name}": one.reader.run for one in self.listeners}
        jobs |= {"the alarm": self.sounder.run, "the backup": self._back_up, "the heartbeat": self._beat}
        jobs |= {"the recount": self._recount, "the NAVTEX check": self._recall_navtex}
        jobs |= {"the recorder": self.recorder.run}
        tasks = [asyncio.create_task(self._supervise(name, job)) for name, job in jobs.items()]
        try:
            await asyncio.sleep(0)  # the ports are tried before any console can ask how they are
            await self._open_to_consoles()
            self.ready.set()
            self.tick()
            systemd.notify("READY=1")
            why = await self._stopping
        finally:
            for task in tasks:
                task.cancel()
            await asyncio.wait(tasks)
            await self.speaker.stop()
        systemd.notify("STOPPING=1")
        for listener in self.listeners:
            listener.finish()
        self.recorder.finish()
        self.watch.ledger.record(StationStopped(why), self.clock.now())
        self.settle()

    async def _supervise(self, name: str, job: Callable[[], Coroutine[Any, Any, None]]) -> None:
        while True:
            with self._surviving(name):
                return await job()
            await asyncio.sleep(1)

    async def _beat(self) -> None:
        speed = self.clock.machine.speed
        while True:
            # On the second, so that the clock on every console turns over evenly.
            await asyncio.sleep(max(0.1, (1.005 - self.clock.now().utc % 1) / speed) if speed else 1)
            self.tick()
            systemd.notify("WATCHDOG=1")
            if self.ready.is_set() and not self._server.is_listening:
                await self._open_to_consoles()

    async def _open_to_consoles(self) -> None:
        """The watch goes on, and sounds, whether or not this succeeds."""
        trouble = await self._server.listen_in(self._claim)
        if self._server.is_listening:
            self._follow("consoles", None, "Consoles can reach the station again.")
            if trouble:
                self._warn("console news", f"Some consoles may not reach the station. {trouble}")
        elif "consoles" not in self.watch.board.faults:
            words = f"No console can reach the station, which keeps the watch. {trouble}"
            self._follow("consoles", words, "")

    async def _recount(self) -> None:
        while True:
            await self._clock_confirmed.wait()
            self._clock_confirmed.clear()
            with suppress(LogError):
                await self.writer.flush()
                history = await asyncio.to_thread(read_history, self.config.log.path)
                # If anything has happened since it was read, the next tick tries again.
                is_current = history.last and history.last.hash == self.writer.head and not self.writer.held
                if is_current and self._restart.can_recount:
                    self._restart.recount(history)
                    self.tick()

    async def _recall_navtex(self) -> None:
        await self.ready.wait()
        while True:
            self._log_is_new.clear()
            await self.writer.flush()
            now = self.clock.now()
            with suppress(LogError):
                silences = await asyncio.to_thread(self._navtex.read_silences, self.config.log.path, now)
                self._navtex.recall(silences, now)
            await self._log_is_new.wait()

    def _mind_navtex(self, now: Moment) -> None:
        for port, warning in self._navtex.warnings(now).items():
            if warning:
                self.watch.raise_fault(navtex_fault(port), warning, now, silent=True)
            else:
                self.watch.clear_fault(navtex_fault(port), f"NAVTEX is coming in on port {port} again.", now)

    async def _back_up(self) -> None:
        while folder := self.config.log.backup_folder:
            await self.ready.wait()
            if self._late_log.missing_disk():  # a stand-in must not pass for the day's backup
                await asyncio.sleep(DISK_AWAITED_EVERY)
                continue
            await self.writer.flush()
            trouble = None
            try:
                if copy := await asyncio.to_thread(
                    daily_backup, self.config.log.path, folder, self.clock.now().utc
                ):
                    self.watch.ledger.record(
                        StationNoted(f"The log was backed up to {copy}, and verified."), self.clock.now()
                    )
            except LogError as error:
                trouble = f"No backup today. {error}"
            self._follow("backup", trouble, "The daily backup works again.")
            await asyncio.sleep(BACKUP_EVERY)

    @contextmanager
    def _surviving(self, where: str) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            self.report_bug(where, error)

    def _follow(self, fault: str, trouble: str | None, mended: str) -> None:
        if trouble:
            if fault in UNNOTICED and fault not in self.watch.board.faults and not self.drill:
                with suppress(OSError):
                    print(f"cgwatch: {trouble}", file=sys.stderr, flush=True)
            self.watch.raise_fault(fault, trouble, self.clock.now())
        else:
            self.watch.clear_fault(fault, mended, self.clock.now())

    def _warn(self, matter: str, news: str) -> None:
        self.watch.raise_fault(matter, news, self.clock.now(), lasting=False)
        self.settle()

    def _log_changed(self, trouble: str | None) -> None:
        self._follow(
            "log", trouble and f"NOT LOGGING. {trouble}", "Logging again. Held entries were written in order."
        )
        self.settle()

    def _log_found(self, found: Found, held: list[Entry]) -> None:
        self._last_entry = found.head[0]
        with self._surviving("the restoring of the log"):
            self._late_log.take_up(found, held, self._server.has_consoles)
        self._log_is_new.set()
        self.settle()

    async def _answer(self, request: Request) -> Answer:
        if objection := self._late_log.objection(request.body):
            return Refusal(objection)
        return await self._requests.answer(request)

    def _own_folder(self) -> Path | None:
        return next(iter(self._claim.folders), None)

    def _alarm_command_ran(self, trouble: str | None) -> None:
        self._follow("alarm command", trouble, "The alarm command works again.")
        self.settle()

    def _logged(self, entries: list[Entry]) -> None:
        if entries[0].id <= self._last_entry:
            self.watch.ledger.carry_over()
        self._last_entry = entries[-1].id
        self.settle()

    def _port_seconds(self) -> float:
        """Bytes take real time, even in a fast drill."""
        machine = self.clock.machine
        return machine.uptime() / max(1, machine.speed)

    def _port_state(self, listener: Listener | AudioListener) -> PortState:
        if listener.state == "open" and navtex_fault(listener.port.name) in self.watch.board.faults:
            return "silent"
        return listener.state

    def _working_receivers(self) -> dict[str, float]:
        return {
            one.port.name: seconds * max(1, self.clock.machine.speed)
            for one in self.listeners
            if isinstance(one, AudioListener) and (seconds := one.seconds_working) is not None
        }

    def _pulse(self) -> Pulse:
        now, ports = self.clock.now(), {one.port.name: self._port_state(one) for one in self.listeners}
        own = self.watch.navigator.own(now)
        return Pulse(
            now,
            real_uptime(),
            self.clock.machine.speed,
            ports,
            own,
            self._last_entry,
            self.watch.landmarks.serial,
            self._working_receivers(),
        )
