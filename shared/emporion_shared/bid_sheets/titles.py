"""What a worksheet says in its titles, or in its name: its day, market, entity and side."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise

from emporion_shared.bid_sheets import columns as known
from emporion_shared.bid_sheets.columns import BidHeadings
from emporion_shared.clauses import DAY_AHEAD
from emporion_shared.sheets.cells import Sheet, shown
from emporion_shared.sheets.columns import Column
from emporion_shared.sheets.words import folded

INTRADAY = "intra-day"  # some auction that is not the day-ahead one

_LONGEST = 300
_LABELLED = known.DAY, known.MARKET, known.ENTITY, known.SIDE
_DAY = re.compile(
    r"(?<![\d./])(?:20\d\d[-/.]\d\d?[-/.]\d\d?|20\d\d[01]\d[0-3]\d"
    r"|\d\d?([-/.])\d\d?\1(?:20)?\d\d"
    r"|\d\d?(?:st|nd|rd|th)?[ -][^\W\d]{3,12}\.?,?[ -]20\d\d"
    r"|[^\W\d]{3,9}\.? \d\d?(?:st|nd|rd|th)?,? 20\d\d)(?!\d)"
)
# When the sheet was made, sent or traded is not when it delivers.
_OTHER_DAY = re.compile(
    r"creat|print|export|generat|saved|updat|modif|revis|version|prepar|submi|sent\b|as of|report"
    r"|trad(e|ing) da|auction da|εκτυπ|δημιουργ|εξαγωγ|ενημερ|υποβολ|αποστολ|συνταξ|συναλλαγ|εκδοσ"
)
_DELIVERY = re.compile(r"deliver|\bfor\b|παραδοσ|εκπληρωσ|\bγια\b")
_NUMBERED_AUCTION = re.compile(r"(?<![a-z])(lida|crida|ida) ?([123])(?!\d)")
_DAY_AHEAD = re.compile(r"day ?ahead|επομενησ ημερασ|προημερησι|\bαεη\b")
_INTRADAY = re.compile(r"intra ?day|ενδοημερησι")


@dataclass(frozen=True, slots=True)
class Said:
    words: str
    line: int | None  # None in the worksheet's name
    position: int | None


class Titles:
    def __init__(self, sheet: Sheet, header_line: int, among_rows: Iterable[int]) -> None:
        self._labelled: dict[str, list[Said]] = {}
        self.free = [Said(sheet.name, None, None)] if sheet.name else []  # cells with no label
        self._before: dict[Said, str] = {}  # the cell to the left of each of those
        self._headings = BidHeadings()
        self.cells: list[Said] = []
        self._header_line = header_line
        for line in (*range(1, header_line), *among_rows):
            row = enumerate(sheet.rows[line - 1])
            cells = [Said(words[:_LONGEST], line, at) for at, cell in row if (words := shown(cell))]
            self.cells += cells
            self._sort(cells)

    def labelled(self, column: Column) -> list[Said]:
        """Such as "Entity: UNIT-1", in one cell or in two."""
        return self._labelled.get(column.name, [])

    def is_among_rows(self, said: Said) -> bool:
        return (said.line or 0) > self._header_line

    def counting(self, labelled: list[Said], loose: Iterable[Said]) -> list[Said]:
        """A label above the header overrules the loose words there, but not those further down."""
        overruled = not all(map(self.is_among_rows, labelled))
        found = [*labelled, *(each for each in loose if not overruled or self.is_among_rows(each))]
        return sorted(found, key=self.is_among_rows)

    def loose_days(self) -> Iterator[Said]:
        for cell in self.free:
            start = 0
            for found in _DAY.finditer(cell.words):
                lead = folded(cell.words[start : found.start()]) or self._before.get(cell, "")
                start = found.end()
                if _DELIVERY.search(lead) or not _OTHER_DAY.search(lead):
                    yield Said(found[0], cell.line, cell.position)

    def _sort(self, cells: list[Said]) -> None:
        taken = False
        for cell, following in pairwise([*cells, None]):
            if taken or cell is None:
                taken = False
                continue
            label, _, value = cell.words.partition(":")
            column = self._headings.column_of(label.strip())
            said = Said(value.strip(), cell.line, cell.position) if value.strip() else following
            if column and column in _LABELLED and said and not said.words.endswith(":"):
                self._labelled.setdefault(column.name, []).append(said)
                taken = said is following
            else:
                self.free.append(cell)
                if following:
                    self._before[following] = folded(cell.words)


def day_within(words: str) -> str:
    return found[0] if (found := _DAY.search(words)) else words


def markets_in(words: str, labelled: bool = False) -> list[str]:
    plain = folded(re.sub(r"[()\[\]]", " ", words))
    markets = [f"{kind}{number}".upper() for kind, number in _NUMBERED_AUCTION.findall(plain)]
    if not markets and _INTRADAY.search(plain):
        markets.append(INTRADAY)
    # In a sentence, a dam in small letters holds water.
    abbreviated = re.search(r"(?<![A-Za-z])DAM(?![A-Za-z])", words.upper() if labelled else words)
    if abbreviated or _DAY_AHEAD.search(plain):
        markets.append(DAY_AHEAD)
    return markets
