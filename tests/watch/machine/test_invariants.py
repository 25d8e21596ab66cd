"""Random sequences of calls, actions, waiting and restarts. The Witness checks the invariants after each.

CGWATCH_SEQUENCES sets how many are tried for each role and rule set, CGWATCH_STEPS their length,
and CGWATCH_SEED which.
"""

import os
from contextlib import suppress
from itertools import product

import pytest
from hypothesis import HealthCheck, Phase, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    precondition,
    rule,
    run_state_machine_as_test,
)

from cgwatch.events import actions as did
from cgwatch.watch.vetting import Refused
from tests import air
from tests.watch.machine.traffic import FOR_HELP, NOT_DSC, TYPED, calls, place
from tests.watch.machine.witness import Witness

SETTINGS = settings(
    max_examples=int(os.environ.get("CGWATCH_SEQUENCES", 8)),
    stateful_step_count=int(os.environ.get("CGWATCH_STEPS", 20)),
    deadline=None,
    database=None,
    phases=(Phase.generate, Phase.shrink),
    suppress_health_check=list(HealthCheck),
    report_multiple_bugs=False,
)
KINDS = (
    *("voice MAYDAY", "overdue", "telephone", "PAN-PAN", "flare", "auto alarm", "MAYDAY to this unit"),
    *("aircraft", "third-party relay", "cellular phone", "e-mail", "PAN-PAN to this unit", "NAVTEX"),
)
ANSWERS = [
    {},
    *({"mmsi": mmsi} for mmsi in (air.VESSEL, air.VESSEL, air.OTHER, "")),
    *({"position": text} for text in (place(TYPED, 1), place(TYPED, 2), "")),
    {"mmsi": air.VESSEL, "position": place(TYPED, 3)},
    {"nature": "holed forward", "persons": "3", "name": "Sea Wren"},
    {"persons": "2"},
    {"position": "2 miles east of point alder"},
    {"where": "off birch lt"},
]
CORRECTIONS = [
    *({"heard": kind} for kind in KINDS[:4]),
    *({"frequency": one} for one in ("2187.5", "8414.5")),
]
picks = st.integers(0, 11)
with_incident = precondition(lambda self: self.watch.incidents)


def pick(options, number):
    return options[number % len(options)]


