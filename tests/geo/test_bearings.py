import random

import pytest

from cgwatch.geo.bearings import Bearing, NoFix, crossing
from cgwatch.geo.course import Course, course, destination
from cgwatch.geo.position import Position

WEST, EAST = Position(37, -76), Position(37, -75.8)  # 9.6 miles apart


def test_two_true_bearings_cross_at_the_casualty_anywhere_on_earth():
    dice = random.Random(1)
    for lat, lon in [(37, -76), (80, 15), (52, 180), (-45, -179.99)] * 10:
        casualty, way = Position(lat, lon), dice.uniform(0, 360)
        ways = way, way + dice.choice((-1, 1)) * dice.uniform(25, 155)
        origins = [destination(casualty, Course(dice.uniform(1, 40), one)) for one in ways]
        fix = crossing([Bearing(origin, course(origin, casualty).bearing) for origin in origins])
        assert course(fix.position, casualty).miles < 0.02


def test_the_doubt_grows_with_range_and_with_a_poor_cut():
    square, poor = (
        crossing([Bearing(WEST, 45), Bearing(EAST, 315)]),
        crossing([Bearing(WEST, 10), Bearing(EAST, 350)]),
    )
    assert (square.doubt, poor.doubt) == ("within 0.8 nm", "within 9.9 nm")


def test_a_third_bearing_that_passes_wide_widens_the_doubt():
    fix = crossing([Bearing(WEST, 45), Bearing(EAST, 315), Bearing(Position(37.3, -76.3), 0)])
    assert fix.miles > 20


@pytest.mark.parametrize(
    ("bearings", "why"),
    [
        ([Bearing(WEST, 45)], NoFix.TOO_FEW),
        ([Bearing(WEST, 45), Bearing(WEST, 90)], NoFix.TOO_FEW),
        ([Bearing(WEST, 5), Bearing(EAST, 357)], NoFix.PARALLEL),
        ([Bearing(WEST, 88), Bearing(EAST, 272)], NoFix.PARALLEL),
        ([Bearing(WEST, 45), Bearing(EAST, 135)], NoFix.APART),
        ([Bearing(WEST, 315), Bearing(EAST, 45)], NoFix.APART),
    ],
)
def test_bearings_that_give_no_fix_say_why(bearings, why):
    assert crossing(bearings) is why
