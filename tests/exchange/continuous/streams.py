"""Seeded commands for a small, crowded market, in which every rule soon meets every other."""

from itertools import combinations, count, permutations
from random import Random

from emporion_shared.continuous_orders import Execution, Offer
from emporion_shared.contracts import Contract
from emporion_shared.orders import Side
from emporion_shared.refusals import Refusal

LIMITS = -60, 60
CONTRACTS = ["H01", "H01", "H01", "H02", "HH01", "HH02", "Q01", "Q04", "H01-H02", "HH02-HH03"]
QUARTERS = range(1, 9)
ZONES = "ABCDE"
GRIDS = {
    "one zone": [],
    "star": ["AB", "AC"],
    "triangle": ["AB", "AC", "BC"],
    "ring": ["AB", "BD", "DC", "CA"],
    "mesh": list(combinations(ZONES, 2)),
}


def commands(seed, grid, length):
    """Each is the name of one of the engine's methods, and then its arguments."""
    rng, numbers, ids = Random(seed), count(), ["nobody"]
    borders = GRIDS[grid]
    zones = sorted({zone for border in borders for zone in border}) or ["A"]
    contracts = rng.sample(CONTRACTS, rng.choice((1, 3, 5, 10)))
    owners = [("P", "1"), ("P", "2"), ("Q", "1"), ("R", "3")][: rng.choice((2, 4))]

    def rarely():
        return rng.random() < 0.02

    def price():
        return 70 if rarely() else rng.randint(-6, 6) * 10

    def quantity():
        return 0 if rarely() else rng.choice((1, 2, 3, rng.randint(1, 25)))

    def entry(contract, execution):
        execution = Execution(execution)
        if Contract.parse(contract).is_block:
            execution = Execution.AON
        if rarely():
            execution = rng.choice(list(Execution))
        peak = rng.randint(1, 5) if rng.random() < (0.35 if execution == "NON" else 0.02) else None
        delta = rng.choice((0, 0, 10, 30)) if peak else rng.choice((-10, 10)) * rarely()
        offer = Offer(rng.choice(list(Side)), contract, price(), quantity(), execution, peak, delta)
        ids.append(ids[-1] if rarely() else f"o{next(numbers)}")
        return ids[-1], *rng.choice(owners), rng.choice(zones), offer

    for _ in range(length):
        roll, recent = rng.random(), rng.choice(ids[-12:])
        if roll < 0.52:
            execution = rng.choices(["NON", "IOC", "FOK"], [8, 1, 1])[0]
            yield "submit", *entry(rng.choice(contracts), execution)
        elif roll < 0.57:
            yield "submit_linked", [entry(rng.choice(contracts), "FOK") for _ in range(2)]
        elif roll < 0.70:
            yield (
                "modify",
                recent,
                rng.choice((None, None, price())),
                rng.choice((None, quantity())),
            )
        elif roll < 0.84:
            yield rng.choice(("cancel", "deactivate", "activate", "activate")), recent
        elif roll < 0.87 or not borders:
            yield "set_paused", frozenset(rng.sample(QUARTERS, rng.choice((0, 0, 0, 1, 3))))
        else:
            span = rng.choice((QUARTERS, QUARTERS, Contract.parse(rng.choice(CONTRACTS)).quarters))
            offered = dict.fromkeys(span, rng.choice((0, 2, 5, 10, 20)))
            yield "set_capacity", *rng.sample(rng.choice(borders), 2), offered


def run(engine, command, refusal=Refusal):
    """The command's trades, or None if it is refused."""
    name, *arguments = command
    try:
        return getattr(engine, name)(*arguments) or []
    except refusal:
        return None


def directions(grid):
    return [direction for border in GRIDS[grid] for direction in permutations(border)]


def everything(engine, grid):
    """All that can be asked of an engine."""
    borders = [(*direction, quarter) for direction in directions(grid) for quarter in QUARTERS]
    return (
        engine.orders(),
        engine.paused,
        [(engine.offered(*border), engine.flow(*border)) for border in borders],
        {(c, side): engine.depth("A", c, side, 4) for c in engine.contracts() for side in Side},
    )
