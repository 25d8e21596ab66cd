"""What a console does about alarms: rings, brings a distress to the front, and marks one seen."""

import asyncio
import time
from collections.abc import Callable

from cgwatch.console.desk import Desk
from cgwatch.console.flows import navtex
from cgwatch.events.actions import Seen
from cgwatch.watch.board import Alarm
from cgwatch.watch.procedure.case import Level

# A terminal has one bell, so the levels differ in rhythm: rings in a burst, and seconds between bursts.
RHYTHMS: dict[Level, tuple[int, int]] = {"distress": (3, 2), "urgency": (2, 5), "equipment": (1, 10)}
RING_GAP = 0.25


class Alarms:
    def __init__(self, desk: Desk, bell: Callable[[], None]) -> None:
        self._desk, self._bell = desk, bell
        self._shown: Alarm | None = None  # the one that Space marks: never one that has not been drawn
        self._turn_from = ""  # the tab that was showing when it came
        self._loss_seen = False
        self._rung_for: object = None
        self._rung_at = 0.0

    @property
    def sounding(self) -> Level | None:
        if self._desk.mirror.lost:
            return None if self._loss_seen else "urgency"
        return self._shown.level if self._shown else None

    def follow(self, busy: bool, keys_waiting: bool) -> None:
        """A distress comes to the front, unless the operator is busy typing or reading out."""
        desk, before = self._desk, self._shown
        alarm = self._shown = desk.board.sounding(desk.now)
        self._loss_seen = self._loss_seen and desk.mirror.lost
        self._ring()
        case = desk.board.cases.get(alarm.case or 0) if alarm else None
        is_new = alarm != before and case is not None and case.fact("place") == "watch"
        if is_new and case and (case.level == "distress" or not self._distress_is_open()):
            desk.selected["watch"], self._turn_from = case.number, desk.tab
        if keys_waiting:  # they were meant for the tab that is showing
            return
        if self._turn_from == desk.tab and not busy:
            desk.close_passing()
            desk.tab = "watch"
        self._turn_from = ""

    async def see(self, busy: bool) -> None:
        """Quiets the alarm, and then shows what it was about."""
        desk, alarm = self._desk, self._shown
        if desk.mirror.lost:
            self._loss_seen = True
            return
        if not alarm or not await desk.act(Seen(alarm.key, alarm.since), "") or busy:
            return
        if alarm.level != "distress" and self._distress_is_open():
            return
        if alarm.case:
            desk.close_passing()
            desk.show_case(alarm.case)
        elif alarm.key.startswith("navtex "):
            desk.close_passing()
            desk.tab = "navtex"
            await navtex.read(desk, int(alarm.key.split()[1]))

    def _distress_is_open(self) -> bool:
        """Nothing lesser takes the screen from a distress."""
        return any(case.level == "distress" for case in self._desk.board.cases.values())

    def _ring(self) -> None:
        if self.sounding is None:
            self._rung_for, self._rung_at = None, 0
            return
        cause = "lost" if self._desk.mirror.lost else self._shown
        rings, pause = RHYTHMS[self.sounding]
        if time.monotonic() - self._rung_at >= (pause - 0.1 if cause == self._rung_for else 1):
            self._rung_for, self._rung_at = cause, time.monotonic()
            self._bell()
            for ring in range(1, rings):
                asyncio.get_running_loop().call_later(ring * RING_GAP, self._ring_again)

    def _ring_again(self) -> None:
        if self.sounding:
            self._bell()
