"""Exact values out of JSON, with errors that say where they are.

Books run to megabytes, so the common case takes a few comparisons, and a place is put into words
only once something is wrong there.
"""

import json
import re
from collections import Counter
from collections.abc import Callable, Iterable
from decimal import Decimal, InvalidOperation
from pathlib import Path
from typing import Any, TypeVar

from emporion_shared.language import quoted
from emporion_shared.refusals import BadInput, Refusal
from emporion_shared.text_files import read_text
from emporion_shared.units import MOST_DIGITS, Price, Quantity, to_order_price, to_quantity

T = TypeVar("T")
D = TypeVar("D")
JsonObject = dict[str, Any]

FORMAT = 1
MOST_BYTES = 64 * 2**20
LONGEST_NAME = 200

_DECIMAL = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_FLOAT_DIGITS = 15  # a float gives back any decimal of this many digits unchanged


class WrongValue(Exception):
    """A cause, and the places around it from the outermost in."""

    def __init__(self, cause: object, *places: str) -> None:
        super().__init__(cause, *places)
        self.cause = str(cause)
        self.places = places

    def __str__(self) -> str:
        return f"{', '.join(self.places)}: {self.cause}" if self.places else self.cause


def placed(error: WrongValue | Refusal, *places: str) -> WrongValue:
    if isinstance(error, WrongValue):
        return WrongValue(error.cause, *places, *error.places)
    return WrongValue(error, *places)


class _WithRepeatedKey(JsonObject):
    """Refused when it is read rather than when it is parsed, since only then is its place known."""

    repeated: str


def _parse_object(pairs: list[tuple[str, Any]]) -> JsonObject:
    found = dict(pairs)
    if len(found) == len(pairs):
        return found
    marked = _WithRepeatedKey(found)
    marked.repeated = Counter(key for key, _ in pairs).most_common(1)[0][0]
    return marked


def _parse_fraction(literal: str) -> float | Decimal | str:
    if len(literal) <= _FLOAT_DIGITS and "e" not in literal and "E" not in literal:
        return float(literal)
    try:
        return Decimal(literal)
    except InvalidOperation:
        return literal


def _parse_integer(literal: str) -> int | Decimal:
    return int(literal) if len(literal) < 100 else Decimal(literal)


def load_json(path: Path) -> object:
    content = read_text(path, MOST_BYTES)
    if not content or content.isspace():
        raise BadInput(f"{path}: the file is empty")
    try:
        return json.loads(
            content,
            object_pairs_hook=_parse_object,
            parse_float=_parse_fraction,
            parse_int=_parse_integer,
        )
    except json.JSONDecodeError as error:
        place = f"{path}, line {error.lineno}, column {error.colno}"
        rest = content[error.pos : error.pos + 30].partition("\n")[0]
        found = f"at {quoted(rest, 20)}" if rest else "at the end of the line"
        cause = error.msg.removesuffix(" at")
        raise BadInput(f"{place}: not valid JSON {found}: {cause}") from None
    except RecursionError:
        raise BadInput(f"{path}: lists or objects are nested too deeply") from None


def named(name: str) -> str:
    return quoted(name, LONGEST_NAME)


def shown(value: object) -> str:
    if value is None or isinstance(value, bool):
        return json.dumps(value)
    if isinstance(value, dict):
        return "an object"
    if isinstance(value, list):
        return "a list"
    return quoted(value) if isinstance(value, str) else quoted(value)[1:-1]


def as_object(value: object) -> JsonObject:
    if isinstance(value, _WithRepeatedKey):
        raise WrongValue(f"the key {named(value.repeated)} is given twice")
    if not isinstance(value, dict):
        raise WrongValue(f"expected an object, found {shown(value)}")
    return value


def as_list(value: object) -> list[Any]:
    if not isinstance(value, list):
        raise WrongValue(f"expected a list, found {shown(value)}")
    return value


def as_name(value: object) -> str:
    if not isinstance(value, str):
        raise WrongValue(f"expected text in double quotes, found {shown(value)}")
    if not 0 < len(value) <= LONGEST_NAME:
        raise WrongValue(f"must have 1 to {LONGEST_NAME} characters")
    return value


