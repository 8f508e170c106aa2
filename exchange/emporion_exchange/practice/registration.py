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
from emporion_shared.registry import Border, Entity, EntityKind, Participant, Registry, Role, User
from emporion_shared.units import Money

LEAST_LIMIT: Money = 5_000_000_00
_DAYS_COVERED = 4  # three delivery days overlap
_SUMMER_LOAD = 1.3  # a hot day's mean, against the year's
_PRIORITY_VALUE = 200.0  # €/MWh; above the reference value of every shipped profile
_DEAR_PRICE, _DEAR_TO_FUEL = 300.0, 6  # €/MWh, or so many times a MWh of gas with its CO₂

_KINDS = {
    "pumping": EntityKind.PUMPING_UNIT,
    "wind": EntityKind.RES_PORTFOLIO,
    "solar": EntityKind.RES_PORTFOLIO,
    "load": EntityKind.LOAD_PORTFOLIO,
    "losses": EntityKind.LOSSES,
    "rights": EntityKind.INTERCONNECTION,
    "trading": EntityKind.INTERCONNECTION,
}


def register(market: Market, robots: bool) -> Registry:
    party_codes, resource_codes = _eic_codes("X"), _eic_codes("W")
    participants, entities = [], []
    for number, company in enumerate(market.companies, 1):
        zone = market.zone_of(company)
        limit = _financial_limit(company, market) if robots else LEAST_LIMIT
        acer_code = f"A{9_000_000 + number}X.{_country(zone)}"
        participants.append(
            Participant(company.id, company.name, next(party_codes), acer_code, limit)
        )
        entities += [_entity(a, company, zone, next(resource_codes)) for a in company.assets]
    traders = [User(c.seat, Role.TRADER, c.id) for c in market.companies if c.seat]
    staff = [User(name, role) for name, role in STAFF.items()]
    return Registry(tuple(participants), tuple(entities), (*traders, *staff), _borders(market))


def _entity(asset: Asset, company: Company, zone: str, eic: str) -> Entity:
    return Entity(
        id=asset.id,
        name=wording.asset_name(asset, company),
        participant=company.id,
        kind=_KINDS.get(asset.type, EntityKind.GENERATING_UNIT),
        zone=zone,
        eic=eic,
        capacity=None if isinstance(asset, Load | Losses) else round(asset.capacity * 1000),
        voltage_level=asset.voltage if isinstance(asset, Load) else None,
        priority=priority_of(asset),
    )


def _borders(market: Market) -> tuple[Border, ...]:
    return tuple(
        Border(source, sink, round(megawatts * 1000))
        for zone, border in market.coupled.items()
        for source, sink, megawatts in (
            (zone, market.home, border.imports),
            (market.home, zone, border.exports),
        )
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
