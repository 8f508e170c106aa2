"""The registry, and a participant's life from application to resignation (chapter 3)."""

import pytest

from tests.exchange.model_market import cells, entity_row, participant_row, user_row


def step(name, action):
    return "POST", f"/registry/participants/{name}/{action}"


def take(market, name, action, reason="", user="operator"):
    market.ok(user, *step(name, action), {"reason": reason})


def barred(market, name, action, user="operator"):
    return market.refusal(user, *step(name, action), {})[1:]


def registry(market, user="operator"):
    return market.ok(user, "GET", "/registry")


def wrong(market, user="operator", **tables):
    market.refusal(user, "POST", "/registry", tables)
    return market.faults()


@pytest.fixture(scope="module")
def unchanged(shared_model):
    market = shared_model()
    market.enter("LOAD", "buy", 1)
    before = registry(market)
    yield market
    assert registry(market) == before


def test_from_application_to_the_first_order(open_model):
    market = open_model()
    bare = participant_row("NEW", "supplier", markets="", clearing_member="", balance_contract="")
    load = entity_row("NEW-LV", "NEW", "load_portfolio", voltage_level="LV")
    market.register(
        participants=[bare], entities=[load], users=[user_row("eye", "NEW", "read_only")]
    )
    assert "NEW" not in str(registry(market, "sup"))
    assert barred(market, "NEW", "activate") == ("wrong_status", "3.4.3(9)")
    assert barred(market, "NEW", "approve", "eye")[0] == "operator_only"
    take(market, "NEW", "approve")
    for user in ("eye", "tso", "resop", "house"):
        assert [n["rule"] for n in market.notices(user, "membership")] == ["3.4.3(8)"]
    assert market.notices("sup", "membership") == []

    admitted = cells(id="NEW", markets="day_ahead", clearing_member="GEN")  # no general member
    for rule, tables in [
        ("3.4.1(1)", {"participants": [admitted]}),
        ("3.3(2)(a)", {"participants": [cells(id="NEW", clearing_member="BANK")]}),
        ("3.3(2)(b)", {"participants": [cells(id="NEW", balance_contract="BRP 7")]}),
        ("3.4.2(3)", {"users": [user_row("new", "NEW")]}),
    ]:  # fmt: skip
        assert barred(market, "NEW", "activate")[1] == rule
        market.register(**tables)
    order = market.order("NEW-LV", "buy", 1)
    assert market.refusal("new", "POST", "/orders", order) == (403, "not_active", "3.4.3(9)")
    take(market, "NEW", "activate")
    assert market.refusal("new", "POST", "/orders", order)[1:] == ("no_financial_limit", "4.2.4(2)")
    market.feed("financial-limits", participant="NEW", limit=100)
    assert market.add("new", order)["status"] == "valid"

    market.go("D-1 17:00")
    market.restart()
    for name in ("CRIDA2", "CONTINUOUS"):
        intraday = market.order("NEW-LV", "buy", 1, market=name)
        assert market.refusal("new", "POST", "/orders", intraday)[1:] == (
            "not_admitted",
            "3.6.1(1)",
        )
    history = [(event["status"], event["by"]) for event in registry(market, "eye")["history"]]
    assert history == [(status, "operator") for status in ("applied", "approved", "active")]


def test_a_refusal_needs_a_reason_which_only_the_applicant_learns(open_model):
    market = open_model()
    market.register(participants=[participant_row("NEW")], users=[user_row("new", "NEW")])
    assert barred(market, "NEW", "refuse") == ("reason_needed", "3.4.3(5)")
    take(market, "NEW", "refuse", "unsigned form")
    told = [market.notices(user, "membership")[0]["message"] for user in ("new", "house")]
    assert ["unsigned form" in message for message in told] == [True, False]
    assert wrong(market, participants=[cells(id="NEW", status="active")])[0][1] == "status"

    take(market, "NEW", "apply")
    market.register(participants=[cells(id="NEW", status="approved")])
    assert market.notices("tso", "membership")[-1]["rule"] == "3.4.3(8)"


