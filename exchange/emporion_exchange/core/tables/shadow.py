"""Standing bids for a shadow auction (4.6(3)(d))."""

from datetime import datetime

from emporion_exchange.core.admission import check_admitted
from emporion_exchange.core.bans import check_not_barred
from emporion_exchange.core.day import Day
from emporion_exchange.core.tables.keeper import Subject
from emporion_exchange.core.tables.rows import not_negative, number
from emporion_exchange.core.tables.series import Place, SeriesKeeper, plain
from emporion_shared.clauses import DAY_AHEAD
from emporion_shared.language import text
from emporion_shared.participation import tradable_sides
from emporion_shared.sheets.columns import Column
from emporion_shared.tables.inputs import DIRECTIONS, SHADOW_BIDS
from emporion_shared.units import from_order_price, to_order_price


class ShadowBids(SeriesKeeper):
    TABLE, RULE, PRIVATE = SHADOW_BIDS, "4.6(3)(d)", True
    SUBJECT = text("your interconnection on a coupled border whose rights are still to be sold")

    def subjects(self, day: Day | None) -> list[Subject]:
        assert day
        owner = self.state.participants[self.caller.participant or ""]
        unsold = day.profile.zones.keys() - day.conduct.shadow_auctions.keys()
        return [
            Subject.of(
                entity,
                [
                    DIRECTIONS[s] + part
                    for s in tradable_sides(entity, owner)
                    for part in ("", "_price")
                ],
            )
            for entity in self.state.entities_of(owner.id)
            if entity.border in unsold and entity.zone == day.profile.home
        ]

    def window(self, place: Place) -> tuple[datetime | None, datetime | None]:
        auction = place.day.auctions.get(DAY_AHEAD)
        return None, auction.gates.closes if auction else None

    def check_window(self, place: Place) -> None:
        check_admitted(self.state, self.caller.participant or "", DAY_AHEAD)
        check_not_barred(self.state, self.caller.participant or "", place.day.date, DAY_AHEAD)
        super().check_window(place)

    def read(self, cell: str, column: Column, subject: Subject) -> int:
        if column.unit == "MW":
            return super().read(cell, column, subject)
        return not_negative(to_order_price(number(cell)))

    def write(self, value: int, column: Column) -> str:
        return (
            super().write(value, column) if column.unit == "MW" else plain(from_order_price(value))
        )
