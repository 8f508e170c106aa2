"""A day's money, from its trades to its payments."""

from collections import Counter
from decimal import Decimal

import pytest

from tests.exchange.market import DAY, INTERNAL
from tests.exchange.model_market import HOUR, cells, participant_row, user_row

NEXT_DAY = "2026-06-11"


def settlement(market, user, day=None):
    return market.ok(user, "GET", f"/settlement/{day or market.day}")


def lines(market, user, day=None, /, **wanted):
    """Those of a participant's own statement."""
    found = settlement(market, user, day)["statements"]
    own = [each["lines"] for each in found if each["participant"] == user.upper()]
    return [line for each in own for line in each if wanted.items() <= line.items()]


def amounts(market, user, day=None, /, **wanted):
    found = lines(market, user, day, **wanted)
    return [(line["kind"], line["market"], Decimal(line["amount"])) for line in found]


def balances(market, day=None):
    ledger = market.ok("house", "GET", f"{INTERNAL}/settlement/{day or market.day}/ledger")
    totals = Counter()
    for posting in ledger["postings"]:
        account = filter(None, [posting["book"], posting["account"], *posting["holder"]])
        totals[":".join(account)] += Decimal(posting["line"]["amount"])
    return {account: total for account, total in totals.items() if total}


def invoice(market, member):
    (found,) = (
        i for i in settlement(market, "house")["invoices"] if i["clearing_member"] == member
    )
    return found


@pytest.fixture
def traded(open_model):
    """The supplier, whom the bank clears for, buys 100 MWh at 51 €/MWh."""
    market = open_model()
    market.make_market()
    market.enter("LOAD", "buy", 100)
    market.go("D-1 13:00")
    return market


@pytest.mark.parametrize("profile", ["rulebook", "decoupled", "today"])
@pytest.mark.parametrize("day", ["2026-03-29", DAY, "2026-10-25"])
def test_energy_equals_the_trades_and_the_house_keeps_only_what_is_its_own(
    open_model, day, profile
):
    market = open_model(day=day, profile=profile)
    auctions = market.items("sup", f"/auctions?day={day}")
    last, coupled = auctions[0]["last_mtu"], profile != "decoupled"
    for source, sink in (("BG", "GR"), ("GR", "BG")) if coupled else ():
        market.feed("border-capacities", from_zone=source, to_zone=sink, capacity=10)
    if coupled:
        market.enter("BOOK-BG", "sell", 50, "-20.01", mtu=last)
    market.make_market(mtu=last)
    for entity, side in (("LOAD", "buy"), ("MILL", "buy"), ("FARM", "sell")):
        market.enter(entity, side, "33.333", mtu=last)
    market.go("D-1 14:45")
    market.make_market(auctions[1]["market"], auctions[1]["last_mtu"])
    market.enter("LOAD", "sell", "1.001", market=auctions[1]["market"], mtu=auctions[1]["last_mtu"])
    market.go("D-1 16:00")
    if coupled:
        market.enter("BOOK-BG", "sell", 5, "-3.33", "CONTINUOUS")
        market.enter("LOAD", "buy", "4.444", market="CONTINUOUS")
    market.go("D+1 12:00")
    market.restart()

    for user in ("sup", "self", "wind", "maker"):
        trades = market.trades(user)
        worth = sum(
            (1 if t["side"] == "sell" else -1)
            * Decimal(t["price"]) * Decimal(t["quantity"]) * t["minutes"] / 60
            for t in trades
        )  # fmt: skip
        energy = sum(amount for *_, amount in amounts(market, user, kind="energy"))
        assert energy == sum(Decimal(trade["amount"]) for trade in trades) != 0
        assert abs(energy - worth) <= Decimal("0.005") * len(trades)
    found, hours = balances(market), Decimal(auctions[0]["mtu_minutes"]) / 60
    assert sum(found.values()) == 0
    assert not [account for account in found if "settlement" in account or "shipping" in account]
    assert abs(found.get("DAM:rounding", 0)) + abs(found.get("IDM:rounding", 0)) <= Decimal("0.03")
    rent = coupled * 10 * hours * Decimal("71.01")
    assert abs(found.get("DAM:congestion_rent", 0) - rent) <= Decimal("0.01")


def test_a_statement_runs_then_is_posted_and_its_invoice_is_netted_by_member(traded):
    joining = {"application_fee", "registration_fee", "subscription", "prepayment"}
    day_ahead = [("energy", "DAM", -5100), ("trading_fee", "DAM", -5)]
    assert [each for each in amounts(traded, "sup") if each[0] not in joining] == day_ahead
    assert {line["id"] for line in lines(traded, "sup")} == {None}
    traded.go("D+1 09:00", seconds=-1)
    assert (settlement(traded, "sup")["stage"], traded.used("sup")) == ("running", 5100)

    traded.go("D+1 09:00")
    assert None not in {line["id"] for line in lines(traded, "sup")}
    assert traded.used("sup") == 5105
    assert "a debit of 5,105.00 €" in traded.notices("sup", "initial_statement")[0]["message"]
    assert settlement(traded, "bank")["invoices"] == []

    traded.go("D+1 12:00")
    billed = invoice(traded, "BANK")
    assert (billed["amount"], billed["shares"]) == ("-5105.00", {"SUP": "-5105.00"})
    assert (billed["status"], billed["due"]) == ("open", "2026-06-11T13:00:00Z")
    assert invoice(traded, "MAKER")["due"] == "2026-06-11T14:00:00Z"
    assert traded.used("sup") == 5105


