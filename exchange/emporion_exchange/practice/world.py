"""The practice world, as the exchange sees it."""

from collections.abc import Callable, Mapping
from copy import copy
from dataclasses import replace
from datetime import date, datetime
from functools import lru_cache, partial

from emporion_exchange.practice import outturn, shadow_rights
from emporion_exchange.practice.bounds import Bounds
from emporion_exchange.practice.briefings import brief, introduction
from emporion_exchange.practice.feeding import clearing, grid, priority, scheduling
from emporion_exchange.practice.feeding.answers import answers
from emporion_exchange.practice.feeding.deals import Deals, SeatsInTime
from emporion_exchange.practice.feeding.filing import Filing
from emporion_exchange.practice.feeding.nominations import nominations
from emporion_exchange.practice.intraday import trading
from emporion_exchange.practice.intraday.auction_bids import auction_bids
from emporion_exchange.practice.intraday.briefings import updated
from emporion_exchange.practice.intraday.forecasts import Forecasts
from emporion_exchange.practice.intraday.view import View
from emporion_exchange.practice.limits import financial_limits
from emporion_exchange.practice.market import Market
from emporion_exchange.practice.offers import takes_priority_only
from emporion_exchange.practice.outlook import Outlook
from emporion_exchange.practice.outturn import ImbalancePrice
from emporion_exchange.practice.registration import register
from emporion_exchange.practice.robots import last_offers, robot_bids
from emporion_exchange.practice.scenario import Company, Scenario
from emporion_exchange.practice.sight import Move, Sight
from emporion_exchange.practice.weather import Conditions, Weather
from emporion_shared.auction_rules import AuctionRules
from emporion_shared.briefing import Briefing
from emporion_shared.clauses import DAY_AHEAD
from emporion_shared.delivery import mtu_count
from emporion_shared.orders import Bid
from emporion_shared.practice_events import Event
from emporion_shared.registry import Registry
from emporion_shared.units import Money, Price, Quantity


