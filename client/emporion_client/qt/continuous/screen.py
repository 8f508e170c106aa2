"""The Continuous screen: contracts, depth and the ticket above; my own and the tape below."""

from contextlib import suppress
from datetime import date
from decimal import Decimal
from functools import partial

from PySide6.QtWidgets import QCheckBox, QLayout, QTabWidget

from emporion_client.qt import safety, wording
from emporion_client.qt.continuous.contract_grid import ContractGrid, Facts
from emporion_client.qt.continuous.ladder import Ladder
from emporion_client.qt.continuous.own import Basket, OwnOrders, OwnTrades
from emporion_client.qt.continuous.sender import Sender
from emporion_client.qt.continuous.tape import PriceChart, Tape
from emporion_client.qt.continuous.ticket import TicketForm
from emporion_client.qt.desk import has_reached
from emporion_client.qt.screens.position import mean_over
from emporion_client.qt.screens.results import traded_prices
from emporion_client.qt.screens.screen import Fetched, Margins, Screen
from emporion_client.qt.widgets import Choice, action, button, column, label, row, set_tone, split
from emporion_client.sdk import Batch, Change, OrderEntry
from emporion_client.state.market_view import market_price
from emporion_client.state.mirror import AuctionKey
from emporion_client.state.ticket import BASE_HOURS, PEAK_HOURS, continuous_rules_of, hours_block
from emporion_shared.clauses import CONTINUOUS, DAY_AHEAD
from emporion_shared.continuous_rules import ContinuousRules
from emporion_shared.contracts import Contract
from emporion_shared.language import text, tr
from emporion_shared.messages.continuous import Continuous
from emporion_shared.messages.market import Auction, Phase
from emporion_shared.messages.orders import Order, Status
from emporion_shared.messages.results import AuctionResult
from emporion_shared.orders import Side
from emporion_shared.refusals import Refusal

ALL, BLOCKS = 0, -1