def test_only_payment_frees_the_limit_and_a_default_suspends_until_then(traded):
    traded.go("D+1 12:00")
    key, credit = invoice(traded, "BANK")["id"], invoice(traded, "MAKER")["id"]
    assert traded.not_done("declare-default", by="house", id=key) == "not_overdue"
    assert traded.not_done("pay", by="bank", id=key) == "practice_only"
    traded.go("D+1 16:00")
    traded.restart()
    assert (traded.used("sup"), invoice(traded, "BANK")["status"]) == (5105, "overdue")
    assert traded.notices("bank", "invoice_overdue") and traded.notices("house", "invoices_overdue")

    later = {"day": "2026-06-13"}
    traded.send("house", "financial-limits", cells(participant="SUP", limit=5195))
    traded.enter("LOAD", "buy", 1, 90, **later)
    assert traded.enter("LOAD", "buy", "0.001", 90, **later)["warning"]["code"] == (
        "over_financial_limit"
    )
    traded.ok("sup", "POST", "/registry/participants/SUP/resign", {})
    traded.refusal("operator", "POST", "/registry/participants/SUP/accept-resignation", {})
    assert "invoice that is not paid" in traded.problem["message"]

    assert traded.not_done("declare-default", by="house", id=credit) == "not_overdue"
    assert "until 5,105.00 € is paid" in traded.act("declare-default", by="house", id=key)
    assert key in traded.notices("sup", "declare_default")[-1]["message"]
    assert settlement(traded, "sup")["statements"][0]["invoices"] == {key: "in_default"}
    assert traded.refused("LOAD", "buy", 1, **later)[0] == "barred"
    assert traded.not_done("record-payment", by="sup", id=key) == "wrong_role"
    traded.act("record-payment", by="house", id=f"{key} {credit}", reference="T2 4711")
    assert traded.not_done("record-payment", by="house", id=key) == "paid_already"
    traded.restart()
    assert (traded.used("sup"), invoice(traded, "BANK")["reference"]) == (0, "T2 4711")
    assert traded.enter("LOAD", "buy", 50, 90, **later)["warning"] is None
    assert not [account for account in balances(traded) if "SUP" in account or "MAKER" in account]


def test_a_practice_market_pays_by_itself_unless_someone_pays_first(market):
    market.bid("supplier", (10, 50))
    market.bid("producer", (10, 50))
    market.go("D+1 12:00")
    (owed,) = settlement(market, "clearing-member")["invoices"]
    assert market.not_done("pay", by="producer", id=owed["id"]) == "unknown_invoice"
    market.act("pay", by="clearing-member", id=owed["id"])
    assert market.used("supplier") == 0
    market.go("D+1 16:00")
    assert {each["status"] for each in settlement(market, "clearing-house")["invoices"]} == {"paid"}


def test_a_correction_is_a_new_posting_on_the_first_statement_that_is_not_final(traded):
    traded.go("D+1 09:00")
    before = lines(traded, "sup")
    energy, fee = (line["id"] for line in before[:2])
    assert traded.not_done("object", by="gen", id=fee, amount=5) == "unknown_line"
    assert traded.not_done("object", by="reader", id=fee, amount=5) == "wrong_role"
    assert traded.not_done("object", by="sup", id=fee, amount="0.001") == "amount_too_fine"
    assert "more than the whole line" in traded.act("object", by="sup", id=fee, amount=6)
    assert traded.not_done("object", by="sup", id=fee, amount=5) == "objected_already"
    traded.go("D+1 11:00", seconds=-1)
    traded.act("object", by="bank", id=energy, amount=100)
    traded.act("object", by="sup", id=before[2]["id"], amount=1)
    traded.go("D+1 11:00")
    assert traded.not_done("object", by="sup", id=before[3]["id"], amount=1) == "objections_closed"

    first, second, third = (each["id"] for each in settlement(traded, "house")["objections"])
    traded.act("uphold-objection", by="house", id=first, amount=3)
    traded.act("reject-objection", by="house", id=third)
    assert traded.not_done("reject-objection", by="house", id=first) == "decided_already"
    assert lines(traded, "sup")[:-1] == before
    assert (amounts(traded, "sup")[-1], traded.used("sup")) == (("correction", "DAM", 3), 5102)

    traded.go("D+1 17:00")
    traded.restart()
    assert invoice(traded, "BANK")["amount"] == "-5102.00"
    traded.act("uphold-objection", by="house", id=second, amount=100)
    traded.act("post-correction", by="house", id=energy, amount=-40)
    assert [each[2] for each in amounts(traded, "sup", NEXT_DAY)] == [100, -40]
    assert balances(traded, NEXT_DAY)["DAM:corrections"] == -60
    assert [(o["status"], o["posted_on"]) for o in settlement(traded, "sup")["objections"]] == [
        ("upheld", DAY), ("upheld", NEXT_DAY), ("rejected", None),
    ]  # fmt: skip


