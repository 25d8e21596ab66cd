"""A machine whose clocks move only when a test turns them."""

from cgwatch.station.machine import Machine
from tests import air


class HandMachine(Machine):
    def __init__(self):
        self.speed, self.boot = 0, "first boot"
        self.utc, self.up, self.asleep = air.NOON, 1000, 0
        self.synchronised = False

    def wall(self):
        return self.utc

    def uptime(self):
        return self.up

    def slept(self):
        return self.asleep

    def is_synchronised(self):
        return self.synchronised

    def advance(self, seconds):
        self.utc += seconds
        self.up += seconds

    def reboot(self, utc):
        self.utc, self.up, self.boot = utc, 20, self.boot + " again"
