"""Delivery and offtake nominations, with the six checks of 6.7(2)."""

from datetime import datetime

from emporion_exchange.core import facts
from emporion_exchange.core.admission import check_admitted
from emporion_exchange.core.day import Day
from emporion_exchange.core.facts import Fact
from emporion_exchange.core.forward import Position
from emporion_exchange.core.inputs import Values
from emporion_exchange.core.submissions import Context
from emporion_exchange.core.tables.keeper import ROWS, Subject
from emporion_exchange.core.tables.rows import Faults
from emporion_exchange.core.tables.series import Edit, Place, SeriesKeeper, by_quarter
from emporion_exchange.core.valuations import valued_nomination
from emporion_shared.clauses import DAY_AHEAD
from emporion_shared.language import text
from emporion_shared.orders import Side
from emporion_shared.participation import nominated_sides
from emporion_shared.refusals import Refusal
from emporion_shared.registry import Entity, EntityKind
from emporion_shared.tables import inputs as tables
from emporion_shared.units import Quantity, quantity_text

_SIDES = {column: side for side, column in tables.NOMINATED.items()}


class Nominations(SeriesKeeper):
    TABLE, RULE = tables.NOMINATIONS, "6.5(2)"
    PRIVATE = MAKES_ORDERS = True
    SUBJECT = text("one of your entities that can be nominated")

    @property
    def _participant(self) -> str:
        return self.caller.participant or ""

    def subjects(self, day: Day | None) -> list[Subject]:
        owner = self.state.participants[self._participant]
        return [
            Subject.of(entity, [tables.NOMINATED[side] for side in sides])
            for entity in self.state.entities_of(owner.id)
            if (sides := nominated_sides(entity, owner))
            if day is None or entity.zone in day.profile.zones
        ]

    def window(self, place: Place) -> tuple[datetime | None, datetime | None]:
        """6.8(1)(b): the extra time is for those who were told of a remainder."""
        gates, closed = place.day.forward_gates, place.day.deadlines.get("nominations_close")
        short = self.emergency or (closed is not None and self._participant in closed.short)
        return (
            gates.registration_closes,
            gates.extra_time_closes if short else gates.nominations_close,
        )

    def check_window(self, place: Place) -> None:
        check_admitted(self.state, self._participant, DAY_AHEAD)
        try:
            super().check_window(place)
        except Refusal as refusal:
            refusal.rule = "6.7(2)(1)"
            raise

    def given(self, place: Place, subject: Subject, column: str) -> Values:
        made = place.day.holdings[self._participant].nominations.get(
            (subject.key[0], _SIDES[column])
        )
        return by_quarter(made.fact.quantities, place) if made else ()

    def check(self, edits: list[Edit], faults: Faults) -> None:
        for day in {edit.place.day for edit in edits}:
            position = Position(self.state, day, self._participant)
            for column, side in _SIDES.items():
                here = [edit for edit in edits if (edit.place.day, edit.column) == (day, column)]
                self._check_side(position, side, here, faults)

    def facts(self, edits: list[Edit]) -> list[Fact]:
        context, made = Context(self.state, self._participant, self.now), list[Fact]()
        for edit in edits:
            day, entity, side = edit.place.day, self._entity(edit), _SIDES[edit.column]
            ranks = [context.next_rank(day.date) for _ in day.day_ahead_mtus]
            nominated = facts.Nominated(
                day.date, entity.participant, entity.id, side, edit.by_mtu(), ranks[0], 0
            )
            made.append(valued_nomination(self.state, nominated))
        return made

    def _check_side(
        self, position: Position, side: Side, edits: list[Edit], faults: Faults
    ) -> None:
        """The nominations that are replaced do not count against the new ones."""
        left = position.left(side)
        for edit in edits:
            for mtu, quantity in position.nominated(self._entity(edit), side).items():
                left[mtu] += quantity
        for edit in edits:
            entity = self._entity(edit)
            most = position.most(entity, side)
            for mtu, quantity in edit.by_mtu().items():
                refusal = None
                if quantity > left[mtu]:
                    refusal = _over_position(entity, side, mtu, quantity, left[mtu])
                elif most and quantity > most[mtu]:
                    refusal = _over_entity(entity, side, mtu, quantity, most[mtu])
                else:
                    left[mtu] -= quantity
                if refusal:
                    faults.add(ROWS, edit.row_of(mtu) or 0, refusal, edit.column)

    def _entity(self, edit: Edit) -> Entity:
        return self.state.entities[edit.subject.key[0]]


def _over_position(
    entity: Entity, side: Side, mtu: int, quantity: Quantity, left: Quantity
) -> Refusal:
    words = text(
        "{quantity} MW for {entity} in MTU {mtu} is more than the {left} MW of your position "
        "that is left to nominate",
        quantity=quantity_text(quantity), entity=entity.name, mtu=mtu, left=quantity_text(left),
    )  # fmt: skip
    return Refusal("over_position", words, "6.7(2)(2)" if side is Side.SELL else "6.7(2)(3)")


def _over_entity(
    entity: Entity, side: Side, mtu: int, quantity: Quantity, most: Quantity
) -> Refusal:
    bound, rule = text("capacity"), "6.7(2)(4)" if side is Side.SELL else "6.7(2)(5)"
    if entity.kind is EntityKind.INTERCONNECTION:
        bound, rule = text("confirmed long-term rights"), "6.7(2)(6)"
    words = text(
        "{quantity} MW for {entity} in MTU {mtu} is over its {bound} of {most} MW",
        quantity=quantity_text(quantity), entity=entity.name, mtu=mtu, bound=bound,
        most=quantity_text(most),
    )  # fmt: skip
    return Refusal("over_capacity", words, rule)