def test_each_sees_only_its_own_money(traded):
    traded.go("D+1 12:00")

    def seen(user):
        found = settlement(traded, user)
        trades = traded.ok(user, "GET", f"{INTERNAL}/settlement/{DAY}/trades?participant=SUP")
        invoices = [each["clearing_member"] for each in found["invoices"]]
        return (
            {each["participant"] for each in found["statements"]},
            invoices,
            len(trades["trades"]),
        )

    assert seen("sup") == seen("reader") == ({"SUP"}, [], 1)
    assert seen("bank") == ({"BANK", "SUP"}, ["BANK"], 1)
    assert seen("maker") == ({"MAKER"}, ["MAKER"], 0)
    assert seen("desk") == seen("ccp") == (set(), [], 0)
    assert set(settlement(traded, "maker")["names"]) == {"MAKER"}
    assert traded.refusal("bank", "GET", f"{INTERNAL}/settlement/{DAY}/ledger")[1] == "house_only"
    assert traded.refusal("sup", "GET", "/settlement/2030-01-01")[:2] == (404, "unknown_day")


def test_commissions_charges_and_a_cancelled_trade_reach_their_accounts(open_model):
    market = open_model()
    market.make_market()
    for time, order in (("D-1 10:45", "DAM"), ("D-1 16:00", "CONTINUOUS")):
        market.go(time)
        request = {"orders": [market.order("MILL", "buy", 10, market=order)]}
        market.ok(
            "desk",
            "POST",
            f"/on-behalf/{market.ok('self', 'POST', '/on-behalf', request)['id']}/execute",
        )
    market.enter("BOOK-GR", "sell", 10, 90, "CONTINUOUS", HOUR)
    market.act("cancel-trade", id=market.trades("self")[-1]["id"], ground="error")
    market.act("add-access-point", name="Desk 1")
    key = market.effect.secret
    market.go("D 10:00")
    login = cells(user="self", password=market.passwords["self"], access_point=key)
    market.ok(None, "POST", "/login", login)
    market.go("D 11:01")
    market.ok(None, "POST", "/login", login | cells(user="gen", password=market.passwords["gen"]))
    market.go("D+1 09:00")

    assert [each for each in amounts(market, "self") if "commission" in each[0]] == [
        ("on_behalf_commission", "DAM", -5),
        ("on_behalf_commission", "IDM", -5),
        ("access_point_commission", "DAM", -100),
    ]
    assert amounts(market, "self", market="CONTINUOUS", kind="energy") == [
        ("energy", "CONTINUOUS", 0)
    ]
    assert amounts(market, "self", kind="trading_fee") == [("trading_fee", "DAM", Decimal("-0.5"))]
    levied = sum(Decimal(each["amount"]) for each in market.items("house", f"/charges?day={DAY}"))
    assert balances(market)["reserve"] == levied > 0
    assert lines(market, "gen", kind="charge")[0]["working"]


def test_joining_is_paid_in_advance_and_a_subscription_is_renewed_once(open_model):
    market = open_model(day="2026-12-22")
    market.go("D 09:00")
    market.register(
        participants=[participant_row("NEW", markets="day_ahead")], users=[user_row("new", "NEW")]
    )
    for step in ("approve", "activate"):
        market.ok("operator", "POST", f"/registry/participants/NEW/{step}", {})
    market.go("D+4 09:00")

    assert amounts(market, "new") == [
        ("application_fee", "DAM", -1000), ("prepayment", "DAM", 1000),
        ("registration_fee", "DAM", -5000), ("prepayment", "DAM", 5000),
        ("subscription", "DAM", -6000), ("prepayment", "DAM", 6000),
    ]  # fmt: skip
    assert balances(market)["DAM:application_fees"] == 15 * 1000
    # Five working days before 2027 is 24 December: the 25th is a holiday.
    renewed = {day: amounts(market, "new", f"2026-12-{day}") for day in (23, 24, 25)}
    assert renewed == {23: [("subscription", "DAM", -6000)], 24: [], 25: []}
    assert [each[1:] for each in amounts(market, "trd", "2026-12-23")] == [
        ("DAM", -6000), ("IDM", -3000), ("CONTINUOUS", -3000),
    ]  # fmt: skip
