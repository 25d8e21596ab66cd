"""Every target, on a few seeded inputs and without atheris."""

import random

import pytest

from tests.fuzz.mutation import mutated
from tests.fuzz.targets import NAMES, load


@pytest.mark.parametrize("name", NAMES)
def test_damaged_input_breaks_no_invariant(name):
    target, dice = load(name), random.Random(name)
    for seed in dice.choices(target.SEEDS, k=target.SHORT_RUN):
        target.check(mutated(seed, target, dice))
