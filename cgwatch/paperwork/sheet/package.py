"""The case package: all that the log holds on one incident."""

from collections.abc import Iterator, Sequence
from datetime import tzinfo

from cgwatch.config.settings import Unit
from cgwatch.paperwork.cases import Case
from cgwatch.paperwork.exports import spelled_out
from cgwatch.paperwork.remarks import Amended, Line, stamp
from cgwatch.paperwork.sheet.pages import Block, Sheet
from cgwatch.paperwork.sheet.radio_log import entry_block, key, proof, section, sheet
from cgwatch.paperwork.summary import findings

LIMITS_ON_RELEASE = (
    "Pass on what was communicated no further than its originator meant it to go. What was learned from "
    "intercepted traffic, such as a master's report to an owner, may be acted on but not published. "
    "Broadcasts with no addressee may be released freely. Refer any public request for a transcript to "
    "the servicing legal office. If a recording was edited to help decide the case, add both the original "
    "and the final version to this package. (U.S. Coast Guard SAR Addendum, 2.10)"
)


def case_package(
    unit: Unit, entries: Sequence[Amended], zone: tzinfo, now: float, linked: Sequence[Amended] = ()
) -> Sheet:
    """`linked` are the entries of its guard, its broadcasts and the like: they join the timeline."""
    case = Case([item.entry for item in entries])
    title = f"CASE PACKAGE: incident {case.number}, as of {stamp(now, zone)}"
    return sheet(
        unit,
        title,
        zone,
        _blocks(case, sorted([*entries, *linked], key=lambda item: item.entry.id), zone, now),
    )


def _blocks(case: Case, entries: Sequence[Amended], zone: tzinfo, now: float) -> Iterator[Block]:
    yield section("LIMITS ON RELEASE", LIMITS_ON_RELEASE)
    for title, lines in findings(case, now):
        yield section(title, *lines)
    yield Block([Line("")])
    for item in entries:
        yield entry_block(item, zone, package_of=case.number)
    raw = [
        text
        for entry in case.entries
        if entry.raw
        for text in (
            f"Entry {entry.id}, {stamp(entry.time, zone)}",
            *map(spelled_out, entry.raw.splitlines(True)),
        )
    ]
    yield section("RAW SENTENCES", *(raw or ["Nothing came through a port."]))
    yield proof(entries[-1].entry)
    yield key()
