"""Which report gives each fact, when they disagree.

For every fact:

1. A report that verified, or that the crew typed, beats a damaged one. A damaged report fills gaps.
2. An acknowledgement or a cancel only echoes an earlier call, so it too fills gaps.
3. What loses is not dropped. If it conflicts with what is shown, it stays beside it as a rival.

For the position, each source first puts forward its own best:

- the casualty, or its beacon: its latest word, whatever time it gives for the fix;
- relays: the newest fix that any of them gives, while the last few relayers can each put up a rival;
- the crew: what was typed last.

Then the newest fix wins, and in a tie the source that stands higher in RANKS. A position sent with no
time may have been keyed in long ago, so against other radios it counts as half an hour older than when it
was first heard. A last known position, from an overdue report or a guard, yields to any verified call.

What the crew types corrects what the radios had said on that card. It stands until they give another place,
with a fix no more than five minutes older than the typing: copying a position down takes time.

An estimate, from a landmark, from own ship or from crossed bearings, ranks below any sound fix however old,
and above a damaged one or a last known position. Only the latest counts, and typing the position again, in
figures or as nothing, withdraws it. A bearing alone gives no position.

For the nature, one that is stated beats "undesignated", and then the source higher in RANKS wins. The
casualty's latest word is its best. Among relays it is the nature that was last to be newly reported, so
that two relayers who disagree do not swap it back and forth. A typed nature stands until the radios
state one that it did not correct.

A name or a count of persons that the crew typed stands. Otherwise it is the latest of the best source.
"""

from collections.abc import Sequence
from dataclasses import replace
from math import cos, hypot, radians

from cgwatch.geo.position import Position
from cgwatch.watch.incident.report import Corrected, Kind, Report, Source
from cgwatch.watch.incident.sifting import last_words

RANKS = {  # the standing of each source; then its place among those of equal standing
    Source.TYPED: (3, 3),
    Source.OWN: (3, 2),
    Source.BEACON: (3, 1),
    Source.RELAY: (3, 0),
    Source.ECHO: (2, 0),
    Source.ESTIMATE: (1, 0),
    Source.LAST_KNOWN: (0, 0),
}
UNTIMED_SECONDS = 1800
TYPING_SECONDS = 300
CONFLICT_MILES = 1.5  # DSC sends whole minutes, which alone can part two true positions by 1.4 nm
UNSTATED = "undesignated"

Reports = Sequence[Report]  # oldest first


def ranked_positions(reports: Reports) -> list[Report]:
    """The report whose position is shown, then its rivals, newest first."""
    fixes, estimate = _ranked_fixes(reports), _standing_estimate(reports)
    if estimate is None:
        return fixes
    rivals = [fix for fix in fixes if conflict(fix.position, estimate.position)]
    if not fixes or (True, RANKS[estimate.source]) >= (fixes[0].verified, RANKS[fixes[0].source]):
        return [estimate, *rivals]
    return [*fixes, estimate] if rivals == fixes else fixes


def _standing_estimate(reports: Reports) -> Report | None:
    typed = (one for one in reversed(reports) if one.kind is Kind.ESTIMATE or "position" in one.details)
    latest = next(typed, None)
    return latest if latest and latest.kind is Kind.ESTIMATE else None


def _ranked_fixes(reports: Reports) -> list[Report]:
    sources = _by_source([report for report in reports if report.position and report.by_radio])
    best = _best_position(sources)
    contenders = [report for said in sources for report in _contenders(said)]
    typed = _latest_typed(reports, "position")
    if typed and typed.position:
        contenders.append(typed)
        if best is None or not _moves_typed_position(best, typed):
            best = typed
    if best is None:
        return []
    ranked = [best]
    for report in sorted(contenders, key=lambda one: (one.verified, _fix_time(one), one.order), reverse=True):
        is_old_echo = report.source is Source.ECHO and _fix_time(report) <= _fix_time(best)
        if not is_old_echo and all(conflict(report.position, one.position) for one in ranked):
            ranked.append(report)
    return [_sharpened(report, reports) for report in ranked]


