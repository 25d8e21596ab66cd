"""An incident: its casualties, which of them a report is about, and merging."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from cgwatch.watch.incident.casualty import Casualty
from cgwatch.watch.incident.hearing import Call, Cancel, calls_of, cancel_of
from cgwatch.watch.incident.reading import crew_report, typed_report
from cgwatch.watch.incident.report import CALLS_FOR_HELP, Kind, Report


@dataclass(eq=False)
class Incident:
    """A merged incident is kept whole inside the one that took it in, so a merge can be undone.

    Guards, broadcasts and other cases are held in the same way: as one casualty, known only by a form.
    """

    number: int
    procedure: str
    parent: int | None = None
    own: list[Casualty] = field(default_factory=list)
    merged: list["Incident"] = field(default_factory=list)

    def parts(self) -> Iterator["Incident"]:
        yield self
        for other in self.merged:
            yield from other.parts()

    @property
    def casualties(self) -> list[Casualty]:
        return [casualty for part in self.parts() for casualty in part.own]

    def hear(self, report: Report) -> Casualty:
        """Files a report from a radio, and returns the casualty that it is about."""
        casualty = self.heard_before(report)
        if casualty is None:
            casualty = self.begin(report)
        elif report.kind in CALLS_FOR_HELP:
            casualty = self._calling_again(casualty, report)
        casualty.add(report)
        if report.kind is Kind.ACKNOWLEDGEMENT and report.answer:
            self._share(report, casualty)
        return casualty

    def take_down(self, report: Report, calls: list[Call]) -> Casualty:
        """Files what the crew typed about the vessel that made `calls`, and returns where."""
        typed = [call.casualty for call in calls if not call.casualty.by_radio]
        if "heard" in report.details and (not typed or calls[0].hearing.cancel is Cancel.CONFIRMED):
            casualty = self.begin(report)  # a call by voice, on a card that had none
        else:
            casualty = typed[0] if typed else calls[0].casualty
        by_radio = [one for one in self.casualties if one.by_radio]
        if "frequency" in report.details and by_radio:  # it answers a question about the radios' calls
            for one in by_radio:
                one.add(typed_report({"frequency": report.details["frequency"]}, report.at, report.turn))
            rest = {name: value for name, value in report.details.items() if name != "frequency"}
            report = replace(report, details=rest)
        casualty.add(report)
        return casualty

    def begin(self, report: Report) -> Casualty:
        """A new casualty, in whichever merged incident already knows its MMSI."""
        knowing = (
            part for part in self.parts() if any(report.casualty == one.mmsi != "" for one in part.own)
        )
        casualty = Casualty(report)
        next(knowing, self).own.append(casualty)
        return casualty

    def heard_before(self, report: Report) -> Casualty | None:
        """The casualty that a radio has already reported, if this is about the same one."""
        same = [one for one in self.casualties if one.by_radio and _is_about(report, one)]
        return max(same, key=lambda casualty: casualty.reports[0].order, default=None)

    def vessels(self) -> list[list[Casualty]]:
        """The casualties on the card, with those that are one vessel together.

        One that nobody has surely named is taken for the card's vessel, if the card has only one.
        """
        casualties = sorted(self.casualties, key=lambda casualty: casualty.reports[0].order)
        finished = [one for one in casualties if cancel_of(one.current)[0] is Cancel.CONFIRMED]
        live = [one for one in casualties if one not in finished]
        sure = {one.sure_mmsi for one in live if one.sure_mmsi and not one.is_beacon}
        only_vessel = min(sure) if len(sure) == 1 else ""
        groups: dict[tuple[str, bool], list[Casualty]] = {}
        for casualty in casualties:
            if casualty in finished and _has_called_again(casualty, casualties):
                continue
            is_named = casualty.mmsi in sure or casualty.is_beacon or casualty in finished
            name = casualty.tag or casualty.mmsi
            key = (name if is_named else only_vessel, casualty in finished)
            groups.setdefault(key, []).append(casualty)
        return list(groups.values())

    def _calling_again(self, casualty: Casualty, call: Report) -> Casualty:
        """After a confirmed cancel it inherits nothing. After any other, an alert starts new clocks."""
        cancel, _ = cancel_of([report for report in casualty.current if report.turn < call.turn])
        if cancel is Cancel.CONFIRMED:
            tied = [report for report in casualty.current if report.turn >= call.turn]
            casualty = self.begin(call)
            for report in tied:
                casualty.add(report)
        elif cancel is Cancel.HEARD and call.kind is Kind.ALERT:
            casualty.begin_again(call.turn)
        return casualty

    def _share(self, acknowledgement: Report, named: Casualty) -> None:
        """It also answers what that vessel has said by voice, but tells nothing more about who said it."""
        copy = crew_report(
            Kind.ACKNOWLEDGEMENT,
            acknowledgement.at,
            acknowledgement.turn,
            acknowledgement.answer,
            acknowledgement.path,
        )
        for vessel in self.vessels():
            for casualty in vessel if named in vessel else ():
                if casualty is not named:
                    casualty.add(copy)


def _is_about(report: Report, casualty: Casualty) -> bool:
    """With no MMSI, only if position and nature agree; with no position either, from the same sender."""
    if report.casualty or casualty.named or report.tag or casualty.tag:
        return (report.casualty, report.tag) == (casualty.named, casualty.tag)
    first = casualty.reports[0]
    if (report.place, report.nature) != (first.place, first.nature):
        return False
    is_reply = report.kind is Kind.RELAY_ACKNOWLEDGEMENT and first.kind is Kind.RELAY
    return report.position is not None or report.sender == first.sender or is_reply


def _has_called_again(finished: Casualty, casualties: list[Casualty]) -> bool:
    _, confirmed = cancel_of(finished.current)
    later = (one for one in casualties if one.reports[0].turn > confirmed and calls_of(one))
    return bool(finished.mmsi) and any(one.mmsi == finished.mmsi for one in later)