class Watchkeeping(RuleBasedStateMachine):
    def __init__(self, role, rules):
        super().__init__()
        self.role, self.rules_name = role, rules

    def case(self, number):
        return pick(self.watch.incidents, number)

    def act(self, action):
        with suppress(Refused):
            self.watch.crew(action)

    @initialize(coverage=st.booleans(), call=calls)
    def begin(self, coverage, call):
        self.watch = Witness(self.role, coverage, self.rules_name).receive(call)

    @rule(heard=st.lists(calls, min_size=1, max_size=3))
    def hear(self, heard):
        for call in heard:
            self.watch.receive(call)

    @rule(which=picks)
    def hear_a_repeat(self, which):
        if said := [one.call for one in self.watch.said if one.call.kind in FOR_HELP]:
            self.watch.receive(pick(said, which))

    @rule(one=calls, other=calls)
    def hear_two_at_once(self, one, other):
        if one.port != other.port and not (one.kind == other.kind and one.kind in NOT_DSC):
            self.watch.receive_together(one, other)

    @rule(kind=st.sampled_from(KINDS), facts=st.sampled_from(ANSWERS))
    def take_a_report(self, kind, facts):
        self.act(did.CaseOpened("incident", {"heard": kind, **facts}))

    @with_incident
    @rule(which=picks, facts=st.sampled_from(ANSWERS[1:] + CORRECTIONS))
    def fill_in_the_sheet(self, which, facts):
        self.act(did.FactsGiven(self.case(which).number, facts))

    @with_incident
    @rule(which=picks, answers=st.lists(picks, min_size=1, max_size=3))
    def do_what_now_says(self, which, answers):
        number = self.case(which).number
        for answer in answers:
            for task in self.watch.board.cases[number].agenda(self.watch.now)[:1]:
                self.do(number, task, answer)

    @with_incident
    @rule(which=picks, step=picks, answer=picks, skipped=st.sampled_from(("", "", "no need")))
    def do_or_skip_any_step(self, which, step, answer, skipped):
        if (case := self.case(which)).tasks:
            self.do(case.number, pick(case.tasks, step), answer, skipped)

    def do(self, number, task, answer, skipped=""):
        answers = list(self.watch.rules.procedure["incident"].step[task.step].answers) or [""]
        self.act(did.StepDone(number, task.key, task.turn, pick(answers, answer), skipped_because=skipped))

    @with_incident
    @rule(which=picks, degrees=st.sampled_from((45, 315, None)), origin=st.sampled_from(("alder", "birch")))
    def take_or_withdraw_a_bearing(self, which, degrees, origin):
        case = self.case(which)
        if degrees:
            self.act(did.BearingTaken(case.number, degrees, origin))
        elif case.picture.bearings:
            self.act(did.BearingWithdrawn(case.number, case.picture.bearings[0]))

    @with_incident
    @rule(which=picks, mark=picks)
    def undo_a_step(self, which, mark):
        if (case := self.case(which)).marks:
            self.act(did.StepUndone(case.number, pick(case.marks, mark).key))

    @with_incident
    @rule(
        which=picks,
        by=st.sampled_from(("shore", "this unit", "smc", "ship")),
        how=st.sampled_from(("voice", "dsc")),
    )
    def record_an_answer(self, which, by, how):
        self.act(did.AnswerRecorded(self.case(which).number, by, how))

    @precondition(lambda self: len(self.watch.incidents) > 1)
    @rule(which=picks, into=picks)
    def merge(self, which, into):
        case = self.case(which)
        self.act(
            did.CasesMerged(
                case.number, pick([c for c in self.watch.incidents if c is not case], into).number
            )
        )

    @precondition(lambda self: any(case.merged for case in self.watch.incidents))
    @rule(which=picks)
    def undo_a_merge(self, which):
        case = pick([case for case in self.watch.incidents if case.merged], which)
        self.act(did.MergeUndone(pick(case.merged, which), case.number))

    @with_incident
    @rule(which=picks, minutes=st.sampled_from((60, 1)))
    def keep_quiet(self, which, minutes):
        self.act(did.RepeatsQuieted(self.case(which).number, minutes))

    @with_incident
    @rule(which=picks, outcome=st.sampled_from(("assisted", "probable false alert")))
    def close(self, which, outcome):
        self.act(did.CaseClosed(self.case(which).number, outcome, "Sector"))

    @rule(band=st.sampled_from(("vhf", "mf")), value=st.sampled_from(("no", "yes", "")))
    def switch_coverage(self, band, value):
        self.act(did.StateSet(f"coverage {band}", value))

    @rule(seconds=st.sampled_from((20, 1, 70, 310, 2000)), seen=st.booleans())
    def wait(self, seconds, seen):
        for alarm in list(self.watch.board.alarms.values()) if seen else ():
            self.act(did.Seen(alarm.key, alarm.since))
        self.watch.pass_time(seconds)

    @rule(reboot=st.sampled_from((False, False, True)))
    def restart(self, reboot):
        self.watch.start_again(reboot)


@pytest.mark.timeout(0 if "CGWATCH_SEQUENCES" in os.environ else 120)
@pytest.mark.parametrize(
    ("role", "rules"), list(product(("cutter", "boat", "shore"), ("uscg", "auxiliary", "itu")))
)
def test_the_invariants_hold_after_every_step(role, rules):
    @seed(f"{os.environ.get('CGWATCH_SEED', 0)} {role} {rules}")
    def watchkeeping():
        return Watchkeeping(role, rules)

    run_state_machine_as_test(watchkeeping, settings=SETTINGS)
