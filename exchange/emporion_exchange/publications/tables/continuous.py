"""Continuous trading in the home zone, contract by contract (5.15(3)(d))."""

from collections import defaultdict
from collections.abc import Iterator

from emporion_exchange.core.continuous_market import Print
from emporion_exchange.core.day import Day
from emporion_exchange.core.records import ContinuousOrder
from emporion_exchange.core.state import State
from emporion_exchange.publications.sheets import Content, Row, day_period, sheet
from emporion_exchange.publications.tables.cells import (
    SIDES,
    STAMPED,
    WHEN,
    megawatt_hours,
    thousandths,
    when,
)
from emporion_shared.clauses import CONTINUOUS
from emporion_shared.contracts import Contract
from emporion_shared.units import Price, Quantity, divide_rounded

ORDER_TYPES = "Regular", "Iceberg", "Linked", "User-defined block"  # 5.5(1)


def order_statistics(_state: State, day: Day) -> Content:
    groups: defaultdict[tuple[Contract, str, str, str], list[ContinuousOrder]] = defaultdict(list)
    for order in home_offers(day):
        offer = order.placed.offer
        contract = Contract.parse(offer.contract)
        groups[contract, SIDES[offer.side], type_of(order), offer.execution.value].append(order)
    rows = (
        (
            *_front(day, contract), *group, len(orders),
            megawatt_hours(sum(map(offered, orders)) * contract.duration),
            sum(order.executed > 0 for order in orders),
            megawatt_hours(sum(order.executed for order in orders) * contract.duration),
        )
        for (contract, *group), orders in sorted(groups.items(), key=lambda pair: pair[0])
    )  # fmt: skip
    columns = (
        f"TARGET DDAY CONTRACT {WHEN} SIDE_DESCR ORDER_TYPE EXECUTION "
        f"SUBMITTED_ORDERS OFFERED_MWH MATCHED_ORDERS MATCHED_MWH {STAMPED}"
    )
    return [sheet("EL-CONTINUOUS_Orders", columns, rows)]


def trade_statistics(_state: State, day: Day) -> Content:
    home = day.profile.home
    by_contract: defaultdict[Contract, list[Print]] = defaultdict(list)
    for each in standing_prints(day):
        by_contract[Contract.parse(each.fill.contract)].append(each)
    rows: list[Row] = []
    for contract, prints in sorted(by_contract.items()):
        prices = [each.fill.price for each in prints]
        bought = sum(each.fill.quantity for each in prints if each.buy_zone == home)
        sold = sum(each.fill.quantity for each in prints if each.sell_zone == home)
        figures = mean_price(prints), min(prices), max(prices), prices[-1], bought, sold
        rows.append((*_front(day, contract), len(prints), *map(thousandths, figures)))
    columns = (
        f"TARGET DDAY CONTRACT {WHEN} TRADES MEAN_PRICE MIN_PRICE MAX_PRICE LAST_PRICE "
        f"BOUGHT_MW SOLD_MW {STAMPED}"
    )
    return [sheet("EL-CONTINUOUS_Trades", columns, rows)]


def home_offers(day: Day) -> Iterator[ContinuousOrder]:
    home = day.profile.home
    return (order for order in day.continuous.orders.values() if order.placed.zone == home)


def standing_prints(day: Day) -> list[Print]:
    """The home zone's trades, without those that were cancelled."""
    tape = day.continuous.tapes.get(day.profile.home, [])
    void = {number for each in tape if each.cancels for number in (each.number, each.cancels)}
    return [each for each in tape if each.number not in void]


def mean_price(prints: list[Print]) -> Price:
    """Weighted by energy."""
    weighted = [(each.fill.price, energy_of(each)) for each in prints]
    return divide_rounded(sum(p * e for p, e in weighted), sum(e for _, e in weighted))


def energy_of(printed: Print) -> int:
    return printed.fill.quantity * Contract.parse(printed.fill.contract).duration


def type_of(order: ContinuousOrder) -> str:
    regular, iceberg, linked, block = ORDER_TYPES
    if order.placed.linked:
        return linked
    if Contract.parse(order.placed.offer.contract).is_block:
        return block
    return iceberg if order.placed.offer.peak else regular


def offered(order: ContinuousOrder) -> Quantity:
    """As entered, or as it ended if it was made larger."""
    return max(order.placed.offer.quantity, order.executed + order.remaining)


def delivery_of(day: Day, contract: Contract) -> Row:
    """The cells of `WHEN`. A block has its whole duration, and its first period's number."""
    start, _, number = when(day.date, contract.minutes, contract.first)
    return start, contract.duration, number


def _front(day: Day, contract: Contract) -> Row:
    return CONTINUOUS, day_period(day.date), contract.code, *delivery_of(day, contract)
