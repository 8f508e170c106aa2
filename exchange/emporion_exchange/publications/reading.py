"""A stored table as a person reads it, in the language being spoken."""

from collections.abc import Callable, Sequence
from datetime import date
from functools import cache

from emporion_exchange.publications.sheets import STAMPS, Cell, Row, Sheet, first_day_of
from emporion_exchange.publications.vocabulary import DAYS, TIMES, WORDED, WORDS, in_words
from emporion_exchange.publications.xlsx import Value
from emporion_shared.language import Text
from emporion_shared.locales import local_day, local_month


def plain(cell: Cell) -> Value:
    return cell.translated() if isinstance(cell, Text) else cell


def reader_of(column: str) -> Callable[[Cell], Value]:
    """Numbers stay numbers."""
    convert: Callable[[str], str]
    if column in WORDED:
        convert = cache(lambda code: in_words(WORDS, code))
    elif column in DAYS:
        convert = cache(lambda code: str(local_day(first_day_of(code))))
    elif column in TIMES:
        convert = cache(_time)
    elif column == "MONTH":
        convert = cache(lambda code: local_month(first_day_of(code)))
    else:
        return plain
    return lambda cell: convert(cell) if isinstance(cell, str) else plain(cell)


def unstamped(sheet: Sheet) -> list[str]:
    return [name for name in sheet.columns if name not in STAMPS]


def readable(columns: list[str], rows: Sequence[Row]) -> list[list[Value]]:
    readers = [reader_of(name) for name in columns]
    return [[read(cell) for read, cell in zip(readers, row, strict=True)] for row in rows]


def _time(written: str) -> str:
    day, clock = written.replace("/", "-").split()
    return f"{local_day(date.fromisoformat(day))} {clock}"
