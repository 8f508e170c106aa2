"""The chosen trainee's position over the day, for the instructor."""

from collections.abc import Callable
from decimal import Decimal
from zoneinfo import ZoneInfo

from emporion_client.qt.plots import DayPlot, Series
from emporion_client.qt.theme import theme
from emporion_shared.auction_rules import AuctionRules
from emporion_shared.language import tr
from emporion_shared.messages.classroom import Holding, Position


def draw_position(plot: DayPlot, position: Position, zone: ZoneInfo) -> None:
    def summed(part: Callable[[Holding], list[Decimal]], sign: int = 1) -> dict[int, Decimal]:
        together = zip(*map(part, position.holdings), strict=True)
        return {n: sign * sum(each, Decimal()) for n, each in enumerate(together, 1)}

    colours = theme()
    series = [
        Series(each.entity, dict(enumerate(each.sold, 1)), colours.of_series(n), filled=True)
        for n, each in enumerate(position.holdings)
    ] + [
        Series(tr("Live offers"), summed(lambda each: each.offered), colours.sell, dashed=True),
        Series(tr("Live bids"), summed(lambda each: each.bid, -1), colours.buy, dashed=True),
    ]
    shown = [each for each in series if any(each.values.values())]
    plot.show_day(AuctionRules("", position.day, 15, 0, 0), zone, shown, also=[0])
