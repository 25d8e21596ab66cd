"""Which report gives each fact, when they disagree.

For every fact:

1. A report that verified, or that the crew typed, beats a damaged one. A damaged report fills gaps.
2. An acknowledgement or a cancel only echoes an earlier call, so it too fills gaps.
3. What loses is not dropped. If it conflicts with what is shown, it stays beside it as a rival.

For the position, each source first puts forward its own best:

- the casualty, or its beacon: its latest word, whatever time it gives for the fix;
- relays: the newest fix that any of them gives;
- the crew: what was typed last.

Then the newest fix wins, and in a tie the source that stands higher in RANKS. A position sent with no
time may have been keyed in long ago, so against other radios it counts as half an hour older than when it
was first heard. A last known position, from an overdue report or a guard, yields to any verified call.

What the crew types is a correction of what the radios had said by then. It stands until they give another
place, with a fix no more than five minutes older than the typing: copying a position down takes time.

For the nature, one that is stated beats "undesignated", and then the source higher in RANKS wins. The
casualty's latest word is its best. Among relays it is the nature that was last to be newly reported, so
that two relayers who disagree do not swap it back and forth. A typed nature stands until the radios
state another.

A name or a count of persons that the crew typed stands. Otherwise it is the latest of the best source.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from math import cos, hypot, radians

from cgwatch.geo.position import Position
from cgwatch.watch.incident.report import Kind, Report, Source

RANKS = {  # the standing of each source; then its place among those of equal standing
    Source.TYPED: (2, 3),
    Source.OWN: (2, 2),
    Source.BEACON: (2, 1),
    Source.RELAY: (2, 0),
    Source.ECHO: (1, 0),
    Source.LAST_KNOWN: (0, 0),
}
UNTIMED_SECONDS = 1800
TYPING_SECONDS = 300
CONFLICT_MILES = 1.5  # DSC sends whole minutes, which alone can part two true positions by 1.4 nm
UNSTATED = "undesignated"

Reports = Sequence[Report]  # oldest first


@dataclass(frozen=True, slots=True)
class _Fix:
    report: Report
    first_heard: float

    @property
    def time(self) -> float:
        return self.report.fixed_at or self.first_heard - UNTIMED_SECONDS

    @property
    def rank(self) -> tuple[bool, int, float, int]:
        standing, among_equals = RANKS[self.report.source]
        return self.report.verified, standing, self.time, among_equals


def ranked_positions(reports: Reports) -> list[Report]:
    """The report whose position is shown, then its rivals, newest first."""
    fixes = list(_fixes(reports))
    if not fixes:
        return []
    best = _best_by_radio(fixes)
    typed = _latest_typed(reports, "position")
    if typed and typed.position and not (best and _moves_typed_position(best, typed, reports)):
        best = _Fix(typed, typed.at.utc)
    if best is None:
        return []
    contenders = [*_put_forward(fixes), *_newest_fixes(fixes)]
    if typed and typed.position:
        contenders.append(_Fix(typed, typed.at.utc))
    ranked = [best.report]
    for fix in sorted(contenders, key=lambda fix: (fix.time, fix.rank), reverse=True):
        is_old_echo = fix.report.source is Source.ECHO and fix.time <= best.time
        if not is_old_echo and all(_conflict(fix.report.position, one.position) for one in ranked):
            ranked.append(fix.report)
    return [_sharpened(report, reports) for report in ranked]


def ranked_natures(reports: Reports) -> list[Report]:
    """The report whose nature is shown, then its rivals."""
    ranked = _natures_by_radio(reports)
    typed = _latest_typed(reports, "nature")
    if typed and typed.nature:
        earlier = _natures_by_radio([report for report in reports if report.turn < typed.turn])
        known = {report.nature for report in earlier if report.verified}
        news = [one for one in ranked if one.verified and one.nature not in (UNSTATED, *known)]
        if news and news[0] is ranked[0]:
            ranked.insert(1, typed)
        else:
            ranked = [typed, *(one for one in ranked if one.turn > typed.turn and one.nature not in known)]
    stated = {report.nature.lower(): report for report in reversed(ranked) if report.nature != UNSTATED}
    return ranked[:1] + [report for report in ranked[1:] if report in stated.values()]


def best_of(reports: Reports) -> Report | None:
    """For a fact with no time of its own."""
    return max(reversed(reports), key=lambda report: (report.verified, RANKS[report.source]), default=None)


def _latest_typed(reports: Reports, name: str) -> Report | None:
    typed = (report for report in reversed(reports) if report.kind is Kind.SHEET and name in report.details)
    return next(typed, None)


def _fixes(reports: Reports) -> Iterator[_Fix]:
    first_heard: dict[object, float] = {}
    for report in reports:
        if report.position:
            yield _Fix(report, first_heard.setdefault((report.source, report.place), report.at.utc))


def _by_source(fixes: Sequence[_Fix]) -> list[list[_Fix]]:
    sources: dict[tuple[Source, bool], list[_Fix]] = {}
    for fix in fixes:
        if fix.report.kind is not Kind.SHEET:
            sources.setdefault((fix.report.source, fix.report.verified), []).append(fix)
    return list(sources.values())


def _newest(fixes: Sequence[_Fix]) -> _Fix:
    return max(reversed(fixes), key=lambda fix: fix.time)


def _put_forward(fixes: Sequence[_Fix]) -> Iterator[_Fix]:
    for said in _by_source(fixes):
        yield said[-1] if said[0].report.source in (Source.OWN, Source.BEACON) else _newest(said)


def _newest_fixes(fixes: Sequence[_Fix]) -> Iterator[_Fix]:
    """A casualty whose latest word has an older time has not thereby withdrawn its newer fix."""
    for said in _by_source(fixes):
        if timed := [fix for fix in said if fix.report.fixed_at]:
            yield _newest(timed)


def _best_by_radio(fixes: Sequence[_Fix]) -> _Fix | None:
    return max(_put_forward(fixes), key=lambda fix: fix.rank, default=None)


def _moves_typed_position(fix: _Fix, typed: Report, reports: Reports) -> bool:
    if not fix.report.verified:
        return False
    if typed.source is Source.LAST_KNOWN:
        return True
    corrected = _best_by_radio(list(_fixes([report for report in reports if report.turn < typed.turn])))
    is_new_place = not (
        corrected and corrected.report.verified and corrected.report.place == fix.report.place
    )
    is_recent = (fix.report.fixed_at or fix.first_heard) >= typed.at.utc - TYPING_SECONDS
    return is_new_place and is_recent and fix.report.source is not Source.ECHO


def _sharpened(report: Report, reports: Reports) -> Report:
    """An expansion gives the decimals of a fix. A repeat that comes without them must not lose them."""
    if report.kind is Kind.SHEET:
        return report
    fix = (report.place, report.fixed_at, report.verified)
    same = [
        one.position for one in reports if one.position and (one.place, one.fixed_at, one.verified) == fix
    ]
    return replace(report, position=max(reversed(same), key=lambda position: position.decimals))


def _conflict(one: Position | None, other: Position | None) -> bool:
    assert one and other
    east = ((one.lon - other.lon + 180) % 360 - 180) * cos(radians(one.lat))
    return hypot(one.lat - other.lat, east) * 60 > CONFLICT_MILES


def _natures_by_radio(reports: Reports) -> list[Report]:
    """Each source's best, the best of all first."""
    said: dict[tuple[Source, bool], dict[str, Report]] = {}
    for report in reports:
        if report.nature and report.kind is not Kind.SHEET:
            natures = said.setdefault((report.source, report.verified), {})
            if report.source is Source.OWN:
                natures.pop(report.nature, None)
            natures.setdefault(report.nature, report)
    best = [max(reversed(natures.values()), key=_is_stated) for natures in said.values()]
    return sorted(best, key=lambda one: (one.verified, _is_stated(one), RANKS[one.source]), reverse=True)


def _is_stated(report: Report) -> bool:
    return report.nature != UNSTATED
