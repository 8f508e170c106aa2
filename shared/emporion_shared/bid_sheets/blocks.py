"""Rows of blocks. Rows of one name are one block, and make its profile."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from emporion_shared import units
from emporion_shared.auction_rules import AuctionRules
from emporion_shared.bid_sheets import columns as known
from emporion_shared.bid_sheets.bidders import entities_of, sides_of
from emporion_shared.bid_sheets.columns import BLOCK, GROUP, MIN_RATIO, PARENT, PRICE, QUANTITY
from emporion_shared.bid_sheets.periods import Period
from emporion_shared.bid_sheets.results import NoBid, SheetBid
from emporion_shared.bid_sheets.worksheet import Worksheet
from emporion_shared.language import Localised, quoted, text
from emporion_shared.order_checks import faults_of
from emporion_shared.orders import Bid, Block, Side
from emporion_shared.refusals import Refusal
from emporion_shared.sheets.cells import shown


class BlockRows:
    def __init__(
        self,
        sheet: Worksheet,
        periods: Sequence[Period | None],
        period_column: str,
        rules: AuctionRules,
    ) -> None:
        self._sheet, self._rules = sheet, rules
        self._periods, self._period_column = periods, period_column
        self._quantities = sheet.thousandths(QUANTITY.name)
        self._typed = {column.name: sheet.cells(column.name) for column in (QUANTITY, PRICE)}
        # What holds for a whole block, by column.
        self._shared: dict[str, Sequence[Any]] = {
            known.ENTITY.name: entities_of(sheet),
            known.SIDE.name: sides_of(sheet),
            PRICE.name: sheet.thousandths(PRICE.name, of_price=True),
            MIN_RATIO.name: _ratios(sheet),
            PARENT.name: [cell or None for cell in sheet.cells(PARENT.name)],
            GROUP.name: [cell or None for cell in sheet.cells(GROUP.name)],
        }

    def read(self) -> set[str]:
        """Gives every name, those of blocks with faults too."""
        sheet = self._sheet
        sheet.converted(known.PRICE_TO.name, _no_end_price)
        named: dict[str, list[int]] = {}
        for row, name in enumerate(sheet.converted(BLOCK.name, str, required=True)):
            if name:
                named.setdefault(name, []).append(row)
        by_row = list(zip(*self._shared.values(), strict=True))
        for name, rows in named.items():
            self._read_block(name, rows, by_row[rows[0]] if len(rows) == 1 else self._agreed(rows))
        return set(named)

    def _agreed(self, rows: list[int]) -> list[Any]:
        return [self._sheet.agreed(rows, name, values) for name, values in self._shared.items()]

    def _read_block(self, name: str, rows: list[int], shared: Sequence[Any]) -> None:
        sheet = self._sheet
        entity, side, price, ratio, parent, group = shared
        extra = sheet.extra(rows)
        typed = self._typed[QUANTITY.name]
        offers_nothing = not self._quantities[rows[0]] and all(
            self._quantities[row] == 0 or (extra and typed[row] == "") for row in rows
        )
        if offers_nothing:
            if entity and side:
                line = sheet.lines[rows[0]]
                sheet.reading.no_bids.append(
                    NoBid(entity, side, None, 1, name, sheet.name, line, extra)
                )
            return
        if price is None and all(self._typed[PRICE.name][row] == "" for row in rows):
            sheet.fault(rows[0], PRICE.name, text("The block needs a price"), "4.1.3.3(1)(g)")
        quantities, whole = self._profile(rows)
        block = Block(
            side or Side.SELL,
            name,
            self._rules.max_price if price is None else price,
            quantities,
            units.WHOLE_RATIO if ratio is None else ratio,
            parent,
            group,
        )
        for fault in faults_of(block, self._rules):
            if fault.code != "no_quantities":  # its rows have said why
                self._blame(fault, rows)
        if entity and side and whole and price is not None:
            lines = [sheet.lines[row] for row in rows]
            sheet.reading.bids.append(SheetBid(Bid(entity, block), sheet.name, lines, extra))

    def _profile(self, rows: list[int]) -> tuple[dict[int, int], bool]:
        """The quantities by MTU, and whether every row could be read."""
        sheet, whole = self._sheet, True
        quantities: dict[int, int] = {}
        for row in rows:
            period, quantity = self._periods[row], self._quantities[row]
            if period is None or quantity is None:
                for name in (self._period_column, QUANTITY.name):
                    if sheet.cells(name)[row] == "":
                        sheet.fault(row, name, sheet.empty_words(name))
                whole = False
                continue
            mtus = range(period.first, period.first + period.length)
            if quantities and (twice := quantities.keys() & mtus):
                words = text("The block has MTU {mtu} in an earlier row too", mtu=min(twice))
                sheet.fault(row, self._period_column, words)
            quantities.update(dict.fromkeys(mtus, quantity))
        if len(rows) > 1:
            quantities = {mtu: quantity for mtu, quantity in sorted(quantities.items()) if quantity}
        return quantities, whole

    def _blame(self, fault: Refusal, rows: list[int]) -> None:
        name, _, mtu = (fault.field or "").partition(".")
        if mtu:
            rows = [
                row
                for row in rows
                if (period := self._periods[row]) and 0 <= int(mtu) - period.first < period.length
            ]
            name = QUANTITY.name if fault.code == "bad_quantity" else self._period_column
        elif name == "quantities":
            name = BLOCK.name
        else:
            cells = self._sheet.cells(name)
            rows = [row for row in rows if cells[row]] or rows
        self._sheet.fault(rows[0], name, fault.text, fault.rule)


def _no_end_price(_: str) -> None:
    raise Refusal(
        "block_with_two_prices", text("A block has one price; curves go on a sheet of their own")
    )


def _ratios(sheet: Worksheet) -> list[int | None]:
    """0.5 and 50% are the same, and so is 50 under a heading with %."""
    if not sheet.has(MIN_RATIO):
        return [None] * len(sheet.lines)
    ratios: list[int | None] = []
    in_percent = "%" in sheet.heading(MIN_RATIO.name)
    known_ratios: dict[tuple[str, bool], int] = {}
    for row, cell in enumerate(sheet.cells(MIN_RATIO.name)):
        if not cell:
            ratios.append(None)
            continue
        key = cell, "%" in shown(sheet.typed(row, MIN_RATIO.name))
        try:
            if key not in known_ratios:
                known_ratios[key] = _ratio(Decimal(cell), key[1], in_percent)
        except Refusal as refusal:
            sheet.fault(row, MIN_RATIO.name, refusal.text)
        ratios.append(known_ratios.get(key))
    return ratios


def _ratio(number: Decimal, signed: bool, in_percent: bool) -> int:
    if in_percent and not signed and 0 < number <= 1:
        words = text(
            "{typed} could be {typed_percent}% or {percent}%; type it with its % sign",
            typed=quoted(number), typed_percent=number, percent=Localised(f"{number.scaleb(2):f}"),
        )  # fmt: skip
        raise Refusal("ambiguous_ratio", words)
    return units.to_ratio(number.scaleb(-2) if signed or in_percent else number)
