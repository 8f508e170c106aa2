"""One example for each rule: a script of commands, and the trades or the refusal that it gives.

An order reads `id side quantity @price`, and then any of a contract, a zone, an execution,
`peak=`, `delta=` and `by=participant/entity`. It is for H10 in GR, by its id, unless it says so.
"""

from dataclasses import replace

import pytest

from emporion_exchange.continuous import BorderQuantity, Effects, Engine
from emporion_shared.continuous_orders import Execution, Offer
from emporion_shared.contracts import Contract
from emporion_shared.orders import Side
from emporion_shared.refusals import Refusal


def entry(line):
    id, side, quantity, price, *words = line.split()
    named = dict(word.split("=") for word in words if "=" in word)
    contract = next((word for word in words if word[0] in "HQ"), "H10")
    zone = next((word for word in words if word in ("BG", "IT")), "GR")
    usual = "AON" if "-" in contract else "NON"
    execution = Execution(next((word for word in words if word in list(Execution)), usual))
    peak = int(named["peak"]) if "peak" in named else None
    offer = Offer(
        Side(side), contract, int(price[1:]), int(quantity), execution,
        peak, int(named.get("delta", 0)),
    )  # fmt: skip
    return id, *named.get("by", f"{id}/{id}").split("/"), zone, offer


def do(engine, line):
    match line.split():
        case ["cancel" | "deactivate" | "activate" as command, id]:
            return getattr(engine, command)(id)
        case ["modify", id, *changes]:
            named = dict(change.split("=") for change in changes)
            return engine.modify(id, **{key: int(value) for key, value in named.items()})
        case ["capacity", source, sink, quantity, *code]:
            quarters = Contract.parse(code[0] if code else "H01-H24").quarters
            return engine.set_capacity(source, sink, dict.fromkeys(quarters, int(quantity)))
        case ["pause", *quarters]:
            return engine.set_paused(frozenset(map(int, quarters)))
        case ["link", *_]:
            return engine.submit_linked([entry(leg) for leg in line[4:].split("+") if leg])
    return engine.submit(*entry(line))


def play(engine, script):
    fills = [fill for line in script.split(";") if line for fill in do(engine, line.strip()) or ()]
    return "; ".join(f"{f.buy} {f.sell} {f.quantity} @{f.price}" for f in fills)


@pytest.fixture
def engine():
    return Engine(-100, 100)


