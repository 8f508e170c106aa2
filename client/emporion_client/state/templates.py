"""Drafts made from other orders: a suggested bid, or another day's."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from datetime import date, time

from emporion_client.state.block_list import BlockList, form_of, new_key
from emporion_client.state.curve_sheet import CurveSheet, cells_of, in_merit_order
from emporion_client.state.drafts import BlockDraft, Cells, RowKey
from emporion_shared.auction_rules import AuctionRules
from emporion_shared.delivery import CET, mtu_count, mtu_start
from emporion_shared.messages.orders import OrderContent
from emporion_shared.messages.terms import terms_of
from emporion_shared.orders import Block, Segment

Edits = tuple[dict[RowKey, Cells | None], dict[str, BlockDraft | None]]


def edits_from(orders: Iterable[OrderContent], sheet: CurveSheet, blocks: BlockList) -> Edits:
    """Orders of another day keep their clock times. A block replaces the one of the same name."""
    rows: defaultdict[RowKey, list[Segment]] = defaultdict(list)
    forms: dict[str, BlockDraft | None] = {}
    keys = {form.name: key for key, form in blocks.forms.items()}
    targets: dict[date, dict[int, list[int]]] = {}
    for order in orders:
        terms = terms_of(order)
        if order.day not in targets:
            targets[order.day] = same_clock_times(order.day, sheet.rules)
        moved = targets[order.day]
        if isinstance(terms, Block):
            quantities = {new: q for old, q in terms.quantities.items() for new in moved[old]}
            form = form_of(order.entity, replace(terms, quantities=quantities))
            forms |= blocks.edits_for(keys.get(terms.name) or new_key(), form)
        elif terms.priority is None:
            for mtu in moved[terms.mtu]:
                rows[RowKey(order.entity, terms.side, terms.span, mtu)] += terms.segments
    cells = {key: cells_of(in_merit_order(segments, key.side)) for key, segments in rows.items()}
    return sheet.as_edits(cells), forms


def same_clock_times(source: date, rules: AuctionRules) -> dict[int, list[int]]:
    """For each MTU of the source day, the MTUs of the auction that start at the same CET time.

    Both of October's repeated hours take the source's one; the first of them serves as a source.
    """
    if source == rules.day:
        return defaultdict(list, {mtu: [mtu] for mtu in rules.mtus})

    def clock_time(day: date, mtu: int) -> time:
        return mtu_start(day, rules.mtu_minutes, mtu).astimezone(CET).time()

    mtus = reversed(range(1, mtu_count(source, rules.mtu_minutes) + 1))
    source_mtus = {clock_time(source, mtu): mtu for mtu in mtus}
    moved: defaultdict[int, list[int]] = defaultdict(list)
    for mtu in rules.mtus:
        if origin := source_mtus.get(clock_time(rules.day, mtu)):
            moved[origin].append(mtu)
    return moved
