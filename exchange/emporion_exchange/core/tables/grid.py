"""The system operator's tables (4.2.2.1, 4.2.2.4, 5.7.2, 5.7.5, 6.2)."""

from datetime import datetime
from itertools import permutations
from typing import ClassVar

from emporion_exchange.core.capacities import with_consequences
from emporion_exchange.core.day import Day
from emporion_exchange.core.facts import Fact
from emporion_exchange.core.inputs import Values, overlaid
from emporion_exchange.core.tables.keeper import ROWS, Subject
from emporion_exchange.core.tables.rows import Faults
from emporion_exchange.core.tables.series import Edit, Place, SeriesKeeper, grouped
from emporion_shared.clauses import DAY_AHEAD
from emporion_shared.delivery import mtu_count
from emporion_shared.language import text
from emporion_shared.participation import DISPATCHED, WITH_AVAILABILITY, tradable_sides
from emporion_shared.refusals import Refusal
from emporion_shared.registry import Entity, EntityKind
from emporion_shared.sheets.columns import Column
from emporion_shared.tables import inputs as tables
from emporion_shared.units import quantity_text


class _Grid(SeriesKeeper):
    def facts(self, edits: list[Edit]) -> list[Fact]:
        return with_consequences(self.state, self.series(edits))

    @property
    def all_columns(self) -> tuple[str, ...]:
        return tuple(column.name for column in self.TABLE.values)


class _OfUnits(_Grid):
    KINDS: ClassVar[set[EntityKind]] = DISPATCHED
    SUBJECT = text("a unit or a dispatchable RES portfolio")

    def subjects(self, day: Day | None) -> list[Subject]:
        return [
            Subject.of(entity, self.all_columns)
            for entity in self.state.entities.values()
            if entity.kind in self.KINDS and entity.in_service
        ]

    def read(self, cell: str, column: Column, subject: Subject) -> int:
        value, registered = super().read(cell, column, subject), self.registered(subject)
        if column.unit and value > registered:
            words = text(
                "{quantity} MW is over the registered capacity of {name}, {capacity} MW",
                quantity=quantity_text(value), name=subject.name,
                capacity=quantity_text(registered),
            )  # fmt: skip
            raise Refusal("over_registered_capacity", words, self.RULE)
        return value

    def registered(self, subject: Subject) -> int:
        return self.state.entities[subject.key[0]].capacity or 0


class Availability(_OfUnits):
    TABLE, RULE, KINDS = tables.AVAILABILITY, "4.2.3.1(1)", WITH_AVAILABILITY

    def fallback(self, place: Place, subject: Subject, column: str) -> Values:
        registered = (self.registered(subject),) * mtu_count(place.day.date, 15)
        return overlaid(super().fallback(place, subject, column), registered)


class TechnicalLimits(_OfUnits):
    TABLE, RULE = tables.TECHNICAL_LIMITS, "5.7.2(1)(e)"

    def check(self, edits: list[Edit], faults: Faults) -> None:
        for group in grouped(edits):
            place, subject = group[0].place, group[0].subject
            sent = {edit.column: tuple(edit.values) for edit in group}
            lows, highs = (
                overlaid(
                    sent.get(c) or self.given(place, subject, c), self.fallback(place, subject, c)
                )
                for c in ("agc_minimum", "agc_maximum")
            )
            for quarter, (low, high) in enumerate(zip(lows, highs, strict=False), 1):
                for edit in group if low is not None and high is not None and low > high else ():
                    if edit.column != "minimum" and quarter in edit.rows:
                        words = text("The AGC minimum is above the AGC maximum")
                        refusal = Refusal("limits_crossed", words, self.RULE)
                        faults.add(ROWS, edit.rows[quarter], refusal, edit.column)


class Commitment(_OfUnits):
    TABLE, RULE = tables.COMMITMENT, "5.7.2(1)(f)"


class _Rights(_Grid):
    SUBJECT = text("a participant's interconnection on a border that is not coupled")

    def subjects(self, day: Day | None) -> list[Subject]:
        assert day
        participants = self.state.participants
        return [
            Subject.of(
                entity,
                [
                    tables.DIRECTIONS[s]
                    for s in tradable_sides(entity, participants[entity.participant])
                ],
                text("{name}", name=participants[entity.participant].name),
            )
            for entity in self.state.entities.values()
            if entity.kind is EntityKind.INTERCONNECTION and entity.in_service
            if self.covers(entity, day)
        ]

    def covers(self, entity: Entity, day: Day) -> bool:
        return entity.border not in day.profile.zones


class LongTermRights(_Rights):
    TABLE, RULE = tables.LONG_TERM_RIGHTS, "6.2.2"
    SUBJECT = text("a participant's interconnection")

    def covers(self, entity: Entity, day: Day) -> bool:
        return True

    def window(self, place: Place) -> tuple[datetime | None, datetime | None]:
        return None, place.day.forward_gates.extra_time_closes  # then the orders are made


class DailyRights(_Rights):
    TABLE, RULE = tables.DAILY_RIGHTS, "4.2.3.2(1)"

    def covers(self, entity: Entity, day: Day) -> bool:
        sold = any(entity.id in run.entities for run in day.conduct.shadow_auctions.values())
        return sold or super().covers(entity, day)

    def window(self, place: Place) -> tuple[datetime | None, datetime | None]:
        auction = place.day.auctions.get(DAY_AHEAD)
        return None, auction.gates.closes if auction else None


class IntradayRights(_Rights):
    TABLE, RULE = tables.INTRADAY_RIGHTS, "5.8.2(1)"


class Borders(_Grid):
    TABLE, RULE, SUBJECT = tables.BORDERS, "4.2.2.4", text("a border between two coupled zones")

    def subjects(self, day: Day | None) -> list[Subject]:
        assert day
        ends = sorted(
            permutations(day.profile.zones, 2), key=lambda pair: day.profile.home not in pair
        )
        return [Subject(pair, " → ".join(pair), self.all_columns) for pair in ends]


class PositionLimits(DailyRights):
    TABLE, RULE, SUBJECT = tables.POSITION_LIMITS, "4.2.2.4", text("a zone of this market")

    def subjects(self, day: Day | None) -> list[Subject]:
        assert day
        zones = day.profile.zones.items()
        return [Subject((zone,), zone, self.all_columns, eic=eic) for zone, eic in zones]
