"""A publication as a file: a workbook or CSV, in English or Greek."""

import csv
import io
from collections.abc import Iterable, Sequence
from decimal import Decimal
from functools import cache
from itertools import repeat
from pathlib import Path
from typing import Any

from emporion_exchange.core.day import Day
from emporion_exchange.core.state import State
from emporion_exchange.publications.charted import charted_workbook
from emporion_exchange.publications.reading import plain, reader_of, unstamped
from emporion_exchange.publications.schedule import due_on
from emporion_exchange.publications.sheets import Edition, Sheet
from emporion_exchange.publications.tables.reports import MONTH, QUARTER
from emporion_exchange.publications.vocabulary import HEADINGS, SHEETS, in_words
from emporion_exchange.publications.xlsx import Grid, Value, workbook
from emporion_shared.delivery import ATHENS
from emporion_shared.language import Text, speaking, spoken
from emporion_shared.locales import decimal_mark
from emporion_shared.sheets.cells import LOOKS_LIKE_FORMULA

MEDIA_TYPES = {
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "csv": "text/csv; charset=utf-8",
}
_LONGEST_SHEET_NAME = 31


def write_day(state: State, day: Day, folder: Path) -> None:
    """A finished day's English workbooks as they ended, each as v01 at its time on the timeline."""
    folder.mkdir(parents=True, exist_ok=True)
    for due in due_on(state, day, over=True):
        edition = Edition(due.item, 1, due.time, due.build())
        (folder / due.item.file_name(1, "en", "xlsx")).write_bytes(render(edition, "en", "xlsx"))


def render(edition: Edition, language: str, suffix: str) -> bytes:
    with speaking(language):
        grids = {_sheet_name(each): _grid(edition, each) for each in edition.content}
        if suffix == "csv":
            return _csv(grids.values())
        if edition.item.market in (MONTH, QUARTER):
            return charted_workbook(edition, grids)
        return workbook(grids)


def _sheet_name(sheet: Sheet) -> str:
    return sheet.name if spoken() == "en" else in_words(SHEETS, sheet.name)[:_LONGEST_SHEET_NAME]


def _grid(edition: Edition, sheet: Sheet) -> Grid:
    """Column by column, which is several times faster than cell by cell."""
    english = spoken() == "en"
    header = [name if english else in_words(HEADINGS, name) for name in sheet.columns]
    if not sheet.rows:
        return [header]
    between = "/" if edition.item.kind == "AggrCurves" else "-"
    time = edition.published.astimezone(ATHENS).strftime("%Y-%m-%d %H:%M:%S".replace("-", between))
    columns: dict[str, Iterable[Any]] = {"PUB_TIME": repeat(time), "VER": repeat(edition.version)}
    for name, cells in zip(unstamped(sheet), zip(*sheet.rows, strict=True), strict=True):
        columns[name] = map(plain, cells) if Text in set(map(type, cells)) else cells
    if not english:
        columns = {name: map(reader_of(name), cells) for name, cells in columns.items()}
    return [header, *zip(*(columns[name] for name in sheet.columns), strict=False)]


def _csv(grids: Iterable[Grid]) -> bytes:
    """As that language's Excel reads it. Several sheets follow each other, an empty line apart."""
    buffer, mark = io.StringIO(), decimal_mark()
    writer = csv.writer(buffer, delimiter=";" if mark == "," else ",")

    @cache
    def written(value: Value) -> str:
        if isinstance(value, str):
            return f"'{value}" if LOOKS_LIKE_FORMULA.match(value) else value
        return "" if value is None else f"{Decimal(str(value)).normalize():zf}".replace(".", mark)

    for index, grid in enumerate(grids):
        rows: Sequence[Sequence[Value]] = [(), *grid] if index else grid
        writer.writerows(map(written, row) for row in rows)
    return buffer.getvalue().encode("utf-8-sig")
