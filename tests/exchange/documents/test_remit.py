"""Each kind of order, and each step of its life, in a REMIT report."""

import pytest

from emporion_exchange.documents.remit import trader_code
from tests.exchange.documents.inspecting import fetched, fields, schema_errors, texts, tree
from tests.exchange.model_market import user_row
from tests.reference import needs_schemas

LIFE = "actionType", "orderStatus", "quantity/value"


def report(market, user="gen"):
    return fetched(market, user, f"remit/{market.day}")


@pytest.fixture(scope="module")
def story(shared_model):
    market = shared_model("D-1 09:00")
    market.register(users=[user_row("eleni", "GEN")])
    market.ids = ids = {}

    def enter(name, *terms, **more):
        ids[name] = market.enter("UNIT", "sell", *terms, **more)["id"]

    def offer(name, quantity, price, mtu, **more):
        enter(name, quantity, price, "CONTINUOUS", mtu, **more)

    def batch(user="gen", **parts):
        return market.ok(user, "POST", "/orders/batch", parts)

    def ask(name, order):
        sent = market.ok("eleni", "POST", "/on-behalf", {"client_id": name, "orders": [order]})
        market.ok("desk", "POST", f"/on-behalf/{sent['id']}/execute")
        ids[name] = market.orders("gen")[-1]["id"]

    def amend(name, order):
        version = market.ok("gen", "GET", f"/orders/{ids[name]}")["version"]
        market.ok("gen", "PUT", f"/orders/{ids[name]}", {"version": version, "order": order})

    market.send(
        "tso", "priority-orders", {"market": "DAM", "entity": "HYDRO", "mtu": 19, "sell": 9}
    )
    enter("rejected", 5000, mtu=1)
    market.go("D-1 10:45")
    market.make_market()
    enter("amended", 10)
    amend("amended", market.order("UNIT", "sell", 12))
    enter("steps", 0, segments=[["5", "20"], ["6", "70"]])
    enter("linear", 0, segments=[["5", "60", "70"], ["6", "80", "90"]])
    enter("cancelled", 3)
    market.cancel("eleni", {"id": ids["cancelled"]})
    blocks = {
        "child": {"parent": "parent"}, "parent": {"min_ratio": "0.5"},
        "this": {"exclusive_group": "one"}, "that": {"exclusive_group": "one"},
    }  # fmt: skip
    added = [market.block_order("UNIT", "sell", n, {3: 4, 5: 8}, **m) for n, m in blocks.items()]
    ids |= zip(blocks, (each["id"] for each in batch(add=added)["added"]), strict=True)
    ask("asked", market.order("UNIT", "sell", 1))
    market.go("D-1 14:00")
    enter("void", 2, market="CRIDA1")
    market.ok("operator", "POST", f"/auctions/{market.day}/CRIDA1/cancel", {"reason": "A fault"})

    market.go("D-1 16:00")
    offer("iceberg", 10, 50, 10, peak="4", peak_delta="1")
    market.enter("BOOK-GR", "buy", 4, 50, "CONTINUOUS", 10)
    batch(deactivate=[ids["iceberg"]])
    batch(activate=[ids["iceberg"]])
    market.enter("BOOK-GR", "buy", 3, 50, "CONTINUOUS", 11)
    offer("ioc", 5, 50, 11, execution="IOC")
    offer("dated", 5, 50, 12, valid_until=market.moment("D-1 17:00").isoformat())
    offer("moved", 5, 70, 13)
    amend("moved", market.order("UNIT", "sell", 6, 60, "CONTINUOUS", 13))
    market.enter("BOOK-GR", "buy", 6, 60, "CONTINUOUS", 13)
    legs = [market.order("UNIT", "sell", 1, 50, "CONTINUOUS", m, execution="FOK") for m in (14, 15)]
    ids["leg"], ids["other leg"] = (each["id"] for each in batch(add=legs, linked=True)["added"])
    offer("run", 1, 50, 1, contract="H20-H23", execution="AON")
    market.enter("BOOK-GR", "buy", 2, 55, "CONTINUOUS", 16)
    ask("asked later", market.order("UNIT", "sell", 2, 55, "CONTINUOUS", 16))
    market.go("D-1 16:30")
    market.act("cancel-trade", id=market.trades("gen")[-1]["id"], ground="error")
    market.go("D+1 01:00")
    market.root = tree(report(market))
    return market


def steps(story, name):
    return story.root.xpath(f"*/OrderReport[orderId/*='{story.ids[name]}']")


def trades(story, name):
    return story.root.xpath(f"*/TradeReport[linkedOrderId='{story.ids[name]}']")


def remarks(record):
    return dict(each.split("==") for each in record.findtext("Extra").split(";"))


@needs_schemas
def test_the_schema_accepts_them_all(story):
    assert [schema_errors(report(story, user)) for user in ("gen", "hyd", "maker")] == [[], [], []]


