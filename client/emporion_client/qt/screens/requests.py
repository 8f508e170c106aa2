"""The Requests screen of the trading-on-behalf staff (2.3.2)."""

from PySide6.QtWidgets import QLayout

from emporion_client.qt import wording
from emporion_client.qt.dialogs import confirm
from emporion_client.qt.screens.screen import Screen
from emporion_client.qt.tables import Column, Table, side_column
from emporion_client.qt.widgets import Banner, button, column, label, panel, row, split
from emporion_client.sdk import Refused, Unreachable
from emporion_client.state.mirror import AuctionKey
from emporion_shared.language import text, tr
from emporion_shared.messages.market import Auction
from emporion_shared.messages.orders import OrderContent
from emporion_shared.messages.requests import OnBehalfRequest
from emporion_shared.messages.terms import any_terms_of, terms_of


class RequestsScreen(Screen):
    NAME, TITLE, TOPICS = "requests", text("Requests"), ("requests",)

    def build(self) -> QLayout:
        hint = tr("No requests. They appear here, in order of receipt, as traders send them.")
        self.queue: Table[OnBehalfRequest] = Table(lambda request: request.id, hint, sortable=False)
        self.queue.setSelectionMode(Table.SelectionMode.SingleSelection)
        self.queue.selection_changed.connect(self._show_chosen)
        self._orders: Table[OrderContent] = Table(id, tr("Choose a request to see its orders."))
        self._for_whom, self.banner = label("", "title"), Banner()
        self.execute = button(
            tr("Execute…"), lambda: self.desk.tasks.start(self._execute()), "primary"
        )
        lower = panel(column(row(self._for_whom, None, self.execute), self._orders))
        return column(split((self.queue, 2), (lower, 3), vertical=True), self.banner, margin=10)

    def refresh(self, auction: Auction) -> None:
        zone = self.desk.zone
        self.queue.show_rows(
            sorted(self.desk.mirror.requests.values(), key=lambda request: request.time),
            [
                Column(tr("Received"), lambda r: wording.time_text(r.time, zone, seconds=True)),
                Column(tr("Participant"), lambda r: r.participant_name),
                Column(tr("Trader"), lambda r: r.requested_by),
                Column(tr("Orders"), lambda r: len(r.orders), right=True),
                Column(tr("Gate closes"), lambda r: wording.time_text(r.closes, zone)),
                Column(tr("State"), lambda r: wording.named(wording.STATUSES, self._status(r))),
            ],
        )
        self._show_chosen()

    def _status(self, request: OnBehalfRequest) -> str:
        late = request.status == "waiting" and request.closes <= self.desk.mirror.now()
        return "expired" if late else request.status

    def _show_chosen(self) -> None:
        request = next(iter(self.queue.selected()), None)
        self.execute.setEnabled(request is not None and self._status(request) == "waiting")
        name = request.participant_name if request else ""
        self._for_whom.setText(tr("On behalf of {name}", name=name) if request else "")
        entities = request.entity_names if request else {}
        self._orders.show_rows(
            request.orders if request else [],
            [
                Column(tr("Auction"), lambda o: wording.auction_text(AuctionKey(o.day, o.market))),
                Column(tr("Entity"), lambda order: entities[order.entity]),
                side_column(lambda order: order.side),
                Column(tr("Hours"), self._hours),
                Column(tr("MW @ €/MWh"), lambda order: wording.terms_text(any_terms_of(order))),
            ],
        )

    def _hours(self, order: OrderContent) -> str:
        if order.contract:
            return wording.contract_hours(order.day, order.contract, self.desk.zone)
        auction = self.desk.mirror.auctions.get(AuctionKey(order.day, order.market))
        return self.desk.hours(auction, terms_of(order).quantities) if auction else ""

    async def _execute(self) -> None:
        for request in self.queue.selected():
            keys = sorted({AuctionKey(order.day, order.market) for order in request.orders})
            words = tr(
                "Orders to enter in {auctions}: {count}. They bind {name}.",
                auctions=", ".join(map(wording.auction_text, keys)),
                count=len(request.orders),
                name=request.participant_name,
            )
            if await confirm(self, tr("Execute this request?"), words, tr("Execute")):
                try:
                    await self.desk.client.handle_request(request.id, "execute")
                except (Refused, Unreachable) as error:
                    self.banner.say(wording.failure_text(error), "bad")
                else:
                    self.banner.say(
                        tr("Executed for {name}.", name=request.participant_name), "good"
                    )
