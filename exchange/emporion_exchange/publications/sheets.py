"""A publication's name and content. The archive keeps the content for ever in its packed form."""

import json
import re
import zlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass
from datetime import date, datetime
from typing import Any, NamedTuple

from emporion_shared.language import Text

Cell = str | int | float | Text | None
Row = Sequence[Cell]

STAMPS = ("PUB_TIME", "VER")  # filled in when a file is made, so that they never count as a change

_FILE_NAME = re.compile(
    r"(\d{8}|\d{6}|\d{4}Q[1-4])_EL-([A-Z0-9]+)_([A-Za-z]+)_([A-Z]{2})_v(\d{2,6})\.(xlsx|csv)",
    re.ASCII,
)


class Item(NamedTuple):
    """A publication, in whichever version."""

    period: str  # 20260610, 202606 or 2026Q2
    market: str
    kind: str

    def file_name(self, version: int, language: str, suffix: str) -> str:
        return (
            f"{self.period}_EL-{self.market}_{self.kind}_{language.upper()}_v{version:02}.{suffix}"
        )


class FileName(NamedTuple):
    item: Item
    version: int
    language: str
    suffix: str

    @classmethod
    def parse(cls, name: str) -> "FileName | None":
        if found := _FILE_NAME.fullmatch(name):
            return cls(Item(*found.group(1, 2, 3)), int(found[5]), found[4].lower(), found[6])
        return None


@dataclass(frozen=True, slots=True)
class Sheet:
    name: str
    columns: Sequence[str]
    rows: Sequence[Row]  # without the stamps

    def records(self) -> Iterator[dict[str, Any]]:
        names = [name for name in self.columns if name not in STAMPS]
        return (dict(zip(names, row, strict=True)) for row in self.rows)


Content = Sequence[Sheet]


@dataclass(frozen=True, slots=True)
class Edition:
    item: Item
    version: int
    published: datetime
    content: Content


def sheet(name: str, columns: str, rows: Iterable[Row]) -> Sheet:
    return Sheet(name, columns.split(), list(rows))


def day_period(day: date) -> str:
    return f"{day:%Y%m%d}"


def month_period(day: date) -> str:
    return f"{day:%Y%m}"


def quarter_period(day: date) -> str:
    return f"{day.year}Q{(day.month + 2) // 3}"


def first_day_of(period: str) -> date:
    year, quarter, number = period.partition("Q")
    if quarter:
        return date(int(year), int(number) * 3 - 2, 1)
    return date(int(period[:4]), int(period[4:6]), int(period[6:] or 1))


def pack(content: Content) -> bytes:
    plain = [[each.name, each.columns, each.rows] for each in content]
    return zlib.compress(json.dumps(plain, default=asdict, separators=(",", ":")).encode(), 3)


def unpack(packed: bytes) -> Content:
    return [Sheet(*each) for each in json.loads(zlib.decompress(packed), object_hook=_text)]


def _text(found: dict[str, Any]) -> Any:
    return Text(**found) if found.keys() == {"template", "values"} else found
