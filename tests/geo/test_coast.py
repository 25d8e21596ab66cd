"""Land and water, against places that any atlas agrees on."""

import random

import pytest

from cgwatch.geo import coast
from cgwatch.geo.coast import detail_for
from cgwatch.geo.mercator import Frame
from cgwatch.geo.position import Position
from cgwatch.geo.steps import Work

LAND, WATER = 1, 0


def read_coast(box, detail):
    return Work(coast.read_coast(box, detail)).finish()


def land_in(frame, detail="i"):
    return Work(read_coast(frame.box.grown(0.5), detail).land_in(frame)).finish()


@pytest.mark.parametrize(
    ("centre", "places"),
    [
        ((37, -76), {(36.8, -76.1): LAND, (37.1, -76.15): WATER, (36.9, -75.5): WATER}),  # the Virginia Capes
        ((14.5, 120.7), {(14.55, 120.75): WATER, (14.6, 120.45): LAND, (14.38, 121.13): WATER}),  # Manila
        ((43, -87), {(43, -87): WATER, (43, -88.3): LAND, (43, -85.9): LAND}),  # Lake Michigan
        ((48, -88.8), {(48, -88.85): LAND, (47.6, -88.8): WATER}),  # Isle Royale, an island in a lake
        ((71.2, 179.9), {(71.2, 179.7): LAND, (71.2, -179.7): LAND, (70.6, -179.7): WATER}),  # Wrangel Island
        ((66, -179.9), {(66.5, 179.5): LAND, (66.6, -179.9): LAND, (65.6, -179.0): WATER}),  # Chukotka
        ((80, 22), {(79.8, 23): LAND, (80.8, 23): WATER}),  # Nordaustlandet
        ((-80, 0), {(-80, -1): LAND, (-80, 1): LAND}),  # Antarctica, which is cut at Greenwich
        ((0, -140), {(0, -140): WATER}),
    ],
)
def test_land_is_where_it_should_be(centre, places):
    frame = Frame(Position(*centre), 1, 160, 120)
    rows = land_in(frame)
    dots = {place: frame.dot(Position(*place)) for place in places}
    assert {place: rows[int(y)][int(x)] for place, (x, y) in dots.items()} == places


def test_cutting_the_coast_down_to_a_frame_changes_nothing_in_it():
    world, dice = read_coast(coast.Box(-90, 90, -400, 400), "c"), random.Random(1)
    for _ in range(25):
        frame = Frame(Position(dice.uniform(-70, 80), dice.uniform(-180, 180)), dice.uniform(2, 30), 60, 40)
        assert land_in(frame, "c") == Work(world.land_in(frame)).finish()


def test_a_coast_read_for_one_frame_invents_no_land_in_another():
    ashore = read_coast(Frame(Position(38, -80), 0.1, 100, 100).box, "l")
    rows = Work(ashore.land_in(Frame(Position(38, -80), 10, 100, 100))).finish()
    assert rows[50][50] == LAND and sum(map(sum, rows)) <= 4


def test_a_dot_and_its_position_agree_across_the_date_line():
    frame = Frame(Position(52, 179.95), 0.2, 160, 80)
    position = frame.position(frame.dot(Position(52.05, -179.9)))
    assert (position.lat, position.lon) == pytest.approx((52.05, -179.9))
    assert frame.dot(position)[0] == pytest.approx(80 + 0.15 * 60 * 0.6157 / 0.2, abs=0.01)


def test_the_finer_set_is_used_only_where_it_is_installed_and_shows(monkeypatch):
    for details, expected in (("cli", "ciii"), ("clihf", "cihf"), ("", [None] * 4)):
        monkeypatch.setattr(coast, "installed", lambda details=details: dict.fromkeys(details))
        assert [detail_for(miles) for miles in (20, 1, 0.2, 0.02)] == list(expected)
