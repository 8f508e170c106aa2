"""A statement's line opens down to its trades, or to its working."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import partial
from typing import TypeVar

from emporion_client.qt import wording
from emporion_client.qt.screens.screen import Fetched, Screen
from emporion_client.qt.screens.trades import trade_hours
from emporion_client.qt.settlement.outline import Node, total_of
from emporion_shared.language import tr
from emporion_shared.messages.orders import Trade
from emporion_shared.messages.settlement import StatementLine, StatementTrades
from emporion_shared.orders import Side
from emporion_shared.settlement import INTRADAY, KINDS, Kind

T = TypeVar("T")
K = TypeVar("K")


def grouped(items: Iterable[T], key: Callable[[T], K]) -> dict[K, list[T]]:
    groups: defaultdict[K, list[T]] = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return groups


def line_title(line: StatementLine) -> str:
    kind = wording.named(KINDS, line.kind)
    by_market = line.kind in (Kind.ENERGY, Kind.TRADING_FEE, Kind.CONGESTION_RENT, Kind.ROUNDING)
    if by_market and line.market != INTRADAY:
        return f"{kind} · {wording.short_market(line.market)}"
    return kind


def energy_of(trade: Trade, side: Side) -> Decimal | None:
    return trade.quantity * trade.minutes / 60 if trade.side is side else None


class Breakdown:
    """Fetches a participant's trades when one of its lines is first opened."""

    def __init__(self, screen: Screen) -> None:
        self._screen, self._desk = screen, screen.desk
        self._trades: dict[str, Fetched[StatementTrades]] = {}
        self.version: object = None

    def nodes(
        self, day: date, lines: Iterable[tuple[StatementLine, str | None]], mirrored: bool = False
    ) -> list[Node]:
        """Each line comes with its participant. A house's account mirrors the trades' amounts."""
        made = []
        for index, (line, participant) in enumerate(lines):
            parts: Callable[[], Iterable[Node]] | None = None
            if line.zone and participant:
                parts = partial(self._entities, day, participant, line, -1 if mirrored else 1)
            elif line.working:
                parts = partial(_working, line)
            key = f"{line.kind} {line.market} {line.zone} {participant} {line.memo and index}"
            made.append(
                Node(
                    key, line_title(line), line.amount, line.sold, line.bought,
                    details=line.memo.translated() if line.memo else "", parts=parts,
                    participant=participant, line=line if participant else None,
                )
            )  # fmt: skip
        return made

    def _entities(
        self, day: date, participant: str, line: StatementLine, sign: int
    ) -> Iterator[Node]:
        fetched = self._trades.setdefault(participant, Fetched(self._screen))
        fetch = partial(self._desk.client.statement_trades, day, participant)
        if (found := fetched.get(day, fetch, self.version)) is None:
            yield Node("waiting", fetched.status)
            return
        own = (
            trade
            for trade in found.trades
            if (trade.market, trade.zone) == (line.market, line.zone)
            if (trade.clearing_member or participant) == line.clearing_member
        )
        entities = grouped(sorted(own, key=lambda trade: trade.start), lambda trade: trade.entity)
        for entity, trades in entities.items():
            parts = [self._trade(trade, sign) for trade in trades]
            if line.kind != Kind.ENERGY:  # a fee is reckoned on the sum of their energy
                parts = [replace(each, amount=None, price=None) for each in parts]
            yield total_of(entity, found.entity_names[entity], parts, len(entities) == 1)

    def _trade(self, trade: Trade, sign: int) -> Node:
        details = tr("Trade {id}, order {order}", id=trade.id, order=trade.order_id)
        return Node(
            trade.id, trade_hours(trade, self._desk.zone), sign * trade.amount,
            energy_of(trade, Side.SELL), energy_of(trade, Side.BUY), trade.price,
            tr("Cancels the trade {id}", id=trade.cancels) if trade.cancels else details,
        )  # fmt: skip


def _working(line: StatementLine) -> list[Node]:
    return [Node(str(n), "", details=each.translated()) for n, each in enumerate(line.working)]
