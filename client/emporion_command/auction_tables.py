"""Auction results as tables for a terminal."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from emporion_exchange.auction.book import Book
from emporion_exchange.auction.result import Result
from emporion_shared.delivery import period_label
from emporion_shared.orders import Side
from emporion_shared.refusals import with_clause
from emporion_shared.units import (
    WHOLE_RATIO,
    Price,
    Quantity,
    from_price,
    money_text,
    quantity_text,
)

if TYPE_CHECKING:
    from emporion_exchange.auction.reasons import Reason
    from emporion_exchange.replay.published_day import PublishedDay

_MOST_ORDERS_LISTED = 40
_CENT: Price = 10


def clearing_report(book: Book, result: Result, reasons: "Mapping[str, Reason] | None") -> str:
    rules = book.rules
    accepted = sum(block.ratio > 0 for block in result.blocks.values())
    proof = f"at most {money_text(result.gap)} € from the best" if result.gap else "proven best"
    parts = [
        f"{rules.market} for {rules.day}. Curves: {len(book.curves):,}. "
        f"Blocks: {len(book.blocks):,}, of which {accepted:,} accepted.\n"
        f"Welfare: {money_text(result.welfare)} €, {proof}. The result is verified."
    ]
    if book.curves or book.blocks:
        parts.append(_zone_table(book, result))
        if reasons is not None:
            lines = (
                f"{_printable(key)}: {with_clause(str(reason.text), reason.rule)}"
                for key, reason in reasons.items()
            )
            parts.append("\n".join(lines))
        elif len(book.curves) + len(book.blocks) <= _MOST_ORDERS_LISTED:
            parts.append(_order_table(book, result))
        else:
            parts.append("For each order's outcome, add --explain or --json.")
    return "\n\n".join(parts)


def replay_report(published: "PublishedDay", prices: Mapping[int, Price]) -> str:
    rows = [("MTU", "CET", "Cleared €/MWh", "Published €/MWh", "Difference")]
    misses = []
    for mtu, price in sorted(prices.items()):
        comparison = ("", "")
        if (theirs := published.prices.get(mtu)) is not None:
            misses.append(abs(price - theirs))
            comparison = (f"{from_price(theirs):,.2f}", f"{from_price(price - theirs):+,.3f}")
        period = period_label(published.day, published.mtu_minutes, mtu, mtu)
        rows.append((str(mtu), period, _amount(price), *comparison))
    parts = [f"DAM for {published.day}, cleared again from HEnEx's curves.", _table(rows, left={1})]
    if misses:
        close = sum(miss <= _CENT for miss in misses)
        summary = f"{close} of {len(misses)} prices are within a cent of the published ones."
        if close < len(misses):
            summary += (
                f" The largest difference is {_amount(max(misses))} €/MWh.\nWhere the Greek curves "
                "allow a range of prices, the published one was settled by coupled\nzones or by "
                "blocks, whose bids these workbooks do not hold."
            )
        parts.append(summary)
    return "\n\n".join(parts)


def _zone_table(book: Book, result: Result) -> str:
    volumes: Counter[tuple[str, int, Side]] = Counter()
    for curve in book.curves:
        for mtu in range(curve.terms.mtu, curve.terms.mtu + curve.terms.span):
            volumes[curve.zone, mtu, curve.terms.side] += result.curves[curve.id]
    for block in book.blocks:
        for mtu, quantity in result.blocks[block.id].quantities.items():
            volumes[block.zone, mtu, block.terms.side] += quantity
    rows = [("Zone", "MTU", "CET", "Price €/MWh", "Sold MW", "Bought MW", "Net export MW")]
    for zone in book.zones:
        for mtu, price in sorted(result.prices[zone].items()):
            sold, bought = volumes[zone, mtu, Side.SELL], volumes[zone, mtu, Side.BUY]
            period = period_label(book.rules.day, book.rules.mtu_minutes, mtu, mtu)
            shown = _amount(price) if sold or bought else "no trade"
            amounts = (_amount(sold), _amount(bought), _amount(sold - bought))
            rows.append((_printable(zone), str(mtu), period, shown, *amounts))
    return _table(rows, left={0, 2})


def _order_table(book: Book, result: Result) -> str:
    rows = [("Order", "Zone", "Side", "MTU", "Accepted")]
    for curve in book.curves:
        terms, accepted = curve.terms, quantity_text(result.curves[curve.id])
        mtus = _mtu_range(terms.mtu, terms.mtu + terms.span - 1)
        share = f"{accepted} of {quantity_text(terms.quantity)} MW"
        rows.append((_printable(curve.id), _printable(curve.zone), terms.side, mtus, share))
    for block in book.blocks:
        mtus = _mtu_range(min(block.terms.quantities), max(block.terms.quantities))
        share = f"{100 * result.blocks[block.id].ratio / WHOLE_RATIO:.6g}% of the block"
        rows.append((_printable(block.id), _printable(block.zone), block.terms.side, mtus, share))
    return _table(rows, left={0, 1, 2, 4})


def _mtu_range(first: int, last: int) -> str:
    return str(first) if first == last else f"{first}–{last}"


def _amount(thousandths: Price | Quantity) -> str:
    return f"{from_price(thousandths):,.3f}"


def _printable(name: str) -> str:
    return "".join(letter if letter.isprintable() else "?" for letter in name)


def _table(rows: Sequence[Sequence[str]], left: set[int]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join(
        "  ".join(
            cell.ljust(width) if index in left else cell.rjust(width)
            for index, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in rows
    )
