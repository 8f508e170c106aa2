"""The Trades screen: a delivery day's trades, in all markets."""

from collections.abc import Callable
from decimal import Decimal
from zoneinfo import ZoneInfo

from PySide6.QtWidgets import QLayout

from emporion_client.qt import wording
from emporion_client.qt.screens.listing import Listing
from emporion_client.qt.screens.xml_files import save_remit_report
from emporion_client.qt.tables import Column, side_column
from emporion_client.qt.widgets import Choice, button
from emporion_client.state.positions import quarters_of
from emporion_shared.clauses import CONTINUOUS
from emporion_shared.delivery import period_label
from emporion_shared.language import text, tr
from emporion_shared.messages.market import Auction
from emporion_shared.messages.orders import Trade
from emporion_shared.orders import Side


def trade_hours(trade: Trade, zone: ZoneInfo) -> str:
    during = quarters_of(trade)
    return period_label(trade.day, 15, during[0], during[-1], zone)


def _energy(trade: Trade) -> Decimal:
    return trade.quantity * trade.minutes / 60


def trade_columns(zone: ZoneInfo, entity_name: Callable[[str], str]) -> list[Column[Trade]]:
    return [
        Column(tr("Market"), lambda trade: wording.named(wording.MARKETS, trade.market)),
        Column(
            tr("Hours ({zone})", zone=wording.zone_text(zone)),
            lambda trade: trade_hours(trade, zone),
            order=lambda trade: trade.start,
        ),
        Column(tr("Entity"), lambda trade: entity_name(trade.entity)),
        side_column(lambda trade: trade.side),
        Column(tr("Quantity (MW)"), lambda trade: trade.quantity, 3),
        Column(tr("Energy (MWh)"), _energy, 3),
        Column(tr("Price (€/MWh)"), lambda trade: trade.price, 3),
        Column(tr("Amount (€)"), lambda trade: trade.amount, 2),
    ]


class TradesScreen(Listing[Trade]):
    NAME, TITLE, TOPICS = "trades", text("Trades"), ("trades", "orders")

    def key_of_row(self, item: Trade) -> str:
        return item.id

    def build(self) -> QLayout:
        self.market: Choice[str] = Choice(tr("Market"), self.invalidate)
        self.remit = button(tr("REMIT report…"), self._save_remit_report)
        self.remit.setToolTip(tr("Saves the day's orders and trades as REMIT Table 1 XML"))
        actions = [self.remit] if self.desk.mirror.account.participant else []
        return self.build_listing([self.market], actions)

    def refresh(self, auction: Auction) -> None:
        desk = self.desk
        markets = [each.market for each in desk.auctions_of(auction.day)]
        markets += [CONTINUOUS] if desk.continuous else []
        names = [(market, wording.named(wording.MARKETS, market)) for market in markets]
        self.market.offer([("", tr("All markets")), *names])
        trades = [
            t
            for t in desk.mirror.trades.values()
            if t.day == auction.day and self.market.value in ("", t.market)
        ]
        columns = trade_columns(desk.zone, desk.entity_name)
        columns.append(Column(tr("Order"), self._order_name))
        hint = tr("No trades for this day. An auction makes them when its results are final.")
        shown = self.show_matching(sorted(trades, key=lambda trade: trade.start), columns, hint)
        energy = {side: sum(_energy(t) for t in shown if t.side is side) for side in Side}
        self.summary.setText(
            tr(
                "Bought {bought} MWh, sold {sold} MWh. Net {amount} € (a debit is negative).",
                bought=wording.number_text(energy[Side.BUY], 3),
                sold=wording.number_text(energy[Side.SELL], 3),
                amount=wording.number_text(sum(trade.amount for trade in shown), 2),
            )
        )

    def _save_remit_report(self) -> None:
        if key := self.desk.key:
            self.desk.tasks.start(save_remit_report(self, self.desk, self.banner, key.day))

    def _order_name(self, trade: Trade) -> str:
        if trade.cancels:
            return tr("{contract}, cancelled by the exchange", contract=trade.contract)
        order = self.desk.mirror.orders.get(trade.order_id)
        if order and order.name:
            return tr("Block “{name}”", name=order.name)
        return trade.contract or tr("Curve")
