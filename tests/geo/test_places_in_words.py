"""Landmarks, and places as callers give them."""

import random
import re
from contextlib import suppress

import pytest

from cgwatch.geo.course import course
from cgwatch.geo.estimate import Locality
from cgwatch.geo.landmarks import Landmark, Landmarks
from cgwatch.geo.position import Position
from cgwatch.geo.typed import UnclearPosition

OWN = Position(36.9, -75.75)
PLACES = {
    "Cape Henry": Position(36.9263, -76.0072),
    "Cape Charles": Position(37.123, -75.9064),
    "Birch Light": Position(37.3, -76.1),
    "Point Alder": Position(37.4, -76.2),
    "Two Mile Rock": Position(37.5, -76.2),
    "Three Sisters": Position(37.6, -76.2),
    "North Point": Position(37.7, -76.2),
    "East Jetty": Position(37.8, -76.2),
    "Buoy 12": Position(37.9, -76.2),
    "Tromsø Fyr": Position(69.6, 18.9),
    "Date Line Bank": Position(52, 179.95),
}
HERE = Locality(Landmarks(Landmark(*pair) for pair in PLACES.items()), OWN)


@pytest.mark.parametrize(
    ("typed", "origin", "miles", "bearing"),
    [
        ("5 miles east of cape henry", "Cape Henry", 5, 90),
        ("5.0 nm E of Cape Henry", "Cape Henry", 5, 90),
        ("5E cape henry", "Cape Henry", 5, 90),
        ("5 east of cape henry", "Cape Henry", 5, 90),
        ("About five miles due east of Cape Henri.", "Cape Henry", 5, 90),
        ("5 mi east off cape hnery light", "Cape Henry", 5, 90),
        ("approx. 5 nm. N.E. of Cape Henry, VA", "Cape Henry", 5, 45),
        ("twenty-five mlies s/e of capehenry", "Cape Henry", 25, 135),
        ("090 5nm from cape henry", "Cape Henry", 5, 90),
        ("137 4.2 nm", None, 4.2, 137),
        ("2 nm SSW Birch Lt", "Birch Light", 2, 202.5),
        ("2nm south-southwest of the birch lighthouse", "Birch Light", 2, 202.5),
        ("2,5 NM north east from Pt. Alder", "Point Alder", 2.5, 45),
        ("NW 3 miles of alder", "Point Alder", 3, 315),
        ("half a mile west of charles", "Cape Charles", 0.5, 270),
        ("a mile and a half west of charles", "Cape Charles", 1.5, 270),
        ("two and a half miles west of charles", "Cape Charles", 2.5, 270),
        ("1½ miles N of north point", "North Point", 1.5, 0),
        ("2 miles south north point", "North Point", 2, 180),
        ("2 miles south east jetty", "East Jetty", 2, 180),
        ("1 mile east of three sisters", "Three Sisters", 1, 90),
        ("1,000 yards south of buoy 12", "Buoy 12", 0.4937, 180),
        ("3 km N of tromso", "Tromsø Fyr", 1.6199, 0),
        ("10 miles east of date line bank", "Date Line Bank", 10, 90),
        ("120T 4 nm from cape henry", "Cape Henry", 4, 120),
        ("137T 4.2", None, 4.2, 137),
        ("4.2 nm 137T", None, 4.2, 137),
        ("bearing 090° true, range .5", None, 0.5, 90),
        ("2 miles east of us", None, 2, 90),
    ],
)
def test_a_distance_and_direction_give_a_position(typed, origin, miles, bearing):
    way = course(PLACES.get(origin, OWN), HERE.estimate(typed).position)
    assert way.miles == pytest.approx(miles, abs=0.001)
    assert abs((way.bearing - bearing + 180) % 360 - 180) < 0.01


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("off Point Alder", "Point Alder"),
        ("CAPE HENRY", "Cape Henry"),
        ("near cape hen", "Cape Henry"),
        ("two mile rock", "Two Mile Rock"),
        ("north point", "North Point"),
    ],
)
def test_a_landmark_alone_is_its_own_position(typed, name):
    assert HERE.estimate(typed).position == PLACES[name]