def test_a_resignation_waits_until_all_is_settled(open_model):
    market = open_model()
    market.make_market()
    assert barred(market, "SUP", "resign", "gen")[0] == "operator_only"
    assert barred(market, "SUP", "resign", "reader")[0] == "operator_only"
    take(market, "SUP", "resign", user="sup")
    assert barred(market, "SUP", "decline-resignation") == ("reason_needed", "3.8.2(3)")
    take(market, "BANK", "resign")

    def open_matter(name="SUP"):
        assert barred(market, name, "accept-resignation") == ("open_matters", "3.8.2(2)")
        return market.problem["message"]

    assert "clears for SUP" in open_matter("BANK")
    market.enter("LOAD", "buy", 1)
    assert "live orders" in open_matter()
    market.go("D+1 16:00", -1)
    assert "not settled" in open_matter()
    market.go("D+1 16:00")
    (invoice,) = market.ok("bank", "GET", f"/settlement/{market.day}")["invoices"]
    market.act("record-payment", by="house", id=invoice["id"])
    market.feed("net-positions", participant="SUP", position=-1, day="2026-07-01")
    assert "forward positions" in open_matter()
    market.feed("net-positions", participant="SUP", position="", day="2026-07-01")
    take(market, "SUP", "accept-resignation")
    assert market.refusal("sup", "GET", "/account")[0] == 401
    del market._tokens["sup"]  # but they may log in again
    assert "accepted" in market.notices("house", "membership")[-1]["message"]
    assert market.refused("LOAD", "buy", 1, day="2026-06-13")[0] == "not_active"
    take(market, "SUP", "apply")


def test_only_a_certified_and_enabled_user_trades(open_model):
    market = open_model()
    order = market.order("LOAD", "buy", 1)
    receipt = market.add("sup", order)
    for user in ("reader", "bank", "tso", "house"):
        assert market.refusal(user, "POST", "/orders", order) == (403, "traders_only", "3.9.2(1)")
    assert market.orders("reader") == market.orders("sup")
    for method, path, body in [
        ("DELETE", f"/orders/{receipt['id']}", None),
        ("POST", "/orders/deactivate", {"whose": "company"}),
        ("POST", "/on-behalf", {"orders": [order]}),
        ("PUT", "/account/own-limits", {}),
    ]:
        assert market.refusal("reader", method, path, body)[1] == "traders_only"

    promoted = cells(user="reader", role="trader")
    assert wrong(market, users=[promoted]) == [("users.0", "certificate", "bad_record")]
    market.register(users=[promoted | {"certificate": "7"}, cells(user="sup", enabled="no")])
    assert market.add("reader", order)["status"] == "valid"
    assert market.refusal("sup", "GET", "/account")[0] == 401
    login = {"user": "sup", "password": market.passwords["sup"]}
    assert market.refusal(None, "POST", "/login", login)[1] == "wrong_login"


def test_a_new_password_ends_the_old_one_and_its_sessions(unchanged):
    market, path = unchanged, "/registry/users/uss/password"
    assert len(set(market.passwords.values())) == len(market.passwords)
    assert market.refusal("uss", "POST", path)[1] == "operator_only"
    new = market.ok("operator", "POST", path)["passwords"]["uss"]
    assert market.refusal("uss", "GET", "/account")[0] == 401
    for password, status in [(market.passwords["uss"], 401), (new, 200)]:
        login = {"user": "uss", "password": password}
        assert market.call(None, "POST", "/login", login).status_code == status


def test_the_conditions_of_membership_cannot_be_lost(unchanged):
    for tables, rule in [
        ({"participants": [cells(id="GEN", balance_contract="")]}, "3.3(2)(b)"),
        ({"participants": [cells(id="GEN", clearing_member="")]}, "3.3(2)(a)"),
        ({"participants": [cells(id="BANK", capacities="trader")]}, "3.4.1(1)"),
        ({"users": [cells(user="gen", enabled="no")]}, "3.4.2(3)"),
        ({"users": [cells(user="gen", participant="HYD")]}, "3.4.2(3)"),
        ({"participants": [cells(id="GEN", capacities="supplier")]}, "4.1.4(2)"),
        ({"users": [user_row("grid", "GEN", "system_operator")]}, "3.2(2)"),
    ]:
        wrong(unchanged, **tables)
        assert rule in [fault["rule"] for fault in unchanged.problem["faults"]], tables


