"""The blank request workbook, which a trader keeps for the day when their systems fail."""

from collections.abc import Sequence
from dataclasses import replace

from emporion_shared.auction_rules import AuctionRules
from emporion_shared.bid_sheets import columns as bids
from emporion_shared.bid_sheets.setting import KnownEntity
from emporion_shared.bid_sheets.writing import Rows, block_template, curve_template
from emporion_shared.clauses import CONTINUOUS
from emporion_shared.language import text, tr
from emporion_shared.request_book import CANCELLATIONS, HEADER, HELP_SHEET, OFFERS
from emporion_shared.sheets.columns import Column
from emporion_shared.sheets.writing import DropDown
from emporion_shared.tables.inputs import BILATERAL_TRADES, NOMINATIONS
from emporion_shared.tables.periods import ORDINARY_DAY

_HELP = (
    text("On Request, write the delivery day and choose the auction of your curves and blocks."),
    text("Fill in the sheets that you need, and leave the others empty."),
    text(
        "A curve replaces your curves for its entity, side and MTU; a quantity of 0 cancels them."
    ),
    text("For a day when the clocks change, or MTUs of another length, empty the Hours column."),
    text("A block replaces your block of that name. On Cancel, an empty cell matches all orders."),
    text("Staff must have it 15 minutes before the gate, or an hour before it for nominations."),
    text("On Continuous, each row is one order:"),
    text("Action: Add, or Amend to change your order of that entity, side and contract."),
    text(
        "Contract: H10 is the tenth hour in CET, HH19 a half-hour, Q37 a quarter, H09-H12 a block."
    ),
    text("Execution: empty for a limit order; IOC, FOK, or AON for a block."),
    text("Peak: what an iceberg shows at a time. Peak delta: how its price moves with each slice."),
)


def template(
    trader: str, entities: Sequence[KnownEntity], rules: AuctionRules, auctions: Sequence[str]
) -> dict[str, Rows]:
    """It names no day, and has the MTUs of an ordinary one."""
    rules = replace(rules, day=ORDINARY_DAY)
    known = {
        bids.ENTITY.name: [each.id for each in entities],
        bids.MARKET.name: [*auctions, CONTINUOUS],
    }

    def heading(column: Column) -> DropDown:
        words = column.title.translated() + (f" ({column.unit})" if column.unit else "")
        choices = (each.translated() for each in column.choices.values())
        return DropDown.of(words, known.get(column.name, choices))

    def headed(columns: Sequence[Column]) -> Rows:
        return [list(map(heading, columns))]

    def of_bids(rows: Rows) -> Rows:
        _day, _market, headings, *body = rows  # Request says those two
        return [[heading(bids.ENTITY), heading(bids.SIDE), *headings[2:]], *body]

    return {
        tr("Request"): [*headed(HEADER), [trader, None, rules.market]],
        tr("Curves"): of_bids(curve_template(entities, rules)),
        tr("Blocks"): of_bids(block_template(entities, rules)),
        tr("Continuous"): headed(OFFERS),
        tr("Cancel"): headed(CANCELLATIONS),
        tr("Nominations"): headed(NOMINATIONS.columns[1:]),
        tr("Bilateral"): headed(BILATERAL_TRADES.columns[1:]),
        HELP_SHEET.translated(): [[each.translated()] for each in _HELP],
    }
