"""The registry's records as rows of cells, and back."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from emporion_exchange.core.tables.rows import choice, flag, number
from emporion_exchange.core.tables.series import plain
from emporion_shared import units
from emporion_shared.codes import check_acer_code, check_eic
from emporion_shared.language import Text, quoted, text
from emporion_shared.order_checks import MOST_QUANTITY
from emporion_shared.refusals import Refusal
from emporion_shared.registry import (
    Admission,
    Capacity,
    Entity,
    EntityKind,
    Participant,
    Role,
    Standing,
    Technology,
    User,
    VoltageLevel,
)
from emporion_shared.sheets.columns import NO, YES
from emporion_shared.tables.table import Cells, Table

LONGEST_TEXT = 128


@dataclass(frozen=True, slots=True)
class Codec:
    read: Callable[[str], Any]
    write: Callable[[Any], str] = str
    empty: Any = None  # what an empty cell means


def _text(cell: str) -> str:
    if len(cell) > LONGEST_TEXT or not cell.isprintable() or not cell.strip():
        words = text("This takes one line of up to {most} characters", most=LONGEST_TEXT)
        raise Refusal("bad_text", words)
    return cell.strip()


def _spelled(pattern: str, what: Text) -> Codec:
    def read(cell: str) -> str:
        if len(cell) > LONGEST_TEXT or not re.fullmatch(pattern, cell):
            raise Refusal("bad_text", text("{typed} is not {what}", typed=quoted(cell), what=what))
        return cell

    return Codec(read)


def _one_of(kind: type[StrEnum]) -> Codec:
    return Codec(lambda cell: kind(choice(cell, list(kind))))


def _some_of(kind: type[StrEnum]) -> Codec:
    def read(cell: str) -> tuple[StrEnum, ...]:
        named = {choice(word, list(kind)) for word in cell.split()}
        return tuple(each for each in kind if each in named)

    return Codec(read, " ".join, ())


def _share(cell: str) -> int:
    if not 0 <= (percent := number(cell)) <= 100:
        raise Refusal("bad_share", text("A share lies between 0 and 100%"))
    return units.to_ratio(percent / 100)


def _capacity(cell: str) -> int:
    if not 0 < (capacity := units.to_quantity(number(cell))) <= MOST_QUANTITY:
        words = text(
            "A capacity is above 0, and {most} MW at most", most=units.quantity_text(MOST_QUANTITY)
        )
        raise Refusal("bad_quantity", words)
    return capacity


_TEXT = Codec(_text)
_CODE = _spelled(r"\w[\w.-]{0,31}", text("a code: up to 32 letters, digits, dots and dashes"))
_FLAG = Codec(flag, lambda on: YES if on else NO, True)

CODECS: dict[str, Codec] = {
    "id": _CODE,
    "user": _spelled(r"\w[\w.@-]{0,63}", text("a user name: up to 64 letters, digits, and . @ -")),
    "eic": Codec(lambda cell: check_eic(cell.upper())),
    "acer_code": Codec(check_acer_code),
    "status": _one_of(Standing),
    "capacities": _some_of(Capacity),
    "markets": _some_of(Admission),
    "email": _spelled(r"[\w.+'-]+@\w[\w-]*(\.[\w-]+)*", text("an e-mail address")),
    "retail_share": Codec(_share, lambda s: plain(100 * units.from_ratio(s)) if s else "", 0),
    "kind": _one_of(EntityKind),
    "capacity": Codec(_capacity, lambda quantity: plain(units.from_quantity(quantity))),
    "technology": _one_of(Technology),
    "voltage_level": _one_of(VoltageLevel),
    "zone": _CODE,
    "border": Codec(lambda cell: _CODE.read(cell).upper()),
    "min_variable_cost": Codec(
        lambda cell: units.to_order_price(number(cell)), lambda p: plain(units.from_order_price(p))
    ),
    "in_service": _FLAG,
    "role": _one_of(Role),
    "enabled": _FLAG,
}


def codec_of(column: str) -> Codec:
    return CODECS.get(column, _TEXT)


def attribute_of(column: str) -> str:
    return "name" if column == "user" else column


def cells_of(table: Table, record: Participant | Entity | User) -> Cells:
    values = {column.name: getattr(record, attribute_of(column.name)) for column in table.columns}
    return {name: "" if v is None else codec_of(name).write(v) for name, v in values.items()}
