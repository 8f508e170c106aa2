"""Registers a practice market's companies: their codes, entities, users and financial limits."""

import math
from collections.abc import Iterator
from itertools import count

from emporion_exchange.practice import economics, wording
from emporion_exchange.practice.assets import Asset, Load, Losses, Pump, Renewable, Rights
from emporion_exchange.practice.market import Market
from emporion_exchange.practice.offers import LOST_LOAD, priority_of
from emporion_exchange.practice.robots import MOST_PUMPING_PRICE
from emporion_exchange.practice.scenario import STAFF, Company
from emporion_exchange.practice.starting_bids import TOP_BUYING_PRICE
from emporion_exchange.practice.weather import Conditions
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
from emporion_shared.units import Money

LEAST_LIMIT: Money = 5_000_000_00
_DAYS_COVERED = 4  # three delivery days overlap
_SUMMER_LOAD = 1.3  # a hot day's mean, against the year's
_PRIORITY_VALUE = 200.0  # €/MWh; above the reference value of every shipped profile
_DEAR_PRICE, _DEAR_TO_FUEL = 300.0, 6  # €/MWh, or so many times a MWh of gas with its CO₂

_KINDS = {
    "chp": EntityKind.CHP_UNIT,
    "pumping": EntityKind.PUMPING_UNIT,
    "wind": EntityKind.RES_PORTFOLIO,
    "solar": EntityKind.RES_PORTFOLIO,
    "load": EntityKind.LOAD_PORTFOLIO,
    "losses": EntityKind.LOSSES,
    "rights": EntityKind.INTERCONNECTION,
    "trading": EntityKind.TRADING_PORTFOLIO,
}
_CAPACITIES = {
    EntityKind.RES_PORTFOLIO: Capacity.RES_PRODUCER,
    EntityKind.FEED_IN: Capacity.RES_OPERATOR,
    EntityKind.LOAD_PORTFOLIO: Capacity.SUPPLIER,
    EntityKind.LOSSES: Capacity.SYSTEM_OPERATOR,
    EntityKind.INTERCONNECTION: Capacity.TRADER,
    EntityKind.TRADING_PORTFOLIO: Capacity.TRADER,
}


def register(market: Market) -> Registry:
    party_codes, resource_codes = _eic_codes("X"), _eic_codes("W")
    participants, entities = [], []
    for number, company in enumerate(market.companies, 1):
        zone = market.zone_of(company)
        own = [_entity(asset, company, zone, next(resource_codes)) for asset in company.assets]
        capacities = dict.fromkeys(_CAPACITIES.get(e.kind, Capacity.PRODUCER) for e in own)
        participants.append(
            Participant(
                company.id, company.name, next(party_codes),
                f"A{9_000_000 + number}X.{_country(zone)}", tuple(capacities), tuple(Admission),
                clearing_member=company.id, balance_contract=f"BRP-{number:03}",
                status=Standing.ACTIVE,
            )
        )  # fmt: skip
        entities += own
    users = [
        User(company.seat, Role.TRADER, company.id, certificate=f"PRACTICE-{company.id}")
        for company in market.companies
        if company.seat
    ]
    for name, role in STAFF.items():
        if role not in ROLE_CAPACITIES:
            users.append(User(name, role))
        elif owner := next(
            (p for p in participants if ROLE_CAPACITIES[role] in p.capacities), None
        ):
            users.append(User(name, role, owner.id))
    return Registry(tuple(participants), tuple(entities), tuple(users))


def financial_limits(market: Market, robots: bool) -> dict[str, Money]:
    return {c.id: _financial_limit(c, market) if robots else LEAST_LIMIT for c in market.companies}


def _entity(asset: Asset, company: Company, zone: str, eic: str) -> Entity:
    feed_in = isinstance(asset, Renewable) and asset.feed_in
    return Entity(
        id=asset.id,
        name=wording.asset_name(asset, company),
        participant=company.id,
        kind=EntityKind.FEED_IN if feed_in else _KINDS.get(asset.type, EntityKind.GENERATING_UNIT),
        zone=zone,
        eic=eic,
        capacity=None
        if isinstance(asset, Load | Losses | Rights)
        else round(asset.capacity * 1000),
        technology=next((each for each in Technology if each == asset.type), None),
        voltage_level=asset.voltage if isinstance(asset, Load) else None,
        border=asset.border if isinstance(asset, Rights) else None,
    )


def _eic_codes(object_type: str) -> Iterator[str]:
    stems = (f"29{object_type}PRACTICE{number:04}" for number in count(1))
    return filter(None, map(complete_eic, stems))


def _country(zone: str) -> str:
    letters = zone[:2].upper()
    return letters if len(letters) == 2 and letters.isalpha() else "EU"


def _financial_limit(company: Company, market: Market) -> Money:
    hourly = sum(_hourly_valuation(asset, company, market) for asset in company.assets)
    if company.seat is None:
        hourly += sum(_intraday_valuation(asset, market) for asset in company.assets)
    millions = math.ceil(hourly * 24 * _DAYS_COVERED / 1e6)
    return max(LEAST_LIMIT, millions * 1_000_000_00)


def _intraday_valuation(asset: Asset, market: Market) -> float:
    """In euros, what it could cost to buy an hour of the asset's capacity on a dear day."""
    if isinstance(asset, Load | Losses):
        return 0
    prices = market.scenario.prices
    return asset.capacity * max(_DEAR_PRICE, _DEAR_TO_FUEL * (prices.gas + prices.co2 / 5))


def _hourly_valuation(asset: Asset, company: Company, market: Market) -> float:
    """In euros, what an hour of the asset's bids could cost on a heavy day."""
    scenario = market.scenario
    load = _SUMMER_LOAD * scenario.weather.demand
    heavy = Conditions(load, sun=0, sun_abroad=0, wind=0, availability=1, water=1)
    match asset:
        case Load() | Losses():
            return economics.demand(asset, heavy) * (
                TOP_BUYING_PRICE * 0.9 if company.seat else LOST_LOAD
            )
        case Pump():
            return asset.capacity * MOST_PUMPING_PRICE
        case Rights():
            return asset.capacity * economics.price_abroad(scenario.borders[asset.border], heavy)
        case Renewable(feed_in=False):
            return asset.capacity * scenario.prices.green_certificate
    return asset.capacity * _PRIORITY_VALUE if priority_of(asset) else 0
