"""The practice world, as the exchange sees it."""

from functools import lru_cache, partial

from emporion_exchange.practice.briefings import brief
from emporion_exchange.practice.market import Market
from emporion_exchange.practice.outlook import Outlook
from emporion_exchange.practice.registration import register
from emporion_exchange.practice.robots import robot_bids
from emporion_exchange.practice.scenario import Scenario
from emporion_shared.auction_rules import AuctionRules
from emporion_shared.briefing import Briefing
from emporion_shared.orders import Bid
from emporion_shared.registry import Registry


class World:
    def __init__(self, scenario: Scenario, seed: int, zones: tuple[str, ...]) -> None:
        """`zones` are the profile's, with the home zone first."""
        self._market = Market.of(scenario, zones)
        self._companies = {company.id: company for company in self._market.companies}
        self._outlook = lru_cache(maxsize=8)(partial(Outlook, self._market, seed))

    def registry(self, robots: bool) -> Registry:
        return register(self._market, robots)

    def robot_bids(self, rules: AuctionRules) -> dict[str, list[Bid]]:
        """By participant, in the order of entry. A company with a seat has no robot."""
        outlook = self._outlook(rules)
        return {
            company.id: bids
            for company in self._market.companies
            if company.seat is None and (bids := robot_bids(company, outlook))
        }

    def briefing(self, participant: str, rules: AuctionRules) -> Briefing:
        return brief(self._companies[participant], self._outlook(rules))
