"""Every document of a played day, in each profile and on each length of day."""

from collections import Counter
from datetime import date, datetime, timedelta
from decimal import Decimal
from itertools import product

import pytest

from emporion_exchange.documents.prices import price_document
from emporion_shared.delivery import day_start, mtu_count
from tests.exchange.documents.inspecting import fetched, fields, schema_errors, texts, tree
from tests.exchange.model_market import user_row
from tests.reference import needs_schemas

DAYS = {23: "2026-03-29", 24: "2026-06-10", 25: "2026-10-25"}
GREEK_USER = "Μαρία.Π@δεη"
GR = "10YGR-HTSO-----Y"


@pytest.fixture(
    scope="module",
    params=product(("rulebook", "decoupled", "today"), DAYS),
    ids=lambda each: f"{each[0]}-{each[1]}h",
)
def played(request, shared_model):
    profile, hours = request.param
    market = shared_model(None, profile=profile, day=DAYS[hours])
    market.register(
        participants=[{"id": "GEN", "name": "<b>x</b>"}],
        entities=[{"id": "UNIT", "name": "=1+1"}],
        users=[user_row(GREEK_USER, "GEN")],
    )
    market.date = date.fromisoformat(market.day)
    day = market.exchange.state.days[market.date]
    for name, auction in day.auctions.items():
        market.run(market.exchange.conductor.jump(auction.gates.closes - timedelta(minutes=1)))
        mtus = auction.rules.mtus
        ends = [mtus[0], mtus[2], mtus[3], mtus[-1]]
        makers = [market.order("BOOK-GR", "buy", 900, 40 + n, name, m) for n, m in enumerate(ends)]
        market.ok("maker", "POST", "/orders/batch", {"add": makers})
        orders = [
            *(market.order("UNIT", "sell", "10.125", -5, name, mtu) for mtu in ends),
            market.block_order("UNIT", "sell", "<b>x</b>", dict.fromkeys(ends, 7), market=name),
            market.block_order("UNIT", "sell", "=1+1", {ends[0]: 3}, 999, name, min_ratio="0.25"),
        ]
        orders = orders if "block" in auction.rules.order_types else orders[:-2]
        market.ok(GREEK_USER, "POST", "/orders/batch", {"add": orders})
    if day.continuous.rules:
        market.go("D 11:00")
        last = f"HH{2 * hours}"
        market.enter("BOOK-GR", "buy", 50, -20, "CONTINUOUS", contract=last)
        market.add(GREEK_USER, market.order("UNIT", "sell", 2, -30, "CONTINUOUS", contract=last))
    market.go("D+1 16:00")
    assert market.date not in market.exchange.state.days
    market.ended, market.hours = market.exchange.day(market.date), hours
    return market


def price_query(market, contract):
    start = day_start(market.date)
    times = f"periodStart={start:%Y%m%d%H%M}&periodEnd={start + timedelta(days=2):%Y%m%d%H%M}"
    where = f"in_Domain={GR}&contract_MarketAgreement.type={contract}"
    return fetched(market, None, f"prices?documentType=A44&{where}&{times}")


def by_time(series, name):
    return {
        datetime.fromisoformat(period.findtext("timeInterval/start"))
        + timedelta(minutes=int(period.findtext("resolution")[2:-1]))
        * (int(point.findtext("position")) - 1): Decimal(point.findtext(name))
        for period in series.iter("Period")
        for point in period.iter("Point")
    }


@needs_schemas
def test_the_schemas_accept_every_document(played):
    day = played.ended
    documents = [
        *(price_document(day, *each) for each in product(day.auctions, day.profile.zones)),
        *(price_query(played, contract) for contract in ("A01", "A07")),
        *(fetched(played, "tso", f"schedules/{day.date}?after={each}") for each in day.auctions),
        fetched(played, "operator", f"schedules/{day.date}"),
        *(fetched(played, user, f"remit/{day.date}") for user in ("gen", "maker", "sup")),
    ]
    assert [error for each in documents for error in schema_errors(each)] == []


def test_prices_stand_at_the_times_of_their_trades(played):
    trades = played.trades("gen")
    for market in played.ended.auctions:
        prices = by_time(tree(price_document(played.ended, market, "GR")), "price.amount")
        assert prices == {
            datetime.fromisoformat(trade["start"]): Decimal(trade["price"])
            for trade in trades
            if trade["market"] == market
        }
        assert sorted(prices.values()) == [40, 41, 42, 43]
    assert price_query(played, "A01") == price_document(played.ended, "DAM", "GR")
    intraday = tree(price_query(played, "A07"))
    sequence = "TimeSeries/classificationSequence_AttributeInstanceComponent.position"
    assert texts(intraday, sequence) == ["1", "2", "3"]
    assert set(texts(intraday, ".//resolution")) == {"PT15M"}


def test_a_schedule_holds_the_energy_traded_until_then(played):
    trades, eic = played.trades("gen"), played.entity("gen").eic
    for after, counted in (
        ("?after=DAM", [t for t in trades if t["market"] == "DAM"]),
        ("", trades),
    ):
        root = tree(fetched(played, "tso", f"schedules/{played.day}{after}"))
        (series,) = root.xpath(f"TimeSeries[marketEvaluationPoint.mRID='{eic}']")
        minutes, quantities = (
            int(series.findtext(".//resolution")[2:-1]),
            by_time(series, "quantity"),
        )
        assert len(quantities) == mtu_count(played.date, minutes) == played.hours * 60 // minutes
        assert sum(quantities.values()) * minutes == sum(
            Decimal(trade["quantity"]) * trade["minutes"] for trade in counted
        )
        assert quantities[day_start(played.date)] >= Decimal("17.125")


def test_a_report_holds_every_order_and_trade(played):
    content = fetched(played, "gen", f"remit/{played.day}")
    root, reported = tree(content), Counter()
    for trade in root.iter("TradeReport"):
        number, price, quantity, amount, extra = fields(
            trade,
            ".//additionalUtiInfo",
            ".//price",
            "quantity/value",
            ".//notionalAmount",
            "Extra",
        )
        reported[number, Decimal(price), Decimal(quantity), Decimal(amount), extra[18:30]] += 1
    assert reported == Counter(
        (
            each["id"], Decimal(each["price"]), Decimal(each["quantity"]),
            abs(Decimal(each["amount"])), f"{datetime.fromisoformat(each['start']):%Y%m%d%H%M}",
        )
        for each in played.trades("gen")
    )  # fmt: skip
    last = dict(fields(each, "orderId/*", "orderStatus") for each in root.iter("OrderReport"))
    statuses = {"executed": "MAC", "not_executed": "EXP"}
    assert last == {order["id"]: statuses[order["status"]] for order in played.orders("gen")}
    assert set(texts(root, ".//contractInfo/contractId")) == set(
        texts(root, "*/contract/contractId")
    )
    assert {name.split()[0] for name in texts(root, ".//traderID/*")} == {"maria_p_dei"}
    maker = played.exchange.state.participants["MAKER"]
    assert not [word for word in (maker.acer_code, maker.eic, "maker") if word in content.decode()]
