"""Scenario files. The journal keeps their text, so format 1 must stay readable for ever."""

from collections import Counter
from collections.abc import Iterable
from datetime import date
from functools import lru_cache
from typing import Annotated, Literal, Self

from pydantic import Field, PlainValidator, model_validator

from emporion_exchange.practice.assets import (
    AssetSetting,
    EurosPerMwh,
    Id,
    Load,
    Megawatts,
    Number,
    Renewable,
    Rights,
    Thermal,
    spelled,
)
from emporion_shared.delivery import DayTime, parse_day
from emporion_shared.language import quoted
from emporion_shared.profiles import ZoneCode
from emporion_shared.registry import Role
from emporion_shared.settings_files import DayTimeSetting, Section, checked, parse_settings

STAFF = {
    "system-operator": Role.SYSTEM_OPERATOR,
    "res-operator": Role.RES_OPERATOR,
    "last-resort": Role.LAST_RESORT_AGGREGATOR,
    "clearing-member": Role.CLEARING_MEMBER,
    "clearing-house": Role.CLEARING_HOUSE,
    "counterparty": Role.COUNTERPARTY,
    "regulator": Role.REGULATOR,
    "desk": Role.ON_BEHALF,
    "operator": Role.OPERATOR,
}

Name = Annotated[str, Field(min_length=1, max_length=64)]
Seat = Annotated[str, spelled(r"[a-z0-9-]{1,32}", "a user name: up to 32 of a-z, 0-9 and -")]
Factor = Annotated[Number, Field(ge=0, le=3)]
DaySetting = Annotated[date, PlainValidator(checked(lambda value: parse_day(str(value))))]


class Prices(Section):
    gas: EurosPerMwh  # of heat
    lignite: EurosPerMwh  # of heat
    co2: Annotated[Number, Field(ge=0, le=2_000)]  # € a tonne
    retail_tariff: EurosPerMwh
    green_certificate: EurosPerMwh


class Climate(Section):
    """Factors on what the season and the seed give."""

    demand: Factor = 1
    sun: Factor = 1
    wind: Factor = 1
    water: Annotated[Number, Field(ge=0.1, le=3)] = 1


class Neighbour(Section):
    imports: Megawatts
    exports: Megawatts
    price: EurosPerMwh  # what traders expect there, used only while the border is not coupled


class Company(Section):
    id: Id
    name: Name
    zone: ZoneCode | None = None  # the home zone
    seat: Seat | None = None
    assets: tuple[AssetSetting, ...]

    @model_validator(mode="after")
    def _is_coherent(self) -> Self:
        if not self.assets:
            raise ValueError(f"{self.id} needs at least one asset")
        if self.seat in STAFF:
            raise ValueError(f"the seat {quoted(self.seat)} is kept for the exchange's staff")
        if self.zone and (self.seat or any(isinstance(asset, Rights) for asset in self.assets)):
            raise ValueError("a company with a seat or rights is in the home zone; leave zone out")
        kinds = {a.portfolio for a in self.assets if isinstance(a, Renewable) and not a.feed_in}
        if "last_resort" in kinds and kinds - {"last_resort", "rooftop"}:
            raise ValueError("a last-resort aggregator has no wind or solar of its own to bid")
        return self


class ClearingMember(Section):
    """A general clearing member, which does not trade. Other companies clear for themselves."""

    id: Id
    name: Name
    clears_for: tuple[Id, ...]


class Scenario(Section):
    format: Literal[1]
    name: Name
    profile: Annotated[str, Field(min_length=1)] = "rulebook"
    day: DaySetting = date(2026, 6, 10)
    at: DayTimeSetting = DayTime.parse("D-1 10:45")
    prices: Prices
    weather: Climate = Climate()
    borders: dict[ZoneCode, Neighbour] = Field(default_factory=dict)
    clearing_member: ClearingMember | None = None
    companies: Annotated[tuple[Company, ...], Field(max_length=500)]

    @model_validator(mode="after")
    def _names_are_unique(self) -> Self:
        _refuse_repeats("company id", (company.id for company in self.companies))
        _refuse_repeats("seat", (company.seat for company in self.companies if company.seat))
        _refuse_repeats("asset id", (a.id for company in self.companies for a in company.assets))
        return self

    @model_validator(mode="after")
    def _borders_exist(self) -> Self:
        for number, company in enumerate(self.companies, 1):
            named = [asset.border for asset in company.assets if isinstance(asset, Rights)]
            for zone in (company.zone, *named):
                if zone is not None and zone not in self.borders:
                    raise ValueError(
                        f"companies[{number}]: {company.id} names {zone}, which is not in [borders]"
                    )
        return self

    @model_validator(mode="after")
    def _clearing_member_fits(self) -> Self:
        if member := self.clearing_member:
            known = {company.id for company in self.companies}
            if member.id in known:
                raise ValueError(f"clearing_member: the id {quoted(member.id)} is a company's")
            for client in member.clears_for:
                if client not in known:
                    raise ValueError(f"clearing_member: {quoted(client)} is not a company's id")
        return self

    @model_validator(mode="after")
    def _has_the_fixed_seats(self) -> Self:
        first_assets = {company.seat: company.assets[0] for company in self.companies}
        for seat, kind, wanted in (
            ("supplier", Load, "a load"),
            ("producer", Thermal, "a gas or lignite unit"),
        ):
            if not isinstance(first_assets.get(seat), kind):
                raise ValueError(
                    f'companies: one needs seat = "{seat}", with {wanted} as its first asset'
                )
        return self


def _refuse_repeats(what: str, names: Iterable[str]) -> None:
    for name, count in Counter(names).items():
        if count > 1:
            raise ValueError(f"companies: the {what} {quoted(name)} is used {count} times")


@lru_cache(maxsize=8)
def parse_scenario(source: str, origin: str = "scenario") -> Scenario:
    return parse_settings(Scenario, source, origin)
