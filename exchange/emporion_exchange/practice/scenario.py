"""Scenario files. The journal keeps their text, so format 1 must stay readable for ever."""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date
from functools import lru_cache
from typing import Annotated, Literal, Self

import tomli_w
from pydantic import Field, PlainValidator, ValidationError, model_validator

from emporion_exchange.practice.assets import (
    AssetSetting,
    Baseload,
    EurosPerMwh,
    Hydro,
    Id,
    Load,
    Megawatts,
    Number,
    Pump,
    Renewable,
    Rights,
    Thermal,
    spelled,
)
from emporion_exchange.practice.script import (
    CapacityChange,
    CouplingFailure,
    EventSetting,
    LimitCut,
    LostConnection,
    Outage,
    Scripted,
)
from emporion_shared.delivery import DayTime, parse_day
from emporion_shared.language import quoted
from emporion_shared.profiles import ZoneCode
from emporion_shared.refusals import BadInput
from emporion_shared.registry import Role
from emporion_shared.scenario_files import Place, ScenarioFile, read_scenario_files
from emporion_shared.settings_files import DayTimeSetting, Section, cause_of, checked

MOST_FAULTS = 10  # that are reported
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
TRADING_ROLES = "supplier", "producer", "renewables", "importer", "trading-house"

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


class Imbalance(Section):
    """What an imbalance costs beyond the energy's own price."""

    short: EurosPerMwh = 25
    long: EurosPerMwh = 25
    percent: Annotated[Number, Field(ge=0, le=100)] = 15  # of that price, on top


class Words(Section):
    en: Annotated[str, Field(min_length=1, max_length=4000)]
    el: Annotated[str, Field(max_length=4000)] = ""

    def by_language(self) -> dict[str, str]:
        return {"en": self.en, "el": self.el or self.en}


