"""The book's JSON file. docs/auction-files.md describes the format."""

from collections.abc import Callable
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any

from emporion_exchange.auction import book_keys
from emporion_exchange.auction.book import Book, Entry, Link, PositionLimit, RampLimit, T
from emporion_exchange.auction.json_values import (
    FORMAT,
    JsonObject,
    WrongValue,
    as_decimal,
    as_list,
    as_name,
    as_object,
    as_order_price,
    as_quantity,
    as_whole,
    by_mtu,
    check_format,
    each,
    load_json,
    named,
    optional,
    placed,
    required,
    shown,
    thousandths,
    thousandths_by_mtu,
)
from emporion_shared.auction_rules import AuctionRules, OrderType
from emporion_shared.delivery import MTU_LENGTHS, mtu_count, parse_day
from emporion_shared.order_checks import family_faults, faults_of
from emporion_shared.orders import Block, Curve, Segment, Side
from emporion_shared.refusals import BadInput, Refusal
from emporion_shared.units import WHOLE_RATIO, Price, Quantity, price_text, quantity_text, to_ratio

MOST_ZONES = 500
MOST_CURVES = 500_000
MOST_BLOCKS = 20_000
WIDEST_PRICE: Price = 100_000_000
MOST_CAPACITY: Quantity = 10**12

_CURVES = (OrderType.CURVE, OrderType.HOURLY_CURVE)
_ORDER_TYPES = {
    "DAM": tuple(OrderType),
    **{f"LIDA{run}": _CURVES for run in "123"},
    **{f"{kind}{run}": (*_CURVES, OrderType.BLOCK) for kind in ("CRIDA", "IDA") for run in "123"},
}
_SIDES = {side.value: side for side in Side}


def read_book(path: Path) -> Book:
    data = load_json(path)
    try:
        return book_from_json(data)
    except BadInput as error:
        raise BadInput(f"{path}: {error}") from None


def book_from_json(data: object) -> Book:
    try:
        return _book(as_object(data))
    except WrongValue as error:
        raise BadInput(str(error)) from None


def _book(fields: JsonObject) -> Book:
    check_format(fields)
    book_keys.BOOK.check(fields)
    rules = _rules(fields)
    zones = required(fields, "zones", _zones)
    if "curves" not in fields and "blocks" not in fields:
        raise WrongValue("“curves” is missing")
    curve_rows: list[Any] = optional(fields, "curves", partial(_at_most, MOST_CURVES), [])
    block_rows: list[Any] = optional(fields, "blocks", partial(_at_most, MOST_BLOCKS), [])
    reader = _Reader(rules, zones)
    capacities = optional(fields, "capacities", reader.capacities, ())
    position_limits = optional(fields, "position_limits", reader.position_limits, ())
    ramp_limits = optional(fields, "ramp_limits", reader.ramp_limits, ())
    curves = reader.entries(curve_rows, "curve", _curve)
    blocks = reader.entries(block_rows, "block", _block)
    for name, fault in family_faults({entry.id: entry.terms for entry in blocks}):
        raise WrongValue(fault, f"block {named(name)}", "parent")
    return Book(rules, zones, capacities, curves, blocks, position_limits, ramp_limits)


def _rules(fields: JsonObject) -> AuctionRules:
    market = required(fields, "market", _market)
    day = required(fields, "delivery_day", lambda value: parse_day(as_name(value)))
    minutes = required(fields, "mtu_minutes", _mtu_minutes)
    lowest = required(fields, "min_price", _price_limit)
    highest = required(fields, "max_price", _price_limit)
    if lowest >= highest:
        raise WrongValue(f"must be below max_price, {price_text(highest)}", "min_price")
    first = _first_mtu(market, day, minutes)
    return AuctionRules(market, day, minutes, lowest, highest, _ORDER_TYPES[market], None, first)


def _first_mtu(market: str, day: date, minutes: int) -> int:
    """A third auction covers 12:00 to 24:00. Clocks change at night, so count from the end."""
    return mtu_count(day, minutes) - 12 * 60 // minutes + 1 if market.endswith("3") else 1


def _market(value: object) -> str:
    if (market := as_name(value)) not in _ORDER_TYPES:
        raise WrongValue(f"{shown(value)} is not one of {', '.join(_ORDER_TYPES)}")
    return market


def _mtu_minutes(value: object) -> int:
    if (minutes := as_whole(value)) not in MTU_LENGTHS:
        raise WrongValue(f"an MTU lasts 60, 30 or 15 minutes, not {minutes}")
    return minutes


def _price_limit(value: object) -> Price:
    if abs(price := as_order_price(value)) > WIDEST_PRICE:
        raise WrongValue(f"a price limit must lie within ±{price_text(WIDEST_PRICE)} €/MWh")
    return price


