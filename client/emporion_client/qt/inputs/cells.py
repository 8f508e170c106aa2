"""A table's cells as people read them, on a screen and in a spreadsheet."""

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal

from emporion_client.qt.wording import named
from emporion_shared.language import tr
from emporion_shared.locales import local_day
from emporion_shared.sheets.columns import NO, YES, Column, Holds
from emporion_shared.sheets.writing import Value
from emporion_shared.tables.table import Cells


def title_of(column: Column) -> str:
    title = column.title.translated()
    return f"{title} ({column.unit})" if column.unit else title


def value_of(column: Column, cell: str) -> Value:
    """A wrong cell stays as it was typed."""
    choices = dict(column.choices)
    try:
        match column.holds:
            case _ if not cell:
                return None
            case Holds.NUMBER | Holds.PERIOD if Decimal(cell).is_finite():
                return Decimal(cell)
            case Holds.CHOICE:
                return named(choices, cell)
            case Holds.CHOICES:
                return ", ".join(named(choices, each) for each in cell.split())
            case Holds.FLAG:
                return {YES: tr("Yes"), NO: tr("No")}.get(cell, cell)
            case Holds.DAY:
                return local_day(date.fromisoformat(cell))
    except (ArithmeticError, ValueError):
        pass
    return cell


def sheet_of(columns: Sequence[Column], rows: Iterable[Cells]) -> list[list[Value]]:
    """With its headings. It reads back as the same rows."""
    body = ([value_of(each, row.get(each.name, "")) for each in columns] for row in rows)
    return [[title_of(each) for each in columns], *body]
