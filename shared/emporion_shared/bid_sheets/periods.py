"""Which MTUs a row means: by number, by clock time, or as 3a and 3b; hours or quarter-hours."""

import re
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from emporion_shared.bid_sheets import columns as known
from emporion_shared.bid_sheets.columns import HOURS, MINUTES, MTU, TO_MTU
from emporion_shared.bid_sheets.results import Layout, Question
from emporion_shared.bid_sheets.worksheet import Worksheet
from emporion_shared.delivery import mtu_count, period_label
from emporion_shared.language import quoted, text
from emporion_shared.refusals import Refusal
from emporion_shared.sheets.words import folded
from emporion_shared.tables.periods import ORDINARY_DAY, quarters_named

LONG_DAY = date(2001, 10, 28)  # stands for any day of 25 hours

_REPEATED = {"3A": "3", "3B": "4"}
_HOURLY = re.compile("|".join(rf"{folded(words)}\b" for words in known.HOUR_HEADINGS))
_QUARTERLY = re.compile("|".join(rf"{folded(words)}s?\b" for words in known.QUARTER_HEADINGS))
_OTHER_CLOCK = re.compile(
    r"\b(ees?t|utc|gmt|(athens|greek|local) time|ωρα (ελλαδ|αθην)\w+|τοπικη ωρα)\b"
)
_OTHER_PLACE = re.compile(r"athens|greek|greece|local|ελλαδ|αθην|τοπικ|ending")


class Period(NamedTuple):
    first: int  # an MTU of the market
    length: int  # in MTUs


