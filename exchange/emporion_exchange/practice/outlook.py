"""All that a participant may know before one auction."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from emporion_exchange.practice.assets import Asset
from emporion_exchange.practice.market import Market
from emporion_exchange.practice.price_forecast import estimate_prices
from emporion_exchange.practice.weather import Conditions, Weather, draw
from emporion_shared.auction_rules import AuctionRules
from emporion_shared.practice_events import Event


@dataclass(frozen=True, slots=True)
class Period:
    """One MTU, or the MTUs of one hour."""

    mtus: range
    hour: int  # counted from 0 at the day's start
    conditions: Conditions


class Outlook:
    def __init__(
        self, market: Market, seed: int, rules: AuctionRules, events: Sequence[Event] = ()
    ) -> None:
        self.market, self.rules, self._seed = market, rules, seed
        self._home_assets = {asset.id for asset in market.assets_in(market.home)}
        weather = Weather(market.scenario.weather, seed, rules.day, events)
        per_hour = 60 // rules.mtu_minutes

        def period(first: int, span: int) -> Period:
            middle = (first - 1 + span / 2) / per_hour
            return Period(range(first, first + span), int(middle), weather.at(middle))

        self.mtus = [period(mtu, 1) for mtu in rules.mtus]
        self.hours = [period(mtu, per_hour) for mtu in rules.mtus[::per_hour]]
        self._prices = {
            p.hour: {market.home: market.real_forecast[p.hour]}
            if market.real_forecast
            else estimate_prices(market, p.conditions)
            for p in self.hours
        }

    def expected_prices(self, zone: str) -> dict[int, float]:
        """By hour."""
        lowest, highest = self.rules.min_price / 1000, self.rules.max_price / 1000
        return {h: max(lowest, min(highest, by_zone[zone])) for h, by_zone in self._prices.items()}

    def own_view(self, asset: Asset, periods: list[Period]) -> list[Period]:
        """An owner's forecast, which differs from the country's as its sites and customers do."""
        local, at_home = self.whim(asset, "site"), asset.id in self._home_assets

        def seen(public: Conditions) -> Conditions:
            return replace(
                public,
                load=public.load * (1 + 0.02 * local),
                sun=(public.sun if at_home else public.sun_abroad) * (1 + 0.05 * local),
                wind=min(1.0, public.wind * (1 + 0.15 * local)),
            )

        return [Period(period.mtus, period.hour, seen(period.conditions)) for period in periods]

    def whim(self, asset: Asset, subject: str) -> float:
        """From -1 to 1, for this asset on this day."""
        return draw(self._seed, self.rules.day, asset.id, subject)
