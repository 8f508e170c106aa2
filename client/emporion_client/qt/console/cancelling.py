"""The screens on which the operator finds an order or a continuous trade, to cancel it (2.8)."""

from functools import partial

from PySide6.QtWidgets import QLayout

from emporion_client.qt import wording
from emporion_client.qt.console.acting import action_button, participants, perform
from emporion_client.qt.console.lists import FetchedListing
from emporion_client.qt.on_behalf.contents import order_columns
from emporion_client.qt.screens.screen import Fetched
from emporion_client.qt.tables import Column
from emporion_client.qt.theme import theme
from emporion_client.qt.widgets import Choice
from emporion_shared.language import text, tr, tr_count
from emporion_shared.messages.common import Page
from emporion_shared.messages.console import Deal, NamedOrder
from emporion_shared.messages.market import Auction
from emporion_shared.messages.orders import Order, OrderContent


def _content(order: Order) -> OrderContent:
    return order


class LiveOrdersScreen(FetchedListing[Order]):
    NAME, TITLE = "live_orders", text("Orders")

    def build(self) -> QLayout:
        self._participants: Fetched[list[tuple[str, str]]] = Fetched(self)
        self._orders: Fetched[list[NamedOrder]] = Fetched(self)
        self.participant: Choice[str] = Choice(tr("Participant"), self.invalidate)
        self.cancel = action_button("cancel-order", self._cancel)
        return self.build_fetched([self.participant], [self.cancel])

    def refresh(self, auction: Auction) -> None:
        desk = self.desk
        known = self._participants.get("all", partial(participants, desk), self.version)
        self.participant.offer([("", tr("Choose a participant")), *(known or ())])
        found, hint = None, tr("Choose a participant to see its live orders for this day.")
        if own := self.participant.value:
            fetch = partial(
                desk.client.console_list, Page[NamedOrder], "orders", participant=own,
                day=auction.day,
            )  # fmt: skip
            found = self._orders.get((own, auction.day), fetch, self.version)
            hint = self._orders.status if found is None else tr("It has no live orders that day.")
        names = {each.order.entity: each.entity for each in found or ()}
        details = order_columns(desk, names)
        columns: list[Column[Order]] = [
            Column[Order](tr("Order"), lambda order: order.id),
            Column[Order](tr("State"), lambda o: wording.named(wording.STATUSES, o.status)),
            Column[Order](tr("By"), wording.author_text),
            *(each.through(_content) for each in details),
        ]
        shown = self.show_matching((each.order for each in found or ()), columns, hint)
        self.summary.setText(tr_count("{count} order.", "{count} orders.", len(shown)))
        self.enable_buttons()

    def enable_buttons(self) -> None:
        self.cancel.setEnabled(self.chosen is not None)

    def _cancel(self, name: str) -> None:
        if order := self.chosen:
            self.desk.tasks.start(perform(self, self.desk, name, order.id, {"id": order.id}))


class DealsScreen(FetchedListing[Deal]):
    NAME, TITLE = "deals", text("Trades")

    def build(self) -> QLayout:
        self._deals: Fetched[list[Deal]] = Fetched(self)
        self.cancel = action_button("cancel-trade", self._cancel)
        return self.build_fetched([], [self.cancel])

    def refresh(self, auction: Auction) -> None:
        desk, zone = self.desk, self.desk.zone
        fetch = partial(desk.client.console_list, Page[Deal], "trades", day=auction.day)
        deals = self._deals.get(auction.day, fetch, self.version)
        columns: list[Column[Deal]] = [
            Column(tr("Trade"), lambda deal: deal.id),
            Column(
                tr("Time"), lambda d: wording.time_text(d.time, zone, True), order=lambda d: d.time
            ),
            Column(tr("Contract"), lambda d: wording.contract_hours(d.day, d.contract, zone)),
            Column(tr("MW"), lambda deal: deal.quantity, 3),
            Column(tr("€/MWh"), lambda deal: deal.price, 2),
            Column(tr("Buyer"), lambda deal: deal.buyer),
            Column(tr("Seller"), lambda deal: deal.seller),
            Column(
                tr("State"),
                lambda deal: tr("Cancelled") if deal.cancelled else None,
                colour=lambda _: theme().bad,
            ),
        ]
        hint = self._deals.status if deals is None else tr("No continuous trades for this day.")
        self.show_matching(reversed(deals or ()), columns, hint)
        self.summary.setText(tr("An auction's trades are final, and are not listed (2.8.2(1))."))
        self.enable_buttons()

    def enable_buttons(self) -> None:
        self.cancel.setEnabled(self.chosen is not None and not self.chosen.cancelled)

    def _cancel(self, name: str) -> None:
        if deal := self.chosen:
            subject = tr("{seller} to {buyer}", seller=deal.seller, buyer=deal.buyer)
            self.desk.tasks.start(perform(self, self.desk, name, subject, {"id": deal.id}))
