"""My side of continuous trading: orders, trades, and the basket."""

from collections.abc import Callable
from datetime import date

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QWidget

from emporion_client.qt import wording
from emporion_client.qt.desk import Desk
from emporion_client.qt.screens.listing import export
from emporion_client.qt.screens.trades import trade_hours
from emporion_client.qt.tables import Column, Table, side_column, status_of
from emporion_client.qt.widgets import action, button, column, row
from emporion_client.sdk import Batch, Cancellation, OrderEntry
from emporion_shared.continuous_orders import Execution
from emporion_shared.contracts import Contract
from emporion_shared.language import tr
from emporion_shared.messages.orders import LIVE, Order, Status, Trade
from emporion_shared.messages.terms import offer_of

Send = Callable[[Batch], None]


class OwnOrders(QWidget):
    amendment_wanted = Signal(object)

    def __init__(self, desk: Desk, send: Send) -> None:
        super().__init__()
        self._desk, self._send = desk, send
        self._day: date | None = None
        self.table: Table[Order] = Table(lambda order: order.id, tr("No open continuous orders."))
        self.with_ended = QCheckBox(tr("Ended too"))
        self.with_ended.toggled.connect(lambda: self._day and self.show_day(self._day))
        self.amend = button(tr("Amend"), self._amend)
        self.deactivate = button(
            tr("Deactivate"), lambda: send(Batch(deactivate=self._ids(Status.ACTIVE)))
        )
        self.activate = button(
            tr("Activate"), lambda: send(Batch(activate=self._ids(Status.INACTIVE)))
        )
        self.cancel = button(tr("Cancel"), self._cancel)
        exporting = button(
            tr("Export…"),
            lambda: desk.tasks.start(export(self, desk, self.table, "continuous-orders")),
        )
        action(self.table, tr("Cancel"), self.cancel.click, "Del")
        self.table.selection_changed.connect(self._enable_buttons)
        self.table.activated.connect(self._amend)
        tools = row(
            self.amend,
            self.deactivate,
            self.activate,
            self.cancel,
            None,
            self.with_ended,
            exporting,
        )
        self.setLayout(column(self.table, tools, spacing=4))

    def show_day(self, day: date) -> None:
        """Live orders of every day are shown, so that none is forgotten."""
        desk, self._day = self._desk, day
        ended_too = self.with_ended.isChecked()
        orders = [
            order
            for order in desk.mirror.orders.values()
            if order.contract and (order.status in LIVE or (ended_too and order.day == day))
        ]

        def delivery(order: Order) -> str:
            hours = wording.contract_hours(order.day, order.contract or "", desk.zone)
            return hours if order.day == day else f"{wording.day_text(order.day, 'ddd d')} {hours}"

        self.table.show_rows(
            reversed(orders),
            [
                Column(
                    tr("Contract"),
                    delivery,
                    order=lambda o: (o.day, Contract.parse(o.contract or "").quarters.start),
                ),
                side_column(lambda order: order.side),
                Column(tr("Left (MW)"), lambda order: order.remaining, 3),
                Column(tr("€/MWh"), lambda order: order.price, 2),
                Column(tr("Done (MW)"), lambda order: order.executed_quantity or None, 3),
                Column(tr("State"), lambda o: status_of(o)[0], colour=lambda o: status_of(o)[1]),
                Column(tr("Entity"), lambda order: desk.entity_name(order.entity)),
                Column(tr("Type"), lambda order: wording.kind_text(offer_of(order), desk.zone)),
                Column(tr("By"), lambda order: order.entered_by),
            ],
        )
        self._enable_buttons()

    def _ids(self, *statuses: str) -> list[str]:
        return [order.id for order in self.table.selected() if order.status in statuses]

    def _enable_buttons(self) -> None:
        self.amend.setEnabled(len(self._ids(*LIVE)) == 1)
        self.cancel.setEnabled(bool(self._ids(*LIVE)))
        self.deactivate.setEnabled(bool(self._ids(Status.ACTIVE)))
        self.activate.setEnabled(bool(self._ids(Status.INACTIVE)))

    def _amend(self) -> None:
        for order in self.table.selected():
            if self.amend.isEnabled() and order.status in LIVE:
                self.amendment_wanted.emit(order)

    def _cancel(self) -> None:
        self._send(Batch(cancel=[Cancellation(id=order_id) for order_id in self._ids(*LIVE)]))


