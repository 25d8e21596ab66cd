"""Decides what time it is, and how far that can be trusted.

Timers run on the machine's uptime and never depend on any of this. The time of day comes from the
system clock, or from GPS when the two differ and no time server stands behind the system clock.

A real-time clock counts for nothing: a Raspberry Pi 5 has one with or without its battery, and without
it wakes at the time when it was switched off. So after a reboot the clock is doubted until it is confirmed.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

from cgwatch import zulu
from cgwatch.events.entry import Moment
from cgwatch.station.machine import Machine
from cgwatch.zulu import DAY

EARLIEST = 1_767_225_600  # 2026-01-01: no true time is older than this program
GPS_EPOCH = 1024 * 7 * DAY  # a receiver whose week number has rolled over is this far behind
YEAR = 365 * DAY
TOLERANCE = 5  # seconds
STEADY_REPORTS, STEADY_SECONDS = 3, 2  # GPS is believed once its time has kept pace with ours this long
GPS_VOUCHES_FOR = 60
DRIFT = 300
LONGEST_LAY_UP = 5 * YEAR
CURE = "Entries are marked doubtful. Check the time, then press u to confirm it."


def system_clock_is_kept() -> bool:
    return Machine().is_synchronised()


@dataclass(slots=True)
class GpsRun:
    """Reports of GPS time that have all kept pace with the machine's uptime."""

    skew: float = 0  # GPS time less uptime
    since: float = 0
    reports: int = 0


