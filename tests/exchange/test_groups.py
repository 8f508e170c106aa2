"""Commands that wait together for the writer."""

import asyncio
from dataclasses import replace
from datetime import timedelta

from emporion_exchange.core import facts
from emporion_exchange.core.decisions import Decision
from emporion_exchange.core.timeline import next_step


def together(market, *decisions):
    async def run():
        return await asyncio.gather(*map(market.exchange.writer.run, decisions))

    return market.run(run())


def phase(state, _now):
    return Decision([], next(iter(state.days.values())).auctions["DAM"].phase)


def test_none_misses_a_gate_for_having_waited_behind_another(market, monkeypatch):
    market.go("D-1 11:59")
    clock, gate = market.exchange.writer.clock, next_step(market.exchange.state).due
    before = clock.now()

    def slow(state, now):
        monkeypatch.setattr(clock, "now", lambda: gate)
        return phase(state, now)

    assert together(market, slow, phase, lambda _, now: Decision([], now)) == [
        "validating", "validating", before,
    ]  # fmt: skip
    assert together(market, phase) == ["closed"]


def test_an_order_that_expires_before_the_next_gate_is_not_overlooked(market):
    market.go("D-1 16:00")
    until = market.exchange.writer.clock.now() + timedelta(seconds=1)
    order = market.quote("supplier", 50, 1, valid_until=until.isoformat())
    assert market.exchange.writer.next_due(market.exchange.writer.clock.now()) == until
    market.run(market.exchange.conductor.jump(until))
    assert market.ok("supplier", "GET", f"/orders/{order['id']}")["status"] == "expired"


def test_a_step_that_one_brings_forward_is_taken_before_the_next(market):
    def close_now(state, now):
        day = next(iter(state.days.values()))
        gates = replace(day.auctions["DAM"].gates, closes=now)
        return Decision([facts.AuctionDelayed(day.date, "DAM", gates)], None)

    assert together(market, phase, close_now, phase) == ["validating", None, "closed"]