class Periods:
    """What one worksheet's periods tell of their own length and numbering."""

    def __init__(self, sheet: Worksheet) -> None:
        self._sheet = sheet
        self.column = MTU.name if sheet.has(MTU) else HOURS.name
        # Rows without a bid tell as much as the others.
        self._named = self._distinct(self.column) | self._distinct(TO_MTU.name)
        self._numbers = {int(cell) for cell in self._named if cell.isdigit()}
        self._times = {cell for cell in self._named | self._distinct(HOURS.name) if ":" in cell}
        self._past_the_hour = {m for cell in self._times for m in re.findall(r":(\d\d)", cell)}
        self._past_the_hour.discard("00")
        self._repeats = not self._named.isdisjoint(_REPEATED)
        heading = folded(sheet.heading(self.column))
        self._by_hour = bool(self._numbers and _HOURLY.match(heading)) or self._repeats
        self._by_quarter = bool(_QUARTERLY.match(heading))

    def shortest(self, day: date | None) -> int:
        """The longest MTU of a market that could take these rows, in minutes."""
        stated = [int(cell) for cell in self._distinct(MINUTES.name)]
        if self._past_the_hour:
            stated.append(30 if self._past_the_hour == {"30"} else 15)
        if not stated and (self._by_quarter or self._exceeds_hours(day)):
            stated.append(15)
        return min(stated, default=60)

    def needs_long_day(self, minutes: int) -> bool:
        marked = self._repeats or any("A" in cell or "B" in cell for cell in self._times)
        return marked or max(self._numbers, default=0) > 24 * (
            1 if self._by_hour else 60 // minutes
        )

    def of_rows(self, day: date, dated: bool, minutes: int) -> list[Period | None]:
        """`day` only stands in for the real one, unless it is `dated`."""
        sheet = self._sheet
        self._day, self._dated, self._minutes = day, dated, minutes
        self._check_clock()
        beside = sheet.cells(HOURS.name) if self.column == MTU.name else sheet.cells("")
        keys = list(
            zip(
                sheet.cells(self.column), sheet.cells(TO_MTU.name), sheet.cells(MINUTES.name),
                beside, strict=True,
            )
        )  # fmt: skip
        found: dict[tuple[str | None, ...], Period | None] = dict.fromkeys(keys)
        sound = [[cell or "" for cell in key] for key in found if None not in key]
        self._usual = self._usual_minutes(sound)
        self._by_clock = self._numbered_by_clock(sound)
        wrong = {}
        for cells in sound:
            try:
                found[tuple(cells)] = self._period(*cells)
            except Refusal as refusal:
                wrong[tuple(cells)] = refusal
        for row, key in enumerate(keys) if wrong else ():
            if fault := wrong.get(key):  # type: ignore[arg-type]
                name = self.column if fault.field in (None, MTU.name) else str(fault.field)
                sheet.fault(row, name, fault.text)
        return list(map(found.__getitem__, keys))

    def _distinct(self, name: str) -> set[str]:
        return {cell for cell in set(self._sheet.every_row.get(name, ())) if cell}

    def _exceeds_hours(self, day: date | None) -> bool:
        hours = mtu_count(day, 60) if day else 25
        return not self._by_hour and max(self._numbers, default=0) > max(24, hours)

    def _check_clock(self) -> None:
        sheet = self._sheet
        words = text("Times and hours must be in CET, and name the start of their period")
        for column in (MTU, HOURS, TO_MTU):
            heading = _unbracketed(sheet.heading(column.name))
            if (self._times or self._by_hour) and _OTHER_PLACE.search(heading):
                sheet.heading_fault(column.name, words)
        for said in sheet.titles.free if self._times or self._by_hour else ():
            # With a time in it, the title says when the sheet was made.
            if _OTHER_CLOCK.search(_unbracketed(said.words)) and not re.search(
                r"\d:\d", said.words
            ):
                sheet.fault_at(said.line, said.position, words)
        if self._times and not self._dated:
            hours = mtu_count(self._day, 60)
            sheet.warn(
                text("No day is named, so times are those of a day of {hours} hours.", hours=hours)
            )

    def _usual_minutes(self, rows: Sequence[Sequence[str]]) -> int:
        """Of a row that does not state its own."""
        sheet, market = self._sheet, self._minutes
        if self._by_quarter:
            return 15
        if self._by_hour or market == 60:
            return 60
        open_rows = [
            (first, beside)
            for first, last, minutes, beside in rows
            if not (minutes or "-" in first or (":" in first and ":" in last))
            and not ("-" in beside and not last)
        ]
        if not open_rows or self._past_the_hour or self._exceeds_hours(self._day):
            return market
        for first, beside in open_rows:
            if first.isdigit() and int(first) > 1 and ":" in beside:
                return 60 if abs(int(beside[:2]) + 1 - int(first)) <= 1 else market
        if sheet.setting.minutes:
            return sheet.setting.minutes
        words = text("Are the rows hours, or MTUs of {minutes} minutes?", minutes=market)
        answers = [(60, text("Hours")), (market, text("{minutes} minutes", minutes=market))]
        sheet.ask(Question("minutes", words, answers))
        cause = text("The rows could be hours, or MTUs of {minutes} minutes", minutes=market)
        sheet.heading_fault(self.column, cause, asked="minutes")
        return market

    def _numbered_by_clock(self, rows: Sequence[Sequence[str]]) -> bool:
        """When the clocks change, hour 4 may be the day's fourth, or the one that ends at 04:00."""
        sheet, hours = self._sheet, mtu_count(self._day, 60)
        if hours == 24 or self._repeats:
            return self._repeats
        hourly = [cells for cells in rows if int(cells[2] or self._usual) == 60 and not cells[3]]
        used = {int(cell) for cells in hourly for cell in cells[:2] if cell.isdigit()}
        if max(used, default=0) < 3 or 25 in self._numbers:
            return False
        if not self._by_hour:
            if hours == 25 and self._dated:
                sheet.warn(text("The day has 25 hours, so its hour 4 is the repeated 02:00–03:00."))
            return False
        if hours == 23 and 3 in used:
            return False
        if hours == 23 and 24 in self._numbers:
            sheet.note(text("Hours are numbered by the clock, which skips hour 3 that day."))
            return True
        words = text(
            "The day has {hours} hours, so numbered hours can be read in two ways; give times, "
            "or head the column MTU to count them from midnight",
            hours=hours,
        )
        sheet.heading_fault(self.column, words)
        return False

    def _period(self, first: str, last: str, stated: str, beside: str) -> Period | None:
        if not first and self._sheet.layout is Layout.BLOCKS:
            return None  # a row may only name its block
        if not first:
            raise Refusal("empty_cell", self._sheet.empty_words(self.column))
        minutes = int(stated or self._usual)
        times = (
            self._quarters(beside, "", 15 if ":" in beside else 60, HOURS.name) if beside else None
        )
        if times and "-" in beside and not (stated or last) and len(times) in (1, 2, 4):
            minutes = len(times) * 15
        off_the_hour = self._minutes == 60 and ":" in first and first[3:5] != "00"
        if off_the_hour or (":" in first and ":" in last):
            minutes = 15  # any quarter-hour is found, and then judged by the market's MTUs
        quarters = self._quarters(first, last, minutes)
        if times and not (times == quarters if "-" in beside else quarters.start in times):
            words = text(
                "This does not agree with the MTU, which is {hours} CET",
                hours=period_label(self._day, 15, quarters[0], quarters[-1]),
            )
            raise Refusal("bad_mtu", words, field=HOURS.name)
        size = self._minutes // 15
        if (quarters.start - 1) % size or len(quarters) % size:
            words = text(
                "{hours} does not fit this market's MTUs of {minutes} minutes",
                hours=period_label(self._day, 15, quarters[0], quarters[-1]), minutes=self._minutes,
            )  # fmt: skip
            raise Refusal("bad_mtu", words)
        if self._sheet.layout is not Layout.BLOCKS:
            self._check_is_one_period(quarters, counted=bool(last) and ":" not in last, of=minutes)
            if len(quarters) > size:
                self._sheet.note(
                    text("An hourly curve has one quantity in all the MTUs of its hour.")
                )
        elif last and ":" not in last:
            self._sheet.note(text("A block includes both its first and its last number."))
        return Period((quarters.start - 1) // size + 1, len(quarters) // size)

    def _check_is_one_period(self, quarters: range, counted: bool, of: int) -> None:
        lengths = (of,) if counted else (self._minutes, 60)
        if len(quarters) * 15 not in lengths:
            words = text(
                "A curve is for one MTU or one hour; a block needs its name in a Block column"
            )
            raise Refusal("bad_mtu", words)

    def _quarters(self, first: str, last: str, minutes: int, field: str | None = None) -> range:
        cells = {
            MTU.name: self._counted(first, minutes, MTU.name),
            TO_MTU.name: self._counted(last, minutes, TO_MTU.name),
        }
        try:
            return quarters_named(cells, self._day, minutes)
        except Refusal as refusal:
            raise Refusal(refusal.code, refusal.text, field=field or refusal.field) from None

    def _counted(self, cell: str, minutes: int, field: str) -> str:
        """The period's number from midnight."""
        hours = mtu_count(self._day, 60)
        if cell in _REPEATED:
            if hours == 25 and minutes == 60:
                return _REPEATED[cell]
            words = text("Only the day of 25 hours has an hour {typed}", typed=quoted(cell.lower()))
            raise Refusal("bad_mtu", words, field=field)
        if not (self._by_clock and minutes == 60 and cell.isdigit()) or int(cell) < 3:
            return cell
        if hours == 25 and int(cell) in (3, 25):
            words = text("Beside 3a and 3b, the hours are 1, 2, 3a, 3b and 4 to 24")
            raise Refusal("bad_mtu", words, field=field)
        return str(int(cell) + hours - 24)


def stand_in_day(periods: Sequence[Periods], minutes: int) -> date:
    return LONG_DAY if any(each.needs_long_day(minutes) for each in periods) else ORDINARY_DAY


def _unbracketed(words: str) -> str:
    return folded(re.sub(r"\W", " ", words))