TRADES = {
    "zero and negative prices are ordinary": (
        "a sell 1 @0; b sell 1 @-5; c sell 1 @1; x buy 3 @0",
        "x b 1 @-5; x a 1 @0",
    ),
    "only orders of one contract match": ("a sell 1 @0 HH19; b sell 1 @0 Q37; x buy 1 @9", ""),
    "a code's leading zero is optional": ("a sell 1 @0 H9; x buy 1 @0 H09", "x a 1 @0"),
    "another entity of one participant is a stranger": (
        "a sell 1 @1 by=P/1; b sell 1 @2 by=P/2; c sell 1 @3 by=Q/1; x buy 3 @9 by=P/1",
        "x b 1 @2; x c 1 @3",
    ),
    "an order passed over by its owner keeps its rank": (
        "a sell 1 @5 by=P/1; b sell 1 @5; y buy 1 @5 by=P/1; c sell 1 @5; x buy 2 @5",
        "y b 1 @5; x a 1 @5; x c 1 @5",
    ),
    "an incoming iceberg stops when its slice's price does": (
        "a sell 9 @48; x buy 9 @50 peak=2 delta=2",
        "x a 2 @48; x a 2 @48",
    ),
    "a slice's price stops at the limit": (
        "a sell 3 @95 peak=1 delta=4; x buy 3 @100",
        "x a 1 @95; x a 1 @99; x a 1 @100",
    ),
    "a FOK does not count slices beyond its price": (
        "a sell 9 @50 peak=2 delta=5; x buy 5 @55 FOK; y buy 4 @55 FOK",
        "y a 2 @50; y a 2 @55",
    ),
    "a killed FOK leaves the slices and ranks alone": (
        "a sell 4 @5 peak=2; b sell 1 @5; x buy 6 @5 FOK; y buy 3 @5",
        "y a 2 @5; y b 1 @5",
    ),
    "linked orders share the capacity": (
        "capacity BG GR 5; a sell 3 @1 BG; b sell 3 @1 BG HH19;"
        "link x buy 3 @1 FOK + y buy 3 @1 FOK HH19; link v buy 3 @1 FOK + w buy 2 @1 FOK HH19",
        "v a 3 @1; w b 2 @1",
    ),
    "a smaller quantity comes out of the hidden part": (
        "a sell 9 @5 peak=3; b sell 1 @5; modify a quantity=4 price=5; x buy 9 @5",
        "x a 3 @5; x b 1 @5; x a 1 @5",
    ),
    "a new price makes an order incoming": (
        "a sell 1 @9; x buy 1 @5; modify a price=1",
        "x a 1 @5",
    ),
    "a modified inactive order stays inactive": (
        "a sell 1 @9; x buy 1 @5; deactivate a; modify a price=1; y buy 1 @7; activate a",
        "y a 1 @7",
    ),
    "a block made smaller meets its equal in a batch": (
        "a sell 5 @40 H09-H12; x buy 3 @50 H09-H12; modify a quantity=3",
        "x a 3 @45",
    ),
    "a block needs capacity for all of it, throughout": (
        "capacity BG GR 5; capacity BG GR 4 Q40; a sell 5 @40 H09-H12 BG; b sell 5 @48 H09-H12;"
        "x buy 5 @50 H09-H12",
        "x b 5 @48",
    ),
    "a trade crosses other zones": (
        "capacity BG GR 5; capacity GR IT 3; a sell 9 @1 BG; x buy 9 @2 IT",
        "x a 3 @1",
    ),
    "netting starts a batch in another contract": (
        "capacity GR BG 4; a sell 9 @40 BG HH19; x buy 9 @50 HH19; b sell 3 @7; y buy 3 @7 BG",
        "y b 3 @7; x a 3 @45",
    ),
    "a batch serves the longest contract first": (
        "a sell 4 @0 BG HH19; x buy 4 @90 HH19; b sell 3 @40 BG; y buy 3 @42; capacity BG GR 5",
        "y b 3 @41; x a 2 @45",
    ),
    "a round ends before a pair outside the last one's limits": (
        "pause 37; a sell 1 @10 by=P/1; b sell 1 @20; x buy 1 @90 by=P/1; y buy 1 @30; pause",
        "x b 1 @55; y a 1 @20",
    ),
    "in a batch an iceberg without a delta trades all at once": (
        "a sell 9 @40 BG peak=2; b sell 1 @40 BG; x buy 7 @50; capacity BG GR 99; y buy 2 @40",
        "x a 7 @45; y b 1 @40; y a 1 @40",
    ),
    "in a batch an iceberg with a delta trades slice by slice": (
        "a sell 9 @40 BG peak=2 delta=6; x buy 7 @50; capacity BG GR 99",
        "x a 2 @48; x a 2 @48",
    ),
    "a pause holds only the contracts that touch it": (
        "pause 40; a sell 1 @2; x buy 1 @4; b sell 1 @7 HH19; y buy 1 @9 HH19; pause",
        "y b 1 @7; x a 1 @3",
    ),
}


@pytest.mark.parametrize(("script", "trades"), TRADES.values(), ids=TRADES)
def test_trades(engine, script, trades):
    assert play(engine, script) == trades


@pytest.mark.parametrize(
    ("before", "command", "code", "field"),
    [
        ("", "a buy 1 @1", "id_taken", "id"),
        ("cancel a", "a buy 1 @1", "id_taken", "id"),
        ("x buy 99 @1 FOK", "x buy 1 @1", "id_taken", "id"),
        ("", "x buy 1 @101", "price_outside_limits", "price"),
        ("", "x buy 1 @-101", "price_outside_limits", "price"),
        ("", "x buy 0 @1", "bad_quantity", "quantity"),
        ("", "x buy 1000000001 @1", "bad_quantity", "quantity"),
        ("", "x buy 1 @1 H26", "no_such_contract", "contract"),
        ("", "x buy 1 @1 Q01-Q02", "block_of_quarters", "contract"),
        ("", "x buy 1 @1 AON", "aon_not_block", "execution"),
        ("b sell 1 @1 H09-H10", "x buy 1 @1 H09-H10 NON", "block_not_aon", "execution"),
        ("", "x buy 5 @1 IOC peak=1", "iceberg_not_non", "peak"),
        ("", "x buy 5 @1 peak=0", "bad_peak", "peak"),
        ("", "x buy 10001 @1 peak=1", "too_many_slices", "peak"),
        ("", "x buy 5 @1 peak=1 delta=-1", "negative_peak_delta", "peak_delta"),
        ("", "x buy 5 @1 delta=1", "delta_without_peak", "peak_delta"),
        ("", "link x buy 1 @1 FOK + y buy 1 @1", "linked_not_fok", "execution"),
        ("", "link x buy 1 @1 FOK + x buy 1 @1 FOK", "id_taken", "id"),
        ("", "link", "bad_linked_count", "orders"),
        ("pause 37", "x buy 1 @1 IOC", "trading_paused", "execution"),
        ("pause 37", "link x buy 1 @1 FOK", "trading_paused", "execution"),
        ("", "modify a", "nothing_to_modify", "price"),
        ("", "modify a price=2 quantity=0", "bad_quantity", "quantity"),
        ("b sell 5 @1 peak=1", "modify b quantity=10001", "too_many_slices", "peak"),
        ("x buy 5 @1", "cancel a", "no_open_order", "id"),
        ("", "activate a", "already_active", "id"),
        ("deactivate a", "deactivate a", "already_inactive", "id"),
        ("", "capacity GR GR 1", "not_a_border", "to"),
        ("", "capacity BG GR -1", "bad_capacity", "quantity"),
        ("", "pause 101", "no_such_quarter", "quarter"),
    ],
)
def test_a_refusal_names_its_cause_and_changes_nothing(engine, before, command, code, field):
    play(engine, f"a sell 5 @1;{before}")
    with engine.trial() as trial:
        nothing = trial.effects()
        with pytest.raises(Refusal) as refused:
            do(engine, command)
        assert trial.effects() == nothing
    assert (refused.value.code, refused.value.field) == (code, field)
    assert refused.value.rule


