"""Financial limits and reference values (2.7, 4.2.2.3, 5.7.4)."""

from collections.abc import Sequence
from typing import Literal

from emporion_exchange.core import audiences, facts, notices
from emporion_exchange.core.day import Day
from emporion_exchange.core.decisions import Decision
from emporion_exchange.core.facts import Fact, Note
from emporion_exchange.core.inputs import Values
from emporion_exchange.core.tables.keeper import ROWS, Keeper, Subject
from emporion_exchange.core.tables.rows import Faults, check_columns, not_negative, number
from emporion_exchange.core.tables.series import Edit, Place, SeriesKeeper, plain
from emporion_shared.language import joined, text
from emporion_shared.refusals import Refusal
from emporion_shared.registry import GONE, Participant, Role
from emporion_shared.sheets.columns import Column
from emporion_shared.tables import inputs as tables
from emporion_shared.tables.table import Cells
from emporion_shared.units import (
    Money,
    from_money,
    from_order_price,
    money_text,
    to_money,
    to_order_price,
)

Setter = Literal["clearing_house", "clearing_member", "own"]


class FinancialLimits(Keeper):
    TABLE, RULE = tables.FINANCIAL_LIMITS, "2.7(2)"
    SUBJECT = text("a participant that trades, or has applied to")

    @property
    def setter(self) -> Setter:
        return "clearing_house"

    def concerns(self, participant: Participant) -> bool:
        gone = participant.status in GONE
        return bool(participant.markets) and not gone

    def subjects(self, day: Day | None) -> list[Subject]:
        return [
            Subject((each.id,), each.name, ("limit",), each.id, each.eic, cells=self._figures(each))
            for each in filter(self.concerns, self.state.participants.values())
        ]

    def limit_of(self, subject: Subject) -> Money | None:
        return self.state.limits.get(subject.key[0], {}).get(self.setter)

    def decide(self, rows: Sequence[Cells]) -> Decision[int]:
        faults, directory = Faults(), self.directory(None)
        seen: set[str] = set()
        changes: list[facts.LimitSet] = []
        for index, cells in enumerate(rows):
            subject = None
            with faults.of(ROWS, index):
                check_columns(self.TABLE, cells)
                with faults.of(ROWS, index, "participant"):
                    subject = self.subject_of(cells, directory)
                    if subject.key[0] in seen:
                        words = text("An earlier row is for {name} too", name=subject.name)
                        raise Refusal("given_twice", words)
                    seen.add(subject.key[0])
            with faults.of(ROWS, index, "limit"):
                limit = (
                    not_negative(to_money(number(cells["limit"]))) if cells.get("limit") else None
                )
                if subject and "limit" in cells and limit != self.limit_of(subject):
                    changes.append(facts.LimitSet(subject.key[0], self.setter, limit))
        faults.raise_if_any()
        return Decision(
            [*changes, *(n for each in changes for n in self._told(each))], len(changes)
        )

    def _figures(self, participant: Participant) -> Cells:
        state = self.state
        money = {
            "clearing_house": state.limits.get(participant.id, {}).get("clearing_house"),
            "in_force": state.financial_limit(participant.id),
            "used": state.money_used(participant.id),
        }
        member = state.participants.get(participant.clearing_member or "")
        figures = {name: plain(from_money(v)) for name, v in money.items() if v is not None}
        return figures | {"clearing_member": member.name if member else ""}

    def _told(self, change: facts.LimitSet) -> list[Fact]:
        limit = (
            text("none") if change.limit is None else joined([money_text(change.limit), "€"], " ")
        )
        words = text(
            "{user} set a financial limit for you: {limit}", user=self.caller.user, limit=limit
        )
        told = [audiences.of_participant(change.participant)]
        return notices.to_all_of(self.state, told, "info", Note("limit_set", words, "2.7(3)"))


class LowerLimits(FinancialLimits):
    TABLE, PRIVATE = tables.LOWER_LIMITS, True
    SUBJECT = text("a participant whose limit you may lower")

    @property
    def setter(self) -> Setter:
        return "clearing_member" if self.caller.role is Role.CLEARING_MEMBER else "own"

    def concerns(self, participant: Participant) -> bool:
        whose = participant.id if self.setter == "own" else participant.clearing_member
        return super().concerns(participant) and whose == self.caller.participant


class ReferenceValues(SeriesKeeper):
    TABLE, RULE = tables.REFERENCE_VALUES, "4.2.2.3(1)(b)"
    SUBJECT = text("a zone of this market with a type of day")

    def subjects(self, day: Day | None) -> list[Subject]:
        return [
            Subject((zone, day_type), zone, ("buy", "sell"), note=words)
            for zone in self.state.profile.zones
            for day_type, words in self.TABLE.column("day_type").choices.items()
        ]

    def given(self, place: Place, subject: Subject, column: str) -> Values:
        return self.state.reference_values.get(self.key(subject, column), ())

    def fallback(self, place: Place, subject: Subject, column: str) -> Values:
        return (self.state.profile.reference_value,) * 96

    def read(self, cell: str, column: Column, subject: Subject) -> int:
        return to_order_price(number(cell))

    def write(self, value: int, column: Column) -> str:
        return plain(from_order_price(value))

    def facts(self, edits: list[Edit]) -> list[Fact]:
        return [facts.ReferenceValuesSet(each.key, each.values) for each in self.series(edits)]
