"""Decides what each message from a port belongs to, and whether it is worth an entry."""

from collections.abc import Mapping
from dataclasses import replace

from cgwatch.config.settings import Port
from cgwatch.events.actions import Facts, FactsGiven
from cgwatch.events.entry import Moment
from cgwatch.events.messages import AisReport, DscCall, DscExpansion, Fix, NavtexMessage, RadioAlarm, Traffic
from cgwatch.events.occurrences import FaultRaised, Received, StationNoted
from cgwatch.watch.incident import joining
from cgwatch.watch.ledger import Ledger
from cgwatch.watch.procedure.case import CALL, INCIDENT
from cgwatch.watch.unit import bands_of
from cgwatch.watch.vessels import Vessels

MOST_CASES = 2000  # past this, an alert is logged and sounded but gets no card
MOST_CASES_FOR_CALLS = 200
ECHOES = {"matched": "matches what was sent", "damaged": "is what was sent, but damaged"}


class Reception:
    def __init__(self, ledger: Ledger, known_vessels: Mapping[str, Facts]) -> None:
        self.vessels = Vessels()
        self._ledger, self._known_vessels = ledger, known_vessels
        self._cases, self._record = ledger.board.cases, ledger.record

    def hear(self, port: Port, message: Traffic | Fix, now: Moment) -> None:
        match message:
            case Fix():
                self._ledger.navigator.hear(message, now)
            case AisReport():
                self._hear_ais(port, message, now)
            case DscCall():
                self._hear_call(port, message, now)
            case DscExpansion():
                received = Received(port.name, message, bands_of(port))
                self._record(received, now, self._case_of(received, message.call, now))
            case NavtexMessage():
                self._hear_navtex(port, replace(message, khz=message.khz or port.khz), now)
            case RadioAlarm():
                if self._ledger.radio_alarms.is_news(port.name, message):
                    self._record(Received(port.name, message), now)
            case _:
                self._record(Received(port.name, message), now)

    def _hear_call(self, port: Port, call: DscCall, now: Moment) -> None:
        received = Received(port.name, call, bands_of(port))
        number = self._case_of(received, call, now)
        if number is None and (number := self._ledger.casebook.aftermath.closed_for(call, now)):
            received = replace(received, belated=True)
        elif number is None and call.category == "distress":
            number = self._number_for_alert()
        elif number is None and joining.wants_attention(call):
            number = self._number_for_call()
        self._record(received, now, number)
        self._name(number, now)

    def _case_of(self, received: Received, call: DscCall, now: Moment) -> int | None:
        if call.category == "distress" or (call.kind == "position" and call.position):
            return self._ledger.casebook.incident_for(received, now)
        facts = joining.call_facts(call)
        calls = (case for case in self._cases.values() if case.procedure == CALL)
        return next((case.number for case in calls if case.picture.given == facts), None)

    def _hear_ais(self, port: Port, report: AisReport, now: Moment) -> None:
        self.vessels.hear(report, now.steady)
        if not (report.beacon or report.name):
            return
        number = self._ledger.casebook.incident_for(Received(port.name, report), now)
        if self.vessels.beacon_is_news(report, now.steady):
            number = (number or self._number_for_alert()) if report.beacon == "active" else None
            self._record(Received(port.name, report), now, number)
        self._name(number, now)

    def _hear_navtex(self, port: Port, message: NavtexMessage, now: Moment) -> None:
        inbox = self._ledger.inbox
        number = inbox.place(message, now.utc)
        before = inbox.notices.get(number)
        inside = inbox.newly_surrounds(number, message, self._ledger.navigator.position(now), now.utc)
        self._record(Received(port.name, message, notice=number, inside=inside), now)
        echo = inbox.notices[number].echo if number in inbox.notices else None
        if echo and not (before and before.echo == echo):
            words = (
                f"NAVTEX {message.identity} as heard back {ECHOES.get(echo, 'DIFFERS from what was sent')}."
            )
            self._record(StationNoted(words) if echo in ECHOES else FaultRaised("echo", words, False), now)

    def _number_for_alert(self) -> int | None:
        return self._ledger.next_number() if len(self._cases) < MOST_CASES else None

    def _number_for_call(self) -> int | None:
        listed = sum(case.procedure == CALL for case in self._cases.values())
        return self._ledger.next_number() if listed < MOST_CASES_FOR_CALLS else None

    def _name(self, number: int | None, now: Moment) -> None:
        """Adds what the unit's own list, or AIS, knows of the casualty."""
        case = self._cases.get(number or 0)
        if case is None or case.procedure != INCIDENT or "name" in case.picture.given:
            return
        facts = self._known_vessels.get(case.fact("mmsi"), {})
        if not facts and (vessel := self.vessels.get(case.fact("mmsi"))):
            facts = {"name": vessel.name, "their_call_sign": vessel.call_sign}
        if facts.get("name"):
            known = {name: value for name, value in facts.items() if value}
            self._record(FactsGiven(case.number, known), now, case.number)
