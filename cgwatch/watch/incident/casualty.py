"""The reports on one casualty that came to one card, and the steps done about them."""

from collections.abc import Hashable, Iterable
from operator import attrgetter

from cgwatch import mmsi
from cgwatch.watch.incident.report import CALLS_FOR_HELP, Deed, Heard, Kind, Party, Report, Turn

MOST_RELAYS = 100  # each is a step ashore; any more are only counted
BY_TIME = attrgetter("order")


class Casualty:
    """What a radio heard and what the crew took down by voice are kept apart, even for one vessel.

    So if a typed MMSI proves wrong, correcting it parts them again.
    """

    def __init__(self, first: Report) -> None:
        self.by_radio = first.kind is not Kind.SHEET
        self.named, self.tag = first.casualty, first.tag
        self.began = Turn(0)  # what came before this still gives facts, but calls for nothing
        self.times_heard = 0
        self.deeds: list[Deed] = []
        self.relays: list[Report] = []  # on MF or HF, where a shore unit acknowledges each
        self.relay_answers: list[Report] = []  # by this unit
        self._settled: list[Report] = []
        self._alike: dict[Hashable, list[Report]] = {}
        self._reports: list[Report] | None = None

    @property
    def reports(self) -> list[Report]:
        """Oldest first, without the repeats that can no longer change anything."""
        if self._reports is None:
            kept = [report for alike in self._alike.values() for report in alike]
            established = [report for deed in self.deeds for report in deed.reports]
            self._reports = sorted(self._settled + kept + established, key=BY_TIME)
        return self._reports

    @property
    def current(self) -> list[Report]:
        return [report for report in self.reports if report.turn >= self.began]

    @property
    def typed_mmsi(self) -> str:
        typed = [report.details["mmsi"] for report in self.reports if "mmsi" in report.details]
        return typed[-1] if typed else ""

    @property
    def sure_mmsi(self) -> str:
        """A verified call's word for who it is, or else the crew's."""
        if any(report.casualty and report.verified for report in self.reports):
            return self.named
        return self.typed_mmsi

    @property
    def mmsi(self) -> str:
        return self.sure_mmsi or self.named

    @property
    def is_beacon(self) -> bool:
        return bool(self.tag) or mmsi.is_beacon(self.mmsi)

    def add(self, report: Report) -> None:
        self.times_heard += report.kind in CALLS_FOR_HELP
        self._note_relay(report)
        self._keep(report)

    def set_deeds(self, deeds: Iterable[Deed]) -> None:
        self.deeds, self._reports = list(deeds), None

    def begin_again(self, turn: Turn) -> None:
        """With the facts that are known, but on new clocks and with nothing answered or done."""
        self.set_deeds(())
        earlier = self.reports
        self.relays, self.relay_answers, self._settled, self._alike = [], [], [], {}
        for report in earlier:
            self._keep(report)
            if report.turn >= turn:
                self._note_relay(report)
        self.began = turn

    def _note_relay(self, report: Report) -> None:
        if "vhf" in report.path.bands or report.path.heard in (Heard.BEACON, Heard.OWN_ALERT):
            return
        is_ours = report.answer is not None and report.answer.by is Party.THIS_UNIT
        if report.kind is Kind.RELAY and len(self.relays) < MOST_RELAYS:
            self.relays.append(report)
        elif report.kind is Kind.RELAY_ACKNOWLEDGEMENT and is_ours:
            self.relay_answers = [*self.relay_answers, report][: len(self.relays)]

    def _keep(self, report: Report) -> None:
        """Keeps a few of each sort of report, so that the ten-thousandth costs no more than the tenth."""
        self._reports = None
        if report.kind is Kind.SHEET:
            if report.position or report.nature:  # it is ranked against what the radios had said by then
                self._settled += [one for alike in self._alike.values() for one in alike]
                self._alike = {}
            self._settled.append(report)
            return
        sort = (_sort_of(report), report.turn >= self.began)
        alike = [*self._alike.get(sort, ()), report]
        first_at_this_place = next(one for one in alike if one.place == report.place)
        newest_fix = max(reversed(alike), key=lambda one: one.fixed_at or 0)
        self._alike[sort] = [
            one for one in alike if one in (alike[0], first_at_this_place, newest_fix, report)
        ]


def _sort_of(report: Report) -> Hashable:
    """Reports of one sort differ only in who sent them and in the values of their facts."""
    carried = (report.position is None, report.fixed_at is None, report.knots is None, *report.details)
    answerer = report.answer and report.answer.by
    how = (report.kind, report.source, report.path, report.port, report.verified, report.by_telex)
    return *how, answerer, report.nature, carried
