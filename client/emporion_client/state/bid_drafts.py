"""From a bid sheet to drafts, and from what the editors show to a sheet."""

from collections.abc import Iterable
from itertools import product

from emporion_client.state.block_list import BlockList, form_of, new_key
from emporion_client.state.curve_sheet import CurveSheet, cells_of
from emporion_client.state.drafts import BlockDraft, Cells, RowKey
from emporion_client.state.templates import Edits
from emporion_shared.bid_sheets.results import BidReading
from emporion_shared.bid_sheets.setting import KnownEntity
from emporion_shared.messages.market import Entity
from emporion_shared.orders import Bid, Curve, Side
from emporion_shared.participation import usual_sides


def known_entities(entities: Iterable[Entity]) -> list[KnownEntity]:
    return [
        KnownEntity(
            entity.id,
            entity.name,
            entity.eic,
            tuple(side for side in Side if side in entity.sides),
            usual_sides(entity.kind),
        )
        for entity in entities
    ]


def edits_of(reading: BidReading, sheet: CurveSheet, blocks: BlockList) -> Edits:
    """A curve replaces its MTU's, and a block the one of its name. A quantity of 0 removes it."""
    rows: dict[RowKey, Cells] = {}
    forms: dict[str, BlockDraft | None] = {}
    keys = {form.name: key for key, form in blocks.forms.items()}
    for none in reading.no_bids:
        if none.mtu is not None:
            rows[RowKey(none.entity, none.side, none.span, none.mtu)] = ()
        elif none.block in keys:
            forms |= blocks.edits_removing(keys[none.block])
    for each in reading.bids:
        entity, terms = each.bid.entity, each.bid.terms
        if isinstance(terms, Curve):
            rows[RowKey(entity, terms.side, terms.span, terms.mtu)] = cells_of(terms.segments)
        else:
            forms |= blocks.edits_for(keys.get(terms.name) or new_key(), form_of(entity, terms))
    return sheet.as_edits(rows), forms


def displaced(edits: Edits, sheet: CurveSheet, blocks: BlockList) -> tuple[int, int]:
    """How many of the present curves and blocks the edits would replace, and how many remove."""
    rows, forms = edits
    removals = []
    for key, cells in rows.items():
        cells = sheet.sent_cells(key) if cells is None else cells
        if sheet.cells(key) not in ((), cells):
            removals.append(not cells)
    for name, form in forms.items():
        if name in blocks.blocks and form is None and blocks.edited(name):
            removals.append(name not in blocks.orders)
        elif name in blocks.blocks and form not in (None, blocks.forms[name]):
            removals.append(bool(form and form.removed))
    return removals.count(False), removals.count(True)


def overlapped(edits: Edits, sheet: CurveSheet) -> int:
    """How many curves of the other length stay in the same hours, and so add to the new ones."""
    rows, per_hour = edits[0], 60 // sheet.rules.mtu_minutes
    others: set[RowKey] = set()
    for key in (key for key, cells in rows.items() if cells != () and per_hour > 1):
        if key.span == 1:
            others.add(key._replace(span=per_hour, mtu=key.mtu - (key.mtu - 1) % per_hour))
        else:
            others.update(key._replace(span=1, mtu=key.mtu + n) for n in range(key.span))
    return sum(bool(sheet.cells(key)) for key in others - rows.keys())


def curves_shown(sheet: CurveSheet, entities: Iterable[str], spans: Iterable[int]) -> list[Bid]:
    """The book's, with the draft laid over them."""
    keys = (
        RowKey(entity, side, span, mtu)
        for entity, side, span in product(entities, Side, spans)
        for mtu in sheet.rules.mtus[::span]
    )
    readings = ((key, sheet.reading(key)) for key in keys)
    return [Bid(key.entity, reading.curve) for key, reading in readings if reading.curve]


def blocks_shown(blocks: BlockList) -> list[Bid]:
    return [Bid(blocks.forms[key].entity, block) for key, block in blocks.blocks.items()]
