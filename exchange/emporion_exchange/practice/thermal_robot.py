"""How a gas or lignite unit bids: it must earn its start cost, and cannot run below its minimum."""

from collections import Counter

from emporion_exchange.practice import economics
from emporion_exchange.practice.assets import Thermal
from emporion_exchange.practice.bounds import Bounds
from emporion_exchange.practice.commitment import SHORTEST_RUN, best_run, paying_runs
from emporion_exchange.practice.offers import (
    Offer,
    above_minimum,
    minimum_while_running,
    step,
    thermal_range,
)
from emporion_exchange.practice.order_writer import curve_bids, quantity, sell_block
from emporion_exchange.practice.outlook import Outlook, Period
from emporion_shared.auction_rules import OrderType
from emporion_shared.orders import Bid, Block, Side
from emporion_shared.units import Quantity

_CHILD_SHARE = 0.25  # of the MW above the minimum
_CHOICE_OF_HOURS = (6, 10, 16, 25)


class ThermalPlan:
    """A run is a range of places in the auction's list of hours."""

    def __init__(self, unit: Thermal, zone: str, outlook: Outlook, bounds: Bounds) -> None:
        self.unit, self._rules, self._hours = unit, outlook.rules, outlook.hours
        self.cost = economics.variable_cost(unit, outlook.market.scenario.prices)
        self._bounds = bounds
        # A block has one size, so the day's tightest MTU decides it.
        self.minimum, self.headroom = self.range_in(outlook.rules.mtus)
        ranges = [thermal_range(unit, hour.conditions) for hour in outlook.hours]
        self._full_output = max(map(sum, ranges)) or unit.capacity
        self._asked = self.cost * (1 + 0.03 * outlook.whim(unit, "markup"))
        # At a loss a unit drops to its minimum; at a profit it runs flat out.
        self._margins = [
            (price - self.cost) * (minimum + (headroom if price > self.cost else 0))
            for price, (minimum, headroom) in zip(
                outlook.expected_prices(zone).values(), ranges, strict=True
            )
        ]
        self._paying = paying_runs(self._margins, unit.start_cost)
        # A unit that expects to stand still offers its best hours all the same.
        self.runs = self._paying or [best_run(self._margins, 2 * SHORTEST_RUN)]

    def room_in(self, mtus: range) -> Quantity:
        return self._bounds.room(Side.SELL, mtus) or 0

    def range_in(self, mtus: range) -> tuple[float, float]:
        """The MW left to offer up to the technical minimum, and above it."""
        room = self.room_in(mtus) / 1000
        minimum = min(room, max(0.0, self.unit.minimum - self._bounds.taken_in(mtus) / 1000))
        return minimum, room - minimum

    def hours_of(self, run: range) -> list[Period]:
        return self._hours[run.start : run.stop]

    def expected_margin(self, run: range) -> float:
        return sum(self._margins[run.start : run.stop])

    def start_premium(self, hours: int) -> float:
        """What one start adds to each MWh of a run at full output."""
        return self.unit.start_cost / (hours * self._full_output)

    def bids(self, periods: list[Period]) -> list[Bid]:
        blocks = self._blocks()
        # Runs overlap only as members of an exclusive group, which counts once.
        in_blocks = Counter({m: q for b in blocks if not b.parent for m, q in b.quantities.items()})
        for block in blocks:
            in_blocks.update(block.quantities if block.parent else {})
        running = {period.hour for run in self._paying for period in self.hours_of(run)}
        bids = [Bid(self.unit.id, block) for block in blocks]
        for period in periods:
            minimum, headroom = self.range_in(period.mtus)
            rest = self.room_in(period.mtus) - in_blocks[period.mtus[0]]
            if period.mtus[0] in in_blocks:
                tranches = above_minimum(rest / 1000, self._asked)
            elif period.hour in running:
                lowest = minimum_while_running(minimum, self._asked)
                tranches = [lowest, *above_minimum(headroom, self._asked)]
            else:
                cold = self._asked + self.start_premium(SHORTEST_RUN)
                tranches = [step(minimum, cold), *above_minimum(headroom, cold)]
            offer = Offer(Side.SELL, tranches, total=rest)
            bids += curve_bids(self.unit.id, period, [offer], self._rules)
        return bids

    def _blocks(self) -> list[Block]:
        admitted, style = self._rules.order_types, self.unit.bids
        if style == "curves" or OrderType.BLOCK not in admitted or not quantity(self.minimum):
            return []
        if style == "choice" and OrderType.EXCLUSIVE_GROUP in admitted:
            runs = dict.fromkeys(best_run(self._margins, hours) for hours in _CHOICE_OF_HOURS)
            return [self._run_block(run, group=self.unit.id) for run in runs]
        if style == "family" and OrderType.LINKED_BLOCK in admitted:
            return [block for run in self.runs for block in self._family(run)]
        return [self._run_block(run, min_percent=80) for run in self.runs]

    def _run_block(self, run: range, min_percent: int = 100, group: str | None = None) -> Block:
        return sell_block(
            f"{self.unit.id} H{run.start + 1}-{run.stop}",
            self._asked + self.start_premium(len(run)), self.minimum, self.hours_of(run),
            self._rules, min_percent=min_percent, exclusive_group=group,
        )  # fmt: skip

    def _family(self, run: range) -> list[Block]:
        parent, extra = self._run_block(run), self.headroom * _CHILD_SHARE
        if not quantity(extra):
            return [parent]
        child = sell_block(
            f"{parent.name} more", self._asked, extra, self.hours_of(run), self._rules,
            min_percent=25, parent=parent.name,
        )  # fmt: skip
        return [parent, child]
