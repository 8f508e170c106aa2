"""A robot nominates whatever position it has, also one that a person gave it."""

from emporion_exchange.practice import economics
from emporion_exchange.practice.assets import Asset, Load, Rights, Thermal
from emporion_exchange.practice.feeding.filing import Filing, Subjects
from emporion_exchange.practice.scenario import Company, Prices
from emporion_exchange.practice.sight import Forward
from emporion_shared.registry import Role
from emporion_shared.tables.inputs import NOMINATED, NOMINATIONS


def nominations(company: Company, forward: Forward, prices: Prices) -> Filing:
    subjects: Subjects = {}
    assets = sorted(company.assets, key=lambda asset: _preference(asset, prices))
    for side, owed in forward.owed.items():
        left = dict(owed)
        for asset in assets:
            if (asset.id, side) in forward.nominable:
                most = forward.nominable[asset.id, side] or left
                taken = {mtu: min(quantity, most[mtu]) for mtu, quantity in left.items()}
                left = {mtu: quantity - taken[mtu] for mtu, quantity in left.items()}
                if any(taken.values()):
                    series = [quantity or None for quantity in taken.values()]
                    subjects.setdefault((asset.id,), {})[NOMINATED[side]] = series
    return Filing(NOMINATIONS, Role.TRADER, subjects, forward.minutes, company.id)


def _preference(asset: Asset, prices: Prices) -> tuple[int, float]:
    """Long-term rights are used in any case. Then the cheapest unit, or the largest load."""
    match asset:
        case Rights():
            return 0, 0
        case Thermal():
            return 1, economics.variable_cost(asset, prices)
        case Load():
            return 1, -asset.mean
    return 2, 0
