"""Snapshots of the main screens. `make screenshots` accepts a change, and redraws the README's picture."""

import os
import re
from html import escape
from pathlib import Path
from typing import get_args

import pytest

from cgwatch.config.settings import Palette
from cgwatch.console.text import Ink
from cgwatch.events.actions import CaseOpened
from tests import air

ACCEPT = bool(os.environ.get("CGWATCH_ACCEPT"))
SNAPSHOTS = Path(__file__).with_name("snapshots")
PICTURE = Path(__file__).parents[2] / "docs" / "screenshot.svg"
CELL_WIDTH, CELL_HEIGHT = 10, 20
HALVES = {"█": (0, 1), "▀": (0, 0.5), "▄": (0.5, 0.5)}


async def busy_watch(rig):
    gunnery = "GUNNERY IN AREA BOUNDED BY\n36-57N 075-48W, 36-57N 075-42W, 36-53N 075-42W, 36-53N 075-48W."
    await rig.hear(
        air.navtex("NB12", "GALE WARNING FOR THE VIRGINIA CAPES.") + air.navtex("NA47", gunnery), "NAVTEX"
    )
    await rig.hear(
        air.call() + air.ais(air.SHIP, lat=36.9, lon=-75.65, speed=14) + air.ais_name(air.SHIP, "CAPE TRADER")
    )
    await rig.ask(CaseOpened("guard", {"guarded": "45612", "persons": "4", "channel": "81"}))
    await rig.hear(air.ais_name(air.VESSEL, "MARY ALICE") + air.alert() + air.expansion())
    rig.wait(73)
    await rig.hear(air.bare_fix())


def matches(path, made):
    if ACCEPT:
        path.write_text(made, encoding="utf-8")
    assert made == path.read_text(encoding="utf-8")


@pytest.mark.parametrize("size", [(80, 24), (160, 50)])
@pytest.mark.parametrize("state", ["empty", "busy"])
async def test_the_main_screens_are_as_last_reviewed(rig, state, size):
    await rig.start()
    tour = {
        "watch": "",
        "navtex": "2",
        "log": "3",
        "duties": "4",
        "reference": "5",
        "calls": "7",
        "plot": "8",
        "entry": "1n",
    }
    if state == "busy":
        await busy_watch(rig)
        tour = {
            "alarm": "",
            **tour,
            "watch": " ",
            "words": ["escape", "enter", "enter"],
            "sheet": ["escape", "s"],
        }
    async with rig.console(size) as screen:
        shown = "".join([f"===== {name}\n{await screen.press(*keys)}\n" for name, keys in tour.items()])
    any_fingerprint = re.sub(r"uscg \([0-9a-f]+", lambda found: "uscg (".ljust(len(found[0]), "f"), shown)
    matches(SNAPSHOTS / f"{state}-{size[0]}x{size[1]}.txt", any_fingerprint)


@pytest.mark.parametrize("palette", get_args(Palette))
async def test_every_ink_can_be_read_in_every_palette(rig, palette):
    def luminance(colour):
        return (
            sum(w * (c / 255) ** 2.2 for w, c in zip((0.2126, 0.7152, 0.0722), colour.triplet, strict=True))
            + 0.05
        )

    await rig.start(console={"palette": palette})
    async with rig.console() as screen:
        await screen.read()
        for ink in get_args(Ink):
            style = screen.app.canvas.get_component_rich_style(f"ink--{ink}")
            dark, light = sorted((luminance(style.color), luminance(style.bgcolor)))
            assert light / dark >= 4.5, ink


async def test_the_readmes_picture_is_of_todays_console(rig):
    await rig.start(gps=True)
    await rig.hear(air.bare_fix(), "GPS")
    await rig.hear(air.navtex("NB12", "GALE WARNING FOR THE VIRGINIA CAPES."), "NAVTEX")
    for line in (
        air.ais_name(air.VESSEL, "MARY ALICE") + air.alert() + air.expansion(),
        air.alert(air.OTHER, "01", air.NOWHERE, "8888"),
        air.acknowledgement(casualty=air.OTHER, nature="01", place=air.NOWHERE, time="8888"),
    ):
        await rig.hear(line)
        rig.machine.advance(26)
        await rig.hear(air.bare_fix(), "GPS")
    async with rig.console() as screen:
        await screen.press(" ")
        await screen.press(" ", "home")
        matches(PICTURE, picture(screen.strips))


def picture(strips):
    boxes, words = [], []
    for y, strip in enumerate(strips):
        x, top = 0, y * CELL_HEIGHT
        for text, style, _ in strip.simplify():
            ink, bold = style.color.triplet.hex, ' font-weight="bold"' * bool(style.bold)
            boxes.append(_box(x, top, len(text), CELL_HEIGHT, style.bgcolor.triplet.hex))
            for run in re.finditer(r"([█▀▄])\1*|[^█▀▄ ]+", text):
                start, length = x + run.start(), len(run[0])
                if run[1]:
                    down, tall = (part * CELL_HEIGHT for part in HALVES[run[1]])
                    boxes.append(_box(start, top + down, length, tall, ink))
                else:
                    places = " ".join(str((start + n) * CELL_WIDTH) for n in range(length))
                    words.append(
                        f'<text x="{places}" y="{top + 15}" fill="{ink}"{bold}>{escape(run[0])}</text>'
                    )
            x += len(text)
    size = f"0 0 {strips[0].cell_length * CELL_WIDTH} {len(strips) * CELL_HEIGHT}"
    font = 'font-family="DejaVu Sans Mono, Menlo, monospace" font-size="16.6" shape-rendering="crispEdges"'
    return "\n".join(
        [f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{size}" {font}>', *boxes, *words, "</svg>\n"]
    )


def _box(x, top, cells, height, colour):
    place = f'x="{x * CELL_WIDTH}" y="{top:g}" width="{cells * CELL_WIDTH}" height="{height:g}"'
    return f'<rect {place} fill="{colour}"/>'
