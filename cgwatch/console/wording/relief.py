"""What a relief wants to know of a quiet watch."""

from datetime import datetime

from textual.content import Content

from cgwatch import zulu
from cgwatch.console.desk import Desk
from cgwatch.console.text import (
    DANGER,
    DIM,
    GOOD,
    STRONG,
    WARNING,
    Row,
    clickable,
    hint,
    ink,
    labelled,
    line,
    pressing,
    said,
)
from cgwatch.events.entry import elapsed
from cgwatch.watch.board import WATCHSTANDER
from cgwatch.watch.navigator import is_current
from cgwatch.watch.procedure.case import Case
from cgwatch.watch.unit import BANDS, bands_of, covered


def own_unit(desk: Desk) -> list[Row]:
    heard = set(desk.mirror.pulse.ports.values()) == {"open"} and not desk.mirror.lost
    state = ink("No distress is open.", f"bold {GOOD}")
    if not heard:
        state = ink("No distress seen, but not every port is being heard.", WARNING)
    radios = [port for port in desk.config.port if port.band not in ("gps", "navtex", "voice")]
    bands = [band for band in BANDS if any(band in bands_of(port) for port in radios)] or BANDS
    coverage = (
        f"{band.upper()} {'yes' if covered(desk.config, desk.board, band) else 'NO'}" for band in bands
    )
    watchstander = desk.board.state(WATCHSTANDER)
    return [
        Row(line(state, ink("  Keep listening on 16.", DIM))),
        Row(),
        _position(desk),
        *_near(desk),
        _fact("Shore coverage", ink("   ".join(coverage)), hint("v", "to switch")),
        _fact(
            "On watch",
            ink(watchstander or "nobody"),
            hint("h", "to relieve" if watchstander else "to sign in"),
        ),
    ]


def _fact(label: str, value: Content, key: Content) -> Row:
    return labelled(label, line(value, "    ", key))


def _near(desk: Desk) -> list[Row]:
    own = desk.own_shown
    near = desk.landmarks.near(own.position) if own and is_current(own, desk.now) else ""
    return [labelled("", ink(near))] if near else []


def _position(desk: Desk) -> Row:
    own = desk.own_shown
    if own is None:
        return _fact("Position", ink("no fix", WARNING), hint("u", "to type one"))
    if not is_current(own, desk.now):
        age = elapsed(own.at, desk.now)
        last = f"no fix; last at {own.position}" + (f", {zulu.roughly(age)} ago" if age else "")
        return _fact("Position", ink(last, WARNING), hint("u", "to type one"))
    position = clickable(f"app.copy({str(own.position)!r})", ink(own.position, STRONG))
    if own.knots and own.heading is not None:
        position += f"   {own.knots:.0f} kn {round(own.heading) % 360:03}T"
    source = ink(f"   {own.source}", DIM) if own.verified else ink(f"   {own.source}, UNVERIFIED", WARNING)
    return labelled("Position", position + source)


def ports(desk: Desk) -> list[Row]:
    rows = []
    for port in desk.config.port:
        state = "unknown" if desk.mirror.lost else desk.mirror.pulse.ports.get(port.name, "unknown")
        shown = ink("listening", GOOD) if state == "open" else ink(state.upper(), DANGER)
        rows.append(Row(pressing("6", line(f"{port.name:12}", ink(port.band, DIM))), tail=shown, most=1))
    return rows or [said("No port is set up, so nothing is heard.", WARNING)]


def duties(desk: Desk) -> list[Row]:
    """Guards and the like that are open, and then those on the schedule."""
    cases = desk.board.cases_in("duties", desk.now)
    return [Row(pressing("4", ink(case.name)), tail=_due(desk, case), most=1) for case in cases] + coming(
        desk
    )


def _due(desk: Desk, case: Case) -> Content:
    if (wait := case.binding(desk.now)) is None:
        return ink(" open", DIM)
    if wait.countdown(desk.now) <= 0:
        return ink(" due NOW", WARNING)
    return ink(f" due by {zulu.clock(wait.due_at(desk.now))}")


def coming(desk: Desk) -> list[Row]:
    rows = []
    for duty in sorted(desk.board.upcoming.values(), key=lambda one: one.utc):
        local = datetime.fromtimestamp(duty.utc, desk.zone)
        time = f" {zulu.day(duty.utc)} {zulu.calendar(duty.utc):%H%M}Z"
        time += f", {local:%H%M} local" if local.utcoffset() else ""
        rows.append(Row(pressing("4", ink(duty.title, DIM)), tail=ink(time, DIM), most=1))
    return rows
