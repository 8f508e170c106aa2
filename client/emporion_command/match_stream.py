"""Running a stream of commands, one JSON object a line, through the engine.

A `WrongValue` means that a line is not a command, and stops the run. A `Refusal` means that a
command breaks a rule, and rejects only that command.
"""

import json
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any, TypeVar

from emporion_exchange.auction.book_keys import Keys
from emporion_exchange.auction.json_values import (
    LONGEST_NAME,
    JsonObject,
    WrongValue,
    as_decimal,
    as_list,
    as_name,
    as_object,
    placed,
    required,
)
from emporion_exchange.continuous import Engine, Entry, Fill, OrderState
from emporion_shared.continuous_orders import Execution, Offer
from emporion_shared.contracts import Contract
from emporion_shared.language import quoted, text
from emporion_shared.orders import Side
from emporion_shared.refusals import BadInput, Refusal
from emporion_shared.text_files import read_text
from emporion_shared.units import Price, Quantity, to_order_price, to_quantity

T = TypeVar("T")

MOST_BYTES = 512 * 2**20
MIN_PRICE: Price = -9_999_000  # a stream names no profile, so these limits are part of its format
MAX_PRICE: Price = 9_999_000

_ORDER_KEYS = Keys(
    "an order", "op id participant entity zone side contract price quantity",
    "execution peak peak_delta",
)  # fmt: skip
_MODIFY_KEYS = Keys(
    "an amendment", "op id", "price quantity", foreign="execution peak peak_delta"
)  # fmt: skip


@dataclass(frozen=True, slots=True)
class Outcome:
    commands: int
    trades: list[Fill]
    open: list[OrderState]
    rejected: dict[int, str]  # causes, by line number


def run_stream(path: Path) -> Outcome:
    engine = Engine(MIN_PRICE, MAX_PRICE)
    commands = 0
    trades: list[Fill] = []
    rejected: dict[int, str] = {}
    for number, line in enumerate(read_text(path, MOST_BYTES).split("\n"), 1):
        if not line or line.isspace():
            continue
        commands += 1
        try:
            trades += run_command(engine, _decode(line))
        except Refusal as refusal:
            rejected[number] = str(refusal)
        except WrongValue as error:
            raise BadInput(f"{path}, line {number}: {error}") from None
    return Outcome(commands, trades, engine.orders(), rejected)


def run_command(engine: Engine, command: JsonObject) -> list[Fill]:
    match _name(command, "op"):
        case "order":
            return engine.submit(*_entry(command))
        case "cancel":
            engine.cancel(_name(command, "id"))
        case "modify":
            _MODIFY_KEYS.check(command)
            order_id = _name(command, "id")
            price = _optional(command, "price", _price)
            return engine.modify(order_id, price, _optional(command, "quantity", _quantity))
        case "deactivate":
            engine.deactivate(_name(command, "id"))
        case "activate":
            return engine.activate(_name(command, "id"))
        case "linked":
            return engine.submit_linked(_legs(command))
        case "capacity":
            source, sink, code = (_name(command, key) for key in ("from", "to", "contract"))
            quantity = _number(command, "quantity", _quantity)
            quarters = Contract.parse(code).quarters
            return engine.set_capacity(source, sink, dict.fromkeys(quarters, quantity))
        case unknown:
            raise WrongValue(
                f"{quoted(unknown)} is not a command; the “op” is one of "
                "order, linked, modify, cancel, deactivate, activate and capacity"
            )
    return []


def _legs(command: JsonObject) -> list[Entry]:
    entries: list[Entry] = []
    for leg in required(command, "orders", as_list):
        try:
            entries.append(_entry(as_object(leg)))
        except WrongValue as error:
            raise placed(error, "orders", f"item {len(entries) + 1}") from None
    return entries


def _entry(fields: JsonObject) -> Entry:
    _ORDER_KEYS.check(fields)
    names = _name(fields, "id"), _name(fields, "participant"), _name(fields, "entity")
    zone, side, code = _name(fields, "zone"), _name(fields, "side"), _name(fields, "contract")
    execution = None if fields.get("execution") is None else _name(fields, "execution")
    offer = Offer(
        _side(side),
        code,
        _number(fields, "price", _price),
        _number(fields, "quantity", _quantity),
        _execution(execution, code),
        _optional(fields, "peak", _quantity),
        _optional(fields, "peak_delta", _price) or 0,
    )
    return *names, zone, offer


def _name(fields: JsonObject, key: str) -> str:
    value = fields.get(key)
    if type(value) is str and 0 < len(value) <= LONGEST_NAME:
        return value
    return required(fields, key, as_name)


def _number(fields: JsonObject, key: str, read: Callable[[Any], T]) -> T:
    value = fields.get(key)
    if type(value) is str:
        try:
            return read(value)
        except WrongValue as error:
            raise WrongValue(error.cause, key) from None
    return read(required(fields, key, as_decimal))


def _optional(fields: JsonObject, key: str, read: Callable[[Any], T]) -> T | None:
    return None if fields.get(key) is None else _number(fields, key, read)


@lru_cache(maxsize=2**16)
def _price(value: object) -> Price:
    try:
        return to_order_price(as_decimal(value))
    except Refusal as fault:
        raise _in_continuous_trading(fault) from None


@lru_cache(maxsize=2**16)
def _quantity(value: object) -> Quantity:
    try:
        return to_quantity(as_decimal(value))
    except Refusal as fault:
        raise _in_continuous_trading(fault) from None


def _in_continuous_trading(fault: Refusal) -> Refusal:
    return Refusal(fault.code, fault.text, "5.6.2(3)", field=fault.field)


@lru_cache(maxsize=64)
def _side(word: str) -> Side:
    try:
        return Side(word.lower())
    except ValueError:
        words = text("{side} is not a side; use buy or sell", side=quoted(word))
        raise Refusal("not_a_side", words, "5.6.2(1)(g)", field="side") from None


@lru_cache(maxsize=4096)
def _execution(word: str | None, code: str) -> Execution:
    if word is None:
        return Execution.AON if Contract.parse(code).is_block else Execution.NON
    try:
        return Execution(word.upper())
    except ValueError:
        words = text("{word} is not an execution; use NON, IOC, FOK or AON", word=quoted(word))
        raise Refusal("not_an_execution", words, "5.5(2)", field="execution") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> JsonObject:
    fields = dict(pairs)
    if len(fields) < len(pairs):
        seen: set[str] = set()
        for key, _ in pairs:
            if key in seen:
                raise WrongValue(f"the key {quoted(key)} is given twice")
            seen.add(key)
    return fields


# Numbers stay text until they are read exactly, so 12.5 and "12.5" are the same.
_DECODER = json.JSONDecoder(parse_float=str, parse_int=str, object_pairs_hook=_without_repeats)


def _decode(line: str) -> JsonObject:
    try:
        return as_object(_DECODER.decode(line))
    except json.JSONDecodeError as error:
        cause = error.msg.removesuffix(" at")
        raise WrongValue(
            f"not valid JSON at column {error.colno}: {cause}; write one whole command a line"
        ) from None
    except RecursionError:
        raise WrongValue("lists or objects are nested too deeply") from None
