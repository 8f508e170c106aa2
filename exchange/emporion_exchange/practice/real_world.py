"""The practice world of a real day. The real curves take the place of the invented fleet."""

from dataclasses import replace
from datetime import date

from emporion_exchange.practice.assets import Trading
from emporion_exchange.practice.feeding.deals import SeatsInTime
from emporion_exchange.practice.feeding.filing import Filing
from emporion_exchange.practice.sight import Sight
from emporion_exchange.practice.world import World
from emporion_shared.auction_rules import AuctionRules
from emporion_shared.briefing import Briefing
from emporion_shared.clauses import DAY_AHEAD
from emporion_shared.language import text
from emporion_shared.tables.inputs import BILATERAL_TRADES, NET_POSITIONS


class RealWorld(World):
    """Only trading houses have robots, and they keep out of the day-ahead market."""

    def _seat(self, people: frozenset[str]) -> None:
        with_plant = {
            company.id
            for company in self._market.companies
            if not all(isinstance(asset, Trading) for asset in company.assets)
        }
        super()._seat(people | with_plant)
        self.people = people

    def listing(self, day: date, seats: SeatsInTime) -> list[Filing]:
        """With no forward trades: the other side's nomination would move the real curves."""
        filings = super().listing(day, SeatsInTime(to_register=False, to_nominate=False))
        return [each for each in filings if each.table not in (NET_POSITIONS, BILATERAL_TRADES)]

    def priority_orders(self, rules: AuctionRules, sight: Sight) -> list[Filing]:
        """The real ones are in the curves."""
        return []

    def briefing(self, participant: str, rules: AuctionRules, sight: Sight) -> Briefing:
        """The invented country's load, wind and sun would say nothing of this day."""
        usual = super().briefing(participant, rules, sight)
        own = replace(usual, forecasts=tuple(each for each in usual.forecasts if each.entity))
        if rules.market != DAY_AHEAD:
            return own
        story = text(
            "{story} This is a real day: your orders are added to the curves that HEnEx published. "
            "The expected prices are a rough forecast. Your company is invented.",
            story=usual.story,
        )
        return replace(own, story=story)
