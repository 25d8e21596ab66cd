"""Who is on a roll call, in which team, and how each stands (SOG O-318, 7.2)."""

import re
from collections import Counter
from collections.abc import Iterable
from enum import StrEnum

from cgwatch.events.actions import Facts
from cgwatch.watch.incident.report import Mark

ACCOUNT = "account"  # the step that is done for each of them
TEAM = re.compile(r"\(([^()]+)\)(?: #[0-9]+)?$")


class Count(StrEnum):
    """The answers to that step."""

    SAFE = "accounted for"
    MISSING = "not accounted for"


def crew_names(facts: Facts) -> list[str]:
    """Two people of one name are numbered, so that a muster cannot come out one short.

    Whoever is missing stays on it, even if the list is then typed afresh.
    """
    names, seen = [], Counter[str]()
    for name in _split(facts.get("crew", "")):
        seen[name] += 1
        names.append(name if seen[name] == 1 else f"{name} #{seen[name]}")
    missing = (key for key, count in facts.items() if count == Count.MISSING and key.startswith(key_of("")))
    return list(dict.fromkeys([*names, *(key.removeprefix(key_of("")) for key in missing)]))


def found_names(facts: Facts) -> list[str]:
    return [name for name in facts.get("found", "").split("; ") if name]


def teams(facts: Facts) -> dict[str, list[str]]:
    """A team is named in brackets after a person. Those with none come under an empty name."""
    members: dict[str, list[str]] = {}
    spellings: dict[str, str] = {}
    for name in crew_names(facts):
        team = found[1].strip() if (found := TEAM.search(name)) else ""
        members.setdefault(spellings.setdefault(team.casefold(), team), []).append(name)
    return members


def key_of(name: str) -> str:
    return f"{ACCOUNT}:{name}"


def roll_call_facts(facts: Facts, marks: Iterable[Mark]) -> dict[str, str]:
    counts = {name: facts.get(key_of(name), "") for name in crew_names(facts)}
    once_missing = {mark.key for mark in marks if mark.answer == Count.MISSING}
    lists = {
        "unheard": [name for name, count in counts.items() if not count],
        "unaccounted": [name for name, count in counts.items() if count != Count.SAFE],
        "missing": [name for name, count in counts.items() if count == Count.MISSING],
        "found": [name for name in counts if counts[name] == Count.SAFE and key_of(name) in once_missing],
    }
    return {fact: "; ".join(names) for fact, names in lists.items()}


def _split(typed: str) -> list[str]:
    names = (name.strip() for name in re.split(r";" if ";" in typed else r",(?![^(]*\))", typed))
    return [name for name in names if name]
