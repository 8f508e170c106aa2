"""The practice world, as the exchange sees it."""

from datetime import datetime
from functools import lru_cache, partial

from emporion_exchange.practice.briefings import brief
from emporion_exchange.practice.intraday import trading
from emporion_exchange.practice.intraday.auction_bids import auction_bids
from emporion_exchange.practice.intraday.briefings import updated
from emporion_exchange.practice.intraday.forecasts import Forecasts
from emporion_exchange.practice.intraday.view import View
from emporion_exchange.practice.market import Market
from emporion_exchange.practice.outlook import Outlook
from emporion_exchange.practice.registration import financial_limits, register
from emporion_exchange.practice.robots import robot_bids
from emporion_exchange.practice.scenario import Scenario
from emporion_exchange.practice.sight import Move, Sight
from emporion_shared.auction_rules import AuctionRules
from emporion_shared.briefing import Briefing
from emporion_shared.orders import Bid
from emporion_shared.registry import Registry
from emporion_shared.units import Money


class World:
    def __init__(self, scenario: Scenario, seed: int, zones: tuple[str, ...]) -> None:
        """`zones` are the profile's, with the home zone first."""
        self._market = Market.of(scenario, zones)
        self._companies = {company.id: company for company in self._market.companies}
        self._outlook = lru_cache(maxsize=8)(partial(Outlook, self._market, seed))
        self._forecasts = lru_cache(maxsize=4)(partial(Forecasts, self._market, seed))
        self._cast = trading.Cast(self._market)

    def registry(self) -> Registry:
        return register(self._market)

    def limits(self, robots: bool) -> dict[str, Money]:
        return financial_limits(self._market, robots)

    def robot_bids(self, rules: AuctionRules) -> dict[str, list[Bid]]:
        """By participant, in the order of entry. A company with a seat has no robot."""
        outlook = self._outlook(rules)
        return {
            company.id: bids
            for company in self._market.companies
            if company.seat is None and (bids := robot_bids(company, outlook))
        }

    def intraday_bids(self, rules: AuctionRules, sight: Sight) -> dict[str, list[Bid]]:
        """As `robot_bids`, for an intra-day auction."""
        view = self._view(sight)
        return {
            company.id: bids
            for company in self._market.companies
            if company.seat is None and (bids := auction_bids(company, rules, view))
        }

    def moves(self, sight: Sight, since: datetime) -> list[Move]:
        """What the robots do in continuous trading, given the time since their last turn."""
        return trading.moves(self._cast, self._view(sight), since)

    def briefing(
        self, participant: str, rules: AuctionRules, sight: Sight | None = None
    ) -> Briefing:
        """With a sight, for an intra-day auction or for the market "CONTINUOUS"."""
        company = self._companies[participant]
        day_ahead = brief(company, self._outlook(rules))
        return day_ahead if sight is None else updated(day_ahead, company, rules, self._view(sight))

    def _view(self, sight: Sight) -> View:
        return View(self._forecasts(sight.day), sight)