class ContinuousScreen(Screen):
    NAME, TITLE = "continuous", text("Continuous")
    TOPICS, MARKET_TOPICS = ("orders", "trades", "continuous", "sendings"), ("books", "tape")

    _day: date | None = None

    def build(self) -> QLayout:
        desk = self.desk
        self._result: Fetched[AuctionResult] = Fetched(self)
        self._day_ahead: dict[int, Decimal] = {}
        self._contract = ""
        self._active: list[Order] = []
        self._shown: dict[str, object] = {}
        self.sending = Sender(self, desk, self._reference)
        self.length: Choice[int] = Choice(tr("Contracts"), self.invalidate)
        self.with_closed = QCheckBox(tr("Closed too"))
        self.with_closed.toggled.connect(self.invalidate)
        self.state = label("", "strong")
        self._margins = Margins(self)
        self.grid, self.ladder, self.ticket = ContractGrid(desk), Ladder(), TicketForm(desk)
        self.orders, self.trades = OwnOrders(desk, self.sending.send), OwnTrades(desk)
        self.basket = Basket(desk, self._send_basket)
        self.tape, self.chart = Tape(), PriceChart()
        self.own, self.public = QTabWidget(), QTabWidget()
        for part, title in (
            (self.orders, tr("My orders")),
            (self.trades, tr("My trades")),
            (self.basket, ""),
        ):
            self.own.addTab(part, title)
        self.public.addTab(self.tape, tr("Tape"))
        self.public.addTab(self.chart, tr("Price chart"))
        self.base = button(tr("Base"), partial(self._choose_hours, BASE_HOURS))
        self.peak = button(tr("Peak"), partial(self._choose_hours, PEAK_HOURS))
        brake = button(tr("Deactivate mine (F12)"), partial(safety.deactivate_all, desk))
        self._connect()
        tools = row(
            self.length, self.with_closed, self.base, self.peak, None, self.state, None, brake
        )
        upper = split((self.grid, 590), (self.ladder, 215), (self.ticket, 215))
        lower = split((self.own, 60), (self.public, 40))
        body = split((upper, 60), (lower, 40), vertical=True)
        return column(tools, body, self.sending.banner, margin=8)

    def refresh(self, auction: Auction) -> str | None:
        desk, trading = self.desk, self.desk.continuous
        if trading is None or not desk.mirror.account.entities:
            return tr("There is no continuous trading for you on this day.")
        day, rules = trading.day, continuous_rules_of(trading)
        if day != self._day:
            self._day, self._contract = day, ""
            self.ticket.fill("")
            self.sending.rest()
        self._load_day_ahead(day)
        self._show_own(day)
        self._show_state(trading)
        self._show_contracts(trading, rules)
        self._show_contract(day)
        return None

    def take_over(self, other: "ContinuousScreen") -> None:
        """The ticket of the screen that this one replaces."""
        if other._day:
            self.catch_up()
            self._contract_typed(other._contract)
            self.ticket.take_over(other.ticket)

    def _connect(self) -> None:
        self.setFocusProxy(self.grid)
        self.desk.ticked.connect(self.invalidate_soon)
        self.grid.chosen.connect(self._choose)
        self.grid.quote_clicked.connect(self._take_best)
        self.ladder.hit.connect(lambda *order: self.ticket.take(self._contract, *order))
        self.ticket.contract_typed.connect(self._contract_typed)
        self.ticket.entity_chosen.connect(self.invalidate)
        self.ticket.send.clicked.connect(self._send_ticket)
        self.ticket.to_basket.clicked.connect(self._to_basket)
        self.orders.amendment_wanted.connect(self._amend)
        for changing in (self.basket.changed, self.own.currentChanged, self.public.currentChanged):
            changing.connect(self.invalidate)
        action(self, tr("Buy"), partial(self.ticket.begin, Side.BUY), "F2")
        action(self, tr("Sell"), partial(self.ticket.begin, Side.SELL), "F3")
        action(self, tr("Send"), self.ticket.send.click, "Ctrl+Return Ctrl+Enter")
        action(self, tr("To basket"), self.ticket.to_basket.click, "Ctrl+B")
        action(self, tr("Send linked"), self.basket.send_linked.click, "Ctrl+L")
        action(self, tr("Back to the contracts"), self._leave_ticket, "Esc")

    def _is_new(self, part: str, *inputs: object) -> bool:
        """So that a change in the books redraws the books alone."""
        inputs = (*inputs, self._day, self.desk.zone)
        new, self._shown[part] = self._shown.get(part) != inputs, inputs
        return new

    def _load_day_ahead(self, day: date) -> None:
        desk, key = self.desk, AuctionKey(day, DAY_AHEAD)
        auction, result = desk.mirror.auctions.get(key), None
        if auction and has_reached(auction, Phase.PRELIMINARY):
            result = self._result.get(key, partial(desk.client.result, *key))
        if self._is_new("day-ahead", result is None):
            zone = result.zones.get(desk.mirror.market.zone or "") if result else None
            prices, minutes = (
                traded_prices(zone) if zone else {},
                auction.mtu_minutes if auction else 0,
            )
            self._day_ahead = {
                quarter: price
                for mtu, price in prices.items()
                for quarter in Contract(minutes, mtu, mtu).quarters
            }

    def _day_ahead_price(self, contract: Contract) -> Decimal | None:
        return mean_over(self._day_ahead, contract.quarters)

    def _reference(self, entry: OrderEntry) -> Decimal | None:
        code = entry.contract or ""
        price = market_price(self.desk.mirror.market.book(entry.day, code))
        if price is None and entry.day == self._day:
            return self._day_ahead_price(Contract.parse(code))
        return price

    def _show_own(self, day: date) -> None:
        mirror = self.desk.mirror
        if self._is_new("active", mirror.changes["orders"]):
            self._active = [order for order in mirror.offers(day) if order.status == Status.ACTIVE]
        part = self.own.currentWidget()
        topic = "trades" if part is self.trades else "orders"
        if isinstance(part, OwnOrders | OwnTrades | Basket) and self._is_new(
            "own", part, mirror.changes[topic], len(self.basket.entries)
        ):
            part.show_day(day)
        self.own.setTabText(2, tr("Basket ({count})", count=len(self.basket.entries)))

    def _show_state(self, trading: Continuous) -> None:
        desk, tone = self.desk, "warning"
        if desk.mirror.now() < trading.opens:
            state = tr("opens {time}", time=wording.time_text(trading.opens, desk.zone))
        elif trading.paused_quarters:
            state = tr("paused for an auction; orders wait")
        else:
            state, tone = tr("seen from {zone}", zone=desk.mirror.market.zone), ""
        self.state.setText(f"{wording.day_text(trading.day)} · {state}")
        set_tone(self.state, tone)

    def _show_contracts(self, trading: Continuous, rules: ContinuousRules) -> None:
        desk, day, now = self.desk, trading.day, self.desk.mirror.now()
        kinds = [*wording.lengths(rules.contract_minutes), (BLOCKS, tr("Blocks")), (ALL, tr("All"))]
        self.length.offer(kinds)
        wanted, books = self.length.value, desk.mirror.market.books[day]
        if self._is_new(
            "contracts", wanted, self.with_closed.isChecked(), now.timestamp() // 60, len(books)
        ):
            blocks = sorted(c for c in map(Contract.parse, books) if c.is_block)
            listed = [c for c in rules.contracts() if wanted in (ALL, c.minutes)]
            listed += blocks if wanted in (ALL, BLOCKS) else []
            self._listed = [
                c for c in listed if self.with_closed.isChecked() or now < rules.closes(c)
            ]
        self.grid.hint = (
            tr("No blocks are quoted. Shift-select hours, or press Base or Peak, to make one.")
            if wanted == BLOCKS
            else tr("All of this day's contracts have closed. Choose a later day above.")
        )
        entity = [self.ticket.entity.value]
        facts = Facts(
            rules,
            frozenset(trading.paused_quarters),
            self._day_ahead_price,
            lambda contract: desk.mirror.positions.sold(day, entity, contract.quarters),
            {(o.contract or "", o.side, o.price or Decimal()) for o in self._active},
        )
        self.grid.show_contracts(self._listed, facts)
        if not self._contract and self._listed:
            self.grid.choose(self._listed[0])

    def _show_contract(self, day: date) -> None:
        desk, code = self.desk, self._contract
        market = desk.mirror.market
        title = f"{code} · {wording.contract_hours(day, code, desk.zone)}" if code else ""
        self.ladder.show_book(title, market.book(day, code) if code else None, self._active)
        prints = market.tapes[day]
        if self.public.currentWidget() is self.tape:
            if self._is_new("tape", len(prints)):
                self.tape.show_prints(prints, desk.zone)
        elif code:
            own = [each for each in prints if each.contract == code]
            day_ahead = self._day_ahead_price(Contract.parse(code))
            if self._is_new("chart", code, len(own), day_ahead):
                self.chart.show_prints(title, own, day_ahead, desk.zone)
        if self._contract:
            self.ticket.room = self._margins.room(day, CONTINUOUS)
        minute, room = desk.mirror.now().timestamp() // 60, self._contract and self.ticket.room
        if self._is_new("ticket", minute, room, self.ticket.entity.currentIndex()):
            self.ticket.review()

    def _look_at(self, typed: str) -> None:
        with suppress(Refusal):
            self._contract = Contract.parse(typed.strip().upper()).code
            self.invalidate()

    def _contract_typed(self, typed: str) -> None:
        self.grid.clearSelection()
        self._look_at(typed)

    def _choose(self, code: str) -> None:
        self._look_at(code)
        self.ticket.fill(code)

    def _choose_hours(self, hours: tuple[int, int]) -> None:
        if self._day:
            self.grid.clearSelection()
            self._choose(hours_block(self._day, *hours).code)
            self.ticket.begin(self.ticket.side.value)

    def _take_best(self, code: str, side: Side) -> None:
        if self._day:
            book = self.desk.mirror.market.book(self._day, code)
            for price, quantity in (book.bids if side is Side.BUY else book.asks)[:1]:
                self.ticket.take(code, side.opposite, price, quantity)

    def _amend(self, order: Order) -> None:
        if order.day != self._day:
            self.desk.select_day(order.day)
            self.catch_up()
        self.grid.clearSelection()
        self._look_at(order.contract or "")
        self.ticket.amend(order)

    def _leave_ticket(self) -> None:
        self.ticket.stop_amending()
        self.grid.setFocus()

    def _send_ticket(self) -> None:
        if not (entry := self.ticket.entry()):
            return
        if seen := self.ticket.amending:
            change = Change(id=seen.id, version=seen.version, order=entry)
            self.sending.send(Batch(change=[change]), self._leave_ticket)
        else:
            self.sending.send(Batch(add=[entry]), self.ticket.sent)

    def _to_basket(self) -> None:
        if entry := self.ticket.entry():
            self.basket.add(entry)
            self.ticket.sent()
            self.own.setCurrentWidget(self.basket)

    def _send_basket(self, batch: Batch) -> None:
        entries = list(self.basket.entries)
        self.sending.send(batch, partial(self.basket.drop, entries), entries)
