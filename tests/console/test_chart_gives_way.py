"""The chart never holds up an alarm. Work is counted in calls and not timed, so load changes nothing."""

import random
import sys

from cgwatch.console.chart import widget
from cgwatch.events.actions import CaseOpened, StateSet
from cgwatch.geo import steps
from cgwatch.geo.coast import Box, read_coast
from cgwatch.geo.landmarks import Landmark
from cgwatch.geo.position import Position
from tests import air
from tests.console.test_chart import chart_of, off_the_capes, spot
from tests.rig import until

SKERRIES = "61 00N 004 40E"
MOST_CALLS = 4000  # in one step: about a millisecond


def calls_in_each_step(work):
    counts = [0]

    def count(_frame, event, _argument):
        counts[-1] += event in ("call", "c_call")

    sys.setprofile(count)
    try:
        for _ in work:
            counts.append(0)
    finally:
        sys.setprofile(None)
    return counts


async def test_an_alert_is_shown_during_a_drawing_which_is_then_abandoned(rig, monkeypatch):
    def endless():
        while True:
            yield

    await off_the_capes(rig)
    async with rig.console() as screen:
        await screen.press("8")
        drawing, chart = endless(), chart_of(screen)
        with monkeypatch.context() as patch:
            patch.setattr(chart, "_draw", lambda: drawing)
            screen.send("left")
            await until(lambda: drawing.gi_suspended)
        await rig.hear(air.alert())
        await until(lambda: "SINKING" in screen.text and chart._drawing is None)
        assert "Chart of #1" in await screen.press(" ", "8")


async def test_the_busiest_chart_is_drawn_in_short_steps_and_painted_in_bands(rig, monkeypatch):
    dice = random.Random(1)

    def anywhere():
        return Position(dice.uniform(60.8, 61.2), dice.uniform(4, 5.3))

    await rig.start()
    await rig.ask(StateSet("own position", SKERRIES))
    places = {str(366_000_100 + n): anywhere() for n in range(200)}
    await rig.hear(
        b"".join(air.ais(mmsi, lat=at.lat, lon=at.lon, speed=9, course=9) for mmsi, at in places.items())
    )
    for _ in range(5):
        await rig.ask(CaseOpened("incident", {"heard": "flare", "position": str(anywhere())}))
    async with rig.console((200, 50)) as screen:
        await screen.press("8")
        chart = chart_of(screen)
        for number in range(10_000):
            chart.desk.landmarks.add(Landmark(f"Rock {number}", anywhere()))
        chart.pan(0.1, 0.1)
        counts = calls_in_each_step(chart._draw())
        assert max(counts) < MOST_CALLS < sum(counts) / 20
        await screen.read()

        bands, advance = [], chart._advance
        monkeypatch.setattr(steps, "SLICE_SECONDS", 60)
        monkeypatch.setattr(chart, "_advance", lambda: (advance(), bands.append(chart._runs_unpainted)))
        await screen.press("left")
        assert max(bands) <= widget.RUNS_TO_A_FRAME + chart.content_size.width < sum(bands)


def test_the_coast_is_read_in_short_steps():
    counts = calls_in_each_step(read_coast(Box(58, 64, -2, 12), "i"))
    assert max(counts) < MOST_CALLS < sum(counts) / 20


async def test_a_key_that_comes_before_the_drawing_still_finds_the_marks(rig):
    await off_the_capes(rig, air.alert())
    async with rig.console() as screen:
        assert "#1 366999011 MAYDAY SINKING" in await screen.press(" ", "8", "tab")


async def test_no_label_crowds_out_the_landmark_that_a_casualty_is_placed_from(rig):
    await off_the_capes(rig, air.ais(air.SHIP, lat=36.95, lon=-75.8))
    async with rig.console() as screen:
        await screen.press("m", *"5 miles east of cape henry", "escape", "8")
        assert spot(screen, "Cape Henry") < spot(screen, "X1")