@pytest.mark.parametrize(
    ("name", "kind", "life", "cause"),
    [
        ("amended", "LIM", "N ACT 10, M ACT 12, M MAC 12", None),
        ("steps", "STP", "N ACT, M PMA", None),
        ("linear", "LIS", "N ACT, C EXP", None),
        ("rejected", "LIM", "N ACT 5000, C OTH 5000", "OverMargin"),
        ("cancelled", "LIM", "N ACT 3, C WIT 3", None),
        ("parent", "VBL MEV", "N ACT, C EXP", None),
        ("child", "LIN AON", "N ACT, C EXP", None),
        ("this", "EXC AON", "N ACT, C EXP", None),
        ("void", "LIM", "N ACT 2, C WIT 2", "AuctionCancelled"),
        ("iceberg", "LIM HVO", "N ACT 4, M PMA 4, M SUS 4, M ACT 4, C EXP 4", None),
        ("ioc", "LIM FAK", "N ACT 5, M PMA 2, C WIT 2", "Killed"),
        ("dated", "LIM", "N ACT 5, C EXP 5", None),
        ("moved", "LIM", "N ACT 5, M ACT 6, M MAC 6", None),
        ("leg", "LIN FOK", "N ACT 1, C WIT 1", "Killed"),
        ("run", "BLO AON", "N ACT 1, C EXP 1", None),
    ],
)
def test_an_order_has_a_record_for_each_step(story, name, kind, life, cause):
    found = steps(story, name)
    assert " ".join(texts(found[0], "orderType") + texts(found[0], "orderCondition")) == kind
    told = (" ".join(filter(None, fields(each, *LIFE))).removesuffix(".000") for each in found)
    assert ", ".join(told) == life
    assert remarks(found[-1]).get("Cause") == cause


def test_terms_keep_their_figures(story):
    def points(name):
        paths = "intervalStartTime", "quantity", "priceTimeIntervalQuantity/value"
        found = steps(story, name)[0].iter("priceIntervalQuantityDetails")
        return [(t[:2], float(q), float(p)) for t, q, p in (fields(e, *paths) for e in found)]

    assert points("steps") == [("18", 5, 20), ("18", 6, 70)]
    assert points("linear") == [("18", 0, 60), ("18", 5, 70), ("18", 0, 80), ("18", 6, 90)]
    assert points("parent") == [("02", 4, 10), ("04", 8, 10)]
    assert steps(story, "parent")[0].findtext("minimumExecuteVolume/value") == "4.000"
    slices = [fields(each, ".//price", "undisclosedVolume/*") for each in steps(story, "iceberg")]
    assert slices[:2] == [("50.000", "6.000"), ("51.000", "2.000")]
    assert fields(steps(story, "dated")[1], ".//expirationDateTime", "transactionTime") == (
        ("2026-06-09T17:00:00.000+02:00",) * 2
    )
    assert steps(story, "run")[0].findtext("totalNotionalContractQuantity/value") == "4"


def test_orders_that_depend_on_each_other_are_linked(story):
    for name, other in (("child", "parent"), ("this", "that"), ("leg", "other leg")):
        assert texts(steps(story, name)[0], "linkedOrderId") == [story.ids[other]]


def test_the_trader_is_who_decided(story):
    assert [each.findtext("traderID/*") for each in steps(story, "cancelled")] == ["gen", "eleni"]
    for name in ("asked", "asked later"):
        records = [*steps(story, name), *trades(story, name)]
        assert len(records) > 2
        assert {(r.findtext("traderID/*"), remarks(r)["EnteredOnBehalf"]) for r in records} == {
            ("eleni", "true")
        }
    priority = tree(report(story, "hyd")).find("*/OrderReport")
    assert fields(priority, "traderID/*", "orderType", ".//price") == ("THE EXCHANGE", "MAR", None)


def test_both_sides_share_a_trade_s_id_and_its_cancellation(story):
    paths = "uniqueTransactionIdentifier/*", "actionType", "quantity/value", "transactionTime"
    made, cancelled = (fields(each, *paths) for each in trades(story, "asked later"))
    assert made[1:] == ("N", "2.000", "2026-06-09T16:00:00.000+02:00")
    assert cancelled == (made[0], "C", "2.000", "2026-06-09T16:30:00.000+02:00")
    other = tree(report(story, "maker")).xpath(f"*/TradeReport[*/*='{made[0]}']")
    assert [fields(each, "actionType", "aggressor") for each in other] == [("N", "I"), ("C", "I")]
    assert [trades(story, name)[0].findtext("aggressor") for name in ("ioc", "moved")] == ["A", "I"]


def test_a_report_is_the_participant_s_alone(story):
    own = {order["id"] for order in story.orders("gen")}
    assert set(texts(story.root, ".//orderId/*") + texts(story.root, ".//linkedOrderId")) == own
    assert set(texts(story.root, ".//traderID/*")) == {"gen", "eleni"}
    assert report(story, "reader") == report(story, "sup")
    assert [each.tag for each in tree(report(story, "sup"))] == ["reportingEntityID"]
    for user, status in ((None, 401), ("desk", 403), ("operator", 403)):
        assert story.refusal(user, "GET", f"/documents/remit/{story.day}")[0] == status


def test_it_is_the_same_after_a_restart_and_after_the_day(story):
    before = report(story)
    story.restart()
    assert report(story) == before
    story.go("D+1 16:00")
    assert report(story) == before


def test_trader_codes_stay_apart():
    names = ["a.b", "a@b", "a_b", "α.β", "Ψ" * 64, "Ψ" * 63 + "α", "交易员", None]
    codes = [trader_code(name) for name in names]
    assert len(set(codes)) == len(names)
    assert all(code.isascii() and "." not in code and len(code) <= 100 for code in codes)
    assert codes[2] == "a_b"
