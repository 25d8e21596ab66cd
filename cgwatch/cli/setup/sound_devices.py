"""The sound cards on this machine, by names that outlast a reboot and need no sound server."""

import re
import subprocess
from dataclasses import dataclass

LIST_SECONDS = 10
# A name at the margin, then its description, indented. Both kinds convert a sound to suit the card.
LISTED = re.compile(r"^((sysdefault|plughw):CARD=([^,\s]+)\S*)\n(?:[ \t]+(.*))?", re.MULTILINE)


@dataclass(frozen=True)
class SoundDevice:
    name: str
    description: str


def sound_devices() -> list[SoundDevice]:
    """One for each card, the likeliest to have a loudspeaker first."""
    try:
        listing = subprocess.run(
            ["aplay", "-L"], stdin=subprocess.DEVNULL, capture_output=True, timeout=LIST_SECONDS, check=False
        ).stdout.decode(errors="replace")
    except (OSError, subprocess.TimeoutExpired):
        return []
    cards: dict[str, SoundDevice] = {}
    for name, kind, card, description in LISTED.findall(listing):
        # sysdefault can share the card with other programs, and knows what a Pi's HDMI needs.
        if card not in cards or kind == "sysdefault":
            cards[card] = SoundDevice(name, description.strip() or card)
    return sorted(cards.values(), key=_unlikeliness)


def _unlikeliness(device: SoundDevice) -> tuple[bool, bool]:
    """A USB device was plugged in on purpose. A screen may be off, or have no speaker."""
    words = f"{device.name} {device.description}".lower()
    return "hdmi" in words, "usb" not in words
