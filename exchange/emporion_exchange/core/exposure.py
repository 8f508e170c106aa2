"""One participant's exposure on one delivery day, across markets: power by quarter-hour, and money.

Totals are kept as orders come and go, so a check costs the same however many orders there are.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from datetime import date

from emporion_shared.clauses import DAY_AHEAD
from emporion_shared.orders import Side
from emporion_shared.units import Money, Quantity

_VALUE = ("value",)


@dataclass(frozen=True, slots=True)
class Claim:
    """What a live order ties up."""

    order_id: str
    day: date
    market: str
    minutes: int  # of the MTUs that a refusal names
    entity: str
    side: Side
    power: dict[int, Quantity]  # by quarter-hour
    value: Money
    priority: bool = False
    group: Hashable | None = None
    nominated: bool = False

    def amounts(self) -> dict[Hashable, int]:
        amounts: dict[Hashable, int] = {_VALUE: self.value}
        for total, counts in (
            ("live", True),
            ("day_ahead", self.market == DAY_AHEAD),
            ("priority", self.priority),
            ("nominated", self.nominated),
        ):
            if counts:
                for quarter, quantity in self.power.items():
                    amounts[total, self.entity, self.side, quarter] = quantity
        return amounts


class Exposure:
    def __init__(self, base: "Exposure | None" = None) -> None:
        """With a `base`, a scratch copy on which changes can be tried."""
        self._base = base
        self._totals: defaultdict[Hashable, int] = defaultdict(int)
        self._groups: dict[Hashable, dict[str, Claim]] = {}

    def add(self, claim: Claim) -> Money:
        """Gives the change in `money`, as does `remove`."""
        if claim.group is None:
            return self._count(claim.amounts(), 1)
        return self._regroup(claim.group, {**self._members(claim.group), claim.order_id: claim})

    def remove(self, claim: Claim) -> Money:
        if claim.group is None:
            return self._count(claim.amounts(), -1)
        others = {k: c for k, c in self._members(claim.group).items() if k != claim.order_id}
        return self._regroup(claim.group, others)

    def add_trade(
        self, entity: str, side: Side, during: range, quantity: Quantity, amount: Money, market: str
    ) -> None:
        self._totals["balance"] += amount
        for quarter in during:
            self._totals["sold", entity, quarter] += side.sign * quantity
            self._totals["gross", entity, side, quarter, market != DAY_AHEAD] += quantity

    def add_money(self, amount: Money) -> None:
        self._totals["balance"] += amount

    def hand_to_invoice(self) -> None:
        self._totals["balance"] = 0

    def live(self, entity: str, side: Side, quarter: int) -> Quantity:
        """Of all live orders. The next three are parts of it."""
        return self._total(("live", entity, side, quarter))

    def day_ahead(self, entity: str, side: Side, quarter: int) -> Quantity:
        return self._total(("day_ahead", entity, side, quarter))

    def priority(self, entity: str, side: Side, quarter: int) -> Quantity:
        return self._total(("priority", entity, side, quarter))

    def nominated(self, entity: str, side: Side, quarter: int) -> Quantity:
        return self._total(("nominated", entity, side, quarter))

    def gross(self, entity: str, side: Side, quarter: int, intraday: bool) -> Quantity:
        """Traded on that side, day-ahead or in all intra-day markets."""
        return self._total(("gross", entity, side, quarter, intraday))

    def traded(self, entity: str, side: Side, quarter: int) -> Quantity:
        """The net quantity traded toward that side."""
        return side.sign * self._total(("sold", entity, quarter))

    @property
    def money(self) -> Money:
        """Live orders at their valuation, and the net debit of the day until it is invoiced."""
        return self._total(_VALUE) + max(0, -self._total("balance"))

    def _total(self, key: Hashable) -> int:
        total, base = self._totals.get(key, 0), self._base
        while base:
            total, base = total + base._totals.get(key, 0), base._base
        return total

    def _count(self, amounts: dict[Hashable, int], sign: int) -> Money:
        totals = self._totals
        for key, amount in amounts.items():
            totals[key] = totals.get(key, 0) + sign * amount
        return sign * amounts.get(_VALUE, 0)

    def _members(self, group: Hashable) -> dict[str, Claim]:
        if group in self._groups or self._base is None:
            return self._groups.get(group, {})
        return self._base._members(group)

    def _regroup(self, group: Hashable, members: dict[str, Claim]) -> Money:
        freed = self._count(_largest(self._members(group).values()), -1)
        self._groups[group] = members
        return freed + self._count(_largest(members.values()), 1)


def _largest(claims: Iterable[Claim]) -> dict[Hashable, int]:
    """An exclusive group counts as its largest member, in each quarter-hour and in money."""
    largest: dict[Hashable, int] = {}
    for claim in claims:
        for key, amount in claim.amounts().items():
            largest[key] = max(amount, largest.get(key, 0))
    return largest
