"""The integrated scheduling process: which thermal units are committed, and their reserves."""

from emporion_exchange.practice.assets import Thermal
from emporion_exchange.practice.feeding.filing import Filing, Series, Subjects
from emporion_exchange.practice.market import Market
from emporion_exchange.practice.sight import Sight
from emporion_shared.delivery import mtu_count, quarters
from emporion_shared.orders import Side
from emporion_shared.registry import Role
from emporion_shared.tables.inputs import COMMITMENT

_RESERVES = {"fcr": 0.01, "mfrr": 0.04}  # each way, as shares of a unit's capacity
_COLUMNS = ("committed", *(f"{kind}_{way}" for kind in _RESERVES for way in ("up", "down")))


def commitment(market: Market, sight: Sight) -> Filing:
    hours = [quarters(hour, 60) for hour in range(1, mtu_count(sight.day, 60) + 1)]
    subjects: Subjects = {}
    for unit in market.assets_in(market.home):
        if isinstance(unit, Thermal):
            awards = [_award(unit, hour, sight) for hour in hours]
            columns: dict[str, Series] = {c: [a.get(c, 0) for a in awards] for c in _COLUMNS}
            subjects[unit.id,] = columns
    return Filing(COMMITMENT, Role.SYSTEM_OPERATOR, subjects, provisional=True)


def _award(unit: Thermal, hour: range, sight: Sight) -> dict[str, int]:
    """It leaves room for the unit's live orders, so that nobody's are cut."""
    schedule = {quarter: sight.sold(unit.id, quarter) for quarter in hour}
    if min(schedule.values()) <= 0:
        return {}
    spare = {
        "up": min(
            sight.available(unit.id, quarter) - sold - sight.offered(unit.id, Side.SELL, quarter)
            for quarter, sold in schedule.items()
        ),
        "down": min(
            sold - sight.offered(unit.id, Side.BUY, quarter) - sight.minimum(unit.id, quarter)
            for quarter, sold in schedule.items()
        ),
    }
    failed = any(sight.available(unit.id, quarter) < sold for quarter, sold in schedule.items())
    if spare["down"] < 0 or failed:
        return {}
    award = {"committed": 1}
    for way, left in spare.items():
        for kind, share in _RESERVES.items():
            award[f"{kind}_{way}"] = 1000 * max(0, min(int(unit.capacity * share), left // 1000))
            left -= award[f"{kind}_{way}"]
    return award