def _at_most(most: int, value: object) -> list[Any]:
    if len(rows := as_list(value)) > most:
        raise WrongValue(f"there are {len(rows):,}, and the limit is {most:,}")
    return rows


def _zones(value: object) -> tuple[str, ...]:
    zones = each(_at_most(MOST_ZONES, value), as_name)
    if not zones:
        raise WrongValue("a book needs at least one zone")
    for index, zone in enumerate(zones):
        if zone in zones[:index]:
            raise WrongValue(f"{named(zone)} is listed twice")
    return tuple(zones)


def _side(value: object) -> Side:
    if not isinstance(value, str) or value not in _SIDES:
        raise WrongValue(f"expected “buy” or “sell”, found {shown(value)}")
    return _SIDES[value]


def _segment(value: object) -> Segment:
    if not isinstance(value, list) or not 2 <= len(value) <= 3:
        raise WrongValue("a segment is [quantity, price] or [quantity, first price, last price]")
    first = as_order_price(value[1])
    last = first if len(value) == 2 or value[2] is None else as_order_price(value[2])
    return Segment(as_quantity(value[0]), first, last)


def _optional_name(fields: JsonObject, key: str) -> str | None:
    return None if fields.get(key) in (None, "") else required(fields, key, as_name)


def _curve(fields: JsonObject) -> Curve:
    book_keys.CURVE.check(fields)
    return Curve(
        required(fields, "side", _side),
        required(fields, "mtu", as_whole),
        tuple(each(required(fields, "segments", as_list), _segment, "segment")),
        optional(fields, "span", as_whole, 1),
        _optional_name(fields, "priority"),
    )


def _block(fields: JsonObject) -> Block:
    book_keys.BLOCK.check(fields)
    return Block(
        required(fields, "side", _side),
        fields["id"],
        required(fields, "price", as_order_price),
        required(fields, "quantities", lambda value: by_mtu(value, as_quantity)),
        optional(fields, "min_ratio", lambda value: to_ratio(as_decimal(value)), WHOLE_RATIO),
        _optional_name(fields, "parent"),
        _optional_name(fields, "exclusive_group"),
    )


def _place_of(fault: Refusal) -> tuple[str, ...]:
    match (fault.field or "").split("."):
        case ["segments", index, *_]:
            return (f"segment {int(index) + 1}",)
        case ["quantities", mtu]:
            return ("quantities", f"MTU {mtu}")
    return (fault.field,) if fault.field else ()


def _limit(value: object) -> Quantity:
    if not 0 <= (quantity := as_quantity(value)) <= MOST_CAPACITY:
        most = quantity_text(MOST_CAPACITY)
        raise WrongValue(f"{quantity_text(quantity)} MW is not between 0 and {most} MW")
    return quantity


