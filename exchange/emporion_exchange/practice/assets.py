"""What the companies of a scenario own. Robots reckon in MW and €/MWh, as floats."""

import re
from decimal import Decimal
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    PlainValidator,
    StrictBool,
    model_validator,
)

from emporion_shared.language import quoted
from emporion_shared.profiles import ZoneCode
from emporion_shared.registry import VoltageLevel
from emporion_shared.settings_files import Section


def _number(value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, Decimal | int):
        raise ValueError(f"{quoted(value)} is not a number; write it like 85.50, unquoted")
    if not Decimal(value).is_finite():
        raise ValueError(f"{quoted(value)} is not a usable number")
    return float(Decimal(value))


def spelled(pattern: str, what: str) -> AfterValidator:
    def validate(value: str) -> str:
        if not re.fullmatch(pattern, value):
            raise ValueError(f"{quoted(value)} is not {what}")
        return value

    return AfterValidator(validate)


Number = Annotated[float, BeforeValidator(_number)]
Megawatts = Annotated[Number, Field(ge=0, le=50_000)]
Size = Annotated[Number, Field(ge=1, le=50_000)]
EurosPerMwh = Annotated[Number, Field(ge=0, le=2_000)]
Id = Annotated[str, spelled(r"[A-Z0-9-]{1,24}", "an id: up to 24 of A-Z, 0-9 and -")]


class Thermal(Section):
    id: Id
    type: Literal["gas", "lignite"]
    capacity: Size
    minimum: Megawatts
    efficiency: Annotated[Number, Field(ge=0.1, le=0.7)]
    start_cost: Annotated[Number, Field(ge=0, le=10**7)]
    bids: Literal["curves", "block", "family", "choice"] = "curves"

    @model_validator(mode="after")
    def _minimum_fits(self) -> Self:
        if self.minimum > self.capacity:
            raise ValueError(f"minimum ({self.minimum:g}) is above capacity ({self.capacity:g})")
        return self


class Baseload(Section):
    id: Id
    type: Literal["nuclear", "chp", "under_test"]
    capacity: Size


class Hydro(Section):
    id: Id
    type: Literal["hydro"]
    capacity: Size
    water_value: EurosPerMwh
    mandatory: Megawatts = 0

    @model_validator(mode="after")
    def _mandatory_fits(self) -> Self:
        if self.mandatory > self.capacity:
            raise ValueError(
                f"mandatory ({self.mandatory:g}) is above capacity ({self.capacity:g})"
            )
        return self


class Pump(Section):
    id: Id
    type: Literal["pumping"]
    capacity: Size


class Renewable(Section):
    id: Id
    type: Literal["wind", "solar"]
    capacity: Size
    feed_in: StrictBool = False
    portfolio: Literal["rooftop", "last_resort", "dispatchable"] | None = None

    @model_validator(mode="after")
    def _is_of_one_kind(self) -> Self:
        if self.feed_in and self.portfolio:
            raise ValueError("give feed_in or portfolio, not both")
        return self


class Load(Section):
    id: Id
    type: Literal["load"]
    mean: Size
    voltage: VoltageLevel
    own_use: StrictBool = False  # its owner is a self-supplying consumer


class Losses(Section):
    id: Id
    type: Literal["losses"]
    mean: Size


class Rights(Section):
    id: Id
    type: Literal["rights"]
    border: ZoneCode
    capacity: Size


class Trading(Section):
    """A trading house's book. It holds no plant, and trades only after the day-ahead market."""

    id: Id
    type: Literal["trading"]
    capacity: Size  # the largest position, either way
    quotes: StrictBool = False  # a market maker


Asset = Thermal | Baseload | Hydro | Pump | Renewable | Load | Losses | Rights | Trading

_TYPES: dict[str, type[Asset]] = {
    "gas": Thermal, "lignite": Thermal, "nuclear": Baseload, "chp": Baseload, "hydro": Hydro,
    "pumping": Pump, "wind": Renewable, "solar": Renewable, "load": Load, "losses": Losses,
    "rights": Rights, "trading": Trading, "under_test": Baseload,
}  # fmt: skip


def _asset_of_its_type(table: Any) -> Asset:
    # Pydantic's own tagged unions put the tag in an error's place, and speak of discriminators.
    if not isinstance(table, dict) or "type" not in table:
        raise ValueError(f"an asset is a table with a type, one of {', '.join(_TYPES)}")
    if not isinstance(table["type"], str) or table["type"] not in _TYPES:
        raise ValueError(f"the type {quoted(table['type'])} is not one of {', '.join(_TYPES)}")
    return _TYPES[table["type"]].model_validate(table)


AssetSetting = Annotated[Asset, PlainValidator(_asset_of_its_type)]
