"""Tables for a spreadsheet, in which nobody's text can become a formula."""

import csv
import io
from collections.abc import Iterable, Sequence
from decimal import Decimal
from pathlib import Path

Value = str | int | Decimal | None


def table_text(rows: Iterable[Sequence[Value]], separator: str) -> str:
    buffer = io.StringIO()
    csv.writer(buffer, delimiter=separator).writerows(map(_cell, row) for row in rows)
    return buffer.getvalue()


def write_csv(path: Path, rows: Iterable[Sequence[Value]]) -> None:
    """With a byte order mark, without which Excel misreads Greek."""
    path.write_text(table_text(rows, ","), encoding="utf-8-sig", newline="")


def _cell(value: Value) -> str:
    if isinstance(value, str):
        return f"'{value}" if value.lstrip().startswith(("=", "+", "-", "@")) else value
    return "" if value is None else f"{Decimal(value):f}"