class _Reader:
    """Reads the parts of a book that depend on its rules and zones."""

    def __init__(self, rules: AuctionRules, zones: tuple[str, ...]) -> None:
        self._rules = rules
        self._zones = dict.fromkeys(zones)
        self._ids: set[str] = set()

    def entries(
        self, rows: list[Any], noun: str, read_terms: Callable[[JsonObject], T]
    ) -> tuple[Entry[T], ...]:
        entries: list[Entry[T]] = []
        for number, row in enumerate(rows, 1):
            try:
                entries.append(self._entry(as_object(row), read_terms))
            except WrongValue as error:
                name = row.get("id") if isinstance(row, dict) else None
                label = named(name) if name and isinstance(name, str) else f"number {number}"
                raise placed(error, f"{noun} {label}") from None
        return tuple(entries)

    def _entry(self, fields: JsonObject, read_terms: Callable[[JsonObject], T]) -> Entry[T]:
        if (order_id := required(fields, "id", as_name)) in self._ids:
            raise WrongValue("another order has the same id")
        self._ids.add(order_id)
        terms = read_terms(fields)
        for fault in faults_of(terms, self._rules):
            raise WrongValue(fault, *_place_of(fault))
        entered = required(fields, "entered", as_whole)
        return Entry(order_id, entered, required(fields, "zone", self._zone), terms)

    def _zone(self, value: object) -> str:
        if not isinstance(value, str) or value not in self._zones:
            known = ", ".join(map(named, list(self._zones)[:10]))
            more = ", …" if len(self._zones) > 10 else ""
            raise WrongValue(f"{shown(value)} is not one of the book's zones: {known}{more}")
        return value

    def _limits(self, value: object) -> dict[int, Quantity]:
        """A whole day's limits will do for a third auction, which ignores the morning's."""
        limits, mtus = by_mtu(value, _limit), self._rules.mtus
        for mtu in limits:
            if not 1 <= mtu <= mtus[-1]:
                day = self._rules.day
                raise WrongValue(f"there is no MTU {mtu}: {day} has MTUs 1 to {mtus[-1]}")
        return {mtu: limit for mtu, limit in limits.items() if mtu in mtus}

    def _link(self, value: object) -> Link:
        fields = as_object(value)
        source, sink = required(fields, "from", self._zone), required(fields, "to", self._zone)
        if source == sink:
            raise WrongValue(f"“from” and “to” are both {named(source)}")
        try:
            return Link(source, sink, required(fields, "quantities", self._limits))
        except WrongValue as error:
            raise placed(error, f"from {named(source)} to {named(sink)}") from None

    def capacities(self, value: object) -> tuple[Link, ...]:
        joined: dict[tuple[str, str], dict[int, Quantity]] = {}
        for link in each(as_list(value), self._link):
            known = joined.setdefault((link.source, link.sink), {})
            if twice := known.keys() & link.quantities.keys():
                border = f"from {named(link.source)} to {named(link.sink)}"
                raise WrongValue(f"MTU {min(twice)} is given twice", border)
            known.update(link.quantities)
        return tuple(Link(*border, quantities) for border, quantities in joined.items())

    def _position_limit(self, value: object) -> PositionLimit:
        book_keys.POSITION_LIMIT.check(fields := as_object(value))
        if fields.get("max_export") is None and fields.get("max_import") is None:
            raise WrongValue("a position limit needs “max_export”, “max_import” or both")
        return PositionLimit(
            required(fields, "zone", self._zone),
            optional(fields, "max_export", self._limits, {}),
            optional(fields, "max_import", self._limits, {}),
        )

    def position_limits(self, value: object) -> tuple[PositionLimit, ...]:
        limits: dict[str, PositionLimit] = {}
        for limit in each(as_list(value), self._position_limit):
            if limits.setdefault(limit.zone, limit) is not limit:
                raise WrongValue(f"{named(limit.zone)} is listed twice")
        return tuple(limits.values())

    def _ramp_limit(self, value: object) -> RampLimit:
        book_keys.RAMP_LIMIT.check(fields := as_object(value))
        link = self._link(fields)
        initial = optional(fields, "initial", as_quantity, None)
        return RampLimit(link.source, link.sink, link.quantities, initial)

    def ramp_limits(self, value: object) -> tuple[RampLimit, ...]:
        limits: dict[frozenset[str], RampLimit] = {}
        for limit in each(as_list(value), self._ramp_limit):
            if limits.setdefault(frozenset((limit.source, limit.sink)), limit) is not limit:
                border = f"{named(limit.source)} and {named(limit.sink)}"
                raise WrongValue(f"the border of {border} is listed twice; one row binds both ways")
        return tuple(limits.values())


def book_to_json(book: Book) -> JsonObject:
    rules = book.rules
    data: JsonObject = {
        "format": FORMAT,
        "market": rules.market,
        "delivery_day": rules.day.isoformat(),
        "mtu_minutes": rules.mtu_minutes,
        "min_price": thousandths(rules.min_price),
        "max_price": thousandths(rules.max_price),
        "zones": list(book.zones),
        "capacities": [link_to_json(link) for link in book.capacities],
        "curves": [_curve_to_json(entry) for entry in book.curves],
        "blocks": [_block_to_json(entry) for entry in book.blocks],
    }
    if book.position_limits:
        data["position_limits"] = [
            {
                "zone": limit.zone,
                "max_export": thousandths_by_mtu(limit.max_export),
                "max_import": thousandths_by_mtu(limit.max_import),
            }
            for limit in book.position_limits
        ]
    if book.ramp_limits:
        data["ramp_limits"] = [
            link_to_json(limit)
            | ({} if limit.initial is None else {"initial": thousandths(limit.initial)})
            for limit in book.ramp_limits
        ]
    return data


def link_to_json(link: Link | RampLimit) -> JsonObject:
    return {"from": link.source, "to": link.sink, "quantities": thousandths_by_mtu(link.quantities)}


def _entry_to_json(entry: Entry[T], **terms: object) -> JsonObject:
    side = entry.terms.side.value
    head: JsonObject = {"id": entry.id, "entered": entry.entered, "zone": entry.zone, "side": side}
    return head | {key: value for key, value in terms.items() if value is not None}


def _curve_to_json(entry: Entry[Curve]) -> JsonObject:
    curve = entry.terms
    segments = [
        [thousandths(amount) for amount in segment[: 2 if segment.first == segment.last else 3]]
        for segment in curve.segments
    ]
    span = None if curve.span == 1 else curve.span
    return _entry_to_json(
        entry, mtu=curve.mtu, segments=segments, span=span, priority=curve.priority
    )


def _block_to_json(entry: Entry[Block]) -> JsonObject:
    block = entry.terms
    return _entry_to_json(
        entry,
        price=thousandths(block.price),
        min_ratio=block.min_ratio / WHOLE_RATIO,
        quantities=thousandths_by_mtu(block.quantities),
        parent=block.parent,
        exclusive_group=block.exclusive_group,
    )
