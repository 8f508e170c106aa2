"""The day and the market that the worksheets name, which must be the caller's and each other's."""

from collections.abc import Iterable, Sequence
from datetime import date

from emporion_shared.bid_sheets.columns import DAY, MARKET
from emporion_shared.bid_sheets.titles import INTRADAY, Said, day_within, markets_in
from emporion_shared.bid_sheets.worksheet import Worksheet
from emporion_shared.clauses import DAY_AHEAD
from emporion_shared.delivery import check_day
from emporion_shared.language import Text, quoted, text
from emporion_shared.refusals import Refusal
from emporion_shared.sheets.cells import WrongCell
from emporion_shared.sheets.day_cells import DayReader
from emporion_shared.sheets.plain_forms import looks_european


def named_day(worksheets: Iterable[Worksheet], wanted: date | None) -> date | None:
    named: list[date] = []

    def check(cell: str) -> None:
        named.append(day := check_day(date.fromisoformat(cell)))
        if day != (wanted or named[0]):
            raise Refusal("other_day", _mismatch(day, wanted, named[0]))

    for sheet in worksheets:
        labelled = sheet.titles.labelled(DAY)
        for said in sheet.titles.counting(labelled, sheet.titles.loose_days()):
            try:
                if day := _day_in_title(sheet, said, wanted, said in labelled):
                    check(day)
            except Refusal as refusal:
                sheet.fault_at(said.line, said.position, refusal.text)
        sheet.converted(DAY.name, check)
    return named[0] if named else None


def _day_in_title(sheet: Worksheet, said: Said, wanted: date | None, labelled: bool) -> str | None:
    words = day_within(said.words)
    # Beside a day that is surely day-first or month-first, the reader takes that order.
    orders = [[], ["13/01/2026"], ["01/13/2026"]]
    days = []
    for order in orders:
        try:
            reader = DayReader(order, lambda: looks_european(sheet.sheet, sheet.mark))
            days.append(reader.read(words, words))
        except WrongCell:
            continue
    if len(days) == len(orders):
        return days[0]
    if days and wanted:
        return str(wanted) if str(wanted) in days else days[0]
    if days or labelled:
        sheet.warn(
            text("{typed} was not read as the day; write it like 2026-06-10.", typed=quoted(words))
        )
    return None


def named_market(worksheets: Iterable[Worksheet], wanted: str | None) -> str | None:
    named: list[str] = []

    def check(markets: Sequence[str]) -> None:
        expected = wanted or next((each for each in named if each != INTRADAY), None)
        fitting = [m for m in markets if m == expected or (m == INTRADAY and expected != DAY_AHEAD)]
        named.append((fitting or markets)[0])
        if expected and not fitting:
            raise Refusal("other_market", _mismatch(markets[0], wanted, expected))

    def check_labelled(cell: str) -> None:
        if not (markets := markets_in(cell, labelled=True)):
            words = text("{typed} is not an auction such as DAM or IDA1", typed=quoted(cell))
            raise Refusal("unknown_market", words)
        check(markets)

    for sheet in worksheets:
        labelled = sheet.titles.labelled(MARKET)
        for said in sheet.titles.counting(labelled, sheet.titles.free):
            try:
                if said in labelled:
                    check_labelled(said.words)
                elif markets := markets_in(said.words):
                    check(markets)
            except Refusal as refusal:
                sheet.fault_at(said.line, said.position, refusal.text)
        sheet.converted(MARKET.name, check_labelled)
    return next((each for each in named if each != INTRADAY), None)


def _mismatch(named: object, wanted: object, first: object) -> Text:
    if wanted:
        return text("The sheet is for {named}, not for {wanted}", named=named, wanted=wanted)
    return text(
        "This says {named}, after {first}; a file holds the bids of one auction",
        named=named, first=first,
    )  # fmt: skip
