"""`emporion match`: what a stream of commands came to, for people or as JSON."""

import gc
import json
from collections.abc import Sequence
from pathlib import Path

from emporion_command.match_stream import Outcome, run_stream
from emporion_exchange.auction.json_values import thousandths
from emporion_exchange.continuous import Fill
from emporion_shared.contracts import Contract
from emporion_shared.units import divide_rounded, price_text, quantity_text

_MOST_LISTED = 40


def match_file(path: Path, as_json: bool = False) -> None:
    gc.set_threshold(1_000_000)  # matching leaves no cycles behind, and looking for some is slow
    outcome = run_stream(path)
    print(json.dumps(_as_json(outcome)) if as_json else _report(outcome))


def _as_json(outcome: Outcome) -> dict[str, object]:
    return {
        "trades": [
            {
                "contract": contract,
                "buy": buy,
                "sell": sell,
                "price": thousandths(price),
                "quantity": thousandths(quantity),
            }
            for contract, buy, sell, price, quantity in outcome.trades
        ],
        "open": [
            {
                "id": order.id,
                "price": thousandths(order.price),
                "quantity": thousandths(order.remaining),
                "active": order.active,
            }
            for order in outcome.open
        ],
        "rejected": list(outcome.rejected),
    }


def _report(outcome: Outcome) -> str:
    parts = [
        f"Commands: {outcome.commands:,}, of which {len(outcome.rejected):,} rejected. "
        f"Trades: {len(outcome.trades):,}. Open orders: {len(outcome.open):,}."
    ]
    if outcome.trades:
        parts += [_contract_table(outcome.trades), _trade_table(outcome.trades)]
    if outcome.open:
        parts.append(_open_table(outcome))
    if outcome.rejected:
        causes = [f"  line {number}: {cause}" for number, cause in outcome.rejected.items()]
        parts.append("\n".join(["Rejected", *causes[:_MOST_LISTED]]) + _more(len(causes)))
    return "\n\n".join(parts)


def _contract_table(trades: list[Fill]) -> str:
    by_contract: dict[str, list[Fill]] = {}
    for trade in trades:
        by_contract.setdefault(trade.contract, []).append(trade)
    rows = [("Contract", "Trades", "MW", "Low", "High", "Average", "Last")]
    for code in sorted(by_contract, key=_in_delivery_order):
        made = by_contract[code]
        prices, volume = [trade.price for trade in made], sum(trade.quantity for trade in made)
        average = divide_rounded(sum(trade.price * trade.quantity for trade in made), volume)
        low, high, mean, last = map(price_text, (min(prices), max(prices), average, prices[-1]))
        rows.append((code, f"{len(made):,}", quantity_text(volume), low, high, mean, last))
    return _table("Contracts, with prices in €/MWh", rows, names=1)


def _in_delivery_order(code: str) -> tuple[int, int]:
    contract = Contract.parse(code)
    return contract.quarters.start, -contract.duration


def _trade_table(trades: list[Fill]) -> str:
    rows = [("Contract", "Buy", "Sell", "€/MWh", "MW")] + [
        (contract, buy, sell, price_text(price), quantity_text(quantity))
        for contract, buy, sell, price, quantity in trades[:_MOST_LISTED]
    ]
    return _table("Trades", rows, names=3) + _more(len(trades))


def _open_table(outcome: Outcome) -> str:
    rows = [("Id", "Zone", "Contract", "Side", "State", "€/MWh", "MW")] + [
        (
            order.id, order.zone, order.contract, str(order.side),
            "active" if order.active else "inactive",
            price_text(order.price), quantity_text(order.remaining),
        )
        for order in outcome.open[:_MOST_LISTED]
    ]  # fmt: skip
    return _table("Open orders", rows, names=5) + _more(len(outcome.open))


def _more(count: int) -> str:
    more = count - _MOST_LISTED
    return f"\n  and {more:,} more, which --json lists" if more > 0 else ""


def _table(title: str, rows: Sequence[Sequence[str]], names: int) -> str:
    """The first columns hold names and align left; the rest hold numbers."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = [title]
    for row in rows:
        line = "".join(
            f"  {cell:{'<' if index < names else '>'}{widths[index]}}"
            for index, cell in enumerate(row)
        )
        lines.append("".join(letter if letter.isprintable() else "?" for letter in line))
    return "\n".join(lines)