class Misplaced(ValueError):
    """A fault that only the whole file shows, with the place to mend."""

    def __init__(self, cause: str, *place: str | int) -> None:
        super().__init__(cause)
        self.place = place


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
    title: Words | None = None
    briefing: Words | None = None
    objectives: dict[str, Words] = Field(default_factory=dict)  # by role, seat or company
    seat: Seat = "supplier"  # the one that is suggested
    profile: Annotated[str, Field(min_length=1)] = "rulebook"
    day: DaySetting = date(2026, 6, 10)
    at: DayTimeSetting = DayTime.parse("D-1 10:45")
    prices: Prices
    weather: Climate = Climate()
    imbalance: Imbalance = Imbalance()
    borders: dict[ZoneCode, Neighbour] = Field(default_factory=dict)
    clearing_member: ClearingMember | None = None
    companies: Annotated[tuple[Company, ...], Field(max_length=500)]
    events: Annotated[tuple[EventSetting, ...], Field(max_length=200)] = ()

    @model_validator(mode="after")
    def _names_are_unique(self) -> Self:
        listed = list(enumerate(self.companies))
        _refuse_repeats("company id", [(each.id, (n, "id")) for n, each in listed])
        _refuse_repeats("seat", [(each.seat, (n, "seat")) for n, each in listed if each.seat])
        assets = [(a.id, (n, "assets", m)) for n, c in listed for m, a in enumerate(c.assets)]
        _refuse_repeats("asset id", assets)
        return self

    @model_validator(mode="after")
    def _borders_exist(self) -> Self:
        for number, company in enumerate(self.companies):
            named = [asset.border for asset in company.assets if isinstance(asset, Rights)]
            for zone in (company.zone, *named):
                if zone is not None and zone not in self.borders:
                    cause = f"{company.id} names {zone}, which is not in [borders]"
                    raise Misplaced(cause, "companies", number)
        return self

    @model_validator(mode="after")
    def _clearing_member_fits(self) -> Self:
        if member := self.clearing_member:
            known = {company.id for company in self.companies}
            if member.id in known:
                raise Misplaced(f"the id {quoted(member.id)} is a company's", "clearing_member")
            for client in member.clears_for:
                if client not in known:
                    raise Misplaced(f"{quoted(client)} is not a company's id", "clearing_member")
        return self

    @model_validator(mode="after")
    def _has_the_fixed_seats(self) -> Self:
        first_assets = {company.seat: company.assets[0] for company in self.companies}
        for seat, kind, wanted in (
            ("supplier", Load, "a load"),
            ("producer", Thermal, "a gas or lignite unit"),
        ):
            if not isinstance(first_assets.get(seat), kind):
                cause = f'one needs seat = "{seat}", with {wanted} as its first asset'
                raise Misplaced(cause, "companies")
        return self

    @model_validator(mode="after")
    def _roles_exist(self) -> Self:
        seats = [*(company.seat for company in self.companies if company.seat), *STAFF]
        if self.seat not in seats:
            raise Misplaced(f"{quoted(self.seat)} is not one of {', '.join(seats)}", "seat")
        roles = dict.fromkeys((*TRADING_ROLES, *seats))
        for key in self.objectives:
            if key not in roles and all(key != company.id for company in self.companies):
                cause = f"is neither a company's id nor one of {', '.join(roles)}"
                raise Misplaced(cause, "objectives", key)
        return self

    @model_validator(mode="after")
    def _events_can_happen(self) -> Self:
        for number, event in enumerate(self.events):
            for key, cause in self._faults_of(event):
                raise Misplaced(cause, "events", number, key)
        return self

    def _faults_of(self, event: Scripted) -> Iterator[tuple[str, str]]:
        match event:
            case Outage():
                unit = next((a for c in self.companies for a in c.assets if a.id == event.unit), 0)
                portfolio = isinstance(unit, Renewable) and unit.portfolio == "dispatchable"
                if not (isinstance(unit, Thermal | Baseload | Hydro | Pump) or portfolio):
                    yield "unit", f"{quoted(event.unit)} is not a unit's id"
                elif event.available >= getattr(unit, "capacity", 0):
                    yield "available", "is not below the unit's capacity"
            case LimitCut() | LostConnection():
                if all(company.id != event.participant for company in self.companies):
                    yield "participant", f"{quoted(event.participant)} is not a company's id"
            case CapacityChange() if event.border not in self.borders:
                yield "border", f"{event.border} is not in [borders]"
            case CouplingFailure():
                unknown = (zone for zone in event.zones if zone not in self.borders)
                yield from (("zones", f"{zone} is not in [borders]") for zone in unknown)


def _refuse_repeats(what: str, named: Sequence[tuple[str, Place]]) -> None:
    counts = Counter(name for name, _ in named)
    for name, place in reversed(named):
        if counts[name] > 1:
            cause = f"the {what} {quoted(name)} is used {counts[name]} times"
            raise Misplaced(cause, "companies", *place)


def read_scenario(name_or_file: str) -> str:
    """Its checked text, with all that it extends written out, so that it stands alone."""
    *bases, file = read_scenario_files(name_or_file)
    if not bases:
        parse_scenario(file.source, file.origin)
        return file.source
    for each in (*bases, file):
        _checked(each)
    return tomli_w.dumps(file.whole)


@lru_cache(maxsize=8)
def parse_scenario(source: str, origin: str = "scenario") -> Scenario:
    """Of a text that extends no other."""
    return _checked(ScenarioFile.of(source, origin))


def _checked(file: ScenarioFile) -> Scenario:
    try:
        return Scenario.model_validate(file.whole)
    except ValidationError as error:
        faults = []
        for problem in error.errors()[:MOST_FAULTS]:
            raised = problem.get("ctx", {}).get("error")
            place = raised.place if isinstance(raised, Misplaced) else problem["loc"]
            faults.append(file.fault(place, cause_of(problem)))
        raise BadInput("\n".join(faults)) from None
