"""What a company traded and was billed on a day. It is small, and can cross between processes."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from emporion_exchange.core.day import Day
from emporion_exchange.core.forward import Position
from emporion_exchange.core.records import Order, quarters_of
from emporion_exchange.core.settlement.statements import unposted
from emporion_exchange.core.state import State
from emporion_shared.clauses import CONTINUOUS
from emporion_shared.delivery import mtu_count, mtu_of
from emporion_shared.settlement import Kind
from emporion_shared.units import Money, Price, Quantity, divide_rounded

# Membership fees and corrections are not the day's trading.
_BILLED = {
    Kind.ON_BEHALF: "fees", Kind.ACCESS_POINT: "fees", Kind.RIGHTS: "fees", Kind.CHARGE: "charges",
}  # fmt: skip


class Traded(NamedTuple):
    time: datetime
    market: str
    entity: str
    quarters: range
    sold: Quantity
    price: Price
    amount: Money


@dataclass(frozen=True, slots=True)
class Dealings:
    trades: list[Traded]
    trading_fees: dict[str, Money]  # by market; debits are negative
    billed: dict[str, Money]  # "fees" and "charges"
    forward: list[Quantity]  # sold, by quarter-hour

    def until(self, moment: datetime, finals: Mapping[str, datetime]) -> "Dealings":
        """An auction's trades count from its time in `finals`, and not at all without one."""
        kept = [
            trade
            for trade in self.trades
            if (time := trade.time if trade.market == CONTINUOUS else finals.get(trade.market))
            if time <= moment
        ]
        part, whole = _volumes(kept), _volumes(self.trades)
        fees = {
            market: divide_rounded(fee * part[market], whole[market])
            for market, fee in self.trading_fees.items()
            if whole[market]
        }
        return Dealings(kept, fees, self.billed, self.forward)


def dealings_on(state: State, day: Day, companies: Iterable[str]) -> dict[str, Dealings]:
    found = {
        company: Dealings(
            _trades(day, company), Counter(), Counter(), _forward(state, day, company)
        )
        for company in companies
    }
    for transfer in (*day.ledger.transfers, *unposted(state, day)):
        if own := found.get(transfer.account.participant or ""):
            if transfer.kind is Kind.TRADING_FEE:
                own.trading_fees[transfer.market] += transfer.amount
            elif transfer.kind in _BILLED:
                own.billed[_BILLED[transfer.kind]] += transfer.amount
    return found


def _trades(day: Day, company: str) -> list[Traded]:
    made = day.holdings[company].trades
    void = {key for trade, _ in made if trade.cancels for key in (trade.id, trade.cancels)}
    return [
        Traded(
            time, order.placed.market if isinstance(order, Order) else CONTINUOUS,
            order.placed.entity, quarters_of(trade), trade.side.sign * trade.quantity, trade.price,
            trade.amount,
        )
        for trade, time in made
        if trade.id not in void and (order := day.order(trade.order_id))
    ]  # fmt: skip


def _forward(state: State, day: Day, company: str) -> list[Quantity]:
    position = Position(state, day, company)
    mtus = (mtu_of(q + 1, position.minutes) for q in range(mtu_count(day.date, 15)))
    return [position.exchange[mtu] + position.bilateral[mtu] for mtu in mtus]


def _volumes(trades: Iterable[Traded]) -> Counter[str]:
    volumes = Counter[str]()
    for trade in trades:
        volumes[trade.market] += abs(trade.sold) * len(trade.quarters)
    return volumes
