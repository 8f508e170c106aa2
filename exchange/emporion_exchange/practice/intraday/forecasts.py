"""One delivery day's forecasts, as they stand at any time."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, datetime, timedelta
from itertools import accumulate, pairwise
from random import Random

from emporion_exchange.practice import economics
from emporion_exchange.practice.assets import (
    Asset,
    Baseload,
    Hydro,
    Load,
    Losses,
    Renewable,
    Thermal,
)
from emporion_exchange.practice.intraday.news import News, known_at
from emporion_exchange.practice.market import Market
from emporion_exchange.practice.outlook import Outlook, Period
from emporion_exchange.practice.weather import Conditions, Weather, after
from emporion_shared.auction_rules import AuctionRules
from emporion_shared.delivery import day_start
from emporion_shared.practice_events import Event

PRICE_LIMIT = 9_999_000
# Standard deviations of the day-ahead forecast's error, as shares of the forecast.
_PUBLIC_ERROR = {"load": 0.015, "sun": 0.06, "wind": 0.16}
_OWN_ERROR = {"load": 0.012, "sun": 0.025, "wind": 0.07}
_MOST_OUTPUT = 0.97  # of capacity


class Forecasts:
    def __init__(self, market: Market, seed: int, day: date, events: Sequence[Event] = ()) -> None:
        self.events = events
        self.market, self.day, self._seed = market, day, seed
        rules = AuctionRules("CONTINUOUS", day, 15, -PRICE_LIMIT, PRICE_LIMIT)
        self.day_ahead = Outlook(market, seed, rules, events)
        self.zones = (market.home, *market.coupled)
        self.day_ahead_prices = {zone: self.day_ahead.expected_prices(zone) for zone in self.zones}
        self._start = day_start(day)
        self._weather = Weather(market.scenario.weather, seed, day, events)
        self._news: dict[str, News] = {}
        self._own_views: dict[tuple[str, range], Conditions] = {}
        self._shortages = [self._shortage_path(period) for period in self.day_ahead.mtus]
        self._shocks = [self._shocks_in(period) for period in self.day_ahead.mtus]

    def time_of(self, moment: datetime) -> float:
        return (moment - self._start) / timedelta(hours=1)

    def chance(self, *subject: object) -> Random:
        return Random("/".join(map(str, (self._seed, self.day, *subject))))

    def public(self, quarters: range, time: float) -> Conditions:
        middle = _middle(quarters)
        return self._revised(self._weather.at(middle), middle, time)

    def own(self, asset: Asset, quarters: range, time: float) -> Conditions:
        """Its owner also has news of its own sites or customers."""
        middle = _middle(quarters)
        if (first := self._own_views.get((asset.id, quarters))) is None:
            period = Period(quarters, int(middle), self._weather.at(middle))
            first = self.day_ahead.own_view(asset, [period])[0].conditions
            self._own_views[asset.id, quarters] = first
        local = 0.0
        if isinstance(asset, Load | Losses | Renewable):
            local = known_at(self._path(asset.id, int(middle) + 0.5), time)
        return self._revised(first, middle, time, local)

    def shortage(self, quarter: int, time: float) -> float:
        """How much more the coupled zones need than was forecast, as a share of their mean load."""
        return known_at(self._shortages[quarter - 1], time)

    def shock(self, quarter: int, since: float) -> float:
        """The same, by the events since that time."""
        return sum(size for time, size in self._shocks[quarter - 1] if time >= since)

    def _shocks_in(self, period: Period) -> list[tuple[float, float]]:
        events = [event for event in self.events if period.mtus[0] in event.quarters]
        if not events:
            return []
        first = Weather(self.market.scenario.weather, self._seed, self.day).at(_middle(period.mtus))
        stages = accumulate(events, lambda before, event: after(event, before), initial=first)
        changes = [b - a for a, b in pairwise(map(self._need, stages))]
        return [(self.time_of(e.time), size) for e, size in zip(events, changes, strict=True)]

    def _need(self, conditions: Conditions) -> float:
        """Load less all that could serve it, as a share of the mean load."""
        need = mean_load = 0.0
        for zone in self.zones:
            seen = conditions if zone == self.market.home else conditions.abroad()
            for asset in self.market.assets_in(zone):
                if isinstance(asset, Load | Losses):
                    need, mean_load = need + economics.demand(asset, seen), mean_load + asset.mean
                elif isinstance(asset, Renewable):
                    need -= economics.output(asset, seen)
                elif isinstance(asset, Thermal | Baseload | Hydro):
                    need -= economics.available(asset, seen)
        return need / mean_load

    def _revised(
        self, first: Conditions, delivery: float, time: float, local: float = 0.0
    ) -> Conditions:
        load, sun, wind = (
            max(0.0, 1 + size * known_at(self._path(of, delivery), time) + _OWN_ERROR[of] * local)
            for of, size in _PUBLIC_ERROR.items()
        )
        return replace(
            first,
            load=first.load * load,
            sun=min(_MOST_OUTPUT, first.sun * sun),
            sun_abroad=min(_MOST_OUTPUT, first.sun_abroad * sun),
            wind=min(_MOST_OUTPUT, first.wind * wind),
        )

    def _path(self, subject: str, delivery: float) -> list[float]:
        if subject not in self._news:
            self._news[subject] = News(self.chance("news", subject))
        return self._news[subject].path(delivery)

    def _shortage_path(self, period: Period) -> list[float]:
        needs, mean_load = dict.fromkeys(_PUBLIC_ERROR, 0.0), 0.0
        for zone in self.zones:
            seen = period.conditions if zone == self.market.home else period.conditions.abroad()
            for asset in self.market.assets_in(zone):
                if isinstance(asset, Load | Losses):
                    needs["load"] += economics.demand(asset, seen)
                    mean_load += asset.mean
                elif isinstance(asset, Renewable):
                    needs["wind" if asset.type == "wind" else "sun"] -= economics.output(
                        asset, seen
                    )
        load, sun, wind = (needs[of] * size / mean_load for of, size in _PUBLIC_ERROR.items())
        paths = (self._path(of, _middle(period.mtus)) for of in _PUBLIC_ERROR)
        return [load * a + sun * b + wind * c for a, b, c in zip(*paths, strict=True)]


def _middle(quarters: range) -> float:
    return (quarters.start - 1 + len(quarters) / 2) / 4