def as_decimal(value: object) -> Decimal:
    """A JSON number, or a decimal string."""
    if isinstance(value, str):
        readable = _DECIMAL.fullmatch(value.strip()) is not None
    else:
        readable = isinstance(value, int | float | Decimal) and not isinstance(value, bool)
    if not readable:
        raise WrongValue(f"expected a number such as 12.5, found {shown(value)}")
    try:
        number = Decimal(str(value))
    except InvalidOperation:
        number = Decimal("NaN")
    if not number.is_finite() or (number and number.adjusted() >= 2 * MOST_DIGITS):
        raise WrongValue(f"{shown(value)} is not a usable number")
    return number


def as_whole(value: object) -> int:
    if type(value) is int and -(2**63) < value < 2**63:
        return value
    number = as_decimal(value)
    if number != number.to_integral_value():
        raise WrongValue(f"expected a whole number, found {shown(value)}")
    if not -(2**63) < number < 2**63:
        raise WrongValue(f"{shown(value)} is not a usable number")
    return int(number)


def as_quantity(value: object) -> Quantity:
    if (type(value) is float or type(value) is int) and -1e9 < value < 1e9:
        kilowatts = round(value * 1000)
        if kilowatts / 1000 == value:
            return kilowatts
    return to_quantity(as_decimal(value))


def as_order_price(value: object) -> Price:
    if (type(value) is float or type(value) is int) and -1e9 < value < 1e9:
        cents = round(value * 100)
        if cents / 100 == value:
            return cents * 10
    return to_order_price(as_decimal(value))


def required(fields: JsonObject, key: str, read: Callable[[Any], T]) -> T:
    if key not in fields:
        near = next((other for other in fields if resembles(other, key)), None)
        hint = f"; is {quoted(near)} a misspelling of it?" if near else ""
        raise WrongValue(f"{quoted(key)} is missing{hint}")
    try:
        return read(fields[key])
    except (WrongValue, Refusal) as error:
        raise placed(error, key) from None


def optional(fields: JsonObject, key: str, read: Callable[[Any], T], default: D) -> T | D:
    return default if fields.get(key) is None else required(fields, key, read)


def each(values: Iterable[Any], read: Callable[[Any], T], noun: str = "item") -> list[T]:
    found: list[T] = []
    try:
        for value in values:
            found.append(read(value))
    except (WrongValue, Refusal) as error:
        raise placed(error, f"{noun} {len(found) + 1}") from None
    return found


def by_mtu(value: object, read: Callable[[Any], T]) -> dict[int, T]:
    found: dict[int, T] = {}
    for key, amount in as_object(value).items():
        digits = str(key).strip()
        if not (digits.isascii() and digits.isdigit() and len(digits) < 10):
            raise WrongValue(f"{quoted(key)} is not an MTU's number")
        if (mtu := int(digits)) in found:
            raise WrongValue(f"MTU {mtu} is given twice")
        try:
            found[mtu] = read(amount)
        except (WrongValue, Refusal) as error:
            raise placed(error, f"MTU {mtu}") from None
    return dict(sorted(found.items()))


def thousandths_by_mtu(amounts: dict[int, int]) -> dict[str, float]:
    return {str(mtu): thousandths(amounts[mtu]) for mtu in sorted(amounts)}


def thousandths(amount: int) -> float:
    """The nearest float prints as exactly this decimal; whole numbers print without a point."""
    return amount / 1000 if amount % 1000 else amount // 1000


def check_format(fields: JsonObject) -> None:
    if (version := required(fields, "format", as_whole)) != FORMAT:
        advice = "; a newer Emporion may read it" if version > FORMAT else ""
        raise WrongValue(f"this is format {version}, and only {FORMAT} is known{advice}", "format")


def resembles(key: str, known: str) -> bool:
    from difflib import SequenceMatcher

    letters, wanted = (re.sub(r"[\W_]", "", word[:50]).casefold() for word in (key, known))
    one_letter_off = len(letters) == len(wanted) and sum(map(str.__ne__, letters, wanted)) == 1
    if one_letter_off or sorted(letters) == sorted(wanted):
        return True
    return SequenceMatcher(None, letters, wanted).ratio() > 0.8
