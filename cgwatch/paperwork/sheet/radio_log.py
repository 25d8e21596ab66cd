"""What goes on the radio log sheet of Communications Standing Order 3."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC, datetime, tzinfo

from cgwatch.config.settings import Unit
from cgwatch.events.actions import Signed
from cgwatch.events.entry import Entry
from cgwatch.log.dates import written
from cgwatch.paperwork.remarks import Amended, Line, grouped, signature
from cgwatch.paperwork.sheet.pages import Block, Sheet
from cgwatch.printable import joined, one_line

POSITION_KINDS = ("station", "state", "case")  # own position on every entry would bury the rest
SIGNATURES_REPEATED = 12  # at the foot; each is also shown where it was logged
SIGNERS = {"watch": "Watchstander", "day": "Lead operator"}
ABBREVIATIONS = (
    "RCVD received; XMIT transmitted; OP NOTE operator's note; LL landline; NO. the entry's number; "
    "Z UTC; AIS automatic identification system; CCC command center controller; CO commanding officer; "
    "DSC digital selective calling; DSE a DSC call's expansion; EPIRB emergency beacon; "
    "GPS satellite position; HF, MF, VHF high, medium, very high frequency; kn knots; "
    "MMSI maritime mobile service identity; MOB man overboard; NAVTEX navigational telex; "
    "nm nautical miles; OPCON operational control; POB persons on board; RCC rescue coordination center; "
    "SAR search and rescue; SART SAR transmitter; SMC SAR mission coordinator; "
    "UMIB urgent marine information broadcast. FREQ is a channel, or kHz. "
    "A struck-out entry has been corrected or undone; nothing is ever removed."
)


def radio_log(
    unit: Unit, title: str, entries: Iterable[Amended], zone: tzinfo, day_signatures: Sequence[Entry] = ()
) -> Sheet:
    """`day_signatures` are the lead's, for a day's sheet: they are logged after that day is over."""
    return sheet(unit, title, zone, _blocks(entries, zone, day_signatures))


def sheet(unit: Unit, title: str, zone: tzinfo, blocks: Iterable[Block]) -> Sheet:
    identity = (unit.call_sign and f"Call sign {unit.call_sign}", unit.mmsi and f"MMSI {unit.mmsi}")
    times = "Times are UTC (Z)" if zone is UTC else "Times are local unless marked Z"
    return Sheet(one_line(unit.name), one_line(title), joined("  |  ", *identity, times), blocks)


def entry_block(item: Amended, zone: tzinfo, package_of: int | None = None, moved: bool = True) -> Block:
    """In a case package, every entry has its own position, and its incident goes without saying."""
    entry, moment = item.entry, datetime.fromtimestamp(item.entry.time, zone)
    remarks = item.remarks(zone)
    if entry.case not in (None, package_of):
        remarks.append(f"Incident #{entry.case}.")
    if entry.position and (package_of or (moved and entry.kind in POSITION_KINDS)):
        remarks.append(f"Own position {entry.position}.")
    return Block(
        [item.text(), *(Line(f"* {remark}", "remark") for remark in remarks)],
        (str(entry.id), f"{moment:%H:%M:%S}", entry.freq, entry.unit),
        one_line(
            f"DATE: {written(moment.date())} ({moment.tzname()})   "
            f"WATCHSTANDER: {entry.author or 'nobody signed in'}"
        ),
    )


def section(title: str, *texts: str) -> Block:
    return Block([Line(""), Line(title, "heading"), *map(Line, texts)])


def proof(last: Entry) -> Block:
    return section(
        "HEAD HASH",
        f"Of entry {last.id}, the last above. Check it with: cgwatch log verify --head",
        grouped(last.hash),
    )


def key() -> Block:
    return section("KEY", ABBREVIATIONS)


def _blocks(entries: Iterable[Amended], zone: tzinfo, day_signatures: Sequence[Entry]) -> Iterator[Block]:
    last: Entry | None = None
    signatures: list[Entry] = []
    printed = ""  # own position, as last given
    for item in entries:
        last = item.entry
        if last.kind == "signature" and _signs(last) == "watch":
            signatures = [*signatures, last][-SIGNATURES_REPEATED:]
        yield entry_block(item, zone, moved=str(last.position) != printed)
        if last.position and last.kind in POSITION_KINDS:
            printed = str(last.position)
    if last is None:
        yield Block([Line("No entries.")])
    # One block, so that nobody signs a page that lacks the hash.
    head_hash = proof(last).lines if last else ()
    yield Block([*head_hash, *_signatures([*signatures, *day_signatures], zone).lines])
    yield key()


def _signatures(entries: Sequence[Entry], zone: tzinfo) -> Block:
    lines = []
    for what, signer in SIGNERS.items():
        signed = [
            signature(entry, zone).replace(" Head hash ", " Head hash:\n")
            for entry in entries
            if _signs(entry) == what
        ]
        lines += [*signed, "", f"{signer + ' signature:':<25}{'_' * 45}", ""]
    return section("SIGNATURES", *lines[:-1])


def _signs(entry: Entry) -> str:
    return event.what if isinstance(event := entry.event, Signed) else ""
