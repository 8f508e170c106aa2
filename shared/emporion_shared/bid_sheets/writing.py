"""Bid sheets to fill in, and bids as sheets that read back the same."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import groupby

from emporion_shared import units
from emporion_shared.auction_rules import AuctionRules
from emporion_shared.bid_sheets.columns import SIDE
from emporion_shared.bid_sheets.setting import KnownEntity
from emporion_shared.delivery import period_label
from emporion_shared.language import Text, text, tr
from emporion_shared.locales import local_day
from emporion_shared.orders import Bid, Block, Curve, Side
from emporion_shared.sheets.numbers import plain
from emporion_shared.sheets.writing import TitleRow, Value

Rows = list[Sequence[Value]]

CURVES, BLOCKS = text("Curves"), text("Blocks")
_CURVE_HEADINGS = (
    text("Entity"), text("Side"), text("MTU"), text("Hours (CET)"), text("Quantity (MW)"),
    text("Price (€/MWh)"), text("Price to (€/MWh)"),
)  # fmt: skip
_BLOCK_HEADINGS = (
    text("Entity"), text("Side"), text("Block"), text("From MTU"), text("To MTU"), text("Minutes"),
    text("Quantity (MW)"), text("Price (€/MWh)"), text("Min ratio"), text("Parent"),
    text("Exclusive group"),
)  # fmt: skip


def curve_rows(bids: Iterable[Bid], rules: AuctionRules) -> Rows:
    """A row for each segment. An hourly curve among quarter-hours has its hour's number."""
    rows = _head(rules, _CURVE_HEADINGS)
    for bid in bids:
        if isinstance(curve := bid.terms, Curve):
            start = _curve_start(bid.entity, curve.side, curve.mtu, curve.span, rules)
            for quantity, first, last in curve.segments:
                end = None if last == first else units.from_order_price(last)
                rows.append([*start, _megawatts(quantity), units.from_order_price(first), end])
    return rows


def block_rows(bids: Iterable[Bid], rules: AuctionRules) -> Rows:
    """A row for each run of MTUs with one quantity."""
    rows = _head(rules, _BLOCK_HEADINGS)
    for bid in bids:
        if isinstance(block := bid.terms, Block):
            price, ratio = units.from_order_price(block.price), units.from_ratio(block.min_ratio)
            rows += [
                [
                    bid.entity, _side(block.side), block.name, first, last, rules.mtu_minutes,
                    _megawatts(quantity), price, ratio, block.parent, block.exclusive_group,
                ]
                for first, last, quantity in _runs(block)
            ]  # fmt: skip
    return rows


def bid_sheets(bids: Sequence[Bid], rules: AuctionRules) -> dict[str, Rows]:
    """For `write_sheets`: a worksheet for each kind of bid that there is."""
    kinds = {type(bid.terms) for bid in bids} or {Curve}
    makers = (CURVES, Curve, curve_rows), (BLOCKS, Block, block_rows)
    return {name.translated(): make(bids, rules) for name, kind, make in makers if kind in kinds}


def curve_template(entities: Iterable[KnownEntity], rules: AuctionRules, span: int = 1) -> Rows:
    rows = _head(rules, _CURVE_HEADINGS)
    for entity, side in _usual(entities):
        rows += [_curve_start(entity, side, mtu, span, rules) for mtu in rules.mtus[::span]]
    return rows


def block_template(entities: Iterable[KnownEntity], rules: AuctionRules) -> Rows:
    rows = _head(rules, _BLOCK_HEADINGS)
    for entity, side in _usual(entities):
        rows.append([entity, _side(side), None, rules.mtus[0], rules.mtus[-1], rules.mtu_minutes])
    return rows


def _head(rules: AuctionRules, headings: Sequence[Text]) -> Rows:
    day, market = (tr("Delivery day"), local_day(rules.day)), (tr("Market"), rules.market)
    return [TitleRow(day), TitleRow(market), [each.translated() for each in headings]]


def _usual(entities: Iterable[KnownEntity]) -> Iterator[tuple[str, Side]]:
    for entity in entities:
        yield from ((entity.id, side) for side in entity.usual_sides if side in entity.sides)


def _curve_start(entity: str, side: Side, mtu: int, span: int, rules: AuctionRules) -> list[Value]:
    hours = period_label(rules.day, rules.mtu_minutes, mtu, mtu + span - 1)
    return [entity, _side(side), (mtu - 1) // span + 1, hours]


def _runs(block: Block) -> Iterator[tuple[int, int, int]]:
    in_order = enumerate(sorted(block.quantities.items()))
    for (_, quantity), run in groupby(in_order, lambda each: (each[1][0] - each[0], each[1][1])):
        mtus = [mtu for _, (mtu, _) in run]
        yield mtus[0], mtus[-1], quantity


def _side(side: Side) -> str:
    return SIDE.choices[side].translated()


def _megawatts(quantity: int) -> Decimal:
    return Decimal(plain(units.from_quantity(quantity)))
