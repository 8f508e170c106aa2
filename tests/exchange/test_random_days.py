"""Seeded days of random orders, capacities, limits and nominations, recounted as they go."""

import random

import pytest

from tests.exchange.market import DAY
from tests.exchange.model_market import user_of
from tests.exchange.random_play import STOPS, TRADED, Play, check, open_positions


def everything(market):
    paths = [
        "/orders", "/trades", "/account", "/charges", f"/continuous/{DAY}/books?zone=GR",
        *(f"/{name}/{DAY}" for name in ("forward", "margins", "schedules")),
    ]  # fmt: skip
    return [market.ok(user, "GET", path) for user in ("gen", "hyd", "sup") for path in paths]


@pytest.mark.parametrize(("seed", "on_excess"), [(0, "reject"), (1, "reduce"), (2, "reject")])
def test_nothing_beats_a_margin_or_the_limit_and_a_restart_changes_nothing(
    open_model, seed, on_excess
):
    market = open_model("D-2 15:00", on_excess=f'"{on_excess}"')
    open_positions(market)
    play = Play(market, random.Random(seed))
    for stop in STOPS:
        for name in play.open_auctions():  # so that no priority order trades at a price limit
            market.enter("BOOK-GR", "buy", 500, 0, name)
            market.enter("BOOK-GR", "sell", 500, 70, name)
        for _ in range(24):
            play.step()
            check(play)
        market.go(stop)
        check(play)
        if play.rng.random() < 0.25 or stop == STOPS[0]:
            before = everything(market)
            market.restart()
            assert everything(market) == before

    users = {user_of(entity) for entity in TRADED}
    assert {"DAM", "CONTINUOUS"} < {t["market"] for user in users for t in market.trades(user)}
    assert {"over_margin", "/tables/nominations", "/tables/priority-orders"} <= play.outcomes.keys()
    assert any(market.notices(user, "orders_rejected") for user in users)
