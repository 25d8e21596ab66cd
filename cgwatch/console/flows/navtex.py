"""Reading one NAVTEX message, choosing which are listed, and originating one."""

import re
from dataclasses import replace
from functools import partial
from typing import Literal

from cgwatch import zulu
from cgwatch.console.desk import Desk
from cgwatch.console.dialogs.form import Answers, Form
from cgwatch.console.dialogs.menu import Menu, Option
from cgwatch.console.dialogs.page import Page
from cgwatch.console.flows.cases import open_at_once
from cgwatch.console.inbox import chosen_view, own_position, readings, stations
from cgwatch.console.text import DIM, STRONG, WARNING, Row, said
from cgwatch.console.wording import navtex as wording
from cgwatch.doctrine.navtex import ALWAYS_SHOWN_SUBJECTS, subjects
from cgwatch.doctrine.rules import Field
from cgwatch.events.actions import NavtexSent, NoticeMarked, StateSet
from cgwatch.printable import joined
from cgwatch.watch.board import LAST_SERIAL, NAVTEX_FILTER
from cgwatch.watch.navtex.originate import Draft, compose, next_serial, next_slot
from cgwatch.watch.navtex.positions import find_positions
from cgwatch.watch.navtex.reading import Reading, understand
from cgwatch.watch.navtex.view import View

CASUALTY = re.compile(r"MMSI\W{0,3}(?!00)([0-9]{9})\b")  # 00 is the coast station that asks
ABOARD = re.compile(r"(?<![\d*.-])([0-9]{1,3}) ?POB\b")
FORCED = "00: every receiver must print it"


async def choose_view(desk: Desk, view: View) -> None:
    if view != chosen_view(desk):
        await desk.act(StateSet(NAVTEX_FILTER, view.saved()), "")


async def read(desk: Desk, number: int) -> None:
    if (notice := desk.board.notices.get(number)) is None:
        return
    reading = understand(notice, desk.board.notices, stations(desk), own_position(desk), desk.now.utc)
    row = next((one for one in View().listed(readings(desk)) if number in one.numbers), reading)

    async def make_incident() -> None:
        desk.close(page)
        position = next((one.position for one in reading.positions if one.position and not one.problem), None)
        number, aboard = CASUALTY.search(notice.text), ABOARD.search(notice.text)
        facts = {
            "heard": "NAVTEX",
            "position": str(position or ""),
            "mmsi": number[1] if number else "",
            "persons": aboard[1] if aboard else "",
            "remarks": joined(" ", notice.identity, notice.text[:1900]),
        }
        await open_at_once(desk, "incident", facts)

    desk.selected["navtex"] = number
    page = Page(desk, wording.title(reading), partial(wording.whole, reading))
    if notice.rescue:
        page.offer("i", "Open an incident", make_incident)
    desk.open(page)
    await mark(desk, row, "read")


async def mark(desk: Desk, reading: Reading, how: Literal["read", "unread"]) -> None:
    """With it, the same warning from other stations."""
    for notice in (reading.notice, *reading.twins):
        if notice.read != (how == "read"):
            await desk.act(NoticeMarked(notice.number, how), "")


def filter_menu(desk: Desk, selected: int = 0) -> None:
    async def switch(view: View, place: int) -> None:
        await choose_view(desk, view)
        filter_menu(desk, place)

    view, notices = chosen_view(desk), desk.board.notices.values()
    letters = sorted({notice.station for notice in notices} - {""} | set(view.hidden_stations))
    optional = sorted(
        ({notice.subject for notice in notices} | set(view.hidden_subjects)) - {"", *ALWAYS_SHOWN_SUBJECTS}
    )
    switches = [
        (
            "Expired and cancelled messages",
            not view.in_force_only,
            replace(view, in_force_only=not view.in_force_only),
        ),
        *(
            (
                f"Subject {b2}  {subjects().get(b2, '')}",
                b2 not in view.hidden_subjects,
                view.toggle_subject(b2),
            )
            for b2 in optional
        ),
        *((f"Station {b1}", b1 not in view.hidden_stations, view.toggle_station(b1)) for b1 in letters),
    ]
    options = [
        Option(f"[{'x' if shown else ' '}] {label}", partial(switch, changed, place))
        for place, (label, shown, changed) in enumerate(switches)
    ]
    note = "Subjects A, B, D and L and serial 00 cannot be switched off. The log keeps everything."
    desk.open(Menu(desk, "Which messages are listed", options, note, min(selected, len(options) - 1)))


def originate(desk: Desk) -> None:
    async def check(answers: Answers) -> bool:
        b2, last = answers["subject"][0], desk.board.state(LAST_SERIAL + answers["subject"][0])
        serial = 0 if answers["serial"] == FORCED else next_serial(int(last) if last else None)
        draft = compose(desk.config.transmitter.letter, b2, serial, answers["text"], desk.now.utc)
        if draft.problems:
            desk.open(
                Page(desk, "It cannot be sent yet", lambda: [said(one, WARNING) for one in draft.problems])
            )
        else:
            _review(desk, form, draft)
        return False

    fields = {
        "subject": Field(
            label="Subject",
            choices=tuple(f"{b2} {name}" for b2, name in subjects().items()),
            hint="Its letter, or Left and Right.",
        ),
        "serial": Field(label="Serial", choices=("the next for this subject", FORCED)),
        "text": Field(label="Text", hint="The header, time of origin and NNNN are added for you."),
    }
    form = Form(desk, "Compose a NAVTEX message", fields, check, verb="Check it", multiline="text")
    desk.open(form)


def _review(desk: Desk, form: Form, draft: Draft) -> None:
    async def log_as_sent() -> None:
        if await desk.act(
            NavtexSent(draft.identity, draft.framed), f"{draft.identity} is logged as sent, and filed."
        ):
            desk.close(page)
            form.close()

    def content() -> list[Row]:
        slot = next_slot(draft.identity[0], desk.now.utc)
        when = "This station's slot is open now" if slot <= desk.now.utc else f"Next slot {zulu.clock(slot)}"
        too_long = "" if draft.fits_slot else ", LONGER THAN A SLOT"
        air = f"Air time {zulu.stopwatch(draft.air_seconds)}{too_long}. {when}."
        doubts = [
            f"Check {draft.text[one.start : one.end]}: {one.problem}."
            for one in find_positions(draft.text)
            if one.problem
        ]
        warnings = joined(
            " ", draft.identity.endswith("00") and "Serial 00 makes every receiver print it.", *doubts
        )
        cautions = [said(warnings, WARNING)] if warnings else []
        return [said(air, DIM if draft.fits_slot else WARNING), *cautions, said(draft.framed, STRONG)]

    page = Page(desk, f"{draft.identity}: send it at the transmitter", content)
    page.offer("enter", "Log as sent", log_as_sent)
    desk.open(page)
