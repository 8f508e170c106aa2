from datetime import UTC, date, datetime
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from emporion_shared import units
from emporion_shared.codes import check_acer_code, check_eic, complete_eic
from emporion_shared.delivery import ATHENS, DayTime, mtu_count, mtu_start, period_label
from emporion_shared.language import Text, text
from emporion_shared.orders import Block, Curve, Segment, Side
from emporion_shared.refusals import Refusal
from emporion_shared.valuation import valuation

SHORT, USUAL, LONG = date(2026, 3, 29), date(2026, 6, 10), date(2026, 10, 25)


@given(st.integers(-(10**14), 10**14))
def test_quantities_survive_the_wire_exactly(kilowatts):
    assert units.to_quantity(Decimal(str(units.from_quantity(kilowatts)))) == kilowatts


@pytest.mark.parametrize(
    "typed", ["0.001", "1e-999999", "1e999999", "NaN", "1." + "0" * 40 + "1", "5." + "0" * 999]
)
def test_an_order_price_is_never_rounded(typed):
    with pytest.raises(Refusal):
        units.to_order_price(Decimal(typed))


@pytest.mark.parametrize(("price", "cents"), [(20, 1), (19, 0), (-20, -1), (85_500, 2138)])
def test_money_rounds_half_away_from_zero(price, cents):
    assert units.worth(price, 1000, 15) == cents


@pytest.mark.parametrize(("day", "hours"), [(SHORT, 23), (USUAL, 24), (LONG, 25)])
def test_a_day_has_its_hours_in_every_mtu_length(day, hours):
    assert [mtu_count(day, minutes) for minutes in (60, 30, 15)] == [hours, 2 * hours, 4 * hours]
    assert period_label(day, 60, hours, hours) == "23:00–24:00"


def test_the_repeated_october_hour_is_told_apart():
    assert mtu_start(LONG, 60, 3) < mtu_start(LONG, 60, 4)
    assert [period_label(LONG, 60, n, n) for n in (3, 4)] == ["02:00A–02:00B", "02:00B–03:00"]
    assert period_label(SHORT, 60, 2, 2) == "01:00–03:00"
    assert period_label(USUAL, 15, 1, 4, ATHENS) == "01:00–02:00"


def test_annex_b_times_follow_summer_time():
    assert DayTime.parse("D-1 12:00").on(SHORT) == datetime(2026, 3, 28, 11, tzinfo=UTC)
    assert DayTime.parse(" d 8:05").on(SHORT) == datetime(2026, 3, 29, 6, 5, tzinfo=UTC)
    with pytest.raises(Refusal):
        DayTime.parse("D-1 24:00")


def test_codes_are_checked():
    assert complete_eic("10YGR-HTSO-----") == check_eic("10YGR-HTSO-----Y")
    assert check_acer_code("A0000001X.GR")
    for check, wrong in ((check_eic, "10YGR-HTSO-----X"), (check_acer_code, "A0000001X-GR")):
        with pytest.raises(Refusal):
            check(wrong)


@pytest.mark.parametrize(
    ("terms", "euros"),
    [
        (
            Curve(Side.BUY, 1, (Segment(10_000, 100_000, 50_000), Segment(5000, -10_000, -10_000))),
            750,
        ),
        (Curve(Side.SELL, 1, (Segment(10_000, -20_000, -20_000), Segment(5000, 9000, 9000))), 200),
        (Curve(Side.BUY, 1, (Segment(10_000, 100_000, -100_000),)), 250),
        (Block(Side.BUY, "b", 40_000, {1: 1000, 2: 2000}), 120),
    ],
)
def test_a_valuation_is_the_most_that_an_order_can_cost_at_its_own_prices(terms, euros):
    assert valuation(terms, 60) == 100 * euros


def test_values_in_a_text_are_never_read_as_a_template():
    assert str(text("{a} and {b}", a="{b}", b=text("{c}", c=1))) == "{b} and 1"
    assert str(Text("{a.__class__}", {"a": "x"})) == "{a.__class__}"
