"""How a gas or lignite unit bids: it must earn its start cost, and cannot run below its minimum."""

from collections import Counter
from itertools import accumulate

from emporion_exchange.practice import economics
from emporion_exchange.practice.assets import Thermal
from emporion_exchange.practice.offers import Offer, Tranche, above_minimum, step, thermal_range
from emporion_exchange.practice.order_writer import curve_bids, quantity, sell_block
from emporion_exchange.practice.outlook import Outlook, Period
from emporion_shared.auction_rules import OrderType
from emporion_shared.orders import Bid, Block, Side

SHORTEST_RUN = 4  # hours
_CHILD_SHARE = 0.25  # of the MW above the minimum


class ThermalPlan:
    def __init__(self, unit: Thermal, zone: str, outlook: Outlook) -> None:
        self.unit, self._rules, self._hours = unit, outlook.rules, outlook.hours
        self._expected = outlook.expected_prices(zone)
        self.cost = economics.variable_cost(unit, outlook.market.scenario.prices)
        self.minimum, self.headroom = thermal_range(unit, outlook.hours[0].conditions)
        self._markup = 1 + 0.03 * outlook.whim(unit, "markup")
        self.run = self._best_run()

    def break_even(self, hours: int) -> float:
        """The price that pays for fuel and one start over a run at full output."""
        return self.cost + self.unit.start_cost / (hours * (self.minimum + self.headroom))

    def bids(self, periods: list[Period]) -> list[Bid]:
        blocks = self._blocks()
        covered = {mtu for block in blocks for mtu in block.quantities}
        in_children: Counter[int] = Counter()
        for block in blocks:
            in_children.update(block.quantities if block.parent else {})
        bids = [Bid(self.unit.id, block) for block in blocks]
        for period in periods:
            mtu = period.mtus[0]
            tranches = above_minimum(
                self.headroom - in_children[mtu] / 1000, self.cost * self._markup
            )
            if mtu not in covered:
                tranches = sorted([self._minimum_as_a_step(period), *tranches], key=_first_price)
            bids += curve_bids(self.unit.id, period, [Offer(Side.SELL, tranches)], self._rules)
        return bids

    def _minimum_as_a_step(self, period: Period) -> Tranche:
        """Within its run a unit would rather lose a little than stop; outside, it must start."""
        if not self.run[0].hour <= period.hour <= self.run[-1].hour:
            return step(self.minimum, self.break_even(SHORTEST_RUN) * self._markup)
        premium = self.break_even(len(self.run)) - self.cost
        expects_a_loss = self._expected[period.hour] < self.cost
        paying = self._margin(self.run) > 0
        price = self.cost - premium if expects_a_loss and paying else self.cost + premium
        return step(self.minimum, price * self._markup)

    def _margin(self, run: list[Period]) -> float:
        return sum(self._expected[period.hour] - self.cost for period in run)

    def _best_run(self, length: int | None = None) -> list[Period]:
        """The consecutive hours with the best expected margin."""
        count = len(self._hours)
        earned = [0.0, *accumulate(self._margin([hour]) for hour in self._hours)]
        lengths = [min(length, count)] if length else range(min(SHORTEST_RUN, count), count + 1)
        runs = [(start, start + n) for n in lengths for start in range(count - n + 1)]
        start, end = max(runs, key=lambda run: earned[run[1]] - earned[run[0]])
        return self._hours[start:end]

    def _blocks(self) -> list[Block]:
        admitted, style = self._rules.order_types, self.unit.bids
        if style == "curves" or OrderType.BLOCK not in admitted or not quantity(self.minimum):
            return []
        if style == "choice" and OrderType.EXCLUSIVE_GROUP in admitted:
            return self._choice_of_runs()
        if style == "family" and OrderType.LINKED_BLOCK in admitted:
            return self._family()
        return self._runs_through_the_day()

    def _run_block(
        self, label: str, run: list[Period], min_percent: int = 100, group: str | None = None
    ) -> Block:
        # The block alone carries the start, since the curve above it may not be accepted.
        price = self.cost + self.unit.start_cost / (len(run) * self.minimum)
        return sell_block(
            f"{self.unit.id} {label}", price * self._markup, self.minimum, run, self._rules,
            min_percent=min_percent, exclusive_group=group,
        )  # fmt: skip

    def _runs_through_the_day(self, min_percent: int = 80) -> list[Block]:
        """The best run, and the hours before it as a second one."""
        blocks = [self._run_block("run", self.run, min_percent)]
        earlier = [period for period in self._hours if period.hour < self.run[0].hour]
        if len(earlier) >= SHORTEST_RUN:
            blocks.append(self._run_block("early", earlier, min_percent))
        return blocks

    def _family(self) -> list[Block]:
        blocks = self._runs_through_the_day(min_percent=100)
        extra = self.headroom * _CHILD_SHARE
        if quantity(extra):
            child = sell_block(
                f"{self.unit.id} more", self.cost * self._markup * 1.05, extra, self.run,
                self._rules, min_percent=25, parent=blocks[0].name,
            )  # fmt: skip
            blocks.append(child)
        return blocks

    def _choice_of_runs(self) -> list[Block]:
        runs = {len(run): run for run in map(self._best_run, (6, 10, 16, len(self._hours)))}
        return [self._run_block(f"{n}h", run, group=self.unit.id) for n, run in runs.items()]


def _first_price(tranche: Tranche) -> float:
    return tranche.first
