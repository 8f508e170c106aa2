"""Seeded days of random orders in every market, checked as they go and across restarts."""

import random
from collections import Counter
from datetime import date

import pytest

from emporion_exchange.core.records import Holdings
from emporion_shared.contracts import Contract
from emporion_shared.orders import Side
from tests.exchange.market import DAY

STOPS = [
    "D-1 10:30",
    "D-1 13:00",
    "D-1 15:10",
    "D-1 16:00",
    "D-1 22:10",
    "D-1 23:50",
    "D 10:10",
    "D 11:00",
]
CONTRACTS = ["H19", "H19", "HH37", "HH38", "H20", "H19-H20"]
QUARTERS = range(73, 81)


def random_order(rng, market, user, entity):
    usual = "buy" if user == "supplier" else "sell"
    side = usual if rng.random() < 0.7 else rng.choice(["buy", "sell"])
    price, size = rng.randrange(-10, 60, 5), rng.choice([20, 60, 150, 300])
    own = {"entity": entity, "side": side}
    auctions = [
        a
        for a in market.items(user, f"/auctions?day={DAY}")
        if a["phase"] in ("open", "validating")
    ]
    if auctions and rng.random() < 0.45:
        own["market"] = rng.choice(auctions)["market"]
        if rng.random() < 0.3:
            return market.block(user, f"b{rng.random()}", price, {19: size, 20: size}, **own)
        return market.curve(user, (size, price), mtu=rng.choice([19, 20]), **own)
    contract = rng.choice(CONTRACTS)
    kinds = [{}, {}, {"execution": "IOC"}, {"execution": "FOK"}, {"peak": "25", "peak_delta": "1"}]
    return market.offer(
        user, price, size, contract, **own, **({} if "-" in contract else rng.choice(kinds))
    )


def random_batch(rng, market, user, entity):
    live = [
        o for o in market.orders(user) if o["status"] in ("pending", "valid", "active", "inactive")
    ]
    batch = {"add": [random_order(rng, market, user, entity) for _ in range(rng.choice([1, 1, 2]))]}
    if live and rng.random() < 0.5:
        order = rng.choice(live)
        flip = {"active": "deactivate", "inactive": "activate"}.get(order["status"])
        batch |= (
            {flip: [order["id"]]}
            if flip and rng.random() < 0.6
            else {"cancel": [{"id": order["id"]}]}
        )
    return batch


def check(state):
    day = state.days[date.fromisoformat(DAY)]
    engine, exported = day.continuous.engine, Counter()
    for holdings in day.holdings.values():
        anew = Holdings()
        for trade, time in holdings.trades:
            placed = day.order(trade.order_id).placed
            anew.add_trade(placed.entity, trade, time)
            contract = Contract.parse(trade.contract or f"H{trade.mtu}")
            for quarter in contract.quarters:
                exported[placed.zone, quarter] += trade.side.sign * trade.quantity
        for order in holdings.orders:
            assert order.claim is None or order.live
            if order.claim:
                anew.exposure.add(order.claim)
        assert totals(holdings.exposure) == totals(anew.exposure)
        assert holdings.live_orders == sum(order.live for order in holdings.orders)
        for entity in {state.entities[order.placed.entity] for order in holdings.orders}:
            usual = Side.BUY if entity.kind == "load_portfolio" else Side.SELL
            for quarter in QUARTERS:
                assert (
                    0
                    <= holdings.exposure.traded(entity.id, usual, quarter)
                    <= (entity.capacity or 10**9)
                )
    for quarter in QUARTERS:
        for source, sink in day.continuous.borders:
            assert engine.flow(source, sink, quarter) <= engine.offered(source, sink, quarter)
        for zone in day.profile.zones:
            leaving = sum(
                engine.flow(a, b, quarter) for a, b in day.continuous.borders if a == zone
            )
            assert exported[zone, quarter] == leaving


def totals(exposure):
    return {key: amount for key, amount in exposure._totals.items() if amount}


@pytest.mark.parametrize("seed", range(2))
def test_energy_capacity_and_exposure_add_up_and_a_restart_changes_nothing(open_market, seed):
    rng, market = random.Random(seed), open_market(at="D-1 10:00")
    seats = [(user, market.entity(user).id) for user in ("supplier", "supplier", "producer")]
    seats += [market.abroad(zone) for zone in ("IT", "BG")]
    paths = ["/orders", "/trades", "/account", f"/continuous/{DAY}/books?zone=GR"]

    def everything():
        return [market.ok(user, "GET", path) for user, _ in seats for path in paths]

    for stop in STOPS:
        for _ in range(22):
            user, entity = rng.choice(seats)
            answer = market.call(
                user, "POST", "/orders/batch", random_batch(rng, market, user, entity)
            )
            assert answer.status_code in (200, 409, 422), answer.text
            check(market.exchange.state)
        market.go(stop)
        check(market.exchange.state)
        if rng.random() < 0.4:
            before = everything()
            market.restart()
            assert everything() == before
    traded_in = {trade["market"] for user, _ in seats for trade in market.trades(user)}
    assert {"DAM", "CONTINUOUS"} < traded_in
