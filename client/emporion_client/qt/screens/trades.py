"""The Trades screen."""

from decimal import Decimal

from PySide6.QtWidgets import QLayout

from emporion_client.qt import wording
from emporion_client.qt.screens.listing import Listing
from emporion_client.qt.tables import Column, side_column
from emporion_client.state.mirror import key_of
from emporion_shared.language import text, tr
from emporion_shared.messages.market import Auction
from emporion_shared.messages.orders import Trade
from emporion_shared.orders import Side


def _energy(trade: Trade) -> Decimal:
    return trade.quantity * trade.minutes / 60


class TradesScreen(Listing[Trade]):
    NAME, TITLE, TOPICS = "trades", text("Trades"), ("trades", "orders")

    def key_of_row(self, item: Trade) -> str:
        return item.id

    def build(self) -> QLayout:
        return self.build_listing([], [])

    def refresh(self, auction: Auction) -> None:
        desk = self.desk
        trades = [t for t in desk.mirror.trades.values() if (t.day, t.market) == key_of(auction)]
        columns: list[Column[Trade]] = [
            Column(tr("MTU"), lambda trade: trade.mtu, right=True),
            Column(
                tr("Hours ({zone})", zone=wording.zone_text(desk.zone)),
                lambda trade: desk.hours(auction, [trade.mtu or 1]),
                order=lambda trade: trade.start,
            ),
            Column(tr("Entity"), lambda trade: desk.entity_name(trade.entity)),
            side_column(lambda trade: trade.side),
            Column(tr("Quantity (MW)"), lambda trade: trade.quantity, 3),
            Column(tr("Energy (MWh)"), _energy, 3),
            Column(tr("Price (€/MWh)"), lambda trade: trade.price, 3),
            Column(tr("Amount (€)"), lambda trade: trade.amount, 2),
            Column(tr("Order"), self._order_name),
        ]
        hint = tr("No trades in this auction. They are made when its results are final.")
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

    def _order_name(self, trade: Trade) -> str:
        order = self.desk.mirror.orders.get(trade.order_id)
        return tr("Block “{name}”", name=order.name) if order and order.name else tr("Curve")
