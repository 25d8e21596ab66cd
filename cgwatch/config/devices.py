"""What a `device` setting names: a serial port, an address on the network, or a CAN interface."""

import ipaddress
import os
import re
import stat
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

from cgwatch.config.receivers import receiver_kind

EVERY_ADDRESS = "0.0.0.0"
FORMS = "Write /dev/ttyUSB0, tcp://192.168.1.20:10110, udp://0.0.0.0:10110 or can://can0."
INTERFACE = r"[\w.-]{1,15}"
NEAR_MISSES = {
    r"(?:plughw|hw|dsnoop|sysdefault):.+": "is a sound card. Did you mean 'alsa:{}'?",
    r"(?i)rtl[-_]?(?:sdr|fm)\b.*": "is not how a dongle is named. Write rtlsdr:0.",
    r"(?i)COM\d+:?": "is a Windows name. On Linux it is like /dev/ttyUSB0; `cgwatch setup` lists them.",
    r"tty[A-Z]+\d+": "is not a whole path. Did you mean '/dev/{}'?",
    r"(?:/dev/)?(?:v|sl)?can\d+": "is a CAN interface, which is written like can://can0.",
    r"dev/.+": "is not a whole path. Did you mean '/{}'?",
    r"[\w.-]+:\d+": "does not say how to connect. Did you mean 'tcp://{}'?",
    r"[\d.]+|(?i:tcp|udp)\W.*": f"is not a whole address. {FORMS}",
}


@dataclass(frozen=True)
class Address:
    scheme: str  # tcp, udp or can
    host: str  # for can, the interface
    port: int
    interface: str = ""  # the only one on which to join a multicast group

    @property
    def is_group(self) -> bool:
        ip = _ip(self.host)
        return ip is not None and ip.is_multicast

    @property
    def is_only_for_listening(self) -> bool:
        return self.scheme == "can" or self.is_group


def network_address(device: str) -> Address | None:
    """None for a serial port or a program. Raises ValueError, with the likely fix, for all else."""
    if receiver_kind(device):
        return None
    if "://" not in device:
        _check_serial_name(device)
        return None
    if bus := re.fullmatch(f"can://({INTERFACE})/?", device, re.IGNORECASE):
        return Address("can", bus[1], 0)
    try:
        url = urlsplit(device)
        host, port = url.hostname or (EVERY_ADDRESS if url.scheme == "udp" else ""), url.port
        host.encode("idna")
    except ValueError:
        raise ValueError(f"{device!r} is not an address. {FORMS}") from None
    interface = re.fullmatch(f"interface=({INTERFACE})", url.query, re.IGNORECASE)
    extras = (
        url.path.strip("/") or (url.query and not interface) or url.fragment or url.username or " " in host
    )
    if url.scheme not in ("tcp", "udp") or not host or not port or extras:
        raise ValueError(f"{device!r} needs tcp or udp, an address and a port number. {FORMS}")
    address = Address(url.scheme, host, port, interface[1].lower() if interface else "")
    if address.is_group and (url.scheme != "udp" or ":" in host):
        raise ValueError(f"{device!r} is multicast, which needs udp and IPv4, as in udp://239.192.0.5:60005.")
    if interface and not address.is_group:
        raise ValueError(f"{device!r} names an interface, which only a multicast address may do.")
    return address


def same_device(first: str, second: str) -> bool:
    """Sees through links and spellings, but asks no name server."""
    one, other = network_address(first), network_address(second)
    if one and other:
        return same_address(one, other)
    return not one and not other and _identity(first) == _identity(second)


def same_address(one: Address, other: Address) -> bool:
    # The scheme does not count: a multiplexer often takes TCP and UDP on one port.
    hosts = {_plain_host(one.host), _plain_host(other.host)}
    hears_all = one.scheme == other.scheme == "udp" and any(
        (ip := _ip(address.host)) and ip.is_unspecified for address in (one, other)
    )
    return one.port == other.port and (len(hosts) == 1 or hears_all)


def _check_serial_name(device: str) -> None:
    if not device or not device.isprintable():
        raise ValueError(f"{device!r} names no device. {FORMS}")
    for pattern, problem in NEAR_MISSES.items():
        if re.fullmatch(pattern, device):
            raise ValueError(f"{device!r} {problem.format(device)}")


def _identity(device: str) -> int | str:
    try:
        found = Path(device).stat()
        if stat.S_ISCHR(found.st_mode):
            return found.st_rdev
    except OSError:
        pass  # unplugged just now, so only its name can tell
    return os.path.realpath(device)


def _ip(host: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    try:
        ip = ipaddress.ip_address(host)
    except ValueError:
        return None
    return getattr(ip, "ipv4_mapped", None) or ip


def _plain_host(host: str) -> str:
    if (ip := _ip(host)) is None:
        return host.rstrip(".")
    return "localhost" if ip.is_loopback or ip.is_unspecified else str(ip)
