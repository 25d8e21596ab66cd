"""Fills facts into a rule's words.

{name}                 the fact, or a visible blank
{name|mmsi:spelled}    the first that is known, in the style after the colon
{voice|'the radio'}    fixed words as the last resort
?PERSONS {persons}     a line to leave out unless its facts are known
"""

import re
from collections.abc import Callable, Iterator
from functools import cache

from cgwatch.doctrine import speech
from cgwatch.events.actions import Facts

BLANK = "____"
SLOT = re.compile(r"\{([^{}]+)\}")
STYLES: dict[str, Callable[[str], str]] = {
    "": str,
    "upper": str.upper,
    "spelled": speech.spelled,
    "spoken": speech.spoken,
    "position": speech.position,
}


def fill(template: str, facts: Facts) -> str:
    if "{" not in template and "\n" not in template:
        return template.removeprefix("?").rstrip()
    lines = (
        SLOT.sub(lambda slot: _filled(slot[1], facts), line.removeprefix("?"))
        for line in template.split("\n")
        if not (line.startswith("?") and missing(line[1:], facts))
    )
    return "\n".join(line.rstrip() for line in lines)


def missing(template: str, facts: Facts) -> list[str]:
    """The facts that would show as blanks."""
    slots = (slot for line in template.split("\n") if not line.startswith("?") for slot in SLOT.findall(line))
    unknown = (_choices(slot)[0][0] for slot in slots if _known(slot, facts) is None)
    return list(dict.fromkeys(unknown))


def blanks(template: str) -> Iterator[tuple[str, str]]:
    """Every fact named, with its style."""
    for slot in SLOT.findall(template):
        yield from (choice for choice in _choices(slot) if not choice[0].startswith("'"))


@cache
def _choices(slot: str) -> tuple[tuple[str, str], ...]:
    """Each fact with its style. Fixed words keep their quotes, and have none."""
    choices = []
    for part in slot.split("|"):
        fact, _, style = part.lower().partition(":")
        choices.append((part, "") if part.startswith("'") else (fact, style))
    return tuple(choices)


def _known(slot: str, facts: Facts) -> str | None:
    for fact, style in _choices(slot):
        if fact.startswith("'"):
            return fact.strip("'")
        if value := facts.get(fact):
            return STYLES[style](value)
    return None


def _filled(slot: str, facts: Facts) -> str:
    words = _known(slot, facts)
    return f"{BLANK}({_choices(slot)[0][0].replace('_', '-')})" if words is None else words
