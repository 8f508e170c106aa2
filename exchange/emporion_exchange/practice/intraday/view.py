"""What robots make of the market at one moment: fair prices, and their own positions."""

from collections.abc import Iterator

from emporion_exchange.practice import economics
from emporion_exchange.practice.assets import Asset, Baseload, Load, Losses, Renewable, Thermal
from emporion_exchange.practice.intraday.forecasts import Forecasts
from emporion_exchange.practice.intraday.news import FIRST_NEWS
from emporion_exchange.practice.outlook import Period
from emporion_exchange.practice.sight import Sight
from emporion_exchange.practice.weather import Conditions
from emporion_shared.auction_rules import AuctionRules
from emporion_shared.contracts import Contract
from emporion_shared.delivery import DayTime
from emporion_shared.orders import Side

FollowsForecast = Load | Losses | Renewable | Baseload

# Tables B-4 and B-5: when each intra-day auction closes, and when its delivery starts.
_AUCTIONS = [
    (DayTime.parse(closes), DayTime.parse(starts))
    for closes, starts in (
        ("D-1 15:00", "D 00:00"), ("D-1 22:00", "D 00:00"), ("D 10:00", "D 12:00"),
    )
]  # fmt: skip
DAY_AHEAD_CLOSES = DayTime.parse("D-1 12:00")
_AGE_OF_BIDS = 2.0  # hours, at an auction's closure
# What a shortage of the whole mean load would add to a price: €/MWh, and a share of the price.
_STEEPNESS = (100.0, 0.7)


class View:
    def __init__(self, forecasts: Forecasts, sight: Sight) -> None:
        self.forecasts, self.sight, self.market = forecasts, sight, forecasts.market
        self.time = forecasts.time_of(sight.now)
        self._closed = [
            (forecasts.time_of(closes.on(sight.day)), forecasts.time_of(starts.on(sight.day)))
            for closes, starts in _AUCTIONS
            if closes.on(sight.day) <= sight.now
        ]
        self._day_ahead_closed = forecasts.time_of(DAY_AHEAD_CLOSES.on(sight.day))
        self._fair: dict[tuple[str, int], float] = {}
        self._sold: dict[tuple[str, int], int] = {}

    def auction_price(self, zone: str, quarters: range) -> float | None:
        prices = [self.sight.auction_price(zone, quarter) for quarter in quarters]
        known = [price for price in prices if price is not None]
        return sum(known) / len(known) / 1000 if known else None

    def fair(self, zone: str, quarters: range) -> float:
        """The latest auction's price, moved by the public news since its bids were made."""
        total = 0.0
        for quarter in quarters:
            if (price := self._fair.get((zone, quarter))) is None:
                price = self._fair[zone, quarter] = self._fair_price(zone, quarter)
            total += price
        return total / len(quarters)

    def sold(self, asset: Asset, quarters: range) -> float:
        total = 0
        for quarter in quarters:
            if (sold := self._sold.get((asset.id, quarter))) is None:
                sold = self._sold[asset.id, quarter] = self.sight.sold(asset.id, quarter)
            total += sold
        return total / len(quarters) / 1000

    def room(self, asset: Asset, side: Side, quarters: range) -> float:
        rooms = (self.sight.room(asset.id, side, quarter) for quarter in quarters)
        return max(0, min((r / 1000 for r in rooms if r is not None), default=float("inf")))

    def unit_range(self, unit: Thermal, quarters: range) -> tuple[float, float]:
        """The MW up to the technical minimum, and those available above it."""
        available = min(self.sight.available(unit.id, quarter) for quarter in quarters) / 1000
        minimum = min(unit.minimum, available)
        return minimum, available - minimum

    def conditions(self, asset: Asset, quarters: range) -> Conditions:
        return self.forecasts.own(asset, quarters, self.time)

    def expected_sale(self, asset: FollowsForecast, quarters: range) -> float:
        """By its owner's latest forecast. Demand is negative."""
        conditions = self.conditions(asset, quarters)
        if isinstance(asset, Renewable):
            return economics.output(asset, conditions)
        if isinstance(asset, Baseload):
            return economics.available(asset, conditions)
        return -economics.demand(asset, conditions)

    def hours_until(self, quarters: range) -> float:
        return (quarters.start - 1) / 4 - self.time

    def periods(self, rules: AuctionRules) -> Iterator[tuple[Period, range]]:
        """Each MTU under the latest public forecast, with its quarter-hours."""
        for mtu in rules.mtus:
            quarters = Contract(rules.mtu_minutes, mtu, mtu).quarters
            conditions = self.forecasts.public(quarters, self.time)
            yield Period(range(mtu, mtu + 1), hour_of(quarters), conditions), quarters

    def _fair_price(self, zone: str, quarter: int) -> float:
        forecasts, priced_at, shock = self.forecasts, FIRST_NEWS, 0.0
        if (traded := self.sight.auction_price(zone, quarter)) is None:
            price = forecasts.day_ahead_prices[zone][(quarter - 1) // 4]
        else:
            price, last_closed = traded / 1000, self._day_ahead_closed
            for closed, starts in self._closed:
                if quarter > starts * 4:
                    priced_at, last_closed = closed - _AGE_OF_BIDS, closed
            shock = forecasts.shock(quarter, last_closed)  # robots bid again after an event
        shortage = forecasts.shortage(quarter, self.time) - forecasts.shortage(quarter, priced_at)
        return moved_price(price, shortage + shock)


def moved_price(price: float, shortage: float) -> float:
    return price + shortage * (_STEEPNESS[0] + _STEEPNESS[1] * abs(price))


def hour_of(quarters: range) -> int:
    return (quarters.start - 1) // 4
