import shutil
from collections import Counter
from datetime import date
from decimal import Decimal
from statistics import fmean

import pytest

from emporion_exchange.auction.solver import clear
from emporion_exchange.core import class_facts
from emporion_exchange.core.accounts import balances_of
from emporion_exchange.core.facts import Registered
from emporion_exchange.founding import practice_charter
from emporion_exchange.replay.published_day import read_day
from emporion_exchange.replay.rebuilt_book import rebuild_book
from emporion_shared.refusals import BadInput
from emporion_shared.registry import Registry, Role, User
from tests.exchange.market import DAM, DAY, INTERNAL, Market
from tests.exchange.replay.workbooks import sheets, whole_day, write_day
from tests.reference import HENEX, needs_henex

SEATS = ("supplier", "producer", "renewables", "importer")
PUBLISHED = f"{INTERNAL}{DAM}/published-prices"
EVENTFUL = """
extends = "normal"
name = "eventful"

[[events]]
at = "D-1 17:30"
type = "outage"
unit = "KERAVNOS-CCGT"
hours = "14:00-24:00"
"""


class RealMarket(Market):
    def __init__(self, folder, workbooks, for_class=False, **options):
        self._real = {"workbooks": workbooks, "for_class": for_class}
        super().__init__(folder, robots=True, **options)

    def _charter(self, profile, day, at, robots):
        return practice_charter("normal", None, day, 1, at, robots, **self._real)

    @property
    def the_day(self):
        return self.exchange.state.days[date.fromisoformat(self.day)]

    @property
    def result(self):
        return self.the_day.auctions["DAM"].result

    def follow_suggestion(self, user, market="DAM"):
        briefing = self.ok(user, "GET", f"/auctions/{self.day}/{market}/company")
        self.ok(user, "POST", "/orders/batch", {"add": briefing["starting_bid"]})


@pytest.fixture
def workbooks(tmp_path):
    (folder := tmp_path / "workbooks").mkdir()
    return folder


@pytest.fixture
def open_real(tmp_path, workbooks):
    opened = []

    def start(folder=None, hours=24, minutes=60, **options):
        if folder is None:
            write_day(
                workbooks, whole_day(hours, minutes), options.get("day", DAY).replace("-", "")
            )
        opened.append(RealMarket(tmp_path / f"m{len(opened)}", folder or workbooks, **options))
        return opened[-1]

    yield start
    for market in opened:
        market.close()


def assert_clears_as_replay(market, folder):
    replayed = clear(rebuild_book(read_day(folder, date.fromisoformat(market.day))))
    market.go("D-1 12:55")
    assert (market.result.prices, market.result.welfare) == (replayed.prices, replayed.welfare)
    assert Counter(market.result.curves.values()) == Counter(replayed.curves.values())


def prices(result):
    return {int(mtu): Decimal(price) for mtu, price in result["zones"]["GR"]["prices"].items()}


@pytest.mark.parametrize(
    ("day", "hours", "minutes", "at"),
    [(DAY, 24, 60, "D-2 15:00"), ("2026-10-25", 25, 15, "D-1 10:45")],
)
def test_with_no_orders_it_clears_as_replay(open_real, workbooks, day, hours, minutes, at):
    market = open_real(day=day, hours=hours, minutes=minutes, at=at)
    assert_clears_as_replay(market, workbooks)
    assert len(market.result.prices["GR"]) == hours * 60 // minutes
    # Only the unit that a person could have offered is charged.
    assert [key for key, levied in market.the_day.charges.items() if levied] == ["KERAVNOS"]


@needs_henex
@pytest.mark.parametrize("day", ["2026-01-15", "2026-03-29", "2026-04-05"])
def test_henexs_days_clear_as_replay_and_the_forecast_is_near_but_not_exact(open_real, day):
    market = open_real(HENEX, day=day)
    expected = market.ok("supplier", "GET", f"/auctions/{day}/DAM/company")["expected_prices"]
    assert_clears_as_replay(market, HENEX)

    cleared = market.result.prices["GR"]
    errors = [abs(float(price) - cleared[int(mtu)] / 1000) for mtu, price in expected.items()]
    assert len(errors) == len(cleared)
    assert 5 < fmean(errors) < 35


def test_a_bid_moves_the_real_curve_and_needs_no_workbooks(open_real, workbooks):
    market = open_real()
    shutil.rmtree(workbooks)
    market.bid("supplier", (25, 300))
    market.restart()
    market.go("D-1 12:42")
    assert market.refusal("supplier", "GET", PUBLISHED)[1] == "no_results_yet"
    market.go("D-1 12:55")
    market.restart()

    cleared = prices(market.ok("supplier", "GET", f"{DAM}/result"))
    assert (cleared[1], cleared[2]) == (42 + 25, 44)
    assert market.ok("supplier", "GET", PUBLISHED)["prices"]["1"] == "42.500"
    crossing = market.ok("supplier", "GET", f"{DAM}/curves?zone=GR&mtu=1")
    assert ["167.000", "300.00"] in crossing["buy"]
    without = market.ok("supplier", "POST", f"{DAM}/what-if", {"orders": []})
    assert prices(without["result"])[1] == 42


