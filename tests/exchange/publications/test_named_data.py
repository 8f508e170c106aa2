"""4.7(6), 5.15(6): the regulator, and nobody else, gets the data with names."""

from tests.exchange.market import INTERNAL
from tests.exchange.publications.public import grids

NAMED = f"{INTERNAL}/named-data/2026-06-30"


def named(market, path, columns, words=""):
    table = market.ok("rae", "GET", f"{NAMED}/{path}?words={words}")
    places = [table["headings"].index(name) for name in columns.split(", ")]
    return [tuple(row[place] for place in places) for row in table["rows"]]


def test_orders_trades_and_positions_have_their_owners(played):
    columns = "Order type, First price (€/MWh), Quantity (MW), Accepted (MW)"
    assert named(played, "DAM/Orders", columns, "gen ltd") == [
        ("Priority order", -500, 65, 65),
        ("Curve", 40, 200, 120),
    ]
    assert named(played, "DAM/Orders", columns, "hydro") == [
        *[("Block", 10, 50, 50)] * 2,
        ("Block", 500, 20, 0),
    ]
    assert named(played, "CONTINUOUS/Orders", "Entity, Accepted (MW)") == [
        ("The FARM", 8), ("The LOAD", 8), ("The MILL", 0),
    ]  # fmt: skip
    assert named(played, "CONTINUOUS/Trades", "Quantity (MW)", "mill") == [(1,), (-1,)]
    assert named(played, "DAY/Schedules", "Schedule (MW)", "unit 18:30") == [(175,)]
    assert sorted(named(played, "DAY/Nominations", "Participant, Side, Quantity (MW)")) == [
        ("GEN Ltd", "Sell", 65),
        ("SUP Ltd", "Buy", 65),
    ]
    columns = "Participant, Bilateral (MW), Derivatives market (MW)"
    assert named(played, "DAY/Positions", columns, "18:00") == [
        ("GEN Ltd", 15, 50),
        ("SUP Ltd", -15, -50),
    ]


def test_an_export_has_all_rows(played):
    (grid,) = grids(played.call("rae", "GET", f"{NAMED}/CRIDA1/Trades/xlsx").content).values()
    assert sorted(row[0] for row in grid) == ["GEN Ltd", "PARTICIPANT", "WIND Ltd"]


def test_nobody_else_gets_it_and_an_open_book_stays_closed(played):
    for path in (f"{NAMED}/DAM/Orders", f"{NAMED}/DAM/Orders/csv"):
        assert played.refusal(None, "GET", path)[0] == 401
        for user in ("operator", "sup", "tso", "house"):
            assert played.refusal(user, "GET", path) == (403, "regulator_only", "4.7(6)")
    for path, code in (
        ("2026-07-03/DAM/Orders", "no_results_yet"),
        ("2026-06-30/IDA9/Trades", "unknown_market"),
        ("2026-06-30/DAM/Secrets", "unknown_table"),
        ("2020-01-01/DAM/Orders", "unknown_day"),
    ):
        assert played.refusal("rae", "GET", f"{INTERNAL}/named-data/{path}")[1] == code