class Clock:
    """`tell` gets news for the crew. `doubt` is empty, or says why the time of day cannot be trusted."""

    def __init__(self, machine: Machine, tell: Callable[[str], None]) -> None:
        self.machine, self._tell = machine, tell
        self.doubt = ""
        self.settled_by = ""
        self._skew, self._slept = machine.wall() - machine.uptime(), machine.slept()
        self._gps_skew: float | None = None  # set while GPS time is used
        self._run = GpsRun()
        self._vouched = -GPS_VOUCHES_FOR * 2.0  # when GPS last agreed with the clock
        self._agreed = False  # with GPS or a time server, since the system clock last jumped
        self._not_before = 0.0  # the last time in the log that was not doubted
        self._said: set[str] = set()

    def now(self) -> Moment:
        uptime = self.machine.uptime()
        utc = self.machine.wall() if self._gps_skew is None else uptime + self._gps_skew
        return Moment(utc, uptime, self.machine.boot, bool(self.doubt))

    @property
    def is_exact(self) -> bool:
        """GPS or a time server vouches for it. A person's check is good only to the minute."""
        return self._agreed and not self.doubt

    def sign_of_life(self) -> Moment:
        """Now, and whether a restart should doubt the system clock, which is all that it will have."""
        return replace(self.now(), doubtful=bool(self.doubt) or self._gps_skew is not None)

    def resume(self, last: Moment | None) -> None:
        """Judges the clock against the last moment in the log."""
        now = self.now()
        self._agreed = self._agreed or self.machine.is_synchronised()
        if self._agreed or self.settled_by:  # the log may open long after the station has started
            return
        if last and not last.doubtful:
            self._not_before = last.utc
        if now.utc < EARLIEST or (last and now.utc < last.utc - TOLERANCE):
            self.doubt = f"The clock reads {zulu.date_time_group(now.utc)}, which is in the past. {CURE}"
            self._not_before = 0  # it may be the log that is wrong, so GPS is free to go behind it
        elif last and last.boot != now.boot:
            self.doubt = f"Nothing has confirmed the clock since this machine started. {CURE}"
        elif last and last.doubtful:
            self.doubt = f"The system clock was wrong, or in doubt, before this restart. {CURE}"

    def in_this_boot(self, then: Moment) -> Moment:
        """Carries a moment over a reboot, if the time of day could be trusted on both sides of it."""
        now = self.now()
        if then.boot == now.boot or then.doubtful or now.doubtful or then.utc > now.utc:
            return then
        return replace(then, steady=now.steady - (now.utc - then.utc), boot=now.boot)

    def settle(self, by: str) -> None:
        self.doubt, self.settled_by = "", by

    def check(self) -> None:
        """Call about once a second."""
        skew, slept = self.machine.wall() - self.machine.uptime(), self.machine.slept()
        step, asleep = skew - self._skew, slept - self._slept
        self._skew, self._slept = skew, slept
        if asleep > TOLERANCE:
            self._tell(f"Gap in the watch: the machine slept for {zulu.roughly(asleep)}. Check the radios.")
        stepped = abs(step) > TOLERANCE
        is_in_question = stepped or self.doubt or self._gps_skew is not None
        if is_in_question and self.machine.is_synchronised():
            self._gps_skew, self._agreed = None, True
            self.settle("a time server")
        elif stepped and self._gps_skew is None:
            self.doubt = f"The system clock jumped. {CURE}"
            self._agreed = False
            self._not_before = 0
        if stepped:
            way = "forward" if step > 0 else "back"
            self._tell(f"The system clock jumped {way} by {zulu.roughly(step)}. Countdowns are not affected.")

    def hear_gps(self, utc: float) -> None:
        now = self.now()
        if utc < EARLIEST and abs(utc + GPS_EPOCH - now.utc) < YEAR:
            utc += GPS_EPOCH
            self._once(
                "rollover", "The GPS date is 1024 weeks behind (week rollover). It is being corrected."
            )
        if utc < EARLIEST:
            self._once("date", f"GPS gives an impossible date, {zulu.date_time_group(utc)}. It is not used.")
            return
        steady = self._keeps_pace(utc, now)
        if abs(utc - now.utc) > TOLERANCE:
            self._choose_between(utc, now, steady)
            return
        self._vouched = now.steady
        if steady:
            self._agreed = True
            self.settle("GPS")

    def _choose_between(self, utc: float, now: Moment, steady: bool) -> None:
        """GPS says `utc`, and the clock says `now`. `steady` is whether GPS has kept pace."""
        error = utc - now.utc
        differ = f"GPS time is {zulu.roughly(error)} {'ahead of' if error > 0 else 'behind'} the clock."
        if self.machine.is_synchronised():
            self._once("differ", f"{differ} The system clock is trusted: a time server keeps it.")
        elif steady and not self._could_be_that_wrong(error, now):
            self._once("leap", f"{differ} GPS is the likelier to be wrong, and is not used. Check both.")
        elif steady and now.steady - self._vouched > STEADY_SECONDS:
            self._gps_skew, self._agreed = utc - now.steady, True
            self.settle("GPS")
            self._tell(f"{differ} GPS is trusted, and the log uses its time from here.")
        elif now.steady - self._vouched > GPS_VOUCHES_FOR and "unsteady" not in self._said:
            self._said.add("unsteady")
            self.doubt = self.doubt or f"{differ} The system clock is used until GPS proves steady. {CURE}"

    def _could_be_that_wrong(self, error: float, now: Moment) -> bool:
        """A clock may drift, or stand still while switched off. One that agreed with GPS does not leap."""
        if abs(error) < DRIFT:
            return True
        if self._agreed or now.utc + error < self._not_before:
            return False
        return error < LONGEST_LAY_UP or now.utc < EARLIEST

    def _keeps_pace(self, utc: float, now: Moment) -> bool:
        skew = utc - now.steady
        if abs(skew - self._run.skew) >= STEADY_SECONDS * 0.75:  # a frozen time fails before it is believed
            self._run = GpsRun(skew, since=now.steady)
        self._run.reports += 1
        return self._run.reports >= STEADY_REPORTS and now.steady - self._run.since >= STEADY_SECONDS

    def _once(self, matter: str, news: str) -> None:
        if matter not in self._said:
            self._said.add(matter)
            self._tell(news)
