from datetime import timedelta

import pytest

from emporion_shared.continuous_orders import Execution
from emporion_shared.contracts import Contract
from emporion_shared.orders import Side
from tests.exchange.practice.floor import Floor
from tests.exchange.practice.markets import NORMAL, SEATS, world_of

PERSON = "PORTHMOS-MK"


def opened(time="D-1 15:30", **day):
    floor = Floor(**day).day_ahead().at(time)
    floor.turn(0)
    return floor


def take(floor, side, contract, levels):
    """A person trades with so many of the best levels."""
    book = floor.depth("GR", contract, side.opposite, levels)
    quantity = sum(level.quantity for level in book)
    floor.send(PERSON, side, contract, book[-1].price, quantity, execution=Execution.IOC)


def test_the_first_turn_fills_the_books_of_every_zone():
    floor = Floor(profile="today").at("D-1 15:30")
    floor.prices = {(zone, q): 100_000 for zone in ("GR", "BG", "IT") for q in floor.quarters}
    floor.turn(0)
    wanted = [c for c in floor.contracts() if c.minutes == 60 or c.quarters.start <= 12]
    quoted = {(order.zone, order.contract, order.side) for order in floor.engine.orders()}
    assert quoted >= {(z, c.code, s) for z in ("GR", "BG", "IT") for c in wanted for s in Side}
    assert quoted >= {("GR", block, side) for block in ("H01-H24", "H09-H20") for side in Side}
    assert all(len(floor.depth("GR", "H20", side, 9)) >= 3 for side in Side)


def test_spreads_tighten_toward_delivery():
    assert 0 < opened("D 17:30").spread("H20") < 0.7 * opened().spread("H20")


def test_a_watched_market_keeps_moving():
    floor = opened("D 13:00")
    turns = [floor.turn(5) for _ in range(60)]
    assert all(turns)
    assert 5 <= len(floor.fills) <= 60


def test_a_jumped_day_has_every_kind_of_order_within_the_margins():
    floor = opened()
    floor.run_until("D 22:30")
    offers = [offer for _, offer in floor.orders.values()]
    assert 500 <= len(floor.fills) <= 2000
    assert len(offers) <= 8000
    assert {offer.execution for offer in offers} == {"NON", "IOC", "AON"}
    assert any(offer.peak for offer in offers)
    assert any(offer.valid_until for offer in offers)
    assert any(Contract.parse(fill.contract).is_block for fill in floor.fills)
    owners = {floor.entities[entity].participant for entity, _ in floor.orders.values()}
    assert len(owners) > 25
    assert not owners & set(SEATS.values())
    assert floor.turn(900) == []


def test_a_new_world_makes_the_same_moves_and_another_seed_does_not():
    floor = opened()
    floor.run_until("D-1 17:00")
    since = floor.now - timedelta(minutes=15)
    moves = floor.world.moves(floor, since)
    assert moves == world_of().moves(floor, since) != world_of(seed=2).moves(floor, since)


def test_a_swept_book_is_refilled_in_one_turn_and_dearer():
    floor = opened("D 17:00")
    before = floor.depth("GR", "H20", Side.SELL, 1)[0].price
    take(floor, Side.BUY, "H20", 99)
    assert floor.depth("GR", "H20", Side.SELL, 1) == []
    floor.turn(5)
    asks = floor.depth("GR", "H20", Side.SELL, 9)
    assert len(asks) >= 3
    assert asks[0].price > before


@pytest.mark.parametrize(
    ("contract", "execution", "quantity"),
    [("HH41", "NON", 5_025), ("H09-H20", "AON", 7_000)],
)
def test_a_good_order_is_taken_where_no_quote_meets_it_and_a_poor_one_is_not(
    contract, execution, quantity
):
    floor = opened()
    quarters = Contract.parse(contract).quarters
    price = sum(floor.prices["GR", quarter] for quarter in quarters) // len(quarters)
    poor, good = (
        floor.send(PERSON, Side.BUY, contract, price + more, quantity, execution=execution)
        for more in (-15_000, 15_003)
    )
    assert floor.engine.order(good)
    for _ in range(3):
        floor.turn(5)
    assert floor.engine.order(good) is None
    assert floor.engine.order(poor).remaining == quantity


@pytest.mark.parametrize("levels", [1, 99])
@pytest.mark.parametrize("side", Side)
def test_pushing_the_price_and_trading_back_loses_money(side, levels):
    floor = opened("D 17:50")
    for _ in range(4):
        take(floor, side, "H20", levels)
        floor.turn(5)
    while held := abs(floor.sold(PERSON, 77)):
        best = floor.depth("GR", "H20", side, 1)[0]
        floor.send(PERSON, side.opposite, "H20", best.price, min(held, best.quantity))
        floor.turn(1)
    assert floor.cash[PERSON] < 0


def test_a_scenario_without_trading_houses_still_has_orders():
    floor = opened(world=world_of(source=NORMAL.partition("# Trading houses")[0]))
    floor.run_until("D-1 20:00")
    assert len(floor.orders) > 50
