"""Registering forward trades for physical settlement (6.3)."""

from datetime import datetime, timedelta

from emporion_exchange.core import audiences, facts
from emporion_exchange.core.admission import check_admitted
from emporion_exchange.core.bans import check_not_barred
from emporion_exchange.core.day import Day
from emporion_exchange.core.facts import Fact, Note
from emporion_exchange.core.inputs import Key
from emporion_exchange.core.tables.keeper import ROWS, Subject
from emporion_exchange.core.tables.rows import Directory, Faults
from emporion_exchange.core.tables.series import Edit, Place, SeriesKeeper, grouped
from emporion_shared.clauses import DAY_AHEAD
from emporion_shared.language import text
from emporion_shared.refusals import Refusal
from emporion_shared.registry import Admission, Participant
from emporion_shared.sheets.columns import Column
from emporion_shared.tables import inputs as tables
from emporion_shared.tables.table import Cells


class _Registration(SeriesKeeper):
    RULE = "6.3(3)"
    SUBJECT = text("an active participant of the day-ahead market")

    def window(self, place: Place) -> tuple[datetime | None, datetime | None]:
        gates = place.day.forward_gates
        late = gates.nominations_close - timedelta(hours=1)  # 6.9(2)(b)(ii), (iii)
        closes = gates.registration_closes
        return None, max(late, closes) if self.emergency else closes

    def check(self, edits: list[Edit], faults: Faults) -> None:
        for edit in edits:
            parties = filter(None, (edit.subject.owner, self.caller.participant))
            made = (n for p in parties for n in edit.place.day.holdings[p].nominations.values())
            if any(nomination.fact.quantities for nomination in made):
                words = text("The position cannot change while nominations rest on it")
                faults.add(ROWS, min(edit.rows.values()), Refusal("nominated", words, "6.9(2)"))

    def admitted(self) -> list[Participant]:
        everyone = self.state.participants.values()
        return [each for each in everyone if each.active and Admission.DAY_AHEAD in each.markets]


class NetPositions(_Registration):
    TABLE = tables.NET_POSITIONS

    def subjects(self, day: Day | None) -> list[Subject]:
        return [Subject.of(participant, ["position"]) for participant in self.admitted()]

    def read(self, cell: str, column: Column, subject: Subject) -> int:
        return self.quantity(cell)


class BilateralTrades(_Registration):
    TABLE, PRIVATE = tables.BILATERAL_TRADES, True

    def subjects(self, day: Day | None) -> list[Subject]:
        others = (each for each in self.admitted() if each.id != self.caller.participant)
        return [Subject.of(participant, ["sell", "buy"]) for participant in others]

    def check_window(self, place: Place) -> None:
        """A barred participant still nominates what it owes, so it must not come to owe more."""
        check_admitted(self.state, self.caller.participant or "", DAY_AHEAD)
        check_not_barred(self.state, self.caller.participant or "", place.day.date, DAY_AHEAD)
        super().check_window(place)

    def subject_of(self, cells: Cells, directory: Directory[Subject]) -> Subject:
        own = self.state.participants[self.caller.participant or ""]
        if cells["counterparty"] in (own.id, own.name, own.eic):
            raise Refusal(
                "trade_with_oneself", text("A trade with oneself does not count"), "6.4(2)"
            )
        return super().subject_of(cells, directory)

    def key(self, subject: Subject, column: str) -> Key:
        return Key(self.TABLE.name, (self.caller.participant or "", *subject.key), column)

    def facts(self, edits: list[Edit]) -> list[Fact]:
        name = self.state.participants[self.caller.participant or ""].name
        made: list[Fact] = [
            facts.SeriesSet(each.day, each.key, each.values) for each in self.series(edits)
        ]
        for first, *_ in grouped(edits):
            words = text(
                "{name} has registered its side of a bilateral trade with you for {day}",
                name=name, day=first.place.day.date,
            )  # fmt: skip
            if (day := first.place.day.date) in self.state.days:
                other = audiences.of_participant(first.subject.key[0])
                made.append(
                    facts.NoticeSent(day, other, "info", Note("trade_registered", words, "6.3(2)"))
                )
        return made
