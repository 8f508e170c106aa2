"""The state of one delivery day, built from its facts alone."""

from collections import defaultdict

from emporion_exchange.auction.book import Link
from emporion_exchange.continuous.effects import BorderQuantity
from emporion_exchange.core import facts
from emporion_exchange.core.continuous_market import ContinuousMarket
from emporion_exchange.core.exposure import Claim, quarters
from emporion_exchange.core.facts import DayFact, Note, OrderPlaced, Stamp
from emporion_exchange.core.ids import make_id
from emporion_exchange.core.records import AnyOrder, Auction, Holdings, Notice, Order, Request
from emporion_shared.auction_rules import AuctionRules
from emporion_shared.language import quoted, text
from emporion_shared.messages.market import Phase
from emporion_shared.messages.orders import Status
from emporion_shared.orders import Block, Curve
from emporion_shared.profiles import parse_profile
from emporion_shared.refusals import NotFound


class Day:
    def __init__(self, listed: facts.DayListed) -> None:
        self.date = listed.day
        self.ends = listed.ends
        self.profile = parse_profile(listed.profile)
        self.auctions: dict[str, Auction] = {}
        self.orders: dict[str, Order] = {}
        self.holdings: defaultdict[str, Holdings] = defaultdict(Holdings)
        self.requests: dict[str, Request] = {}
        self.notices: defaultdict[str, list[Notice]] = defaultdict(list)
        self.continuous = ContinuousMarket(self.date, self.holdings)
        self.last_rank = 0
        self.trade_count = 0
        self.notice_count = 0

    def auction(self, market: str) -> Auction:
        if market not in self.auctions:
            words = text(
                "There is no auction {market} for {day}; there is {known}",
                market=quoted(market), day=self.date, known=", ".join(self.auctions),
            )  # fmt: skip
            raise NotFound("unknown_market", words, field="market")
        return self.auctions[market]

    def order(self, order_id: str) -> AnyOrder | None:
        return self.orders.get(order_id) or self.continuous.orders.get(order_id)

    def claim_of(self, placed: OrderPlaced) -> Claim:
        terms, minutes = placed.terms, self.auctions[placed.market].rules.mtu_minutes
        power = {q: size for mtu, size in terms.quantities.items() for q in quarters(mtu, minutes)}
        priority = isinstance(terms, Curve) and terms.priority is not None
        group = terms.exclusive_group if isinstance(terms, Block) else None
        return Claim(
            placed.id, self.date, placed.market, minutes, placed.entity, terms.side, power,
            placed.valuation, priority, None if group is None else (placed.market, group),
        )  # fmt: skip

    def apply(self, fact: DayFact, stamp: Stamp) -> None:
        match fact:
            case facts.OrderPlaced():
                self._place(fact, stamp)
            case facts.ContinuousFact():
                self._apply_to_continuous(fact, stamp)
            case facts.ContinuousListed():
                self.continuous.begin(fact.rules)
            case facts.NameUsed():
                self.holdings[fact.participant].names[fact.client_id] = fact
            case facts.OrderCancelled():
                self._withdraw(self.orders[fact.id], Status.CANCELLED, None)
            case facts.OrderRejected():
                self._withdraw(self.orders[fact.id], Status.REJECTED, fact.cause)
            case facts.OrdersValidated():
                for order_id in fact.ids:
                    self._validate(self.orders[order_id])
            case facts.TradesMade():
                self._execute(fact, stamp)
            case facts.NoticeSent():
                self.notice_count += 1
                notice_id = make_id(self.date, "M", self.notice_count)
                self.notices[fact.audience].append(Notice(notice_id, fact, stamp.market_time))
            case facts.RequestReceived():
                self.requests[fact.id] = Request(fact, stamp)
            case facts.RequestExecuted():
                self.requests[fact.id].order_ids = fact.order_ids
            case _:
                self._apply_to_auction(fact)

    def _apply_to_continuous(self, fact: facts.ContinuousFact, stamp: Stamp) -> None:
        self.continuous.apply(fact, stamp)
        if isinstance(fact, facts.OfferPlaced):
            self.last_rank = max(self.last_rank, fact.rank)
        elif isinstance(fact, facts.BooksChanged):
            self.trade_count += len(fact.trades)

    def _apply_to_auction(self, fact: DayFact) -> None:
        match fact:
            case facts.AuctionListed():
                if not self.auctions:
                    self.continuous.offer(_by_quarter(fact.capacities, fact.rules))
                self.auctions[fact.rules.market] = Auction(fact.rules, fact.gates, fact.capacities)
            case facts.PhaseReached():
                self.auctions[fact.market].phase = fact.phase
            case facts.CapacitiesLeft():
                self.auctions[fact.market].capacities = fact.capacities
            case facts.AuctionDelayed():
                self.auctions[fact.market].gates = fact.gates
            case facts.AuctionCancelled():
                auction = self.auctions[fact.market]
                auction.phase, auction.result, auction.failure = Phase.CANCELLED, None, None
                for order in list(auction.book.values()):
                    self._withdraw(order, Status.CANCELLED, fact.cause)
            case facts.AuctionSolved():
                auction = self.auctions[fact.market]
                auction.result, auction.trials = fact.result, fact.trials
            case facts.AuctionFailed():
                self.auctions[fact.market].failure = fact.cause
            case facts.RunOrdered():
                auction = self.auctions[fact.market]
                auction.run, auction.failure = fact.run, None
            case facts.RobotsActed():
                self.auctions[fact.market].robots_acted = True
            case _:
                raise TypeError(f"no way to apply {fact.TYPE}")

    def _place(self, placed: OrderPlaced, stamp: Stamp) -> None:
        holdings, auction = self.holdings[placed.participant], self.auctions[placed.market]
        if order := self.orders.get(placed.id):
            self._release(order)
            order.placed, order.stamp = placed, stamp
            order.status, order.note = placed.status, placed.warning
        else:
            order = self.orders[placed.id] = Order(placed, stamp, placed.status, placed.warning)
            holdings.orders.append(order)
        holdings.set_claim(order, None if placed.warning else self.claim_of(placed))
        holdings.live_orders += 1
        auction.book[placed.id] = order
        if isinstance(placed.terms, Block):
            auction.blocks[placed.participant][placed.id] = placed.terms
        self.last_rank = max(self.last_rank, placed.rank)

    def _validate(self, order: Order) -> None:
        order.status, order.note = Status.VALID, None
        if order.claim is None:
            self.holdings[order.placed.participant].set_claim(order, self.claim_of(order.placed))

    def _release(self, order: Order) -> None:
        placed = order.placed
        holdings = self.holdings[placed.participant]
        holdings.set_claim(order, None)
        holdings.live_orders -= 1
        self.auctions[placed.market].blocks[placed.participant].pop(placed.id, None)

    def _withdraw(self, order: Order, status: Status, note: Note | None) -> None:
        self._release(order)
        del self.auctions[order.placed.market].book[order.placed.id]
        order.status, order.note = status, note

    def _execute(self, made: facts.TradesMade, stamp: Stamp) -> None:
        auction = self.auctions[made.market]
        for trade in made.trades:
            order, holdings = self.orders[trade.order_id], self.holdings[trade.participant]
            order.executed += trade.quantity * trade.minutes
            holdings.add_trade(order.placed.entity, trade, stamp.market_time)
            auction.traded.add((order.placed.zone, trade.mtu))
        self.trade_count += len(made.trades)
        assert auction.result
        self.continuous.add_flows(_by_quarter(auction.result.flows, auction.rules))
        for order in auction.book.values():
            self._release(order)
            offered = sum(order.placed.terms.quantities.values()) * auction.rules.mtu_minutes
            if order.executed == offered:
                order.status = Status.EXECUTED
            else:
                order.status = Status.PARTLY_EXECUTED if order.executed else Status.NOT_EXECUTED


def _by_quarter(links: tuple[Link, ...], rules: AuctionRules) -> list[BorderQuantity]:
    return [
        BorderQuantity(link.source, link.sink, quarter, quantity)
        for link in links
        for mtu, quantity in link.quantities.items()
        for quarter in quarters(mtu, rules.mtu_minutes)
    ]
