"""What the crew has typed. Each casualty has a sheet of its own, so a merge overwrites nothing."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from cgwatch.watch.incident import whereabouts
from cgwatch.watch.incident.casualty import Casualty
from cgwatch.watch.incident.report import Kind, Report, Source

# Kinds of report whose facts are not the casualty's own word.
WEAK_KINDS = {"overdue": Source.LAST_KNOWN, "flare": Source.ESTIMATE}

Sheet = list[Report]  # oldest first


def sheet_of(casualty: Casualty, vessel: Sequence[Casualty]) -> Sheet:
    typed = [report for report in casualty.evidence(vessel) if report.kind is Kind.SHEET]
    return list(_weighed(typed))


def last_on(sheet: Sheet, name: str) -> Report | None:
    """The report that holds its answer to a question, unless that has been withdrawn."""
    last = next((one for one in reversed(sheet) if one.kind is Kind.SHEET and name in one.details), None)
    return last if last and last.details[name] else None


def positions_on(sheet: Sheet) -> Iterator[Report]:
    """Its position in figures, and an estimate if one has been made since."""
    if (typed := last_on(sheet, "position")) and typed.position:
        yield typed
    placing = [one for one in sheet if one.kind is Kind.ESTIMATE or "position" in one.details]
    if placing and placing[-1].kind is Kind.ESTIMATE:
        yield placing[-1]


def _weighed(typed: list[Report]) -> Iterator[Report]:
    """The crew may choose the kind of report before typing its facts, or after."""
    kinds = [report.details["heard"] for report in typed if "heard" in report.details]
    last_kind = kinds[-1] if kinds else ""
    kind = ""
    for report in typed:
        kind = report.details.get("heard", kind)
        weak = WEAK_KINDS.get(kind) or WEAK_KINDS.get(last_kind)
        for one in filter(None, (report, whereabouts.estimate_in(report))):
            yield replace(one, source=weak) if weak and one.source is not Source.LAST_KNOWN else one
