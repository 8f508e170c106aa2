"""Robots that trade for a reason of their own: an imbalance, spare capacity or a bargain."""

from emporion_exchange.continuous.depth import Level
from emporion_exchange.practice.assets import Trading
from emporion_exchange.practice.intraday.ladder import ladder_of
from emporion_exchange.practice.intraday.makers import SKEW, half_spread, own_price
from emporion_exchange.practice.intraday.turn import Robot, Turn
from emporion_shared.contracts import Contract
from emporion_shared.orders import Side

_LEAST_GAP, _MOST_AT_ONCE = 1.0, 30.0  # MW
_MARGIN = 0.5  # €/MWh that a flexible unit wants over its cost
_MOST_BARGAIN = 50.0  # MW in one turn
_PATIENT_SHARE = 0.25
_ICEBERG_FROM = 20.0  # MW
_LIFETIMES = (10, 15, 20, 30)  # minutes; a resting order must lapse before it is stale
# In half-spreads from the fair price.
_MOST_CONCESSION, _CLEARLY_GOOD = 3.0, 0.3


def close_gap(robot: Robot, contract: Contract, turn: Turn) -> bool:
    """Trade toward the forecast, at once or with a resting order. False if there is no need."""
    view, chance = turn.view, turn.chance
    fair = view.fair(robot.zone, contract.quarters)
    gaps = _gaps(robot, contract, turn)
    side = max(gaps, key=gaps.__getitem__)
    if gaps[side] < _LEAST_GAP:
        return False
    _withdraw(robot, contract, turn)
    half = half_spread(view, contract, fair)
    limit = fair - side.sign * _MOST_CONCESSION * half
    best = _best(robot.zone, contract, side.opposite, turn)
    if best and side.sign * (best.price / 1000 - limit) >= 0 and chance.random() > _PATIENT_SHARE:
        megawatts = min(gaps[side], chance.uniform(0.1, 0.6) * _MOST_AT_ONCE)
        return turn.add(robot, side, contract, limit, megawatts, at_once=True)
    euros = fair + side.sign * half * chance.uniform(0.2, 0.9)
    return _rest(robot, side, contract, euros, min(gaps[side], 2 * _MOST_AT_ONCE), turn)


def close_long_gap(robot: Robot, block: Contract, turn: Turn) -> bool:
    """Take the best block, if the robot needs all of it in each of its hours."""
    fair = turn.view.fair(robot.zone, block.quarters)
    concession = _MOST_CONCESSION * half_spread(turn.view, block, fair)
    hours = [Contract(block.minutes, n, n) for n in range(block.first, block.last + 1)]
    for side in Side:
        best, limit = _best(robot.zone, block, side.opposite, turn), fair - side.sign * concession
        if best and side.sign * (best.price / 1000 - limit) >= 0:
            megawatts = best.quantity / 1000
            if all(_gaps(robot, hour, turn)[side] >= megawatts for hour in hours):
                return _take(robot, side, block, best, megawatts, turn)
    return False


def offer_flexibility(robot: Robot, contract: Contract, turn: Turn) -> bool:
    """Quote at cost, if that is near the market, and never on the wrong side of the fair price."""
    fair = turn.view.fair(robot.zone, contract.quarters)
    half, side = half_spread(turn.view, contract, fair), turn.chance.choice(tuple(Side))
    tranches = ladder_of(robot.asset, robot.zone, contract.quarters, turn.view).toward(side)
    if not tranches or tranches[0].megawatts < _LEAST_GAP:
        return False
    distance = max(side.sign * (tranches[0].first - fair) + _MARGIN, 0.8 * half)
    if distance > 8 * half:
        return False
    _withdraw(robot, contract, turn)
    megawatts = min(tranches[0].megawatts, turn.chance.randint(10, 50))
    return _rest(robot, side, contract, fair + side.sign * distance, megawatts, turn)


def take_bargain(robots: list[Robot], contract: Contract, turn: Turn) -> None:
    """The first of these robots, all of one zone, to gain from the best bid or offer takes it."""
    view, zone = turn.view, robots[0].zone
    for side in Side:
        if (best := _best(zone, contract, side.opposite, turn)) is None:
            continue
        fair, euros = view.fair(zone, contract.quarters), best.price / 1000
        if side.sign * (euros - fair) < _CLEARLY_GOOD * half_spread(view, contract, fair):
            continue
        for robot in turn.chance.sample(robots, len(robots)):
            megawatts = _appetite(robot, side, contract, best, turn)
            if megawatts and _take(robot, side, contract, best, megawatts, turn):
                break


def _take(
    robot: Robot, side: Side, contract: Contract, best: Level, megawatts: float, turn: Turn
) -> bool:
    """Rounded so as to reach an order that has three decimals."""
    limit = side.sign * (side.sign * best.price // 10) / 100
    if contract.is_block:  # which cannot be IOC, and would rest if the other order has gone
        return turn.add(robot, side, contract, limit, megawatts, minutes=1)
    return turn.add(robot, side, contract, limit, max(0.1, megawatts), at_once=True)


def _gaps(robot: Robot, contract: Contract, turn: Turn) -> dict[Side, float]:
    """The MW that the robot would gladly trade at the fair price."""
    fair = turn.view.fair(robot.zone, contract.quarters)
    ladder = ladder_of(robot.asset, robot.zone, contract.quarters, turn.view)
    return {
        side: sum(t.megawatts for t in ladder.toward(side) if side.sign * (t.last - fair) < 0)
        for side in Side
    }


def _appetite(robot: Robot, side: Side, contract: Contract, best: Level, turn: Turn) -> float:
    view, euros, offered = turn.view, best.price / 1000, best.quantity / 1000
    megawatts = offered if contract.is_block else min(offered, _MOST_BARGAIN)
    if isinstance(robot.asset, Trading):
        worth = own_price(robot, contract, view)
        wanted = half_spread(view, contract, worth) + SKEW * megawatts
        return megawatts if side.sign * (euros - worth) >= wanted else 0
    tranches = ladder_of(robot.asset, robot.zone, contract.quarters, view).toward(side)
    paying = 0.0
    for size, first, last in tranches:
        if (gain := side.sign * (euros - first) - _MARGIN) > 0:
            paying += size * min(1.0, gain / abs(last - first)) if last != first else size
    return min(megawatts, paying) if paying >= min(megawatts, _LEAST_GAP) else 0


def _best(zone: str, contract: Contract, side: Side, turn: Turn) -> Level | None:
    return next(iter(turn.sight.depth(zone, contract.code, side, 1)), None)


def _withdraw(robot: Robot, contract: Contract, turn: Turn) -> None:
    for side in Side:
        for order in turn.resting(robot, contract, side):
            turn.cancel(order)


def _rest(
    robot: Robot, side: Side, contract: Contract, euros: float, megawatts: float, turn: Turn
) -> bool:
    chance = turn.chance
    return turn.add(
        robot, side, contract, euros, megawatts,
        minutes=chance.choice(_LIFETIMES),
        peak=chance.choice((5, 10)) if megawatts >= _ICEBERG_FROM else None,
        peak_delta=chance.choice((0, 0.1, 0.25)),
    )  # fmt: skip
