"""Market makers, who keep both sides of the books quoted around the fair price."""

from emporion_exchange.continuous.effects import OrderState
from emporion_exchange.practice.intraday.turn import Robot, Turn
from emporion_exchange.practice.intraday.view import View
from emporion_shared.contracts import Contract
from emporion_shared.delivery import DayTime
from emporion_shared.orders import Side

# €/MWh for each MW of inventory. It is small beside the spread, or whoever swept the books could
# sell back at a profit.
SKEW = 0.02
_NEAR_QUARTERS = 12  # of the earliest open ones, whose shorter contracts are quoted
_HOURLY_SIZES = ((4, 10), (8, 18), (12, 25))  # MW from and to, by level
_SHORT_SIZES = ((2, 6), (4, 10))
_BLOCK_SIZES = (5, 10)
_LEAST_QUOTE = 1000  # kW; a smaller remainder is replaced
# In half-spreads from the maker's own price.
_TOO_KEEN, _SLACK, _LEVEL_GAP, _PULL_OF_LAST = 0.55, 0.75, 1.0, 0.15
_PEAK = (DayTime.parse("D 08:00"), DayTime.parse("D 20:00"))
_BLOCK_HOURS = 4
_FAR = 4  # hours before delivery


def half_spread(view: View, contract: Contract, fair: float) -> float:
    """In €/MWh. It is wider far from delivery, at high prices, and for all but single hours."""
    hours = min(12.0, max(0.0, view.hours_until(contract.quarters) - 1))
    return (0.8 + 0.11 * hours + 0.003 * abs(fair)) * (1.0 if contract.duration == 60 else 1.4)


def own_price(robot: Robot, contract: Contract, view: View) -> float:
    """A house that has sold wants to buy back, and so pays more."""
    quarters = contract.quarters
    return view.fair(robot.zone, quarters) + SKEW * view.sold(robot.asset, quarters)


def quoted_periods(turn: Turn) -> list[Contract]:
    horizon = min(contract.quarters.start for contract in turn.contracts) + _NEAR_QUARTERS
    return [c for c in turn.contracts if c.minutes == 60 or c.quarters.start < horizon]


def usual_blocks(turn: Turn) -> list[Contract]:
    """Base, peak and the day's four-hour blocks, as far as all their hours are open."""
    forecasts = turn.view.forecasts
    hours = len(forecasts.day_ahead.hours)
    start, end = (round(forecasts.time_of(edge.on(forecasts.day))) for edge in _PEAK)
    ends = range(hours, _BLOCK_HOURS - 1, -_BLOCK_HOURS)
    spans = [(1, hours), (start + 1, end), *((last - _BLOCK_HOURS + 1, last) for last in ends)]
    open_hours = {contract.first for contract in turn.contracts if contract.minutes == 60}
    return [Contract(60, a, b) for a, b in spans if open_hours.issuperset(range(a, b + 1))]


def quote(maker: Robot, contract: Contract, turn: Turn, restless: Side | None = None) -> None:
    """Mend the maker's quotes where they are stale or used up; on a `restless` side, renew one."""
    if restless is None and _can_wait(maker, contract, turn):
        return
    middle = own_price(maker, contract, turn.view)
    half = half_spread(turn.view, contract, middle)
    if (last := turn.sight.last_price(maker.zone, contract.code)) is not None:
        middle += _PULL_OF_LAST * max(-half, min(half, last / 1000 - middle))
    levels = _levels(maker, contract, turn.view)
    for side in Side:
        standing = sorted(
            (
                (side.sign * (order.price / 1000 - middle) / half, order)
                for order in turn.resting(maker, contract, side)
            ),
            key=lambda pair: pair[0],
        )
        if side is restless and standing:
            turn.cancel(standing.pop(turn.chance.randrange(min(2, len(standing))))[1])
        for level in _missing_levels(standing, levels, turn):
            distance = 1 + level * _LEVEL_GAP + turn.chance.uniform(-0.1, 0.2)
            euros = middle + side.sign * distance * half
            turn.add(maker, side, contract, euros, _size(contract, level, turn))


def _can_wait(maker: Robot, contract: Contract, turn: Turn) -> bool:
    """Far from delivery prices move slowly and spreads are wide."""
    return (
        turn.hurried
        and turn.view.hours_until(contract.quarters) > _FAR
        and int(turn.view.time * 4) % 2 == contract.first % 2
        and all(turn.resting(maker, contract, side) for side in Side)
    )


def _levels(maker: Robot, contract: Contract, view: View) -> int:
    if contract.is_block:
        return 1
    at_home = len(_HOURLY_SIZES if contract.minutes == 60 else _SHORT_SIZES)
    return at_home if maker.zone == view.market.home else at_home - 1


def _missing_levels(standing: list[tuple[float, OrderState]], levels: int, turn: Turn) -> list[int]:
    """Cancels what no longer fits. A small move in price so costs one order a side, not all."""
    slack = _SLACK * (2 if turn.hurried else 1)
    furthest = 1 + levels * _LEVEL_GAP + slack
    kept = []
    for distance, order in standing:
        if _TOO_KEEN <= distance <= furthest and order.active and order.remaining >= _LEAST_QUOTE:
            kept.append((distance, order))
        else:
            turn.cancel(order)
    missing = [] if kept and kept[0][0] <= 1 + slack else [0]
    while len(kept) + len(missing) > levels:
        turn.cancel(kept.pop()[1])
    if (lacking := levels - len(kept) - len(missing)) > 0:
        taken = {0, *(round((distance - 1) / _LEVEL_GAP) for distance, _ in kept)}
        missing += [level for level in range(levels + 1) if level not in taken][:lacking]
    return missing


def _size(contract: Contract, level: int, turn: Turn) -> float:
    if contract.is_block:
        return turn.chance.choice(_BLOCK_SIZES)
    sizes = _HOURLY_SIZES if contract.minutes == 60 else _SHORT_SIZES
    return turn.chance.randint(*sizes[min(level, len(sizes) - 1)])