def ranked_natures(reports: Reports) -> list[Report]:
    """The report whose nature is shown, then its rivals."""
    ranked = _natures_by_radio(reports)
    typed = _latest_typed(reports, "nature")
    if typed and typed.nature:
        radios = ranked[0] if ranked and ranked[0].verified else None
        is_overruled = radios is not None and radios.nature not in (UNSTATED, *typed.corrects.natures)
        ranked.insert(1 if is_overruled else 0, typed)
    distinct: dict[str, Report] = {}
    for report in ranked:
        if _is_stated(report) or not distinct:
            distinct.setdefault(report.nature.lower(), report)
    return list(distinct.values())


def said_by_radio(reports: Reports) -> Corrected:
    sound = [report for report in reports if report.by_radio and report.verified]
    best = _best_position(_by_source([report for report in sound if report.position]))
    return Corrected(best.place if best else None, tuple(one.nature for one in _natures_by_radio(sound)))


def conflict(one: Position | None, other: Position | None) -> bool:
    assert one and other
    east = ((one.lon - other.lon + 180) % 360 - 180) * cos(radians(one.lat))
    return hypot(one.lat - other.lat, east) * 60 > CONFLICT_MILES


def best_of(reports: Reports) -> Report | None:
    """For a fact with no time of its own."""
    return max(reversed(reports), key=lambda report: (report.verified, RANKS[report.source]), default=None)


def _latest_typed(reports: Reports, name: str) -> Report | None:
    typed = (report for report in reversed(reports) if report.kind is Kind.SHEET and name in report.details)
    return next(typed, None)


def _by_source(reports: Reports) -> list[list[Report]]:
    sources: dict[tuple[Source, bool], list[Report]] = {}
    for report in reports:
        sources.setdefault((report.source, report.verified), []).append(report)
    return list(sources.values())


def _fix_time(report: Report) -> float:
    return report.fixed_at or report.placed_since - UNTIMED_SECONDS


def _put_forward(said: Reports) -> Report:
    """One source's best."""
    if said[0].source in (Source.OWN, Source.BEACON):
        return said[-1]
    return max(_contenders(said), key=lambda report: (_fix_time(report), report.order))


def _contenders(said: Reports) -> list[Report]:
    """One source's last words, and its newest fix: a later word with an older time does not withdraw that."""
    timed = [report for report in said if report.fixed_at]
    newest = [max(reversed(timed), key=_fix_time)] if timed else []
    return [*last_words(said), *newest]


def _best_position(sources: list[list[Report]]) -> Report | None:
    def rank(report: Report) -> tuple[bool, int, float, int]:
        standing, among_equals = RANKS[report.source]
        return report.verified, standing, _fix_time(report), among_equals

    return max(map(_put_forward, sources), key=rank, default=None)


def _moves_typed_position(report: Report, typed: Report) -> bool:
    if not report.verified:
        return False
    if typed.source is Source.LAST_KNOWN:
        return True
    is_recent = (report.fixed_at or report.placed_since) >= typed.at.utc - TYPING_SECONDS
    return is_recent and report.place != typed.corrects.place and report.source is not Source.ECHO


def _sharpened(report: Report, reports: Reports) -> Report:
    """An expansion gives the decimals of a fix. A repeat that comes without them must not lose them."""
    if report.kind is Kind.SHEET:
        return report
    fix = (report.place, report.fixed_at, report.verified)
    same = [
        one.position
        for one in reports
        if one.by_radio and one.position and (one.place, one.fixed_at, one.verified) == fix
    ]
    return replace(report, position=max(reversed(same), key=lambda position: position.decimals))


def _natures_by_radio(reports: Reports) -> list[Report]:
    """The best first. The casualty's latest word withdraws its earlier ones; a relay withdraws nothing."""
    ranked: list[Report] = []
    for said in _by_source([report for report in reports if report.nature and report.by_radio]):
        if said[0].source is Source.RELAY:
            first_of_each = {report.nature: report for report in reversed(said)}
            ranked += sorted(first_of_each.values(), key=lambda report: report.order, reverse=True)
        else:
            ranked.append(max(reversed(said), key=_is_stated))
    return sorted(ranked, key=lambda one: (one.verified, _is_stated(one), RANKS[one.source]), reverse=True)


def _is_stated(report: Report) -> bool:
    return report.nature != UNSTATED