class World:
    def __init__(
        self,
        scenario: Scenario,
        seed: int,
        zones: tuple[str, ...],
        real_forecast: tuple[float, ...] = (),
    ) -> None:
        """`zones` are the profile's, with the home zone first."""
        self._market = replace(Market.of(scenario, zones), real_forecast=real_forecast)
        self._seed = seed
        self._companies = {company.id: company for company in self._market.companies}
        self._assets = {a.id: a for company in self._market.companies for a in company.assets}
        self._outlooks = lru_cache(maxsize=8)(partial(_outlook_of, self._market, seed))
        self._all_forecasts = lru_cache(maxsize=4)(partial(Forecasts, self._market, seed))
        self._events: tuple[Event, ...] = ()
        self.scenario, self.script = scenario, scenario.events
        self._seat(frozenset(company.id for company in self._market.companies if company.seat))

    def played_by(self, people: frozenset[str]) -> "World":
        """The same world, with robots in all companies but these."""
        other = copy(self)
        other._seat(people)
        return other

    def after(self, events: tuple[Event, ...]) -> "World":
        """The same world, once these have happened. Robots learn of events in no other way."""
        other = copy(self)
        other._events = events
        return other

    def actual(self, asset_id: str, day: date) -> dict[int, Quantity] | None:
        """By quarter-hour: what a load used, wind or sun gave, or a unit could produce or pump.

        It is never negative, and None for rights and trading books, which have no plant.
        """
        asset = self._assets.get(asset_id)
        return outturn.actual(asset, self._forecasts(day)) if asset else None

    def outlook(self, rules: AuctionRules) -> Outlook:
        return self._outlook(rules)

    def imbalance_prices(
        self, day: date, zone: str, day_ahead: Mapping[int, Price]
    ) -> dict[int, ImbalancePrice]:
        """By quarter-hour, as `day_ahead` is. Where that has no price, the estimate stands in."""
        return outturn.imbalance_prices(self._forecasts(day), zone, day_ahead)

    @property
    def playable(self) -> list[Company]:
        """Those that have anything to bid."""
        companies = self._market.companies
        return [each for each in companies if not all(map(takes_priority_only, each.assets))]

    def _seat(self, people: frozenset[str]) -> None:
        self.people = people
        self._robots = [each for each in self._market.companies if each.id not in people]
        self.robots_entities = {asset.id for robot in self._robots for asset in robot.assets}
        self._cast = trading.Cast(self._market, self._robots)

    def registry(self) -> Registry:
        return register(self._market)

    def limits(self, robots: bool) -> dict[str, Money]:
        return financial_limits(self._market, robots, seats_too=not self.people)

    def listing_without_robots(self, day: date) -> list[Filing]:
        return grid.border_filings(self._market, day, {})

    def listing(self, day: date, seats: SeatsInTime) -> list[Filing]:
        """All that is sent as soon as a day is listed."""
        market, hours = self._market, self._first_forecast(day)
        deals = Deals(market, day, hours, seats)
        return [
            *grid.border_filings(market, day, deals.long_term_rights),
            *grid.unit_filings(market, day, hours[0]),
            clearing.reference_values(market),
            *deals.filings(),
        ]

    def bilateral_answers(self, sight: Sight, seats_too: bool) -> list[Filing]:
        """A seat's robot answers last, since a person may yet take its place."""
        hours = self._first_forecast(sight.day)
        return [answers(r, hours, sight) for r in self._robots if seats_too or not r.seat]

    def nominations(self, sight: Sight) -> list[Filing]:
        prices = self._market.scenario.prices
        return [nominations(robot, sight.forward(robot.id), prices) for robot in self._robots]

    def priority_orders(self, rules: AuctionRules, sight: Sight) -> list[Filing]:
        if rules.market == DAY_AHEAD:
            return priority.forecast_orders(self._outlook(rules), sight)
        return priority.deviation_orders(rules, self._view(sight))

    def shadow_bids(self, rules: AuctionRules) -> list[Filing]:
        return list(shadow_rights.standing_bids(self._outlook(rules)))

    def bids_on_rights(self, zone: str, rules: AuctionRules, sight: Sight) -> dict[str, list[Bid]]:
        """After the shadow auction for the border with that zone."""
        return shadow_rights.bids_on_rights(zone, self._outlook(rules), sight, self.people)

    def commitment(self, sight: Sight) -> Filing:
        return scheduling.commitment(self._market, sight)

    def bounds(self, sight: Sight) -> dict[str, Bounds]:
        """By entity. With these `robot_bids` needs no sight, and may run in another thread."""
        return {a.id: sight.bounds(a.id) for robot in self._robots for a in robot.assets}

    def robot_bids(
        self,
        rules: AuctionRules,
        bounds: Mapping[str, Bounds],
        second: bool = False,
        decoupled: tuple[str, ...] = (),
    ) -> dict[str, list[Bid]]:
        """By participant, in the order of entry."""
        outlook = self._outlooks(rules, self._events_of(rules.day), decoupled)
        return self._of_each_robot(lambda robot: robot_bids(robot, outlook, bounds, second))

    def last_offers(self, rules: AuctionRules, sight: Sight) -> dict[str, list[Bid]]:
        """Shortly before the day-ahead gate closes."""
        outlook = self._outlook(rules)
        return self._of_each_robot(lambda robot: last_offers(robot, outlook, sight))

    def intraday_bids(self, rules: AuctionRules, sight: Sight) -> dict[str, list[Bid]]:
        view = self._view(sight)
        return self._of_each_robot(lambda robot: auction_bids(robot, rules, view))

    def moves(self, sight: Sight, since: datetime) -> list[Move]:
        """What the robots do in continuous trading, given the time since their last turn."""
        return trading.moves(self._cast, self._view(sight), since)

    def briefing(self, participant: str, rules: AuctionRules, sight: Sight) -> Briefing:
        """For an auction, or for the market "CONTINUOUS"."""
        company, outlook = self._companies[participant], self._outlook(rules)
        if rules.market == DAY_AHEAD:
            return brief(company, outlook, sight)
        return updated(introduction(company, outlook, sight), company, rules, self._view(sight))

    def _of_each_robot(self, bids_of: Callable[[Company], list[Bid]]) -> dict[str, list[Bid]]:
        return {robot.id: bids for robot in self._robots if (bids := bids_of(robot))}

    def _view(self, sight: Sight) -> View:
        return View(self._forecasts(sight.day), sight)

    def _first_forecast(self, day: date) -> list[Conditions]:
        weather = Weather(self.scenario.weather, self._seed, day)
        return [weather.at(hour + 0.5) for hour in range(mtu_count(day, 60))]

    def _events_of(self, day: date) -> tuple[Event, ...]:
        return tuple(event for event in self._events if event.day == day)

    def _outlook(self, rules: AuctionRules) -> Outlook:
        return self._outlooks(rules, self._events_of(rules.day), ())

    def _forecasts(self, day: date) -> Forecasts:
        return self._all_forecasts(day, self._events_of(day))


def _outlook_of(
    market: Market,
    seed: int,
    rules: AuctionRules,
    events: tuple[Event, ...],
    decoupled: tuple[str, ...],
) -> Outlook:
    return Outlook(market.without_coupling(decoupled), seed, rules, events)
