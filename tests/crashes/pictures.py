"""The whole state as plain values, to tell whether a restart brought all of it back."""

from collections import Counter, defaultdict
from dataclasses import is_dataclass
from datetime import date
from enum import Enum
from functools import cache

from emporion_exchange.continuous.engine import Engine
from emporion_exchange.core.continuous_market import ContinuousMarket
from emporion_exchange.core.records import Reckoning
from emporion_exchange.core.state import State


def picture(thing):
    """It walks every attribute, so a new part of the state is compared without being named."""
    return _painter(type(thing))(thing)


class Replay:
    """A second state, made only from what is read back from the journal, from its first fact."""

    def __init__(self, day):
        self._day, self._state, self._number, self._picture = day, State(), 0, None

    def check(self, journal, state):
        if (last := journal.last_number) != self._number:
            for fact, stamp in journal.read(self._number, last):
                latest = self._state.latest or stamp.market_time
                assert stamp.market_time >= latest, "time runs backwards in the journal"
                self._state.apply(fact, stamp)
            self._number, self._picture = last, self._picture_of(self._state)
        assert_same(self._picture_of(state), self._picture)

    def _picture_of(self, state):
        """The days that are not in play are compared only at real restarts."""
        return _attributes(state, but=("days",)) | {"day": picture(state.days.get(self._day))}


def assert_same(before, after, place="state"):
    if before == after:
        return
    if isinstance(before, dict) and isinstance(after, dict):
        for key in before | after:
            assert_same(before.get(key), after.get(key), f"{place}.{key}")
    elif isinstance(before, list) and isinstance(after, list) and len(before) == len(after):
        for index, pair in enumerate(zip(before, after, strict=True)):
            assert_same(*pair, f"{place}.{index}")
    raise AssertionError(f"a restart changed {place}: {before!r:.300} became {after!r:.300}")


@cache
def _painter(kind):
    if kind is Reckoning:  # it lists with no trades whoever had been looked up
        return lambda then: [+Counter(then.trades), then.flows]
    frozen = is_dataclass(kind) and kind.__dataclass_params__.frozen
    if frozen or issubclass(kind, (int, float, str, tuple, frozenset, date, Enum, type(None))):
        return lambda thing: thing
    own = {
        list: lambda things: [picture(each) for each in things],
        set: set,
        dict: lambda things: {"keys": list(things)} | {k: picture(v) for k, v in things.items()},
        defaultdict: _without_defaults,
        Counter: lambda counts: {key: count for key, count in counts.items() if count},
        Engine: _engine,
        ContinuousMarket: _continuous,
    }
    if kind in own:
        return own[kind]
    return _attributes if kind.__module__.startswith("emporion_exchange") else lambda thing: thing


def _attributes(thing, but=()):
    names = vars(thing) if hasattr(thing, "__dict__") else thing.__slots__
    return {name: picture(getattr(thing, name)) for name in names if name not in but}


def _without_defaults(things):
    """Merely looking one up makes an entry."""
    empty = picture(things.default_factory())
    return {key: seen for key, each in things.items() if (seen := picture(each)) != empty}


def _engine(engine):
    """Its heaps depend on the trials that were undone."""
    market = engine._market
    grid = [
        (each.offered, {k: v for k, v in each.flows.items() if v}) for each in market.grid._quarters
    ]
    return [engine.orders(), engine.paused, market.last_rank, set(market.used_ids), grid]


def _continuous(market):
    """The expiries of closed orders are dropped when someone looks."""
    expiries = sorted(each for each in market._expiries if market.orders[each[1]].live)
    return _attributes(market, but=("_holdings", "_expiries")) | {"expiries": expiries}
