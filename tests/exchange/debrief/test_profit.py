"""Days of two hours, worked by hand."""

from datetime import UTC, date, datetime, timedelta
from decimal import Decimal

import pytest

from emporion_exchange.debrief.dealings import Dealings, Traded
from emporion_exchange.debrief.leaderboard import rank_of
from emporion_exchange.debrief.lessons import lessons
from emporion_exchange.debrief.plants import Plant
from emporion_exchange.debrief.profit import Prices, Seat, reckon

NOON = datetime(2026, 6, 9, 12, tzinfo=UTC)


def hours(first, second):
    return [first] * 4 + [second] * 4


PRICES = Prices(day_ahead=hours(100, 120), short=hours(150, 200), long=hours(60, -30))


def trade(market, hour, megawatts, price, time=NOON):
    during = range(4 * hour - 3, 4 * hour + 1)
    return Traded(
        time, market, "X", during, megawatts * 1000, price * 1000, megawatts * price * 100
    )


def dealt(*trades, fees=None, billed=None, forward=0):
    return Dealings(list(trades), fees or {}, billed or {}, hours(forward * 1000, forward * 1000))


def reckoned(plant, dealings):
    return reckon(Seat([plant], ["DAM", "CRIDA1", "CONTINUOUS"], hours(110, 90)), dealings, PRICES)


def in_euros(amounts):
    return {key: cents / 100 for key, cents in amounts.items() if cents}


def unit(available=(400, 400)):
    rates = {"fuel": hours(-50, -50), "co2": hours(-30, -30)}
    return Plant(
        "X", hours(0, 0), hours(*available), rates, minimum=100, start_cost=5000, unit=True
    )


def taught(plant, dealings):
    course = reckoned(plant, dealings).courses[0]
    found = lessons(date(2026, 6, 10), "Unit", course, dealings)
    return [(each.kind, each.cost, str(each.words)) for each in found]


def test_a_unit_that_starts_fails_and_buys_part_of_it_back():
    dealings = dealt(
        trade("DAM", 2, 300, 120), trade("CONTINUOUS", 2, -50, 140),
        fees={"DAM": -1500, "CONTINUOUS": -450}, billed={"fees": -500, "charges": -70_000},
    )  # fmt: skip
    day = reckoned(unit(available=(400, 200)), dealings)

    # It makes 200 of the 250 MWh that it still owes, and pays 200 €/MWh for the rest.
    assert in_euros(day.by_kind) == {
        "DAM": 36_000, "CONTINUOUS": -7000, "imbalance": -10_000, "fuel": -10_000, "co2": -6000,
        "starts": -5000, "fees": -24.5, "charges": -700,
    }  # fmt: skip
    assert in_euros(day.by_market) == {
        "DAM": 300 * (120 - 80) - 5000, "CONTINUOUS": 50 * (80 - 140), "imbalance": 50 * (80 - 200),
        "fees": -24.5, "charges": -700,
    }  # fmt: skip
    assert day.total == sum(day.by_market.values()) == -272_450
    assert day.imbalance_cost == 50 * (200 - 120) * 100
    assert taught(unit(available=(400, 200)), dealings) == [
        ("outage", 4000, "Unit had sold 50.0 MWh that it could not make, 01:00–02:00 CET")
    ]


def test_a_supplier_earns_its_tariff_on_the_actual_load_and_pays_for_each_gap():
    load = Plant("X", hours(-100, -80), hours(-100, -80), {"retail": hours(-155, -155)})
    dealings = dealt(trade("DAM", 1, -90, 100), trade("DAM", 2, -90, 120), forward=-20)
    day = reckoned(load, dealings)

    assert in_euros(day.by_kind) == {
        "forward": 20 * (100 - 110) + 20 * (120 - 90),
        "DAM": -19_800,
        "imbalance": -10 * 150 + 10 * -30,
        "retail": 180 * 155,
    }
    assert taught(load, dealings) == [
        ("imbalance", 10 * (150 - 100), "Unit was 10.0 MWh short, 00:00–01:00 CET"),
        ("imbalance", 10 * (120 + 30), "Unit was 10.0 MWh long, 01:00–02:00 CET"),
    ]


def test_wind_spills_into_the_imbalance_only_while_that_pays():
    wind = Plant("X", hours(0, 0), hours(50, 50), {"certificates": hours(20, 20)}, weather=True)
    day = reckoned(wind, dealt(trade("DAM", 1, 30, 100), trade("DAM", 2, 30, 120)))
    assert day.courses[0].delivered == hours(50, 30)
    assert in_euros(day.by_kind) == {"DAM": 6600, "imbalance": 20 * 60, "certificates": 80 * 20}


def test_mandatory_water_costs_nothing():
    hydro = Plant("X", hours(0, 0), hours(500, 500), {"water": hours(-130, -130)}, free=40)
    day = reckoned(hydro, dealt(trade("DAM", 1, 30, 100), trade("DAM", 2, 100, 120)))
    assert day.by_kind["water"] == -60 * 130 * 100


@pytest.mark.parametrize(("sold", "made", "starts"), [(49, 0, 0), (50, 100, 1), (100, 100, 1)])
def test_below_its_minimum_a_unit_does_the_nearer_thing(sold, made, starts):
    day = reckoned(unit(), dealt(trade("DAM", 2, sold, 120)))
    assert (day.courses[0].delivered, day.by_kind["starts"]) == (hours(0, made), -500_000 * starts)


def test_a_run_that_does_not_pay_for_its_start_is_pointed_out():
    assert taught(unit(), dealt(trade("DAM", 2, 100, 120))) == [
        ("losing_run", 5000 - 100 * (120 - 80), "Unit ran at a loss, 01:00–02:00 CET")
    ]
    assert taught(unit(), dealt(trade("DAM", 1, 100, 100))) == []  # it was running at midnight


def test_a_robots_trades_count_only_as_far_as_the_people_have_come():
    later = NOON + timedelta(hours=5)
    made = [trade("DAM", 1, 10, 100), trade("CRIDA1", 1, 5, 100), trade("CONTINUOUS", 1, 1, 90)]
    made.append(trade("CONTINUOUS", 1, -3, 90, later))
    whole = dealt(*made, fees={"DAM": -50, "CRIDA1": -35, "CONTINUOUS": -36})

    part = whole.until(NOON, {"DAM": NOON})
    assert part.trades == [made[0], made[2]]
    assert part.trading_fees == {"DAM": -50, "CRIDA1": 0, "CONTINUOUS": -9}


def test_equal_scores_share_a_rank():
    scores = {"A": Decimal(-1), "B": Decimal(2), "C": Decimal(2)}
    assert [rank_of(scores, key) for key in "ABCD"] == [3, 1, 1, None]
