"""Curves as rows of cells: the book's, with the draft laid over them, read by the shared checks."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache

from emporion_client.state.changes import Change
from emporion_client.state.drafts import Cells, Draft, RowKey
from emporion_shared import units
from emporion_shared.auction_rules import AuctionRules
from emporion_shared.language import text
from emporion_shared.messages.orders import Order
from emporion_shared.messages.terms import terms_of
from emporion_shared.order_checks import faults_of
from emporion_shared.orders import Bid, Curve, Segment, Side
from emporion_shared.refusals import Refusal
from emporion_shared.sheets.numbers import plain, read_cell, tidy

PARTS = ("quantity", "price", "price_to")
QUANTITY, PRICE, PRICE_TO = range(3)


@dataclass(frozen=True, slots=True)
class Reading:
    """A row's curve, or its faults by column. An empty row has neither."""

    curve: Curve | None
    faults: dict[int, Refusal]


def cells_of(segments: Iterable[Segment]) -> Cells:
    cells: list[str] = []
    for quantity, first, last in segments:
        end = "" if first == last else plain(units.from_order_price(last), 2)
        cells += [
            plain(units.from_quantity(quantity)),
            plain(units.from_order_price(first), 2),
            end,
        ]
    return trimmed(cells)


def in_merit_order(segments: Iterable[Segment], side: Side) -> list[Segment]:
    return sorted(segments, key=lambda s: (side.sign * s.first, side.sign * s.last))


def trimmed(cells: Iterable[str]) -> Cells:
    kept = list(cells)
    while kept and not kept[-1]:
        kept.pop()
    return tuple(kept)


def with_cells(cells: Cells, typed: Mapping[int, str], mark: str | None = None) -> Cells:
    changed = list(cells) + [""] * (max(typed, default=0) + 1 - len(cells))
    for column, content in typed.items():
        changed[column] = tidy(content, 0 if column % 3 == QUANTITY else 2, mark)
    return trimmed(changed)


@lru_cache(maxsize=4096)
def read_row(key: RowKey, cells: Cells, rules: AuctionRules) -> Reading:
    faults: dict[int, Refusal] = {}
    segments: dict[int, Segment] = {}  # by first column; an empty segment is passed over
    for start in range(0, len(cells), 3):
        typed = (*cells[start : start + 3], "", "")[:3]
        if any(typed) and (segment := _read_segment(typed, start, faults)):
            segments[start] = segment
    if not segments:
        return Reading(None, faults)
    curve = Curve(key.side, key.mtu, tuple(segments.values()), key.span)
    for fault in faults_of(curve, rules):
        faults.setdefault(column_of(fault.field, list(segments)), fault)
    return Reading(None if faults else curve, faults)


def column_of(field: str | None, segment_starts: list[int]) -> int:
    match (field or "").split("."):
        case ["segments", index, part] if part in PARTS and int(index) < len(segment_starts):
            return segment_starts[int(index)] + PARTS.index(part)
    return 0


def _read_segment(typed: Cells, start: int, faults: dict[int, Refusal]) -> Segment | None:
    numbers = []
    for offset, content in enumerate(typed):
        try:
            if content:
                convert = units.to_quantity if offset == QUANTITY else units.to_order_price
                numbers.append(convert(read_cell(content)))
            elif offset != PRICE_TO:
                words = text("A segment needs both a quantity and a price")
                raise Refusal("incomplete_segment", words, "4.1.3.3(1)(g)")
        except Refusal as fault:
            faults[start + offset] = fault
    if any(column in faults for column in range(start, start + 3)):
        return None
    return Segment(numbers[0], numbers[1], numbers[-1])


class CurveSheet:
    """All of a trader's curves in one auction, as of one moment."""

    def __init__(self, rules: AuctionRules, book: Iterable[Order], draft: Draft) -> None:
        self.rules = rules
        self._draft = draft
        self._sent: defaultdict[RowKey, list[tuple[Order, Curve]]] = defaultdict(list)
        for order in book:
            if isinstance(curve := terms_of(order), Curve) and curve.priority is None:
                key = RowKey(order.entity, curve.side, curve.span, curve.mtu)
                self._sent[key].append((order, curve))

    def orders(self, key: RowKey) -> tuple[Order, ...]:
        return tuple(order for order, _ in self._sent.get(key, ()))

    def sent_segments(self, key: RowKey) -> list[Segment]:
        """Several curves for one entity and MTU add up, and are shown as one."""
        segments = [segment for _, curve in self._sent.get(key, ()) for segment in curve.segments]
        return in_merit_order(segments, key.side)

    def sent_cells(self, key: RowKey) -> Cells:
        return cells_of(self.sent_segments(key))

    def cells(self, key: RowKey) -> Cells:
        return self._draft.rows[key] if key in self._draft.rows else self.sent_cells(key)

    def edited(self, key: RowKey) -> bool:
        return key in self._draft.rows and self._draft.rows[key] != self.sent_cells(key)

    def reading(self, key: RowKey) -> Reading:
        if self.edited(key):
            return read_row(key, self._draft.rows[key], self.rules)
        segments = tuple(self.sent_segments(key))
        return Reading(Curve(key.side, key.mtu, segments, key.span) if segments else None, {})

    def as_edits(self, rows: Mapping[RowKey, Cells]) -> dict[RowKey, Cells | None]:
        """A row that is typed back to what was sent is no longer an edit."""
        return {key: None if new == self.sent_cells(key) else new for key, new in rows.items()}

    def edited_rows(self) -> list[RowKey]:
        return sorted(key for key in self._draft.rows if self.edited(key))

    def faulty_rows(self) -> list[RowKey]:
        return [key for key in self.edited_rows() if self.reading(key).faults]

    def changes(self) -> list[Change]:
        readings = {key: self.reading(key) for key in self.edited_rows()}
        return [
            Change(key, self.orders(key), Bid(key.entity, reading.curve) if reading.curve else None)
            for key, reading in readings.items()
            if not reading.faults
        ]
