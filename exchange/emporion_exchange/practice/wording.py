"""The words of a briefing."""

from emporion_exchange.practice import economics
from emporion_exchange.practice.assets import (
    Asset,
    Baseload,
    Hydro,
    Load,
    Renewable,
    Rights,
    Thermal,
    Trading,
)
from emporion_exchange.practice.offers import priority_of
from emporion_exchange.practice.scenario import Company, Scenario
from emporion_shared.briefing import Contract
from emporion_shared.language import Localised, Text, text
from emporion_shared.locales import local_number
from emporion_shared.registry import VoltageLevel

_TECHNOLOGIES = {
    "gas": text("Gas"),
    "lignite": text("Lignite"),
    "nuclear": text("Nuclear"),
    "chp": text("Combined heat and power"),
    "under_test": text("Unit under test"),
    "hydro": text("Hydro"),
    "pumping": text("Pumping"),
    "wind": text("Wind"),
    "solar": text("Solar"),
    "losses": text("Transmission losses"),
    "trading": text("Trading book"),
}
_SHORT_NAMES = {"chp": "CHP", "under_test": "Test unit", "trading": "Book"}
_CUSTOMERS = {
    VoltageLevel.LOW: text("Low-voltage customers"),
    VoltageLevel.MEDIUM: text("Medium-voltage customers"),
    VoltageLevel.HIGH: text("High-voltage customers"),
}


def technology(asset: Asset) -> Text:
    if isinstance(asset, Load):
        return _CUSTOMERS[asset.voltage]
    if isinstance(asset, Rights):
        return text("Rights on the {zone} border", zone=asset.border)
    return _TECHNOLOGIES[asset.type]


def story(company: Company) -> Text:
    name = company.name
    match company.assets[0] if company.assets else None:
        case Load():
            return text(
                "You buy the power that the customers of {name} will use, and they pay you a fixed"
                " tariff. Bid high enough to cover their load, but remember that a bid counts"
                " against your financial limit at its own prices.",
                name=name,
            )
        case Thermal():
            return text(
                "You sell the output of the plants of {name}. A unit earns money above its variable"
                " cost, but each start must be paid for too, and a block lets you ask for a whole"
                " run or nothing.",
                name=name,
            )
        case Renewable() as first if not priority_of(first):
            return text(
                "You sell the wind and sunshine that {name} expects. They cost nothing to use, so"
                " the question is how far below zero you will go when everyone has too much.",
                name=name,
            )
        case Hydro():
            return text(
                "You sell the output of the reservoirs of {name}. Water used today is gone"
                " tomorrow, so sell only above what it would earn later.",
                name=name,
            )
        case Trading():
            return text(
                "You trade for {name}, which has no plant and no customers. It has nothing to bid"
                " day-ahead. Buy and sell intra-day, and close each position before its gate.",
                name=name,
            )
        case Baseload(type="nuclear"):
            return text(
                "You sell the output of the plants of {name}. A reactor is cheap to run and dear to"
                " turn down, so offer it low, and ask each other unit's own cost.",
                name=name,
            )
        case Rights():
            return text(
                "You trade across borders that are not coupled, with the rights that {name} holds."
                " Sell here when power is cheaper abroad, and buy here when it is dearer there.",
                name=name,
            )
    return text(
        "You bid for {name} in the day-ahead auction. Check the starting bid against your"
        " forecasts, and send it before the gate closes.",
        name=name,
    )


def asset_name(asset: Asset, company: Company) -> str:
    """Such as "Pyrsos Gas 2". No other has it, since no other company has that id."""
    alike = [other for other in company.assets if _short_name(other) == _short_name(asset)]
    number = f" {alike.index(asset) + 1}" if len(alike) > 1 else ""
    return f"{company.id.title()} {_short_name(asset)}{number}"


def _short_name(asset: Asset) -> str:
    match asset:
        case Load():
            return f"{asset.voltage} load"
        case Rights():
            return f"{asset.border} border"
        case Renewable(portfolio="rooftop"):
            return "Rooftops"
    return _SHORT_NAMES.get(asset.type, asset.type.title())


def contracts(asset: Asset, company: Company, scenario: Scenario) -> list[Contract]:
    prices = scenario.prices
    match asset:
        case Thermal():
            name, price = {
                "gas": (text("Gas supply"), prices.gas),
                "lignite": (text("Lignite supply"), prices.lignite),
            }[asset.type]
            fuel = text(
                "{price} € for each MWh of heat, which gives off {tonnes} t of CO₂",
                price=local_number(price, 2), tonnes=economics.CO2_PER_MWH_OF_HEAT[asset.type],
            )  # fmt: skip
            allowances = text("{price} € for each tonne emitted", price=local_number(prices.co2, 2))
            running = text(
                "{efficiency}% of the heat becomes power; upkeep costs {price} €/MWh",
                efficiency=Localised(f"{asset.efficiency * 100:g}"),
                price=local_number(economics.UPKEEP[asset.type], 2),
            )
            return [
                Contract(name, fuel),
                Contract(text("CO₂ allowances"), allowances),
                Contract(text("Operation of {unit}", unit=asset_name(asset, company)), running),
            ]
        case Load():
            terms = text(
                "Customers pay {price} €/MWh for whatever they use",
                price=local_number(prices.retail_tariff, 2),
            )
            return [Contract(text("Retail tariff"), terms)]
        case Renewable() if priority_of(asset):
            terms = text("Paid whatever the price, so the output is sold with priority")
            return [Contract(text("Feed-in tariff"), terms)]
        case Renewable():
            terms = text(
                "Up to {price} €/MWh on top of the market price, for energy that is delivered",
                price=local_number(prices.green_certificate, 2),
            )
            return [Contract(text("Green certificates"), terms)]
        case Rights():
            terms = text(
                "Buy or sell in {zone} at its own price, which follows its load and sunshine",
                zone=asset.border,
            )
            return [Contract(technology(asset), terms)]
    return []