def test_the_published_price_is_no_input(workbooks):
    def charter_with(price):
        kinds = whole_day()
        for row in kinds["PrelimResults"]:
            row["MCP"] = price
        write_day(workbooks, kinds)
        charter = practice_charter("normal", None, None, 1, None, True, workbooks=workbooks)
        real = next(fact.real_day for fact in charter.facts if hasattr(fact, "real_day"))
        return real.curves, charter.facts[1].source

    assert charter_with(10) == charter_with(9000)


def test_an_invented_day_has_no_published_prices(market):
    assert market.refusal("supplier", "GET", PUBLISHED)[:2] == (404, "no_real_day")
    assert not market.ok("supplier", "GET", "/clock")["real_day"]


def test_the_day_is_traded_published_and_settled_and_stays_the_only_one(open_real, caplog):
    market = open_real()
    for user in SEATS:
        market.follow_suggestion(user)
    market.go("D-1 14:00")
    market.follow_suggestion("renewables", "CRIDA1")
    market.go("D-1 16:00")
    market.quote("supplier", 900, 5)
    market.go("D+3 00:00")

    day = market.the_day
    assert list(market.exchange.state.days.values()) == [day]
    assert {trade["market"] for trade in market.trades("renewables")} == {"DAM", "CRIDA1"}
    assert "CONTINUOUS" in {trade["market"] for trade in market.trades("supplier")}
    assert not any(day.charges.values())
    balances = balances_of(day.ledger.transfers)
    assert {left for account, left in balances.items() if account.name == "settlement"} == {0}
    assert all(abs(left) < 100 for account, left in balances.items() if account.name == "rounding")
    assert not market.exchange.state.accounts.unpaid
    assert market.items("operator", f"{INTERNAL}/publications?day={DAY}")
    assert caplog.records == []


def test_in_a_class_any_company_bids_into_it_and_no_robot_does(open_real, caplog):
    market = open_real(for_class=True)
    for user, company in (("anna", "NEROMANA"), ("nikos", "PYRSOS")):
        registered = Registered(Registry(users=(User(user, Role.TRADER, company),)))
        seated = class_facts.Seated(user, user, company)
        market.run(market.exchange.writer.record(registered, seated))
        market.passwords |= market.folder.credentials.issue_passwords([user], "first")
    market.follow_suggestion("anna")
    market.go("D-1 12:55")

    day = market.the_day
    assert {order.placed.participant for order in day.orders.values()} == {
        "REAL_MARKET",
        "NEROMANA",
    }
    assert [key for key, levied in day.charges.items() if levied] == ["PYRSOS"]
    assert caplog.records == []


def test_the_profile_fits_the_day(open_real, workbooks):
    kinds = whole_day(minutes=30)
    for row in kinds["AggrCurves"]:
        row["UNITPRICE"] = {-500: -600, 4000: 5000}.get(row["UNITPRICE"], row["UNITPRICE"])
    write_day(workbooks, kinds)
    auction = open_real(workbooks).items("supplier", "/auctions")[0]
    fitted = [auction[key] for key in ("zones", "mtu_minutes", "min_price", "max_price")]
    assert fitted == [["GR"], 30, "-600.00", "5000.00"]


def refusal_of(folder, day=DAY, profile=None, scenario="normal"):
    with pytest.raises(BadInput) as raised:
        when = day and date.fromisoformat(day)
        practice_charter(scenario, profile, when, 1, None, True, workbooks=folder)
    return str(raised.value)


def test_missing_and_wrong_workbooks_are_refused_with_the_file_and_the_cause(workbooks):
    assert "nowhere: cannot be read as a folder" in refusal_of(workbooks / "nowhere")
    assert "no day has all of HEnEx's" in refusal_of(workbooks, day=None)
    assert "needs 20260610_EL-DAM_AggrCurves_EN_vNN.xlsx" in refusal_of(workbooks)

    write_day(workbooks, sheets(count=2))
    assert "PrelimResults_EN_v01.xlsx: there is no result for MTU 3" in refusal_of(workbooks)
    assert "the day decides the profile" in refusal_of(workbooks, profile="today")

    (eventful := workbooks / "eventful.toml").write_text(EVENTFUL)
    assert "events belong to an invented day" in refusal_of(workbooks, scenario=str(eventful))

    kinds = whole_day()
    kinds["PrelimResults"][4]["NET_POSITION"] = -900
    write_day(workbooks, kinds)
    assert "AggrCurves_EN_v01.xlsx: the buy curve of MTU 5 has 140 MW" in refusal_of(workbooks)

    (workbooks / "20260610_EL-DAM_BLKORDRs_EN_v02.xlsx").write_text("not a workbook")
    assert "BLKORDRs_EN_v02.xlsx: not a readable Excel workbook" in refusal_of(workbooks)

    write_day(workbooks, sheets(), "20260611")
    assert "such as 2026-06-10, 2026-06-11" in refusal_of(workbooks, day=None)
