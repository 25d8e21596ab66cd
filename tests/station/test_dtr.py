"""A pseudo-terminal has no modem lines, so these watch what the kernel is asked to do with them."""

import fcntl
import struct
import termios

import pytest

from cgwatch.config.load import ConfigError
from tests import air

LINES = {termios.TIOCM_DTR: "DTR", termios.TIOCM_RTS: "RTS"}
LEVELS = {termios.TIOCMBIS: "high", termios.TIOCMBIC: "low"}


@pytest.fixture
def asked(monkeypatch):
    requests, ioctl = [], fcntl.ioctl

    def with_modem_lines(descriptor, request, *arguments):
        if request not in LEVELS:
            return ioctl(descriptor, request, *arguments)
        return requests.append(f"{LINES[struct.unpack('I', *arguments)[0]]} {LEVELS[request]}")

    monkeypatch.setattr(fcntl, "ioctl", with_modem_lines)
    return requests


async def test_dtr_is_raised_only_on_the_port_that_asks_for_it_and_rts_on_none(rig, asked):
    await rig.start(ports={"MF": {"dtr": True}})
    await rig.hear(air.alert(), "MF")
    assert asked == ["DTR low", "RTS low", "DTR high", "RTS low", "DTR low", "RTS low"]
    assert (rig.sounding, rig.cables["MF"].written_to_it()) == ("New distress", b"")


async def test_a_network_port_has_no_dtr(rig):
    with pytest.raises(ConfigError, match=r"port\[1\].dtr: only a serial port"):
        await rig.start(ports={"VHF": {"device": "tcp://127.0.0.1:10110", "dtr": True}})
