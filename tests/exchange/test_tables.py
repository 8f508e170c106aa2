"""What all input tables share: who sends and who reads them, and what a wrong import does."""

import json

import pytest

from emporion_exchange.core import audiences
from emporion_shared.tables.inputs import INPUTS

# Each row has a figure of its own. With it go its senders, and who else may learn that figure.
EVERYONE = "everyone"
ROWS = {
    "available-capacity": ({"entity": "UNIT", "available": "311.101"}, "tso", "gen operator"),
    "long-term-rights": ({"entity": "SUP-AL", "import": "11.102"}, "tso", "sup reader operator"),
    "daily-rights": ({"entity": "TRD-AL", "export": "11.103"}, "tso", "trd operator"),
    "intraday-rights": ({"entity": "TRD-AL", "export": "11.104"}, "tso", "trd operator"),
    "border-capacities": (
        {"from_zone": "BG", "to_zone": "GR", "capacity": "11.105"},
        "tso",
        EVERYONE,
    ),
    "position-limits": ({"zone": "GR", "export": "11.106"}, "tso", EVERYONE),
    "technical-limits": ({"entity": "UNIT", "minimum": "11.107"}, "tso", "gen operator"),
    "commitment": (
        {"entity": "UNIT", "committed": "yes", "schedule": "11.108"},
        "tso",
        "gen operator",
    ),
    "priority-orders": (
        {"market": "DAM", "entity": "CHP", "mtu": 2, "sell": "11.109"},
        "resop",
        "hyd operator",
    ),
    "financial-limits": (
        {"participant": "SUP", "limit": "7654321.01"},
        "house",
        "sup reader bank operator",
    ),
    "lower-limits": ({"participant": "GEN", "limit": "7654321.02"}, "gen", "house operator"),
    "reference-values": (
        {"zone": "GR", "day_type": "holiday", "mtu": 3, "buy": "111.13"},
        "house",
        EVERYONE,
    ),
    "net-positions": (
        {"participant": "GEN", "mtu": 1, "position": "11.113"},
        "ccp",
        "gen operator",
    ),
    "bilateral-trades": ({"counterparty": "SUP", "mtu": 5, "sell": "11.114"}, "gen", "sup reader"),
    "nominations": ({"entity": "UNIT", "mtu": 1, "delivery": "1.115"}, "gen", ""),
    "shadow-bids": ({"entity": "TRD-BG", "import": "11.116"}, "trd", ""),
}
ONE_OF_EACH_ROLE = (
    "trd",
    "reader",
    "tso",
    "resop",
    "lra",
    "bank",
    "house",
    "ccp",
    "desk",
    "operator",
)
USERS = *ONE_OF_EACH_ROLE, "gen", "hyd", "sup"
MAY_SEND = {
    "priority-orders": {"tso", "resop", "lra"},
    "financial-limits": {"house"},
    "lower-limits": {"trd", "bank"},
    "reference-values": {"house"},
    "net-positions": {"ccp"},
    "bilateral-trades": {"trd", "tso"},
    "nominations": {"trd", "tso"},
    "shadow-bids": {"trd"},
}


def feeds_of(market, user):
    found = market.exchange.state.users[user]
    theirs = audiences.EVERYONE, audiences.of_user(found.role, found.participant)
    return [market.exchange.feeds.open(audience) for audience in theirs]


def sent_back(market, table):
    sender = ROWS[table][1]
    rows = market.table(sender, table)["rows"]
    assert rows
    return market.ok(sender, "POST", f"/tables/{table}", {"rows": rows})["changed"]


def send_all(market):
    for table, (row, sender, _) in ROWS.items():
        if table == "nominations":
            market.go("D-2 16:00")
        assert market.send(sender, table, row) == 1
        stored = market.folder.journal.last_number
        assert (sent_back(market, table), market.send(sender, table, row)) == (0, 0), table
        assert market.folder.journal.last_number == stored


@pytest.fixture(scope="module")
def filled(shared_model):
    market = shared_model("D-2 15:00")
    for user in USERS:
        feeds_of(market, user)
    send_all(market)
    return market


def test_each_table_is_sent_by_its_roles_alone(filled):
    assert ROWS.keys() == INPUTS.keys()
    for table in ROWS:
        path, body = f"/tables/{table}", {"rows": [], "check": True}
        answers = {user: filled.call(user, "POST", path, body) for user in ONE_OF_EACH_ROLE}
        taken = {user for user, answer in answers.items() if answer.status_code != 403}
        assert taken == MAY_SEND.get(table, {"tso"}), table


