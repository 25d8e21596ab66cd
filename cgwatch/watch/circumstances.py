"""Gathers the facts of a case, against which the rules' conditions are tested."""

import re
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from datetime import datetime, tzinfo
from typing import NamedTuple

from cgwatch import mmsi, zulu
from cgwatch.doctrine.rules import Rules, flag
from cgwatch.events.entry import Moment
from cgwatch.events.occurrences import Band
from cgwatch.geo.position import Position
from cgwatch.geo.typed import UnclearPosition, read_position
from cgwatch.watch.casualty import THIS_UNIT, Casualty, Relay, Route
from cgwatch.watch.procedure.case import Case

NATURES = {"overboard": "man overboard", "abandoning": "abandoning ship", "epirb": "EPIRB"}


class Item(NamedTuple):
    key: str
    words: str
    start: Moment | None  # of its own clock, if it has one


def position_of(case: Case) -> Position | None:
    with suppress(UnclearPosition, KeyError):
        return read_position(case.given["position"])
    return case.casualty.position if case.casualty else None


def case_facts(case: Case, position: Position | None, zone: tzinfo) -> dict[str, str]:
    facts = {
        "incident_number": str(case.number),
        "opened": zulu.date_time_group(case.opened.utc),
        "opened_time": f"{zulu.calendar(case.opened.utc):%H%M}Z",
        "opened_local": f"{datetime.fromtimestamp(case.opened.utc, zone):%H%M}",
        **(_casualty_facts(case.casualty) if case.casualty else {}),
        **case.given,
    }
    facts["position"] = str(position or "")
    facts["told"] = case.given.get("heard", "")
    facts["country"] = mmsi.country(facts.get("mmsi")) or ""
    for mark in case.marks:
        facts |= {mark.key: mark.answer, **mark.sets}
    if case.casualty and case.casualty.answered_by:  # no mark can take back what the radio heard
        facts["answered"] = facts.get("answered") or case.casualty.answered_by
    turns = Counter(mark.key for mark in case.marks)
    facts |= {f"{key}-turns": str(count) for key, count in turns.items()}
    facts |= {f"{key}-due": "yes" for key, stage in case.due.items() if stage.startswith("deadline")}
    if names := crew_names(case):
        facts["unaccounted"] = "; ".join(n for n in names if facts.get(f"account:{n}") != "accounted for")
        facts["missing"] = "; ".join(n for n in names if facts.get(f"account:{n}") == "not accounted for")
    return facts


def _casualty_facts(casualty: Casualty) -> dict[str, str]:
    ways = {route.heard for route in casualty.routes}
    return {
        "beacon": flag("beacon" in ways),
        "direct_relay": flag("direct relay" in ways),
        "mmsi": next(iter(casualty.identities), ""),
        "name": casualty.name,
        "nature": NATURES.get(casualty.nature, casualty.nature),
        "persons": "" if casualty.persons is None else str(casualty.persons),
        "fix_time": casualty.fix_time,
        "alerted": flag(casualty.alerted),
        "relayed": flag(casualty.relays),
        "relayer": casualty.relays[-1].sender if casualty.relays else "",
        "telex": flag(casualty.by_telex),
        "acknowledged": "dsc" if casualty.answered_by == THIS_UNIT else "",
        "ship_answer": casualty.ship_answer,
        "cancel": casualty.cancel,
    }


def routes_of(case: Case, rules: Rules) -> list[Route]:
    """Each way in which the case was heard, with the bands that it may have been on."""
    told = rules.frequency.get(case.given.get("frequency", ""))
    if case.casualty is None or not case.casualty.routes:
        return [Route(case.given.get("heard", ""), (told.band if told else "vhf",))]
    return [
        replace(route, bands=(told.band,)) if told and told.band in route.bands else route
        for route in case.casualty.routes
    ]


def frequency_facts(case: Case, rules: Rules, band: Band) -> dict[str, str]:
    """Names the voice frequency only when it is certain."""
    routes = routes_of(case, rules)
    names = [name for name, frequency in rules.frequency.items() if frequency.band == band]
    if case.given.get("frequency") in names:
        names = [case.given["frequency"]]
    known = len(names) == 1 and any(route.bands == (band,) for route in routes)
    frequency = rules.frequency[names[0]]
    long_range = [route for route in routes if case.casualty and "vhf" not in route.bands]
    certain = {route.bands[0] for route in long_range if len(route.bands) == 1}
    return {
        "frequency": names[0] if known else "",
        "voice": frequency.voice if known else "the paired voice frequency",
        "sitor": frequency.sitor if known else "",
        "mf_hf": "both" if len(certain) == 2 else next(iter(certain), "either" if long_range else ""),
        "mf_hf_alert": flag(any(route.heard == "alert" for route in long_range)),
    }


def possible_frequencies(case: Case, rules: Rules) -> list[str]:
    """What to offer when asking which frequency it came on."""
    bands = {band for route in case.casualty.routes for band in route.bands} if case.casualty else None
    return [name for name, one in rules.frequency.items() if bands is None or one.band in bands]


def crew_names(case: Case) -> list[str]:
    typed = case.given.get("crew", "")
    names = (name.strip() for name in re.split(r";" if ";" in typed else r",(?![^(]*\))", typed))
    return list(dict.fromkeys(filter(None, names)))


def items_of(case: Case, name: str) -> list[Item]:
    """The list that a step is done for each of."""
    if name == "crew":
        return [Item(member, member, None) for member in crew_names(case)]
    return [
        Item(place, f"{relay.sender or 'an unknown ship'} of {zulu.clock(relay.at.utc)}", relay.at)
        for place, relay in relays_to_answer(case).items()
        if not relay.answered and (place == "1") == (name == "first_relay")
    ]


def relays_to_answer(case: Case) -> dict[str, Relay]:
    """Those on MF or HF, by their place among them."""
    relays = [relay for relay in (case.casualty.relays if case.casualty else ()) if "vhf" not in relay.bands]
    return {str(place): relay for place, relay in enumerate(relays, 1)}
