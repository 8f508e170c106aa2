"""Which quarter-hours a row means, and the fewest rows that say what a day's values are."""

from collections.abc import Iterator, Sequence
from datetime import date
from functools import lru_cache
from itertools import groupby
from typing import TypeVar

from emporion_shared.delivery import MTU_LENGTHS, mtu_count, period_label, quarters
from emporion_shared.language import quoted, text
from emporion_shared.refusals import Refusal
from emporion_shared.tables.table import MINUTES, MTU, TO_MTU, Cells

T = TypeVar("T")

ORDINARY_DAY = date(2001, 1, 1)  # stands for any day of 24 hours, in a table without days


def quarters_named(cells: Cells, day: date, usual_minutes: int) -> range:
    """`mtu` alone is one period, and with `to_mtu` a run of them. Neither is the whole day."""
    first, last = cells.get(MTU.name, ""), cells.get(TO_MTU.name, "")
    minutes = _minutes(cells.get(MINUTES.name, "")) or usual_minutes
    if not first:
        if last:
            raise Refusal("bad_mtu", text("The row has a last MTU and no first"), field=MTU.name)
        return range(1, mtu_count(day, 15) + 1)
    named = _period(first, day, minutes, MTU.name)
    if last and ":" in last and "-" not in last:  # a time here is where the run ends
        named = range(named.start, _quarter_at(last, day, TO_MTU.name, end=True))
    elif last:
        named = range(named.start, _period(last, day, minutes, TO_MTU.name).stop)
    if not named:
        words = text("The period ends before it starts")
        raise Refusal("bad_mtu", words, field=TO_MTU.name if last else MTU.name)
    return named


def runs(values: Sequence[T], longest_minutes: int) -> Iterator[tuple[Cells, T]]:
    """The period cells of each run of equal values, which are by quarter-hour."""
    found = [
        (value, [index for index, _ in run])
        for value, run in groupby(enumerate(values), lambda pair: pair[1])
    ]
    size = next(
        minutes // 15
        for minutes in MTU_LENGTHS
        if minutes <= longest_minutes and all(run[0] % (minutes // 15) == 0 for _, run in found)
    )
    for value, run in found:
        first, last = run[0] // size + 1, run[-1] // size + 1
        yield {MTU.name: str(first), TO_MTU.name: str(last), MINUTES.name: str(size * 15)}, value


def _minutes(cell: str) -> int | None:
    if cell and cell not in map(str, MTU_LENGTHS):
        words = text("An MTU has 60, 30 or 15 minutes, not {cell}", cell=quoted(cell))
        raise Refusal("bad_minutes", words, field=MINUTES.name)
    return int(cell) if cell else None


def _period(cell: str, day: date, minutes: int, field: str) -> range:
    count = mtu_count(day, minutes)
    if ":" not in cell:
        if not (cell.isascii() and cell.isdigit() and len(cell) < 4 and 1 <= int(cell) <= count):
            words = text(
                "There is no MTU {cell}: the day has 1 to {count}, of {minutes} minutes",
                cell=quoted(cell), count=count, minutes=minutes,
            )  # fmt: skip
            raise Refusal("bad_mtu", words, field=field)
        return quarters(int(cell), minutes)
    start, _, end = cell.partition("-")
    first = _quarter_at(start, day, field)
    if end:
        return range(first, _quarter_at(end, day, field, end=True))
    if (first - 1) % (minutes // 15):
        words = text(
            "No MTU of {minutes} minutes starts at {time}; say its length in a Minutes column",
            minutes=minutes, time=cell,
        )  # fmt: skip
        raise Refusal("bad_mtu", words, field=field)
    return range(first, first + minutes // 15)


def _quarter_at(time: str, day: date, field: str, end: bool = False) -> int:
    starts = _starts(day)
    if end and time in ("00:00", "24:00"):
        return len(starts) + 1
    if f"{time}A" in starts:
        words = text("{time} comes twice on that day; write {time}A or {time}B", time=time)
        raise Refusal("bad_mtu", words, field=field)
    if time not in starts:
        words = text("No quarter-hour of that day starts at {time} CET", time=quoted(time))
        raise Refusal("bad_mtu", words, field=field)
    return starts[time]


@lru_cache(maxsize=64)
def _starts(day: date) -> dict[str, int]:
    every = range(1, mtu_count(day, 15) + 1)
    return {period_label(day, 15, quarter, quarter).partition("–")[0]: quarter for quarter in every}
