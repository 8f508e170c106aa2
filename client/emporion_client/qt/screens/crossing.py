"""The aggregated curves of one MTU where they cross, with my own orders marked on them."""

from collections.abc import Iterable
from itertools import pairwise

from emporion_client.qt.plots import CurvePlot, Point, pen
from emporion_client.qt.theme import theme
from emporion_client.qt.wording import number_text, side_text
from emporion_shared.language import tr
from emporion_shared.messages.results import CrossingCurves
from emporion_shared.orders import Block, Side, Terms

# The curves run out to the price limits; the view starts on the part that decided the price.
PRICE_ROOM = 130
VOLUME_SHARE = 0.3


def reached_at(points: list[Point], side: Side, price: float) -> float:
    """The quantity at which an aggregated curve first reaches a price."""
    for (x0, y0), (x1, y1) in pairwise(points):
        if side.sign * y1 >= side.sign * price:
            return x0 if y1 == y0 else x0 + (x1 - x0) * max(0, (price - y0) / (y1 - y0))
    return points[-1][0]


class CrossingPlot(CurvePlot):
    def show_nothing(self, why: str) -> None:
        self.clear()
        self.frame([], [])
        self.note(why, (50, 50), theme().muted, anchor=(0.5, 0.5))

    def show_curves(self, curves: CrossingCurves, mine: Iterable[Terms]) -> None:
        colours = theme()
        self.clear()
        lines = {
            side: [(float(quantity), float(price)) for quantity, price in corners]
            for side, corners in ((Side.BUY, curves.buy), (Side.SELL, curves.sell))
        }
        for side, points in lines.items():
            self.line(points, pen(colours.of_side(side)))
            self.name(side_text(side), colours.of_side(side))
        price, volume = float(curves.price or 0), float(curves.volume)
        marks = [
            (reached_at(lines[terms.side], terms.side, own), own)
            for terms in mine
            for own in _prices(terms)
        ]
        if marks:
            self.dots(marks, colours.good, "d", 12)
            self.name(tr("Mine"), colours.good, "◆")
        near = [mark for mark in marks if abs(mark[1] - price) < 4 * PRICE_ROOM]
        if volume:
            self.guide(price, colours.muted)
            self.dots([(volume, price)], colours.text)
            words = tr(
                "{quantity} MW at {price} €/MWh",
                quantity=number_text(volume, 0), price=number_text(curves.price or 0, 2),
            )  # fmt: skip
            # A mark far to the right leaves the words no room on the left.
            stretched = any(x > volume * (1 + VOLUME_SHARE) for x, _ in near)
            anchor = (-0.1, 0) if stretched else (1.05, 1)
            self.note(words, (volume, price), colours.text, anchor=anchor)
        widest = max(points[-1][0] for points in lines.values())
        xs = [volume * (1 - VOLUME_SHARE), volume * (1 + VOLUME_SHARE)] if volume else [0, widest]
        self.frame(
            [*xs, *(x for x, _ in near)],
            [price - PRICE_ROOM, price + PRICE_ROOM, *(y for _, y in near)],
        )


def _prices(terms: Terms) -> set[float]:
    if isinstance(terms, Block):
        return {terms.price / 1000}
    return {price / 1000 for segment in terms.segments for price in segment[1:]}
