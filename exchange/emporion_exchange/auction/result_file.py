"""The result's JSON file. docs/auction-files.md describes the format."""

from collections.abc import Callable
from decimal import ROUND_HALF_UP, Context, Decimal
from pathlib import Path
from typing import TypeVar

from emporion_exchange.auction.book import Link
from emporion_exchange.auction.book_file import link_to_json
from emporion_exchange.auction.json_values import (
    FORMAT,
    JsonObject,
    WrongValue,
    as_decimal,
    as_list,
    as_name,
    as_object,
    by_mtu,
    check_format,
    each,
    load_json,
    named,
    optional,
    placed,
    required,
    thousandths,
    thousandths_by_mtu,
)
from emporion_exchange.auction.result import BlockResult, Result
from emporion_shared.refusals import BadInput
from emporion_shared.units import WHOLE_RATIO

T = TypeVar("T")

_WIDE = Context(prec=60, rounding=ROUND_HALF_UP)
# What binary floating point leaves behind, as in 0.30000000000000004, is not a further decimal.
_FLOAT_NOISE = Decimal("1e-9")


class TooFine(BadInput):
    """The file can be read, but its numbers break 4.3.4(3): the result is wrong."""

    def __init__(self, faults: list[str]) -> None:
        super().__init__(faults[0])
        self.faults = faults


def read_result(path: Path) -> Result:
    data = load_json(path)
    try:
        return result_from_json(data)
    except TooFine:
        raise
    except BadInput as error:
        raise BadInput(f"{path}: {error}") from None


def result_from_json(data: object) -> Result:
    reader = _Reader()
    try:
        result = reader.result(as_object(data))
    except WrongValue as error:
        raise BadInput(str(error)) from None
    if reader.too_fine:
        raise TooFine(reader.too_fine)
    return result


def _rounded(value: object, decimals: int) -> int:
    return int(_WIDE.to_integral_value(as_decimal(value).scaleb(decimals, _WIDE)))


def _by_name(value: object, read: Callable[[str, object], T]) -> dict[str, T]:
    found = {}
    for name, item in as_object(value).items():
        try:
            found[name] = read(name, item)
        except WrongValue as error:
            raise placed(error, named(name)) from None
    return found


class _Reader:
    """Notes over-fine numbers and goes on, so that all of them are reported."""

    def __init__(self) -> None:
        self.too_fine: list[str] = []

    def result(self, fields: JsonObject) -> Result:
        check_format(fields)
        return Result(
            welfare=required(fields, "welfare", lambda value: _rounded(value, 2)),
            gap=required(fields, "gap", lambda value: _rounded(value, 2)),
            prices=required(fields, "prices", lambda value: self._zonal(value, "Price")),
            net_positions=optional(
                fields, "net_positions", lambda value: self._zonal(value, "Net position"), {}
            ),
            flows=tuple(optional(fields, "flows", lambda v: each(as_list(v), self._flow), [])),
            curves=optional(fields, "curves", lambda value: _by_name(value, self._curve), {}),
            blocks=optional(fields, "blocks", lambda value: _by_name(value, self._block), {}),
        )

    def _thousandths(self, value: object, subject: str) -> int:
        number, units = as_decimal(value), _rounded(value, 3)
        if _WIDE.subtract(number, Decimal(units).scaleb(-3, _WIDE)).copy_abs() > _FLOAT_NOISE:
            self.too_fine.append(f"{subject}: {number} has more than three decimals (4.3.4(3))")
        return units

    def _series(self, value: object, subject: str) -> dict[int, int]:
        return {
            mtu: self._thousandths(number, f"{subject}, MTU {mtu}")
            for mtu, number in by_mtu(value, as_decimal).items()
        }

    def _zonal(self, value: object, noun: str) -> dict[str, dict[int, int]]:
        return _by_name(value, lambda zone, row: self._series(row, f"{noun} in {named(zone)}"))

    def _flow(self, value: object) -> Link:
        fields = as_object(value)
        source, sink = required(fields, "from", as_name), required(fields, "to", as_name)
        subject = f"Flow from {named(source)} to {named(sink)}"
        quantities = required(fields, "quantities", lambda row: self._series(row, subject))
        return Link(source, sink, quantities)

    def _curve(self, order_id: str, value: object) -> int:
        return self._thousandths(value, f"Curve {named(order_id)}")

    def _block(self, order_id: str, value: object) -> BlockResult:
        fields, subject = as_object(value), f"Block {named(order_id)}"
        return BlockResult(
            required(fields, "ratio", lambda ratio: _rounded(ratio, 9)),
            required(fields, "quantities", lambda row: self._series(row, subject)),
        )


def result_to_json(result: Result) -> JsonObject:
    return {
        "format": FORMAT,
        "welfare": result.welfare / 100,
        "gap": result.gap / 100,
        "prices": {zone: thousandths_by_mtu(row) for zone, row in result.prices.items()},
        "net_positions": {
            zone: thousandths_by_mtu(row) for zone, row in result.net_positions.items()
        },
        "flows": [link_to_json(flow) for flow in result.flows],
        "curves": {key: thousandths(quantity) for key, quantity in result.curves.items()},
        "blocks": {
            key: {
                "ratio": block.ratio / WHOLE_RATIO,
                "quantities": thousandths_by_mtu(block.quantities),
            }
            for key, block in result.blocks.items()
        },
    }