def test_nobody_learns_another_participants_figures(filled):
    day = filled.day
    paths = [
        *(f"/tables/{table}?day={day}" for table in ROWS),
        *(f"/{name}/{day}" for name in ("forward", "margins", "schedules")),
        "/charges", "/messages", "/orders", "/account", "/registry",
    ]  # fmt: skip
    seen = {}
    for user in USERS:
        answers = [filled.call(user, "GET", path) for path in paths]
        assert {answer.status_code for answer in answers} <= {200, 403}
        pushes = [push for feed in feeds_of(filled, user) for push in feed.after(0)]
        for table, (row, _, _) in ROWS.items():
            rows = [{name: str(cell) for name, cell in row.items()} | {list(row)[-1]: "99999"}]
            rows = [each | {"day": day} for each in rows] if INPUTS[table].daily else rows
            answers.append(
                filled.call(user, "POST", f"/tables/{table}", {"rows": rows, "check": True})
            )
        seen[user] = " ".join([*(answer.text for answer in answers), *pushes])

    for table, (row, sender, readers) in ROWS.items():
        knowing = {user for user in USERS if list(row.values())[-1] in seen[user]}
        assert knowing == ({*USERS} if readers == EVERYONE else {sender, *readers.split()}), table


def test_a_change_is_pushed_to_those_whom_it_concerns(filled):
    def told(user):
        pushes = [json.loads(push) for feed in feeds_of(filled, user) for push in feed.after(0)]
        return {item["table"] for p in pushes if p["type"] == "tables" for item in p["items"]}

    public = {"border-capacities", "position-limits", "reference-values", "forward"}
    assert told("lra") - {"priority-orders"} == told("desk") == public
    assert told("trd") == public | {"daily-rights", "intraday-rights", "shadow-bids"}
    assert told("sup") == public | {"long-term-rights", "financial-limits", "bilateral-trades"}


@pytest.mark.parametrize(("profile", "day"), [("today", "2026-10-25"), ("rulebook", "2026-03-29")])
def test_rows_that_were_read_can_be_sent_again_on_any_day(open_model, profile, day):
    market = open_model("D-2 15:00", profile=profile, day=day)
    send_all(market)
    market.feed("available-capacity", entity="UNIT", available=5, mtu="23:45-24:00")
    assert sent_back(market, "available-capacity") == 0
    last = market.table("tso", "available-capacity")["rows"][-1]
    assert (last["mtu"], last["minutes"]) == ("100" if profile == "today" else "92", "15")


def test_an_import_lists_every_wrong_row_and_changes_nothing(filled):
    table, unit = "available-capacity", {"entity": "HYDRO", "available": 1}
    rows = [
        (unit | {"mtu": 1, "available": 200}, None, None),
        (unit | {"mtu": 2, "available": "200.001"}, "available", "over_registered_capacity"),
        (unit | {"mtu": 3, "available": "-0.001"}, "available", "negative"),
        (unit | {"mtu": 4, "available": "1e3"}, "available", "not_a_number"),
        (unit | {"mtu": "00:30-01:15"}, "available", "given_twice"),
        (unit | {"mtu": 25}, "mtu", "bad_mtu"),
        (unit | {"mtu": 9, "to_mtu": 8}, "to_mtu", "bad_mtu"),
        (unit | {"mtu": 9, "minutes": 20}, "minutes", "bad_minutes"),
        (unit | {"entity": "LOAD"}, "entity", "unknown_subject"),
        (unit | {"entity": ""}, "entity", "missing_cell"),
        (unit | {"day": "2026-06-09"}, "day", "day_over"),
        (unit | {"day": "2028-01-01"}, "day", "day_too_far"),
        (unit | {"colour": "red"}, None, "unknown_column"),
    ]
    before = filled.table("tso", table)
    filled.not_sent("tso", table, *(row for row, *_ in rows))
    expected = [(f"rows.{n}", field, code) for n, (_, field, code) in enumerate(rows) if code]
    assert filled.faults() == expected
    assert filled.problem["message"].startswith("12 rows are wrong")
    good = {"rows": [{"day": filled.day, "entity": "HYDRO", "available": "1"}], "check": True}
    assert filled.ok("tso", "POST", f"/tables/{table}", good)["changed"] == 1
    assert filled.table("tso", table) == before


@pytest.mark.parametrize(
    ("table", "bad", "code"),
    [
        ("long-term-rights", {"entity": "GEN-AL"}, "column_not_allowed"),
        ("daily-rights", {"entity": "TRD-BG"}, "unknown_subject"),
        ("border-capacities", {"to_zone": "BG"}, "unknown_subject"),
        (
            "technical-limits",
            {"entity": "CHP", "agc_minimum": 2, "agc_maximum": 1},
            "limits_crossed",
        ),
        ("commitment", {"entity": "CHP", "committed": "perhaps"}, "unknown_choice"),
        ("priority-orders", {"entity": "ROOFS", "sell": 91}, "over_margin"),
        ("financial-limits", {"participant": "GEN", "limit": "-0.01"}, "negative"),
        ("financial-limits", {}, "given_twice"),
        ("reference-values", {"day_type": "rainy"}, "unknown_subject"),
        ("nominations", {"mtu": 2}, "over_position"),
    ],
)
def test_one_wrong_row_keeps_the_right_one_out(filled, table, bad, code):
    row, sender, _ = ROWS[table]
    good, before = row | {list(row)[-1]: 1}, filled.table(sender, table)
    assert filled.not_sent(sender, table, good, good | bad)[0] == code
    assert {item for item, *_ in filled.faults()} == {"rows.1"}
    assert filled.table(sender, table) == before
