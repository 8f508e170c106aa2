"""The timed events of a scenario file."""

from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import AfterValidator, Field, PlainValidator, StrictInt, model_validator

from emporion_exchange.practice.assets import Id, Megawatts
from emporion_shared.delivery import DayTime
from emporion_shared.language import quoted
from emporion_shared.practice_events import LEAST_PERCENT, MOST_PERCENT, quarters_in
from emporion_shared.profiles import ZoneCode
from emporion_shared.settings_files import DayTimeSetting, Section, checked
from emporion_shared.tables.periods import ORDINARY_DAY


def _hours(typed: str) -> str:
    quarters_in(typed, ORDINARY_DAY)
    return typed


def _in_the_days_life(time: DayTime) -> DayTime:
    if not -2 <= time.days <= 0:
        raise ValueError(f"{time} is not on D-2, D-1 or D")
    return time


def _not_zero(percent: int) -> int:
    if not percent:
        raise ValueError("0 changes nothing")
    return percent


Hours = Annotated[str, AfterValidator(checked(_hours))]


class _Timed(Section):
    at: Annotated[DayTimeSetting, AfterValidator(_in_the_days_life)]


class Sprung(_Timed):
    """One that an operator could spring too. Its keys are the cells of that action."""

    ACTION: ClassVar[str]

    def cells(self) -> dict[str, str]:
        return {
            key: f"{value:.3f}" if isinstance(value, float) else str(value)
            for key, value in self
            if key not in ("at", "type")
        }


class _InHours(Sprung):
    hours: Hours = ""

    @model_validator(mode="after")
    def _comes_in_time(self) -> Self:
        last = quarters_in(self.hours, ORDINARY_DAY)[-1]
        if self.at.days == 0 and self.at.clock.hour * 60 + self.at.clock.minute > (last - 1) * 15:
            raise ValueError(f"its hours are over by {self.at}")
        return self


class Outage(_InHours):
    ACTION = "spring-outage"
    type: Literal["outage"]
    unit: Id
    available: Megawatts = 0


class ForecastChange(_InHours):
    ACTION = "spring-forecast"
    type: Literal["forecast"]
    of: Literal["wind", "sun", "load"]
    percent: Annotated[
        StrictInt, Field(ge=LEAST_PERCENT, le=MOST_PERCENT), AfterValidator(_not_zero)
    ]


class CapacityChange(_InHours):
    ACTION = "spring-capacity-cut"
    type: Literal["capacity"]
    border: ZoneCode
    direction: Literal["imports", "exports"]
    capacity: Megawatts


class LimitCut(Sprung):
    ACTION = "spring-limit-cut"
    type: Literal["limit-cut"]
    participant: Id
    percent: Annotated[StrictInt, Field(ge=1, le=100)]


class CouplingFailure(_Timed):
    """It is for the operator to decouple the day-ahead market."""

    type: Literal["coupling-failure"]
    zones: Annotated[tuple[ZoneCode, ...], Field(min_length=1)]


class LostConnection(_Timed):
    """From then on a robot's day-ahead bids reach the market only through the staff."""

    type: Literal["lost-connection"]
    participant: Id
    request_at: Annotated[DayTimeSetting, AfterValidator(_in_the_days_life)]

    @model_validator(mode="after")
    def _writes_afterwards(self) -> Self:
        if self.request_at.on(ORDINARY_DAY) < self.at.on(ORDINARY_DAY):
            raise ValueError(f"request_at ({self.request_at}) is before at ({self.at})")
        return self


Scripted = Outage | ForecastChange | CapacityChange | LimitCut | CouplingFailure | LostConnection

_TYPES: dict[str, type[Scripted]] = {
    "outage": Outage, "forecast": ForecastChange, "capacity": CapacityChange,
    "limit-cut": LimitCut, "coupling-failure": CouplingFailure, "lost-connection": LostConnection,
}  # fmt: skip


def _event_of_its_type(table: Any) -> Scripted:
    if not isinstance(table, dict) or "type" not in table:
        raise ValueError(f"an event is a table with a type, one of {', '.join(_TYPES)}")
    if not isinstance(table["type"], str) or table["type"] not in _TYPES:
        raise ValueError(f"the type {quoted(table['type'])} is not one of {', '.join(_TYPES)}")
    return _TYPES[table["type"]].model_validate(table)


EventSetting = Annotated[Scripted, PlainValidator(_event_of_its_type)]
