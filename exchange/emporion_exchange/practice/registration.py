"""Registers a practice market's companies: their codes, entities and users."""

import math
from collections.abc import Iterator
from itertools import count

from emporion_exchange.practice import economics, wording
from emporion_exchange.practice.assets import Asset, Load, Losses, Renewable, Rights, Thermal
from emporion_exchange.practice.market import Market
from emporion_exchange.practice.scenario import STAFF, Company
from emporion_shared.codes import complete_eic
from emporion_shared.participation import ROLE_CAPACITIES
from emporion_shared.registry import (
    Admission,
    Capacity,
    Entity,
    EntityKind,
    Participant,
    Registry,
    Role,
    Standing,
    Technology,
    User,
)
from emporion_shared.units import WHOLE_RATIO, Ratio

# By an asset's type, or by what sets it apart: the entity's kind, and what its owner must be.
_KINDS = {
    "chp": (EntityKind.CHP_UNIT, Capacity.PRODUCER),
    "under_test": (EntityKind.UNIT_UNDER_TEST, Capacity.PRODUCER),
    "pumping": (EntityKind.PUMPING_UNIT, Capacity.PRODUCER),
    "wind": (EntityKind.RES_PORTFOLIO, Capacity.RES_PRODUCER),
    "solar": (EntityKind.RES_PORTFOLIO, Capacity.RES_PRODUCER),
    "dispatchable": (EntityKind.DISPATCHABLE_RES, Capacity.AGGREGATOR),
    "last_resort": (EntityKind.RES_PORTFOLIO, Capacity.LAST_RESORT_AGGREGATOR),
    "feed_in": (EntityKind.FEED_IN, Capacity.RES_OPERATOR),
    "rooftop": (EntityKind.ROOFTOP, Capacity.RES_OPERATOR),
    "load": (EntityKind.LOAD_PORTFOLIO, Capacity.SUPPLIER),
    "own_use": (EntityKind.LOAD_PORTFOLIO, Capacity.SELF_SUPPLIER),
    "losses": (EntityKind.LOSSES, Capacity.SYSTEM_OPERATOR),
    "rights": (EntityKind.INTERCONNECTION, Capacity.TRADER),
    "trading": (EntityKind.TRADING_PORTFOLIO, Capacity.TRADER),
}
_LICENSED = {Capacity.PRODUCER, Capacity.SUPPLIER, Capacity.TRADER, Capacity.AGGREGATOR}


def register(market: Market) -> Registry:
    party_codes, resource_codes = _eic_codes("X"), _eic_codes("W")
    participants = [
        _participant(company, number, next(party_codes), market)
        for number, company in enumerate(market.companies, 1)
    ]
    if member := market.scenario.clearing_member:
        acer_code = _acer_code(len(participants) + 1, market.home)
        participants.append(
            Participant(
                member.id, member.name, next(party_codes), acer_code, (Capacity.CLEARING_MEMBER,),
                status=Standing.ACTIVE,
            )
        )  # fmt: skip
    owned = [(company, asset) for company in market.companies for asset in company.assets]
    entities = [
        _entity(asset, company, next(resource_codes), market)
        for company, asset in (*owned, *market.dormant)
    ]
    return Registry(tuple(participants), tuple(entities), tuple(_users(market, participants)))


def _participant(company: Company, number: int, eic: str, market: Market) -> Participant:
    """It has no e-mail address, so that nothing is ever sent to an invented one."""
    capacities = tuple(dict.fromkeys(_kind(asset)[1] for asset in company.assets))
    member = market.scenario.clearing_member
    return Participant(
        id=company.id,
        name=company.name,
        eic=eic,
        acer_code=_acer_code(number, market.zone_of(company)),
        capacities=capacities or (Capacity.TRADER,),  # its rights are all on coupled borders
        markets=tuple(Admission),
        clearing_member=member.id if member and company.id in member.clears_for else company.id,
        balance_contract=f"BRP-{number:03}",
        licence=f"PRACTICE-L{number:03}" if _LICENSED.intersection(capacities) else None,
        retail_share=_retail_share(company, market),
        status=Standing.ACTIVE,
    )


def _retail_share(company: Company, market: Market) -> Ratio:
    """Of all that the home zone's consumers use in a year, to a hundredth of a percent."""
    if company.zone:
        return 0
    supplied = sum(a.mean for a in company.assets if isinstance(a, Load) and not a.own_use)
    everyone = sum(a.mean for a in market.assets_in(market.home) if isinstance(a, Load))
    return round(10_000 * supplied / everyone) * WHOLE_RATIO // 10_000


def _entity(asset: Asset, company: Company, eic: str, market: Market) -> Entity:
    cost = None
    if isinstance(asset, Thermal):
        cost = math.floor(economics.variable_cost(asset, market.scenario.prices) * 100) * 10
    capacity = None if isinstance(asset, Load | Losses | Rights) else round(asset.capacity * 1000)
    fuel = "gas" if asset.type in ("chp", "under_test") else asset.type
    fuel = "hydro" if fuel == "pumping" else fuel
    return Entity(
        id=asset.id,
        name=wording.asset_name(asset, company),
        participant=company.id,
        kind=_kind(asset)[0],
        zone=market.zone_of(company),
        eic=eic,
        capacity=capacity,
        technology=next((each for each in Technology if each == fuel), None),
        voltage_level=asset.voltage if isinstance(asset, Load) else None,
        border=asset.border if isinstance(asset, Rights) else None,
        min_variable_cost=cost,
    )


def _kind(asset: Asset) -> tuple[EntityKind, Capacity]:
    match asset:
        case Renewable():
            return _KINDS["feed_in" if asset.feed_in else asset.portfolio or asset.type]
        case Load(own_use=True):
            return _KINDS["own_use"]
    return _KINDS.get(asset.type, (EntityKind.GENERATING_UNIT, Capacity.PRODUCER))


def _users(market: Market, participants: list[Participant]) -> Iterator[User]:
    for company in market.companies:
        if company.seat:
            yield User(company.seat, Role.TRADER, company.id, certificate=f"PRACTICE-{company.id}")
    for name, role in STAFF.items():
        if role not in ROLE_CAPACITIES:
            yield User(name, role)
        elif holders := [p.id for p in participants if ROLE_CAPACITIES[role] in p.capacities]:
            yield User(name, role, holders[0])


def _eic_codes(object_type: str) -> Iterator[str]:
    stems = (f"29{object_type}PRACTICE{number:04}" for number in count(1))
    return filter(None, map(complete_eic, stems))


def _acer_code(number: int, zone: str) -> str:
    letters = zone[:2].upper()
    country = letters if len(letters) == 2 and letters.isalpha() else "EU"
    return f"A{9_000_000 + number}X.{country}"
