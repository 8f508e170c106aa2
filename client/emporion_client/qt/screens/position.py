"""The Position screen: what an entity has traded across all markets, against its capacity."""

from datetime import date
from decimal import Decimal
from functools import partial

from PySide6.QtWidgets import QLayout

from emporion_client.qt import wording
from emporion_client.qt.desk import Desk
from emporion_client.qt.plots import DayPlot, Series
from emporion_client.qt.screens.screen import Fetched, Margins, Screen
from emporion_client.qt.tables import Column, Table
from emporion_client.qt.theme import theme
from emporion_client.qt.widgets import Choice, column, label, row, split
from emporion_client.state.positions import Positions
from emporion_shared.auction_rules import AuctionRules
from emporion_shared.clauses import CONTINUOUS
from emporion_shared.contracts import Contract
from emporion_shared.delivery import mtu_count, period_label
from emporion_shared.language import text, tr
from emporion_shared.messages.company import Company
from emporion_shared.messages.market import Auction, Entity
from emporion_shared.orders import Side
from emporion_shared.participation import usual_sides


class Forecasts:
    """A practice company's latest forecasts, fetched anew every quarter of an hour."""

    def __init__(self, screen: Screen) -> None:
        self._desk: Desk = screen.desk
        self._company: Fetched[Company] = Fetched(screen)
        self._known: tuple[object, Company] | None = None

    def of(self, auction: Auction, entity: Entity) -> dict[int, Decimal]:
        """Signed as a position is, by quarter-hour; empty where there is none."""
        desk, day = self._desk, auction.day
        if not (desk.practice and desk.trades):
            return {}
        whole_day = [each.market for each in desk.auctions_of(day) if each.first_mtu == 1]
        market = CONTINUOUS if desk.continuous else whole_day[-1]
        as_of = day, desk.mirror.now().timestamp() // 900
        if fetched := self._company.get(
            as_of, partial(desk.client.company, day, market), desk.mirror.changes["messages"]
        ):
            self._known = day, fetched
        forecasts = self._known[1].forecasts if self._known and self._known[0] == day else []
        values = next((each.values for each in forecasts if each.entity == entity.id), {})
        size = mtu_count(day, 15) // max(values, default=1)
        sign = usual_sides(entity.kind)[0].sign
        targets = entity.kind in _FOLLOW_A_FORECAST
        return {
            (m - 1) * size + q + 1: sign * v
            for m, v in values.items()
            for q in range(size)
            if targets
        }


# A unit's forecast is what it could make; only these must trade whatever theirs says.
_FOLLOW_A_FORECAST = ("load_portfolio", "res_portfolio", "dispatchable_res_portfolio", "losses")


def mean_over(by_quarter: dict[int, Decimal], quarters: range) -> Decimal | None:
    known = all(quarter in by_quarter for quarter in quarters)
    return Decimal(sum(by_quarter[q] for q in quarters)) / len(quarters) if known else None


class PositionScreen(Screen):
    NAME, TITLE, TOPICS = "position", text("Position"), ("trades", "clock", "tables")

    def build(self) -> QLayout:
        self._forecasts, self._margins = Forecasts(self), Margins(self)
        self.entity: Choice[Entity] = Choice(tr("Entity"), self.invalidate)
        self.minutes: Choice[int] = Choice(tr("Length"), self.invalidate)
        self.minutes.offer(wording.lengths((60, 30, 15)))
        self._plot = DayPlot(tr("Net position"), tr("Sold, net (MW)"), 1)
        self._drawn: object = None
        self.table: Table[int] = Table(lambda period: period)
        note = label(
            tr("Sales are positive and purchases negative, in MW over each period."), "muted"
        )
        body = split((self._plot, 2), (self.table, 3), vertical=True)
        return column(row(self.entity, self.minutes, note, None), body, margin=10)

    def refresh(self, auction: Auction) -> str | None:
        desk, day = self.desk, auction.day
        self.entity.offer((e, e.name) for e in desk.mirror.account.entities)
        if not self.entity.count():
            return tr("Your company has no entity.")
        entity, minutes = self.entity.value, self.minutes.value
        rules = AuctionRules("", day, minutes, 0, 0)
        periods = {period: Contract(minutes, period, period).quarters for period in rules.mtus}
        forecast = self._forecasts.of(auction, entity)
        room = self._margins.room(day, CONTINUOUS)
        inputs = day, entity, minutes, desk.zone, len(desk.mirror.trades), forecast, room
        if inputs == self._drawn:
            return None
        self._drawn = inputs

        def sold_in(market: str | None) -> dict[int, Decimal]:
            sold = partial(desk.mirror.positions.sold, day, [entity.id])
            return {period: sold(quarters, market) for period, quarters in periods.items()}

        net, nominated = sold_in(None), self._nominated(day, entity, periods)
        expected = {p: v for p, q in periods.items() if (v := mean_over(forecast, q)) is not None}
        markets = [each.market for each in desk.auctions_of(day)] + [CONTINUOUS] * bool(
            desk.continuous
        )
        columns: list[Column[int]] = [
            Column(
                tr("Hours ({zone})", zone=wording.zone_text(desk.zone)),
                lambda period: period_label(day, minutes, period, period, desk.zone),
                order=lambda period: period,
            ),
            *[Column[int](tr("Nominated"), nominated.get, 3)] * bool(nominated),
            *(Column(wording.short_market(m), _blank_zeros(sold_in(m)).get, 3) for m in markets),
            Column(tr("Net"), net.get, 3),
        ]
        colours = theme()
        series = [Series(tr("Net"), net, colours.accent, filled=True)]
        if expected:
            columns.append(Column(tr("Forecast"), expected.get, 1))
            columns.append(Column(tr("To sell (+) or buy (−)"), lambda p: expected[p] - net[p], 1))
            series.append(Series(tr("Forecast"), expected, colours.of_series(2), dashed=True))
        for side, title in ((Side.SELL, tr("Room to sell")), (Side.BUY, tr("Room to buy"))):
            left = {
                p: v for p, q in periods.items() if (v := room.left(entity.id, side, q)) is not None
            }
            if left:
                columns.append(
                    Column(title, {p: max(v, Decimal()) for p, v in left.items()}.get, 3)
                )
            if left and side in usual_sides(entity.kind):
                most = {period: net[period] + side.sign * value for period, value in left.items()}
                series.append(Series(title, most, colours.of_side(side), dashed=True))
        self.table.show_rows(periods, columns)
        self._plot.show_day(rules, desk.zone, series, also=[0])
        return None

    def _nominated(
        self, day: date, entity: Entity, periods: dict[int, range]
    ) -> dict[int, Decimal]:
        """The part of the day-ahead trades that came from nominations and long-term rights."""
        mirror, made = self.desk.mirror, Positions()
        made.add(
            t
            for t in mirror.trades.values()
            if (o := mirror.orders.get(t.order_id)) and o.made_from
        )
        return _blank_zeros(
            {p: made.sold(day, [entity.id], during) for p, during in periods.items()}
        )


def _blank_zeros(values: dict[int, Decimal]) -> dict[int, Decimal]:
    return {period: value for period, value in values.items() if value}
