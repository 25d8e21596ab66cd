"""What the words of an AIS safety text ask of whoever reads it."""

import re
from typing import Literal

Urgency = Literal["distress", "urgency"]

# A drill or a test is not told apart: whoever writes MAYDAY is read at once.
SIGNALS: dict[Urgency, re.Pattern[str]] = {
    "distress": re.compile(r"MAYDAY|\bMAY[ -]DAY\b|\bS\.?O\.?S\b|\b(?:SART|MOB|EPIRB) ACTIVE\b"),
    "urgency": re.compile(r"(?<![A-Z])(?:PAN[ ,.!_/-]*){2,}(?![A-Z])"),
}


def urgency_of(text: str) -> Urgency | None:
    return next((urgency for urgency, signal in SIGNALS.items() if signal.search(text.upper())), None)
