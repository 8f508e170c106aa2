"""Curves get what their zone's price gives them, and ties are cut in the right order.

Prices are negated for buy curves, so that every curve rises. They are multiplied by the span, so
that an hourly curve's mean price is a whole number too.
"""

from collections import defaultdict
from collections.abc import Iterator
from math import ceil, floor
from typing import NamedTuple

from emporion_exchange.auction.book import Book, Entry
from emporion_exchange.auction.json_values import named
from emporion_exchange.auction.result import Result
from emporion_exchange.auction.verifier import tolerances
from emporion_exchange.auction.verifier.wording import fault, megawatts, per_mwh, zone_at
from emporion_shared.orders import Curve, Side
from emporion_shared.priorities import priority_ranks
from emporion_shared.units import Quantity, divide_rounded

_CURTAILMENT = "RAE 869/2020"


class _Step(NamedTuple):
    """A curve's steps at one price that the price leaves open. Sorts first served first."""

    price: int
    precedence: int
    entered: int
    id: str
    served: bool
    cut: bool


class _Queue(NamedTuple):
    zone: str
    mtu: int
    span: int
    side: Side


def curve_faults(book: Book, result: Result) -> Iterator[str]:
    queues: dict[_Queue, list[_Step]] = defaultdict(list)
    held_queues: set[_Queue] = set()
    for entry in book.curves:
        curve, accepted = entry.terms, result.curves[entry.id]
        zonal = result.prices[entry.zone]
        prices = [zonal[mtu] for mtu in range(curve.mtu, curve.mtu + curve.span)]
        price = curve.side.sign * sum(prices)
        least, most, has_step = _entitlement(curve, price)
        against = book.rules.min_price if curve.side is Side.SELL else book.rules.max_price
        held_back = curve.span > 1 and against in prices
        if not (0 if held_back else least) <= accepted <= most:
            yield _wrong_quantity(entry, accepted, 0 if held_back else least, most, sum(prices))
        elif has_step or held_back:
            queue = _Queue(entry.zone, curve.mtu, curve.span, curve.side)
            queues[queue] += _open_steps(book, entry, accepted, price, held_back)
            if held_back:
                held_queues.add(queue)
    for queue, steps in queues.items():
        yield from _queue_jumps(queue, steps)
    yield from _untraded_ties(
        {queue: queues[queue] for queue in queues if queue not in held_queues}
    )


def _entitlement(curve: Curve, price: int) -> tuple[Quantity, Quantity, bool]:
    """4.3.3(2) and (3): the least and most that the price gives, and whether a step is at it."""
    scale = curve.side.sign * curve.span
    low, high = price - tolerances.PRICE * curve.span, price + tolerances.PRICE * curve.span
    least = most = 0.0
    has_step = False
    for quantity, first, last in curve.segments:
        first, last = first * scale, last * scale
        if first >= high:
            break
        if last <= low:
            least += quantity
            most += quantity
        elif first == last:
            most += quantity
            has_step = has_step or first == price
        else:
            least += quantity * max(0, low - first) / (last - first)
            most += quantity * (min(high, last) - first) / (last - first)
    if least == most:
        return round(least), round(most), False
    return (
        max(0, floor(least - tolerances.QUANTITY) + 1),
        min(curve.quantity, ceil(most + tolerances.QUANTITY) - 1),
        has_step,
    )


def _wrong_quantity(
    entry: Entry[Curve], accepted: Quantity, least: Quantity, most: Quantity, prices: int
) -> str:
    curve = entry.terms
    due = megawatts(most) if least == most else f"{megawatts(least)} to {megawatts(most)}"
    price = per_mwh(divide_rounded(prices, curve.span))
    return fault(
        f"Curve {named(entry.id)} in {named(entry.zone)}, MTU {curve.mtu}",
        f"{megawatts(accepted)} accepted, but {price} entitles it to {due}",
        "4.3.3(2)" if curve.side is Side.SELL else "4.3.3(3)",
    )


def _open_steps(
    book: Book, entry: Entry[Curve], accepted: Quantity, price: int, held_back: bool
) -> Iterator[_Step]:
    """The steps at the price; for a curve held back, those in the money too."""
    curve = entry.terms
    scale = curve.side.sign * curve.span
    rank = priority_ranks(book.rules.market, curve.side).get(curve.priority or "", 0)
    extents: dict[int, tuple[Quantity, Quantity]] = {}
    reached = 0
    for quantity, first, last in curve.segments:
        level = first * scale
        if first == last and (level == price or (held_back and level < price)):
            extents[level] = (extents.get(level, (reached, 0))[0], reached + quantity)
        reached += quantity
    for level, (start, end) in extents.items():
        served, cut = accepted > start + tolerances.QUANTITY, accepted < end - tolerances.QUANTITY
        yield _Step(level, -rank, entry.entered, entry.id, served, cut)


def _queue_jumps(queue: _Queue, steps: list[_Step]) -> Iterator[str]:
    """4.3.3(9) and (10): no step is served while one with a better claim is cut."""
    steps.sort()
    waiting = next((step for step in steps if step.cut), None)
    if waiting is None:
        return
    for step in steps:
        if not step.served or step[:3] <= waiting[:3]:
            continue
        if step.price != waiting.price:
            claim, clause = "has a better price", "4.3.2(2)"
        elif step.precedence != waiting.precedence:
            claim, clause = "has the same price and a higher priority", _CURTAILMENT
        else:
            claim, clause = "has the same price and was entered earlier", _CURTAILMENT
        yield fault(
            f"Curve {named(step.id)} in {named(queue.zone)}, MTU {queue.mtu}",
            f"served while curve {named(waiting.id)}, which {claim}, is cut",
            clause,
        )


def _untraded_ties(queues: dict[_Queue, list[_Step]]) -> Iterator[str]:
    """A zone's buyers and sellers at the price trade until one side runs out."""
    for queue, steps in queues.items():
        if queue.side is Side.SELL:
            buys = queues.get(queue._replace(side=Side.BUY), [])
            seller = next((step.id for step in steps if step.cut), None)
            buyer = next((step.id for step in buys if step.cut), None)
            if seller is not None and buyer is not None:
                yield fault(
                    zone_at(queue.zone, queue.mtu),
                    f"curves {named(seller)} and {named(buyer)} are both cut at the price, "
                    "though they could trade with each other",
                    "4.3.3(9) and (10)",
                )
