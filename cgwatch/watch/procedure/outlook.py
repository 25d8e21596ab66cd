"""The steps that are not yet on a card, but will be if all goes the usual way."""

from cgwatch.doctrine.rules import Procedure
from cgwatch.doctrine.template import fill
from cgwatch.watch.procedure.case import Case
from cgwatch.watch.procedure.duties import EACH_CALL
from cgwatch.watch.procedure.steps import effect_of, steps_that_apply, with_givens


def steps_to_come(case: Case, procedure: Procedure) -> list[str]:
    """Gives each step its usual answer in turn, and notes which others that brings up."""
    facts, to_come = case.facts, []
    path = list(dict.fromkeys(task.step for task in case.tasks if not task.optional))
    for name in path:  # which grows as it is walked
        answer = next(iter(procedure.step[name].answers), "done")
        effect = effect_of(procedure.step[name], answer)
        if effect.repeats or effect.closes:
            continue
        facts = with_givens(procedure, {**facts, name: answer, **effect.sets})
        for following in steps_that_apply(procedure, facts):
            step = procedure.step[following]
            if not (following in path or following in facts or step.optional) and step.each in (
                "",
                EACH_CALL,
            ):
                path.append(following)
                to_come.append(fill(step.text, facts))
    return to_come
