"""What holds after any commands at all. Set EMPORION_SEEDS to try more streams."""

import os
from collections import Counter
from itertools import combinations, product
from random import Random

import pytest
from pydantic import TypeAdapter

from emporion_exchange.continuous import Effects, Engine
from emporion_shared.continuous_orders import Execution, Offer
from emporion_shared.contracts import Contract
from emporion_shared.orders import Side
from tests.exchange.continuous.naive import NaiveEngine, Rejected
from tests.exchange.continuous.streams import (
    GRIDS,
    LIMITS,
    QUARTERS,
    ZONES,
    commands,
    directions,
    everything,
    run,
)

SEEDS = range(int(os.environ.get("EMPORION_SEEDS", "8")))
JOURNAL = TypeAdapter(Effects)

pytestmark = pytest.mark.parametrize("grid", GRIDS)


def test_the_engine_agrees_with_a_naive_one(grid):
    trades = 0
    for seed in SEEDS:
        engine, naive = Engine(*LIMITS), NaiveEngine(*LIMITS)
        for step, command in enumerate(commands(seed, grid, 200)):
            fills = run(engine, command)
            assert fills == run(naive, command, Rejected), (seed, step)
            assert {o.id: (o.price, o.remaining, o.shown, o.rank) for o in engine.orders()} == {
                o.id: (o.price, o.remaining, o.shown, o.rank) for o in naive.orders.values()
            }, (seed, step)
            trades += len(fills or ())
        for (source, sink), quarter in product(directions(grid), QUARTERS):
            there, back = (source, sink, quarter), (sink, source, quarter)
            assert engine.flow(*there) == naive.sent.get(there, 0) - naive.sent.get(back, 0)
    assert trades > 20 * len(SEEDS)


def test_flows_carry_the_trades_and_never_exceed_the_capacity(grid):
    borders = [(*direction, quarter) for direction, quarter in product(directions(grid), QUARTERS)]
    for seed in SEEDS:
        engine, zones, exports = Engine(*LIMITS), {}, Counter()
        for command in commands(seed, grid, 150):
            before = [engine.flow(*border) for border in borders]
            if (fills := run(engine, command)) is None:
                continue
            zones |= {id: zone for id, _, _, zone, _ in entries_of(command)}
            for fill in fills:
                for quarter in Contract.parse(fill.contract).quarters:
                    exports[zones[fill.sell], quarter] += fill.quantity
                    exports[zones[fill.buy], quarter] -= fill.quantity
            carried = Counter()
            for border, old in zip(borders, before, strict=True):
                # Only a lower offer can leave a flow above it, and then the flow may not grow.
                assert engine.flow(*border) <= max(engine.offered(*border), old), seed
                carried[border[0], border[2]] += engine.flow(*border)
            assert carried == exports, seed


def test_no_limit_is_broken_and_no_quantity_is_lost(grid):
    for seed in SEEDS:
        engine, limits, left, owners = Engine(*LIMITS), {}, {}, {}
        for command in commands(seed, grid, 200):
            limits |= {order.id: order.price for order in engine.orders()}
            if (fills := run(engine, command)) is None:
                continue
            for id, participant, entity, _, offer in entries_of(command):
                limits[id], left[id], owners[id] = (
                    offer.price,
                    offer.quantity,
                    (participant, entity),
                )
            if command[0] == "modify":
                _, id, price, quantity = command
                limits[id], left[id] = limits[id] if price is None else price, quantity or left[id]
            for _, buy, sell, price, quantity in fills:
                assert limits[sell] <= price <= limits[buy], seed
                assert 0 < quantity <= min(left[buy], left[sell]), seed
                assert owners[buy] != owners[sell], seed
                left[buy] -= quantity
                left[sell] -= quantity
            for order in engine.orders():
                assert 0 < order.shown <= order.remaining == left[order.id], seed


