"""Commands that wait together for the writer."""

import asyncio
from dataclasses import replace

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


def test_a_step_that_one_brings_forward_is_taken_before_the_next(market):
    def close_now(state, now):
        day = next(iter(state.days.values()))
        gates = replace(day.auctions["DAM"].gates, closes=now)
        return Decision([facts.AuctionDelayed(day.date, "DAM", gates)], None)

    assert together(market, phase, close_now, phase) == ["validating", None, "closed"]