def test_routes_take_the_fewest_borders_and_then_go_by_zone_codes(engine):
    borders = ["BG GR", "BG AL", "AL GR", "BG MK", "MK GR"]
    play(engine, ";".join(f"capacity {border} 4" for border in borders))
    play(engine, "capacity BG GR 0 Q38; a sell 7 @1 BG; x buy 7 @1")
    assert [engine.flow(*border.split(), 37) for border in borders] == [4, 3, 3, 0, 0]
    assert [engine.flow(*border.split(), 38) for border in borders] == [0, 4, 4, 3, 3]


def test_a_new_offer_keeps_the_flow(engine):
    play(engine, "capacity BG GR 9; a sell 7 @1 BG; x buy 7 @1; capacity BG GR 5")
    assert (engine.offered("BG", "GR", 37), engine.flow("BG", "GR", 37)) == (5, 7)
    assert (engine.available("BG", "GR", 37), engine.available("GR", "BG", 37)) == (0, 7)


def test_depth_is_cut_to_the_capacity_and_hides_what_is_hidden(engine):
    play(engine, "capacity BG GR 5; a sell 3 @1 BG; b sell 9 @2 BG; c sell 9 @3 BG; d sell 1 @0 IT")
    play(engine, "e sell 50 @2 peak=4; f sell 1 @4; g sell 1 @4; deactivate g")
    assert engine.depth("GR", "H10", Side.SELL, 9) == [(1, 3, 1), (2, 6, 2), (4, 1, 1)]
    assert engine.depth("BG", "H10", Side.SELL, 2) == [(1, 3, 1), (2, 9, 1)]
    assert engine.depth("GR", "H10", Side.BUY, 9) == engine.depth("GR", "H11", Side.SELL, 9) == []


def test_depth_lists_blocks_singly_and_whole(engine):
    play(engine, "capacity GR BG 5; a buy 6 @9 H09-H12 BG; b buy 5 @8 H09-H12 BG")
    play(engine, "c buy 7 @8 H09-H12; d buy 1 @1; cancel d")
    assert engine.depth("GR", "H09-H12", Side.BUY, 9) == [(8, 5, 1), (8, 7, 1)]
    assert engine.contracts() == ["H09-H12"]


def test_depth_and_ranks_outlast_many_cancellations(engine):
    play(engine, "a sell 1 @1 by=P/1; b sell 1 @3; own buy 1 @1 IOC by=P/1")
    play(engine, ";".join(f"n{number} sell 1 @2; cancel n{number}" for number in range(200)))
    assert engine.depth("GR", "H10", Side.SELL, 9) == [(1, 1, 1), (3, 1, 1)]
    assert play(engine, "x buy 9 @9") == "x a 1 @1; x b 1 @3"


def test_effects_hold_the_outcome_and_nothing_else(engine):
    play(engine, "capacity GR BG 9; a sell 9 @5 Q01 peak=4 delta=1; untouched sell 1 @50 Q01")
    before = engine.order("a")
    with engine.trial() as trial:
        play(engine, "x buy 5 @6 Q01 BG; capacity GR BG 7 Q02; pause 3")
        effects = trial.effects()
    assert (engine.order("a"), engine.paused) == (before, frozenset())
    assert effects == Effects(
        last_rank=4,
        fills=(("Q01", "x", "a", 5, 4), ("Q01", "x", "a", 6, 1)),
        orders=(replace(before, price=6, remaining=4, shown=3, rank=4),),
        closed=("x",),
        offered=(BorderQuantity("GR", "BG", 2, 7),),
        flows=(BorderQuantity("BG", "GR", 1, -5),),
        paused=(3,),
    )


def test_a_trial_is_undone_by_an_exception_too(engine):
    play(engine, "a sell 5 @1")
    with pytest.raises(ZeroDivisionError), engine.trial() as trial:
        play(engine, "x buy 5 @1")
        raise ZeroDivisionError
    with pytest.raises(RuntimeError):
        trial.effects()
    assert play(engine, "x buy 9 @1") == "x a 5 @1"