def test_no_matchable_pair_is_left_resting(grid):
    for seed in SEEDS:
        engine = Engine(*LIMITS)
        for command in commands(seed, grid, 120):
            run(engine, command)
            active = [order for order in engine.orders() if order.active]
            buys, sells = ([order for order in active if order.side is side] for side in Side)
            wishes = {
                (buy.contract, sell.zone, buy.zone, buy.remaining if "-" in buy.contract else 1)
                for buy, sell in product(buys, sells)
                if buy.contract == sell.contract
                and buy.price >= sell.price
                and (buy.participant, buy.entity) != (sell.participant, sell.entity)
                and ("-" not in buy.contract or buy.remaining == sell.remaining)
            }
            for contract, source, sink, needed in wishes:
                assert any(
                    quarter in engine.paused or has_cut(engine, grid, source, sink, quarter, needed)
                    for quarter in Contract.parse(contract).quarters
                ), seed


def test_an_engine_rebuilt_from_effects_goes_on_like_the_original(grid):
    for seed in SEEDS:
        original, rebuilt, journal = Engine(*LIMITS), Engine(*LIMITS), []
        stream, rng = list(commands(seed, grid, 150)), Random(seed)
        while stream:
            size = rng.choice((1, 1, 2, 6))
            group, stream = stream[:size], stream[size:]
            answers = [run(original, command) for command in group]
            with rebuilt.trial() as trial:
                assert [run(rebuilt, command) for command in group] == answers, seed
                effects = trial.effects()
            assert list(effects.fills) == [fill for fills in answers for fill in fills or ()], seed
            journal.append(JOURNAL.dump_json(effects))
            rebuilt.apply(effects)
            if rng.random() < 0.1:
                rebuilt = Engine(*LIMITS)
                for stored in journal:
                    rebuilt.apply(JOURNAL.validate_json(stored))
                assert everything(rebuilt, grid) == everything(original, grid), seed
        assert everything(rebuilt, grid) == everything(original, grid), seed


def test_trials_and_refusals_leave_no_trace(grid):
    for seed in SEEDS:
        plain, tried = Engine(*LIMITS), Engine(*LIMITS)
        stream, rng = list(commands(seed, grid, 120)), Random(seed)
        for command in stream:
            with tried.trial():
                for other in rng.sample(stream, 4):
                    with tried.trial() as inner:
                        run(tried, other)
                        effects = inner.effects()
                    tried.apply(effects)
                    run(tried, rng.choice(stream))
            if (fills := run(tried, command)) is not None:
                assert fills == run(plain, command), seed
            else:
                with plain.trial():
                    assert run(plain, command) is None, seed
        assert everything(tried, grid) == everything(plain, grid), seed


def test_the_depth_shown_is_what_a_stranger_can_trade(grid):
    for seed in SEEDS:
        engine = Engine(*LIMITS)
        for command in commands(seed, grid, 150):
            is_iceberg = any(offer.peak for *_, offer in entries_of(command))
            if not is_iceberg and command[0] != "set_paused":
                run(engine, command)
        for zone, code, side in product("AB", engine.contracts(), Side):
            levels = engine.depth(zone, code, side, 1000)
            limit = LIMITS[side is Side.SELL]
            if Contract.parse(code).is_block:
                for size in range(1, 26):
                    prices = [price for price, quantity, _ in levels if quantity == size]
                    taken = take(
                        engine, zone, Offer(side.opposite, code, limit, size, Execution.AON)
                    )
                    assert list(taken) == prices[:1], seed
            else:
                taken = take(engine, zone, Offer(side.opposite, code, limit, 10**6, Execution.IOC))
                assert list(taken.items()) == [level[:2] for level in levels], seed


def take(engine, zone, offer):
    """The quantities that an order would trade, by price."""
    taken = Counter()
    with engine.trial():
        for fill in engine.submit("probe", "stranger", "stranger", zone, offer):
            if "probe" in (fill.buy, fill.sell):
                taken[fill.price] += fill.quantity
    return taken


def entries_of(command):
    return {"submit": [command[1:]], "submit_linked": command[1]}.get(command[0], [])


def has_cut(engine, grid, source, sink, quarter, needed):
    """Whether some line between the two zones has less than this across it; no routing is used."""
    others = [zone for zone in ZONES if zone not in (source, sink)]
    free = {direction: engine.available(*direction, quarter) for direction in directions(grid)}
    return source != sink and any(
        sum(room for (start, end), room in free.items() if start in near and end not in near)
        < needed
        for size in range(len(others) + 1)
        for near in ({source, *group} for group in combinations(others, size))
    )
