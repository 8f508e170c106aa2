"""What `emporion simulate` writes. The CSV files are for programs, and have no byte order mark."""

import json
from collections.abc import Iterator
from pathlib import Path

from emporion_exchange.auction.book_file import book_to_json
from emporion_exchange.auction.result_file import result_to_json
from emporion_exchange.core.auctions import book_of, orders_in
from emporion_exchange.core.day import Day
from emporion_exchange.documents.prices import price_document
from emporion_exchange.documents.remit import remit_report
from emporion_exchange.publications.files import write_day
from emporion_exchange.simulation.playing import Played
from emporion_exchange.simulation.story import Json
from emporion_exchange.views.orders import trade_view
from emporion_shared.clauses import DAY_AHEAD
from emporion_shared.delivery import CET
from emporion_shared.settlement import Kind
from emporion_shared.sheets.writing import Value, table_text
from emporion_shared.units import from_money


def write_files(played: Played, summary: Json, folder: Path) -> None:
    state, day, home = played.state, played.day, played.day.profile.home
    auctions, publications = folder / "auctions", folder / "publications"
    for each in (auctions, publications):
        each.mkdir(exist_ok=True)
    for market, auction in day.auctions.items():
        if auction.result:
            book = book_of(day, auction, orders_in(auction))
            _write(auctions / f"{market}.book.json", json.dumps(book_to_json(book)))
            _write(auctions / f"{market}.result.json", json.dumps(result_to_json(auction.result)))
    _write(folder / "trades.csv", table_text(_trades(day), ","))
    _write(folder / "ledger.csv", table_text(_postings(day), ","))
    write_day(state, day, publications)
    if day.auctions[DAY_AHEAD].result:
        prices = price_document(day, DAY_AHEAD, home)
        (publications / f"{DAY_AHEAD}-prices-{home}.xml").write_bytes(prices)
    if reporter := _in_most_markets(day):
        (folder / "remit.xml").write_bytes(remit_report(state, day, reporter))
    _write(folder / "summary.json", json.dumps(summary, indent=2) + "\n")


def _write(path: Path, content: str) -> None:
    path.write_text(content, encoding="utf-8", newline="")


def _trades(day: Day) -> Iterator[list[Value]]:
    yield [
        "market", "participant", "entity", "zone", "side", "start", "minutes", "quantity", "price",
        "amount", "trade", "order",
    ]  # fmt: skip
    made = (each for holdings in day.holdings.values() for each in holdings.trades)
    for trade, time in sorted(made, key=lambda each: (len(each[0].id), each[0].id)):
        seen = trade_view(day, trade, time)
        yield [
            seen.market, trade.participant, seen.entity, seen.zone, seen.side.value,
            seen.start.astimezone(CET).isoformat(), seen.minutes, seen.quantity, seen.price,
            seen.amount, seen.id, seen.order_id,
        ]  # fmt: skip


def _postings(day: Day) -> Iterator[list[Value]]:
    """As of the final statements. Only a participant's side of its energy has that kind."""
    yield ["account", "participant", "kind", "amount", "market", "entry", "memo"]
    for number, each in enumerate(day.ledger.transfers, 1):
        rest: list[Value] = [each.market, number, str(each.memo or "")]
        mirrored = "settlement" if each.kind is Kind.ENERGY else each.kind.value
        own = each.account.participant
        yield [str(each.account), own, each.kind.value, from_money(each.amount), *rest]
        yield [str(each.contra), None, mirrored, from_money(-each.amount), *rest]


def _in_most_markets(day: Day) -> str | None:
    """Of the home zone's participants."""
    traded = [
        each.account.holder[1]
        for each in day.ledger.transfers
        if each.kind is Kind.ENERGY and each.zone == day.profile.home
    ]
    return max(sorted(set(traded)), key=traded.count, default=None)
