"""What an asset can deliver or must take, and what its energy costs or is worth."""

from emporion_exchange.practice.assets import (
    Baseload,
    Hydro,
    Load,
    Losses,
    Pump,
    Renewable,
    Thermal,
)
from emporion_exchange.practice.scenario import Neighbour, Prices
from emporion_exchange.practice.weather import Conditions
from emporion_shared.registry import VoltageLevel

CO2_PER_MWH_OF_HEAT = {"gas": 0.202, "lignite": 0.43}  # tonnes
UPKEEP = {"gas": 3.0, "lignite": 5.0}  # €/MWh
NUCLEAR_COST = 12.0
PUMPING_EFFICIENCY = 0.72
_STEADY_OUTPUT = 0.95  # of the capacity of a nuclear or CHP plant, or one under test

# Industry runs round the clock, so households make most of the country's swings.
_SWING = {VoltageLevel.LOW: 1.2, VoltageLevel.MEDIUM: 0.9, VoltageLevel.HIGH: 0.2}


def variable_cost(unit: Thermal, prices: Prices) -> float:
    fuel = prices.gas if unit.type == "gas" else prices.lignite
    heat = fuel + prices.co2 * CO2_PER_MWH_OF_HEAT[unit.type]
    return heat / unit.efficiency + UPKEEP[unit.type]


def water_value(plant: Hydro, conditions: Conditions) -> float:
    return plant.water_value / conditions.water


def mandatory_output(plant: Hydro, conditions: Conditions) -> float:
    return min(available(plant, conditions), plant.mandatory * conditions.water)


def available(unit: Thermal | Baseload | Hydro | Pump, conditions: Conditions) -> float:
    share = _STEADY_OUTPUT if isinstance(unit, Baseload) else 1.0
    share = conditions.availability if isinstance(unit, Thermal) else share
    return conditions.within(unit.id, unit.capacity * share)


def output(portfolio: Renewable, conditions: Conditions) -> float:
    share = conditions.sun if portfolio.type == "solar" else conditions.wind
    return conditions.within(portfolio.id, portfolio.capacity * share)


def demand(portfolio: Load | Losses, conditions: Conditions) -> float:
    swing = _SWING[portfolio.voltage] if isinstance(portfolio, Load) else 1.0
    return portfolio.mean * max(0.0, 1 + swing * (conditions.load - 1))


def price_abroad(neighbour: Neighbour, conditions: Conditions) -> float:
    """A trader's view of a market that is not coupled, which shares the region's sun and habits."""
    level = 0.05 + 1.15 * conditions.load - 3 * conditions.sun_abroad
    return neighbour.price * max(0.0, level)
