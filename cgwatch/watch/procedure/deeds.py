"""Files a step that was done with the casualties and calls that it was done for.

Most of what a step `sets` is only a fact for later steps. Three things are more than that, and become
reports here: `answered`, with `acknowledged` for how; `cancel` with `finished`; and an empty `cancel`.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from cgwatch.doctrine.rules import Step
from cgwatch.doctrine.template import fill
from cgwatch.events.actions import RECORDED_ANSWER, AnswerRecorded, Facts, StepDone
from cgwatch.events.entry import Entry, Moment
from cgwatch.watch.incident.casualty import Casualty
from cgwatch.watch.incident.hearing import NEVER
from cgwatch.watch.incident.reading import ANSWERERS, crew_report
from cgwatch.watch.incident.report import Answer, Deed, Heard, Kind, Mark, Party, Report, Turn, without_call
from cgwatch.watch.procedure.duties import Duty, Item, Run, Vessel
from cgwatch.watch.procedure.engine import Plan
from cgwatch.watch.procedure.steps import EACH_CALL, effect_of


def file_step(plan: Plan, step: Step, done: StepDone, entry: Entry, turn: Turn) -> None:
    duties = _duties_named(plan, done.step)
    task, effect = plan.case.task(done.step), effect_of(step, done.answer)
    sets = {name: fill(words, duties[0].runs[0].facts) for name, words in effect.sets.items()}
    answer = done.answer or "done"
    if done.skipped_because:
        sets, answer = {}, "skipped"
    text = task.text if task else fill(step.text, plan.case.facts)
    mark = Mark(done.step, text, answer, entry.at, entry.author, _plain(sets), effect.repeats)
    about_cancel = any("cancel" in condition for condition in step.when)
    for vessel in dict.fromkeys(duty.vessel for duty in duties):
        runs = [run for duty in duties if duty.vessel is vessel for run in duty.runs]
        for casualty in vessel.casualties:
            paths = tuple(run.call.path for run in runs if run.call.casualty is casualty)
            through = None if paths else runs[0].call.casualty
            reports = _established(sets, casualty, vessel, runs, entry.at, turn)
            deed = Deed(
                mark,
                turn,
                paths=paths if step.each == EACH_CALL else None,
                relay=duties[0].item.relay,
                about_cancel=about_cancel,
                through=through,
                reports=tuple(replace(report, through=through) for report in reports),
            )
            deeds = (*casualty.deeds, deed)
            casualty.set_deeds(one for one in deeds if without_call(one.mark.key) not in effect.clears)


def file_answer(plan: Plan, recorded: AnswerRecorded, entry: Entry, turn: Turn) -> None:
    """It names no call, so it answers all that are on the card."""
    party = Party(recorded.by)
    answer = Answer(party, recorded.name or ANSWERERS[party], by_dsc=recorded.how == "dsc")
    mark = Mark(RECORDED_ANSWER, f"Acknowledged by {answer.name}.", recorded.how, entry.at, entry.author)
    deed = Deed(mark, turn, reports=(crew_report(Kind.ACKNOWLEDGEMENT, entry.at, turn, answer),))
    for vessel in plan.vessels:
        for casualty in vessel.casualties:
            casualty.set_deeds((*casualty.deeds, deed))


def undo(plan: Plan, key: str) -> None:
    casualties = [casualty for vessel in plan.vessels for casualty in vessel.casualties]
    shown = (
        deed for vessel in plan.vessels for one in vessel.casualties for deed in one.deeds_among(vessel.kin)
    )
    last = max(deed.turn for deed in shown if deed.mark.key == key)
    for casualty in casualties:
        casualty.set_deeds(deed for deed in casualty.deeds if deed.turn != last)


def _duties_named(plan: Plan, key: str) -> list[Duty]:
    """A key that names no call is for every call. One that is no longer listed is for the whole card."""
    named = [
        duty for duty in plan.duties if key in (duty.key, without_call(duty.key), f"{duty.step}@{duty.call}")
    ]
    lead = plan.vessels[0]
    return named or [Duty(key, lead, lead.runs, "", Item(), None)]


def _plain(sets: Facts) -> dict[str, str]:
    """Without those that `_established` turns into reports."""
    taken = ["answered"]
    if sets.get("answered"):
        taken.append("acknowledged")
    if _word_on_cancel(sets):
        taken += ["cancel", "finished"]
    return {name: value for name, value in sets.items() if name not in taken}


def _word_on_cancel(sets: Facts) -> Kind | None:
    if sets.get("cancel") and sets.get("finished"):
        return Kind.CANCEL_CONFIRMED
    return Kind.CANCEL_DENIED if sets.get("cancel") == "" else None


def _is_cancelled_too(caller: Casualty, vessel: Vessel, canceller: Casualty) -> bool:
    """A cancel takes in the vessel's earlier MAYDAY by voice, but not a later one, nor its PAN-PAN.

    It also takes in a damaged call that the crew has merged with it, whatever MMSI that seemed to give.
    """
    cancels = [report.turn for report in canceller.current() if report.kind is Kind.CANCEL]
    calls = (run for run in vessel.runs if run.call.casualty is caller and run.facts["level"] == "distress")
    is_damaged_copy = caller.by_radio and not any(one.verified for one in caller.reports if one.by_radio)
    is_same = caller.has_mmsi(canceller.mmsi) or (is_damaged_copy and not caller.sure_mmsi)
    return is_same and any(run.call.turn < max(cancels, default=NEVER) for run in calls)


def _established(
    sets: Facts, casualty: Casualty, vessel: Vessel, runs: Sequence[Run], at: Moment, turn: Turn
) -> Iterator[Report]:
    paths = tuple(run.call.path for run in runs if run.call.casualty is casualty)
    word = _word_on_cancel(sets)
    if word and (paths or _is_cancelled_too(casualty, vessel, runs[0].call.casualty)):
        yield crew_report(word, at, turn)
    # Answering whoever relayed a call does not answer the vessel.
    reached_vessel = sets.get("contact") or any(run.call.hearing.heard == Heard.ALERT for run in runs)
    if (who := sets.get("answered")) and (paths or reached_vessel):
        party = Party.THIS_UNIT if who == ANSWERERS[Party.THIS_UNIT] else Party.SHORE
        by_dsc = sets.get("acknowledged") == "dsc"
        answer = Answer(party, who, by_dsc, only=() if reached_vessel else paths)
        for path in dict.fromkeys(run.call.path for run in runs):
            yield crew_report(Kind.ACKNOWLEDGEMENT, at, turn, answer, path)
