"""When a unit's file removes part of the rules, what depended on that part goes with it.

So the file keeps working when a later version's rules lean on something that it has always removed.
"""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import NamedTuple

from cgwatch.doctrine.rules import Effect, Procedure, Rules, Step


class _Gone(NamedTuple):
    procedures: Collection[str]
    scripts: Collection[str]
    fields: Collection[str]
    steps: Collection[str]
    outcomes: Collection[str]


def without_loose_ends(rules: Rules, shipped: Rules) -> Rules:
    procedures = {}
    for name, procedure in rules.procedure.items():
        was = shipped.procedure.get(name, procedure)
        gone = _Gone(
            shipped.procedure.keys() - rules.procedure.keys(),
            shipped.script.keys() - rules.script.keys(),
            shipped.field.keys() - rules.field.keys(),
            was.step.keys() - procedure.step.keys(),
            was.outcome.keys() - procedure.outcome.keys(),
        )
        procedures[name] = _procedure(procedure, gone)
    return replace(rules, procedure=procedures)


def _procedure(procedure: Procedure, gone: _Gone) -> Procedure:
    idle = {name for name, step in procedure.step.items() if _leads_nowhere(step, gone)}
    gone = gone._replace(steps={*gone.steps, *idle})
    return replace(
        procedure,
        form=_without(procedure.form, gone.fields),
        scripts=_without(procedure.scripts, gone.scripts),
        step={name: _step(step, gone) for name, step in procedure.step.items() if name not in idle},
        clock={
            name: replace(clock, closes=_unless(clock.closes, gone.outcomes))
            for name, clock in procedure.clock.items()
            if clock.step not in gone.steps and clock.after not in gone.steps
        },
        outcome={
            name: replace(outcome, opens=_unless(outcome.opens, gone.procedures))
            for name, outcome in procedure.outcome.items()
        },
    )


def _step(step: Step, gone: _Gone) -> Step:
    answers: Mapping[str, Effect] = {
        name: replace(answer, clears=_without(answer.clears, gone.steps))
        for name, answer in step.answers.items()
        if not _leads_nowhere(answer, gone)
    }
    return replace(
        step,
        script=_unless(step.script, gone.scripts),
        form=_without(step.form, gone.fields),
        clears=_without(step.clears, gone.steps),
        answers=answers,
    )


def _leads_nowhere(effect: Effect, gone: _Gone) -> bool:
    return effect.opens in gone.procedures or effect.closes in gone.outcomes


def _without(names: tuple[str, ...], gone: Collection[str]) -> tuple[str, ...]:
    return tuple(name for name in names if name not in gone)


def _unless(name: str, gone: Collection[str]) -> str:
    return "" if name in gone else name