class OwnTrades(Table[Trade]):
    def __init__(self, desk: Desk) -> None:
        super().__init__(lambda trade: trade.id, tr("No continuous trades yet."))
        self._desk = desk

    def show_day(self, day: date) -> None:
        desk = self._desk
        self.show_rows(
            reversed([t for t in desk.mirror.trades.values() if t.contract and t.day == day]),
            [
                Column(
                    tr("Time"),
                    lambda trade: wording.time_text(trade.time, desk.zone, seconds=True),
                    order=lambda trade: trade.time,
                ),
                Column(
                    tr("Contract"), lambda t: trade_hours(t, desk.zone), order=lambda t: t.start
                ),
                side_column(lambda trade: trade.side),
                Column(tr("MW"), lambda trade: trade.quantity, 3),
                Column(tr("€/MWh"), lambda trade: trade.price, 3),
                Column(tr("Amount (€)"), lambda trade: trade.amount, 2),
                Column(tr("Entity"), lambda trade: desk.entity_name(trade.entity)),
            ],
        )


class Basket(QWidget):
    """Orders that go together. It is kept with the user's settings until it is sent."""

    changed = Signal()

    def __init__(self, desk: Desk, send: Send) -> None:
        super().__init__()
        self._desk, self._send = desk, send
        hint = tr("Put tickets here with Ctrl+B. Sent linked, they all fill at once or none does.")
        self.table: Table[OrderEntry] = Table(id, hint, sortable=False)
        self.remove = button(
            tr("Remove"), lambda: self.drop(self.table.selected() or self.entries[-1:])
        )
        self.send_apart = button(tr("Send as they are"), lambda: send(Batch(add=self.entries)))
        self.send_linked = button(tr("Send linked (fill or kill)"), self._send_linked, "primary")
        action(self.table, tr("Remove"), self.remove.click, "Del")
        tools = row(self.remove, None, self.send_apart, self.send_linked)
        self.setLayout(column(self.table, tools, spacing=4))

    @property
    def entries(self) -> list[OrderEntry]:
        return self._desk.session.preferences.basket

    def add(self, entry: OrderEntry) -> None:
        self._keep([*self.entries, entry])

    def drop(self, entries: list[OrderEntry]) -> None:
        gone = set(map(id, entries))
        self._keep([entry for entry in self.entries if id(entry) not in gone])

    def show_day(self, _day: date | None = None) -> None:
        desk = self._desk
        self.table.show_rows(
            self.entries,
            [
                Column(tr("Day"), lambda entry: wording.day_text(entry.day, "ddd d MMM")),
                Column(
                    tr("Contract"),
                    lambda e: wording.contract_hours(e.day, e.contract or "", desk.zone),
                ),
                side_column(lambda entry: entry.side),
                Column(tr("MW"), lambda entry: entry.quantity, 3),
                Column(tr("€/MWh"), lambda entry: entry.price, 2),
                Column(tr("Type"), lambda entry: wording.kind_text(offer_of(entry), desk.zone)),
                Column(tr("Entity"), lambda entry: desk.entity_name(entry.entity)),
            ],
        )
        for each in (self.remove, self.send_apart, self.send_linked):
            each.setEnabled(bool(self.entries))

    def _keep(self, entries: list[OrderEntry]) -> None:
        self._desk.session.preferences.basket = entries
        self._desk.session.save_soon()
        self.show_day()
        self.changed.emit()

    def _send_linked(self) -> None:
        at_once = {
            "execution": Execution.FOK,
            "peak": None,
            "peak_delta": None,
            "valid_until": None,
        }
        self._send(Batch(add=[e.model_copy(update=at_once) for e in self.entries], linked=True))
