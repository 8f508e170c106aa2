"""A robot registers its side of a bilateral trade that another proposes, if it can bear it."""

from collections import Counter

from emporion_exchange.practice.assets import Rights
from emporion_exchange.practice.bounds import must_offer
from emporion_exchange.practice.feeding.deals import MOST_BOUGHT, MOST_SOLD, lowest_load
from emporion_exchange.practice.feeding.filing import Filing, Subjects
from emporion_exchange.practice.scenario import Company
from emporion_exchange.practice.sight import Sight
from emporion_exchange.practice.weather import Conditions
from emporion_shared.orders import Side
from emporion_shared.registry import Role
from emporion_shared.tables.inputs import BILATERAL_TRADES


def answers(company: Company, hours: list[Conditions], sight: Sight) -> Filing:
    """The exchange knows no price for such a trade, so only its size is judged."""
    forward, subjects = sight.forward(company.id), Subjects()
    owed = {side: Counter(forward.owed[side]) for side in Side}
    for trade in forward.trades:
        if not trade.counts:
            after = owed[trade.side] + Counter(trade.quantities)
            if max(after.values()) > _most(company, trade.side, hours, sight):
                continue
            owed[trade.side] = after
        sizes = [size or None for size in trade.quantities.values()]
        subjects.setdefault((trade.counterparty_id,), {})[trade.side.value] = sizes
    return Filing(
        BILATERAL_TRADES, Role.TRADER, subjects, forward.minutes, company.id, provisional=True
    )


def _most(company: Company, side: Side, hours: list[Conditions], sight: Sight) -> float:
    if company.zone:
        return 0
    if side is Side.BUY:
        return 1000 * MOST_BOUGHT * lowest_load(company, hours)
    units = (sight.bounds(a.id).most[side] for a in company.assets if must_offer(a))
    nominable = sight.forward(company.id).nominable
    rights = (nominable.get((a.id, side)) for a in company.assets if isinstance(a, Rights))
    capacity = sum(min(each.values()) for each in units)
    return MOST_SOLD * capacity + sum(min(each.values()) for each in rights if each)
