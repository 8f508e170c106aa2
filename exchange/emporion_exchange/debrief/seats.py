"""A company's plant, costs and prices on one day, as the practice world has them."""

from collections.abc import Mapping

from emporion_exchange.core.day import Day
from emporion_exchange.core.margins import available
from emporion_exchange.core.state import State
from emporion_exchange.debrief.plants import Plant, Series
from emporion_exchange.debrief.profit import Prices, Seat
from emporion_exchange.practice import economics
from emporion_exchange.practice.assets import (
    Asset,
    Baseload,
    Hydro,
    Load,
    Losses,
    Pump,
    Renewable,
    Rights,
    Thermal,
)
from emporion_exchange.practice.offers import priority_of
from emporion_exchange.practice.world import World
from emporion_shared.clauses import CONTINUOUS, DAY_AHEAD
from emporion_shared.delivery import mtu_count, mtu_of
from emporion_shared.messages.market import Phase
from emporion_shared.registry import Entity
from emporion_shared.units import Price

DayAhead = dict[str, dict[int, Price]]  # by zone and quarter-hour

PUMPED_HOURS = 6  # the dearest, in which pumped water is sold again
_ANY = float("inf")


def day_ahead_of(day: Day) -> DayAhead:
    auction = day.auctions[DAY_AHEAD]
    if not (auction.result and auction.phase.reached(Phase.FINAL)):
        return {}
    minutes, quarters = auction.rules.mtu_minutes, range(1, mtu_count(day.date, 15) + 1)
    return {
        zone: {q: prices[mtu_of(q, minutes)] for q in quarters if mtu_of(q, minutes) in prices}
        for zone, prices in auction.result.prices.items()
    }


class Setting:
    def __init__(self, state: State, day: Day, world: World) -> None:
        self._state, self._day, self._world = state, day, world
        self._quarters = range(1, mtu_count(day.date, 15) + 1)
        rules = day.auctions[DAY_AHEAD].rules
        self._outlook, self._first = world.outlook(rules), world.after(()).outlook(rules)
        self._hours = [self._outlook.hours[(q - 1) // 4].conditions for q in self._quarters]
        self._companies = {company.id: company for company in world.scenario.companies}

    def zone_of(self, company: str) -> str:
        known = self._companies.get(company)
        return (known and known.zone) or self._day.profile.home

    def size_of(self, company: str) -> float:
        """The MWh of a day at full capacity and mean load."""
        playing = (each for each in self._outlook.market.companies if each.id == company)
        assets = [asset for each in playing for asset in each.assets]
        megawatts = sum(a.mean if isinstance(a, Load | Losses) else a.capacity for a in assets)
        return max(1.0, megawatts) * len(self._quarters) / 4

    def seat(self, company: str) -> Seat:
        known = self._companies.get(company)
        assets = {asset.id: asset for asset in known.assets} if known else {}
        entities = (each for each in self._state.entities.values() if each.participant == company)
        return Seat(
            [self._plant(entity, assets.get(entity.id)) for entity in entities],
            [*self._day.auctions, CONTINUOUS],
            self._expected(self.zone_of(company)),
        )

    def prices(self, zone: str, day_ahead: DayAhead) -> Prices:
        imbalance = self._world.imbalance_prices(self._day.date, zone, day_ahead.get(zone, {}))
        return Prices(
            self._cleared(zone, day_ahead),
            [imbalance[q].short / 1000 for q in self._quarters],
            [imbalance[q].long / 1000 for q in self._quarters],
        )

    def _expected(self, zone: str) -> list[float]:
        by_hour = self._first.expected_prices(zone)
        return [by_hour[(quarter - 1) // 4] for quarter in self._quarters]

    def _cleared(self, zone: str, day_ahead: DayAhead) -> list[float]:
        known, expected = day_ahead.get(zone, {}), self._expected(zone)
        return [known[q] / 1000 if q in known else expected[q - 1] for q in self._quarters]

    def _flat(self, value: float) -> Series:
        return [value] * len(self._quarters)

    def _rates(self, rates: Mapping[str, float]) -> dict[str, Series]:
        return {kind: self._flat(rate) for kind, rate in rates.items()}

    def _plant(self, entity: Entity, asset: Asset | None) -> Plant:
        key, nothing, prices = entity.id, self._flat(0), self._world.scenario.prices
        match asset:
            case Load() | Losses():
                used = [-power for power in self._actual(key)]
                tariff = {"retail": -prices.retail_tariff} if isinstance(asset, Load) else {}
                return Plant(key, used, used, self._rates(tariff))
            case Renewable():
                earned = {} if priority_of(asset) else {"certificates": prices.green_certificate}
                return Plant(key, nothing, self._actual(key), self._rates(earned), weather=True)
            case Rights():
                abroad = [-price for price in self._abroad(asset.border)]
                return Plant(key, self._flat(-_ANY), self._flat(_ANY), {"abroad": abroad})
            case Thermal() | Baseload() | Hydro() | Pump():
                return self._unit(entity, asset)
        return Plant(key, nothing, nothing)

    def _unit(self, entity: Entity, unit: Thermal | Baseload | Hydro | Pump) -> Plant:
        key, nothing, prices = entity.id, self._flat(0), self._world.scenario.prices
        most = [(available(self._day.inputs, entity, q) or 0) / 1000 for q in self._quarters]
        match unit:
            case Thermal():
                co2 = prices.co2 * economics.CO2_PER_MWH_OF_HEAT[unit.type] / unit.efficiency
                upkeep = economics.UPKEEP[unit.type]
                fuel = economics.variable_cost(unit, prices) - co2 - upkeep
                rates = self._rates({"fuel": -fuel, "co2": -co2, "upkeep": -upkeep})
                return Plant(
                    key, nothing, most, rates,
                    minimum=unit.minimum, start_cost=unit.start_cost, unit=True,
                )  # fmt: skip
            case Hydro():
                water = self._rates({"water": -economics.water_value(unit, self._hours[0])})
                free = economics.mandatory_output(unit, self._hours[0])
                return Plant(key, nothing, most, water, free, unit=True)
            case Pump():
                dearest = sorted(self._first.expected_prices(entity.zone).values())[-PUMPED_HOURS:]
                stored = economics.PUMPING_EFFICIENCY * sum(dearest) / PUMPED_HOURS
                taken = [-power for power in most]
                return Plant(key, taken, nothing, self._rates({"water": -stored}))
        fuel = economics.NUCLEAR_COST if unit.type == "nuclear" else 0
        return Plant(key, nothing, most, self._rates({"fuel": -fuel}), unit=True)

    def _actual(self, asset: str) -> list[float]:
        actual = self._world.actual(asset, self._day.date) or {}
        return [actual.get(quarter, 0) / 1000 for quarter in self._quarters]

    def _abroad(self, zone: str) -> list[float]:
        """Rights on a coupled border come from a shadow auction, and face that zone's price."""
        if zone in self._day.profile.zones:
            return self._cleared(zone, day_ahead_of(self._day))
        border = self._world.scenario.borders[zone]
        return [economics.price_abroad(border, hour) for hour in self._hours]
