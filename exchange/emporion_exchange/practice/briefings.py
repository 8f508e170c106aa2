"""What a person who takes a company's seat is told."""

from dataclasses import replace

from emporion_exchange.practice import economics, wording
from emporion_exchange.practice.assets import (
    Asset,
    Baseload,
    Hydro,
    Load,
    Losses,
    Renewable,
    Rights,
    Thermal,
)
from emporion_exchange.practice.bounds import Bounds
from emporion_exchange.practice.day_contracts import day_contracts
from emporion_exchange.practice.market import Market
from emporion_exchange.practice.order_writer import price, quantity
from emporion_exchange.practice.outlook import Outlook, Period
from emporion_exchange.practice.scenario import Company
from emporion_exchange.practice.sight import Sight
from emporion_exchange.practice.starting_bids import starting_bid
from emporion_exchange.practice.weather import Conditions
from emporion_shared import briefing
from emporion_shared.briefing import Briefing, Contract, Forecast
from emporion_shared.language import text
from emporion_shared.orders import Side
from emporion_shared.units import Price, Quantity


def brief(company: Company, outlook: Outlook, sight: Sight) -> Briefing:
    """For the day-ahead market."""
    zone = outlook.market.zone_of(company)
    expected = outlook.expected_prices(zone)
    bounds = {asset.id: sight.bounds(asset.id) for asset in company.assets}
    own = (_own_forecast(asset, outlook, bounds[asset.id]) for asset in company.assets)
    return replace(
        introduction(company, outlook, sight),
        forecasts=(*filter(None, own), *market_forecasts(zone, outlook.market, outlook.mtus)),
        expected_prices={
            period.mtus[0]: price(round(expected[period.hour]), outlook.rules)
            for period in outlook.mtus
        },
        starting_bid=starting_bid(company, outlook, bounds),
    )


def introduction(company: Company, outlook: Outlook, sight: Sight) -> Briefing:
    """The part that is the same in every market of the day."""
    return Briefing(
        story=wording.story(company),
        assets=tuple(_described(asset, outlook) for asset in company.assets),
        forecasts=(),
        expected_prices={},
        contracts=(*day_contracts(company, sight), *_contracts(company, outlook)),
        starting_bid=(),
    )


def _described(asset: Asset, outlook: Outlook) -> briefing.Asset:
    technology = wording.technology(asset)
    if isinstance(asset, Load | Losses):
        views = outlook.own_view(asset, outlook.mtus)
        peak = max(economics.demand(asset, view.conditions) for view in views)
        return briefing.Asset(asset.id, technology, quantity(peak))
    capacity, cost = round(asset.capacity * 1000), _variable_cost(asset, outlook)
    if isinstance(asset, Thermal):
        minimum, start_cost = round(asset.minimum * 1000), round(asset.start_cost * 100)
        return briefing.Asset(asset.id, technology, capacity, minimum, cost, start_cost)
    return briefing.Asset(asset.id, technology, capacity, variable_cost=cost)


def _variable_cost(asset: Asset, outlook: Outlook) -> Price | None:
    """For hydro it is the water's value, and for rights the day's mean price abroad."""
    scenario = outlook.market.scenario
    match asset:
        case Thermal():
            cost = economics.variable_cost(asset, scenario.prices)
        case Hydro():
            cost = economics.water_value(asset, outlook.hours[0].conditions)
        case Baseload(type="nuclear"):
            cost = economics.NUCLEAR_COST
        case Renewable():
            cost = 0
        case Rights():
            border = scenario.borders[asset.border]
            abroad = [economics.price_abroad(border, hour.conditions) for hour in outlook.hours]
            cost = sum(abroad) / len(abroad)
        case _:
            return None
    return round(cost * 100) * 10


def _own_forecast(asset: Asset, outlook: Outlook, bounds: Bounds) -> Forecast | None:
    match asset:
        case Load() | Losses():
            name = text("Load of {entity}", entity=asset.id)
        case Renewable():
            name = text("Output of {entity}", entity=asset.id)
        case Thermal() | Baseload() | Hydro():
            name = text("Available capacity of {entity}", entity=asset.id)
            return Forecast(name, asset.id, dict(bounds.most[Side.SELL]))
        case _:
            return None
    return Forecast(name, asset.id, _by_mtu([asset], outlook.own_view(asset, outlook.mtus)))


def market_forecasts(zone: str, market: Market, periods: list[Period]) -> list[Forecast]:
    assets = market.assets_in(zone)
    if zone != market.home:
        periods = [replace(period, conditions=period.conditions.abroad()) for period in periods]
    return [
        Forecast(name, None, _by_mtu([a for a in assets if a.type in types], periods))
        for name, types in (
            (text("Market load"), ("load", "losses")),
            (text("Market wind"), ("wind",)),
            (text("Market solar"), ("solar",)),
        )
    ]


def _by_mtu(assets: list[Asset], periods: list[Period]) -> dict[int, Quantity]:
    return {
        period.mtus[0]: quantity(sum(_megawatts(asset, period.conditions) for asset in assets))
        for period in periods
    }


def _megawatts(asset: Asset, conditions: Conditions) -> float:
    match asset:
        case Load() | Losses():
            return economics.demand(asset, conditions)
        case Renewable():
            return economics.output(asset, conditions)
    return asset.capacity


def _contracts(company: Company, outlook: Outlook) -> tuple[Contract, ...]:
    by_name = {
        str(contract.name): contract
        for asset in company.assets
        for contract in wording.contracts(asset, company, outlook.market.scenario)
    }
    return tuple(by_name.values())