def test_every_wrong_row_is_listed_and_nothing_is_taken(unchanged):
    taken = registry(unchanged)["participants"][1]
    rows = {
        "participants": [
            (participant_row("FINE"), None),
            (participant_row("A", eic="29XMODEL00000000"), "eic"),
            (participant_row("B", eic=taken["eic"]), "eic"),
            (participant_row("C", acer_code=taken["acer_code"]), "acer_code"),
            (participant_row("D", "wizard"), "capacities"),
            (participant_row("E", retail_share="100.01"), "retail_share"),
            (participant_row("F", email="a@b\nBcc: c@d"), "email"),
            (participant_row("G", name="Two\nlines"), "name"),
            (participant_row("gen"), "id"),
            (cells(id="SUP", markets="intraday"), "markets"),
        ],
        "entities": [
            (entity_row("OK", "FINE", "trading_portfolio", capacity=1), None),
            (entity_row("E1", "NOBODY", "auxiliary_load"), "participant"),
            (entity_row("E2", "TRD", "generating_unit", capacity=1), "kind"),
            (entity_row("E3", "GEN", "generating_unit"), "capacity"),
            (entity_row("E4", "GEN", "generating_unit", capacity=0), "capacity"),
            (entity_row("E5", "LRS", "load_portfolio"), "voltage_level"),
            (entity_row("E6", "GEN", "auxiliary_load", voltage_level="HV"), "voltage_level"),
            (entity_row("E7", "GEN", "auxiliary_load", zone="FR"), "zone"),
            (entity_row("E8", "TRD", "interconnection", border="AL"), "border"),
            (cells(id="LOAD", participant="LRS"), "participant"),
        ],
        "users": [
            (user_row("fine", "FINE"), None),
            (user_row("lost", ""), "participant"),
            (user_row("boss", "GEN", "clearing_house"), "participant"),
            (user_row("fine", "FINE"), "user"),
            (cells(user="operator", enabled="no"), "role"),
        ],
    }
    found = wrong(unchanged, **{table: [row for row, _ in each] for table, each in rows.items()})
    assert sorted((item, field) for item, field, _ in found) == sorted(
        (f"{table}.{index}", field)
        for table, each in rows.items()
        for index, (_, field) in enumerate(each)
        if field
    )


def test_a_check_and_the_rows_that_were_read_change_nothing(unchanged):
    assert unchanged.register(users=[user_row("new", "GEN")], check=True) == {
        "changed": 1, "passwords": {}
    }  # fmt: skip
    read = registry(unchanged)
    tables = {table: read[table] for table in ("participants", "entities", "users")}
    assert unchanged.register(**tables)["changed"] == 0
    for user in ("tso", "resop"):
        assert (
            unchanged.register(user, entities=registry(unchanged, user)["entities"])["changed"] == 0
        )


def test_the_two_operators_keep_their_entities_and_nothing_else(open_model):
    market = open_model()
    market.register("tso", entities=[entity_row("NEW", "GEN", "generating_unit", capacity=5)])
    market.register("resop", entities=[cells(id="FARM", capacity=85)])
    market.enter("FARM", "sell", 85)
    for cost in ("61.37", "61.38"):  # the same answer, or the cost could be guessed
        guess = cells(id="UNIT", min_variable_cost=cost)
        assert wrong(market, "resop", entities=[guess]) == [("entities.0", "kind", "bad_record")]
    for user, tables in [
        ("tso", {"users": [user_row("spy", "GEN")]}),
        ("resop", {"participants": [cells(id="GEN", name="x")]}),
        *((user, {"entities": [cells(id="UNIT", capacity=1)]}) for user in ("gen", "house", "lra")),
    ]:
        assert market.refusal(user, "POST", "/registry", tables)[:2] == (403, "not_your_table")


def test_others_see_only_the_public_list(unchanged):
    for user in ("reader", "bank", "house", "ccp", "desk", "lra", "resop", "tso"):
        seen = registry(unchanged, user)
        (gen,) = (each for each in seen["participants"] if each["id"] == "GEN")
        assert gen.keys() == {"id", "name", "status", "capacities", "markets", "eic", "acer_code"}
        assert "gen" not in [each["user"] for each in seen["users"]]
        assert "GEN" not in [event["participant"] for event in seen["history"]]
        assert ("UNIT" in [each["id"] for each in seen["entities"]]) == (user == "tso")