@pytest.mark.parametrize(
    "typed",
    [
        *("off the sea buoy", "5 miles east of nowhere", "buoy 13", "west jetty", "south point", "the point"),
        *(
            "cape",
            "cape henry buoy",
            "36 51.5N 75 42W",
            "36 51.5N",
            "5 miles east",
            "12",
            "2",
            "137 4.2",
            "036 075",
            "2-3 miles east of cape henry",
            "5 miles eest of cape henry",
            "mile",
            "",
        ),
    ],
)
def test_what_names_nothing_known_is_never_guessed_at(typed):
    assert HERE.estimate(typed) is None


@pytest.mark.parametrize(
    ("typed", "question"),
    [
        ("east of cape henry", "How far from Cape Henry?"),
        ("5 miles off cape henry", "Which way from Cape Henry?"),
        ("5 m east of cape henry", "Miles or metres?"),
        ("5 miles NS of cape henry", "NS is not a point"),
        ("137M 4 nm from cape henry", "magnetic"),
        ("437T 4.2", "stops at 360"),
        ("137T 4200", "over 500 miles"),
    ],
)
def test_what_is_only_half_a_place_gets_a_question(typed, question):
    with pytest.raises(UnclearPosition, match=re.escape(question)):
        HERE.estimate(typed)


def test_nothing_is_measured_from_an_unknown_own_position():
    with pytest.raises(UnclearPosition, match="Own position is not known"):
        Locality(HERE.landmarks).estimate("137T 4.2")


def test_when_two_fit_it_asks_which_even_if_they_share_a_name():
    north, south = Position(37, -75.75), Position(36.7, -75.75)
    twice = Locality(Landmarks([Landmark("Green Island", south), Landmark("Green Is", north)]), OWN)
    with pytest.raises(UnclearPosition, match=r"#1 Green Is \(6 nm N\), #2 Green Island \(12 nm S\)"):
        twice.estimate("2 miles east of green island")
    assert twice.estimate("off green island #2").position == south


def test_an_aid_that_is_also_listed_is_one_landmark_and_one_that_moves_leaves_no_trace():
    listed = Landmark("Birch Light", OWN)
    landmarks = Landmarks([listed, Landmark("BIRCH LT", OWN, "993669001")])
    assert landmarks.named("birch") == [listed]
    landmarks.add(Landmark("WRECK", Position(40, -70), "993669001"))
    assert (len(landmarks), landmarks.near(Position(40, -70))) == (2, "at WRECK")


def test_a_copy_is_kept_up_a_page_at_a_time():
    copy, serial = Landmarks(), 0
    while serial < HERE.landmarks.serial:
        page, serial = HERE.landmarks.since(serial, 4)
        for landmark in page:
            copy.add(landmark)
    assert list(copy) == list(HERE.landmarks)


def test_a_name_is_completed_once_only_one_begins_so():
    assert HERE.completion("5 miles east of cape h") == "5 miles east of cape henry"
    assert HERE.completion("5 miles east of cape ") is None


@pytest.mark.parametrize(
    ("position", "words"),
    [
        (Position(36.9263, -75.9032), "5.0 nm E of Cape Henry"),
        (Position(36.9263, -76.0072), "at Cape Henry"),
        (Position(52, -179.95), "3.7 nm E of Date Line Bank"),
        (Position(36.9, -75.0), ""),
    ],
)
def test_a_position_is_given_from_the_nearest_landmark_if_that_helps(position, words):
    assert HERE.landmarks.near(position) == words


def test_what_is_shown_can_be_typed_back_and_no_typing_breaks_it():
    dice = random.Random(1)
    for _ in range(50):
        position = Position(dice.uniform(36.7, 37.4), dice.uniform(-76.3, -75.7))
        words = HERE.landmarks.near(position)
        half_a_point = 0.2 * float(words.split()[0]) + 0.05
        assert course(HERE.estimate(words).position, position).miles < half_a_point
    pieces = [*"5 1/2 0 . , # miles m T E north of off cape henry a half ½ ٣ and - 137 1/0 #9".split(), " "]  # noqa: SIM905
    for _ in range(1500):
        with suppress(UnclearPosition):
            HERE.estimate(dice.choice((" ", "")).join(dice.choices(pieces, k=dice.randint(1, 7))))


@pytest.mark.parametrize("typed", ["cape henry 090 5", "Cape Henry, 090T 5 nm", "cape henry 5 miles east"])
def test_a_name_before_the_bearing_is_queried_as_it_could_mean_either_side(typed):
    with pytest.raises(UnclearPosition, match="From Cape Henry, or towards it"):
        HERE.estimate(typed)
