"""The procedure engine: from a case and the rules, what is to be done and by when.

A distress, a missed radio check and a crew muster all pass through here; they differ only in their TOML.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from datetime import tzinfo
from math import inf

from cgwatch.doctrine.rules import Clock, Effect, Procedure, Rules, Step
from cgwatch.doctrine.template import fill
from cgwatch.events.actions import Facts
from cgwatch.events.entry import Moment
from cgwatch.events.occurrences import Band
from cgwatch.watch.casualty import Route
from cgwatch.watch.circumstances import Item, case_facts, frequency_facts, items_of, position_of, routes_of
from cgwatch.watch.procedure.case import Case, Mark, Task, Wait
from cgwatch.watch.procedure.form import times_of_day
from cgwatch.zulu import DAY


@dataclass(frozen=True)
class Engine:
    rules: Rules
    unit: Facts
    zone: tzinfo
    covered: Callable[[Band, str], bool]  # by band and port

    def planned(self, case: Case) -> Case:
        """The case with its facts and tasks brought up to date."""
        procedure = self.rules.procedure[case.procedure]
        position = position_of(case)
        known = {**self.unit, **case_facts(case, position, self.zone)}
        route = self._soonest_route(case, procedure, known)
        facts = self._facts(case, procedure, known, route)
        tasks = tuple(_tasks(case, procedure, facts))
        return replace(
            case,
            position=position,
            facts={name: value for name, value in facts.items() if value},
            tasks=tasks,
            due={task.key: case.due[task.key] for task in tasks if task.key in case.due},
            afterwards=self._afterwards(case, procedure, known, route, tasks),
        )

    def _facts(self, case: Case, procedure: Procedure, known: Facts, route: Route) -> dict[str, str]:
        (band,) = route.bands
        facts = {
            **known,
            **frequency_facts(case, self.rules, band),
            "heard": route.heard,
            "band": band,
            "coverage": "yes" if self.covered(band, route.port) else "no",
            "level": procedure.level,
            "place": procedure.place,
            "title": known.get("title") or fill(procedure.title, known),
        }
        for given in procedure.given.values():
            if given.applies(facts):
                facts |= {name: fill(words, facts) for name, words in given.sets.items()}
        facts["subject"] = fill(procedure.subject, facts).strip()
        return facts

    def _soonest_route(self, case: Case, procedure: Procedure, known: Facts) -> Route:
        """Heard in two ways, or on an unknown band, the sooner duty binds.

        A beacon or a coast station's relay adds a step of its own, but must not displace those of an alert.
        """
        routes = [replace(one, bands=(band,)) for one in routes_of(case, self.rules) for band in one.bands]
        routes = [route for route in routes if route.heard in ("alert", "relay")] or routes
        if len(routes) == 1:
            return routes[0]
        # Judged as if nothing had been done, so that the choice does not change as the case is worked.
        fresh = replace(case, marks=())
        undone = {"answered", "acknowledged", "beacon", "direct_relay", "told", *procedure.step}
        untouched = {name: value for name, value in known.items() if name not in undone}

        def soonest(route: Route) -> tuple[float, float]:
            tasks = _tasks(fresh, procedure, self._facts(fresh, procedure, untouched, route))
            waits = (task.wait for task in tasks if task.wait and ":" not in task.key)
            return min(((wait.hold or 0, wait.deadline or 0) for wait in waits), default=(inf, inf))

        return min(routes, key=soonest)

    def _afterwards(
        self, case: Case, procedure: Procedure, known: Facts, route: Route, tasks: tuple[Task, ...]
    ) -> str:
        left = [task for task in tasks if not task.optional]
        if len(left) != 1:
            return ""
        step = procedure.step[left[0].step]
        answer = next(iter(step.answers), "done")
        effect = effect_of(step, answer)
        if effect.repeats or effect.closes:
            return ""
        done = replace(case, marks=(*case.marks, Mark(left[0].key, "", answer, case.opened)))
        facts = self._facts(done, procedure, {**known, left[0].key: answer, **effect.sets}, route)
        return next((task.text for task in _tasks(done, procedure, facts) if not task.optional), "")


def effect_of(step: Step, answer: str) -> Effect:
    """The step's own effect with that of the answer laid over it."""
    chosen = step.answers.get(answer, Effect())
    return Effect(
        sets={**step.sets, **chosen.sets},
        opens=chosen.opens or step.opens,
        closes=chosen.closes or step.closes,
        repeats=chosen.repeats or step.repeats,
        clears=step.clears + chosen.clears,
    )


def _tasks(case: Case, procedure: Procedure, facts: Facts) -> Iterator[Task]:
    if facts.get("finished"):
        return
    last = {mark.key: mark for mark in case.marks}
    for name, step in procedure.step.items():
        if not step.applies(facts):
            continue
        items = items_of(case, step.each) if step.each else [Item("", "", None)]
        keyed = [(f"{name}:{item.key}".rstrip(":"), item) for item in items]
        # Whoever has been asked about already waits until the others have been.
        for key, item in sorted(keyed, key=lambda pair: pair[0] in last):
            if key not in last or last[key].repeats:
                words = {**facts, "item": item.words}
                turn = int(facts.get(f"{key}-turns", 0))
                wait = _wait(name, procedure, facts, item.start or case.opened, last)
                yield Task(key, fill(step.text, words), fill(step.note, words), turn, wait, step.optional)


def _wait(step: str, procedure: Procedure, facts: Facts, start: Moment, last: dict[str, Mark]) -> Wait | None:
    for name, clock in procedure.clock.items():
        if clock.step == step and clock.applies(facts):
            start = last[clock.after].at if clock.after in last else start
            extra = _extra_seconds(clock, facts, start)
            hold, deadline = (
                None if limit is None else limit + extra for limit in (clock.hold, clock.deadline)
            )
            return Wait(name, fill(clock.source, facts), start, hold, deadline)
    return None


def _extra_seconds(clock: Clock, facts: Facts, start: Moment) -> float:
    if clock.daily:
        # Sent a few minutes ahead of a scheduled broadcast, it counts as that broadcast.
        early = 300
        times = times_of_day(facts.get(clock.daily, ""))
        return early + min(((time - start.utc - early) % DAY for time in times), default=DAY / 4)
    try:
        return float(facts.get(clock.plus, 0)) * 60
    except ValueError:
        return 0
