"""What reading a bid sheet gives."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from enum import Enum
from typing import Any, Literal, NamedTuple

from emporion_shared.auction_rules import AuctionRules
from emporion_shared.bid_sheets.setting import Setting
from emporion_shared.language import Text, quoted, text
from emporion_shared.orders import Bid, Side
from emporion_shared.sheets.cells import address

Extra = Mapping[str, str]  # by the names of `Setting.extra`; empty cells are left out
Topic = Literal["mark", "positive", "minutes"]  # the field of `Setting` that takes the answer


class Layout(Enum):
    CURVES = text("rows of curves")
    BLOCKS = text("rows of blocks")
    MATRIX = text("a price matrix")


class SheetBid(NamedTuple):
    bid: Bid
    sheet: str  # "" for CSV and pasted text
    lines: Sequence[int]
    extra: Extra


class NoBid(NamedTuple):
    """A row that names a curve or a block and offers nothing: a 0, or extra cells alone."""

    entity: str
    side: Side
    mtu: int | None  # of a curve
    span: int
    block: str | None
    sheet: str
    line: int
    extra: Extra


@dataclass(frozen=True, slots=True)
class SheetFault:
    sheet: str
    line: int | None
    position: int | None  # of the column, from 0
    heading: str  # as typed
    text: Text
    rule: str | None = None
    asked: Topic | None = None  # an answer will end it

    @property
    def cell(self) -> str:
        return address(self.line, self.position) if self.line and self.position is not None else ""

    @property
    def place(self) -> str:
        """Such as: worksheet “Curves”, row 7, column D (“Price”)."""
        letters = self.cell.rstrip("0123456789")
        parts = [
            self.sheet and text("worksheet {name}", name=quoted(self.sheet)).translated(),
            self.line and text("row {line}", line=self.line).translated(),
            letters and text("column {letters}", letters=letters).translated(),
        ]
        place = ", ".join(part for part in parts if isinstance(part, str) and part)
        return f"{place} ({quoted(self.heading)})" if self.heading else place


@dataclass(frozen=True, slots=True)
class Question:
    topic: Topic
    text: Text
    answers: Sequence[tuple[Any, Text]]

    def answered(self, setting: Setting, answer: Any) -> Setting:
        return replace(setting, **{self.topic: answer})


@dataclass(frozen=True, slots=True)
class Understood:
    """One worksheet of bids."""

    sheet: str
    layout: Layout
    header_line: int
    positions: Mapping[str, int]  # of the columns that were read, by name


@dataclass(slots=True)
class BidReading:
    """Nothing of it may be sent while there are faults. An open question is also a fault."""

    bids: list[SheetBid] = field(default_factory=list)  # those whose rows have no fault
    no_bids: list[NoBid] = field(default_factory=list)
    faults: list[SheetFault] = field(default_factory=list)  # by worksheet, from top to bottom
    questions: list[Question] = field(default_factory=list)
    understood: list[Understood] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)  # worksheets that are no bid sheets
    notes: list[Text] = field(default_factory=list)  # how it was read
    warnings: list[Text] = field(default_factory=list)  # what to look at before sending
    day: date | None = None  # as the sheet names it
    market: str | None = None
    rules: AuctionRules | None = None  # by which it was checked
    minutes: int = 60  # of the bids' MTUs
