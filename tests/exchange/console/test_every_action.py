"""What holds for all the console's actions."""

import re
from pathlib import Path

from emporion_shared.console import ACTIONS, SPRINGABLE
from tests.exchange.market import CONSOLE, DAY


def test_each_action_is_done_in_some_test():
    tests = Path(__file__).parents[1].rglob("test_*.py")
    sources = "".join(path.read_text("utf-8") for path in tests)
    assert set(re.findall(r'\.act\(\s*"([\w-]+)"', sources)) == ACTIONS.keys()


def test_only_the_operator_acts_and_looks_but_the_system_operator_judges_results(open_model):
    market = open_model()
    for name in (name for name, action in ACTIONS.items() if "operator" in action.roles):
        for user in ("sup", "desk", "tso"):
            judges = user == "tso" and name in ("confirm", "reject")
            expected = "no_results_yet" if judges else "operator_only"
            assert market.not_done(name, by=user) == expected, (name, user)
    lists = "board", "orders?participant=SUP", f"trades?day={DAY}", "alerts", "access", "audit"
    for path in (*lists, f"incidents/{DAY}"):
        assert market.refusal("sup", "GET", f"{CONSOLE}/{path}")[1] == "operator_only"
    assert market.refusal("operator", "POST", f"{CONSOLE}/actions/x", {"cells": {}})[0] == 404


def test_no_event_is_sprung_on_a_real_exchange(open_model):
    market = open_model()
    assert len(SPRINGABLE) == 4
    assert {market.not_done(name) for name in SPRINGABLE} == {"practice_only"}


def test_a_wrong_cell_is_refused_by_its_name_and_nothing_is_stored(open_model):
    market = open_model()
    market.headers("house"), market.headers("sup")  # a login is stored too
    stored = market.folder.journal.last_number
    for name, action in (each for each in ACTIONS.items() if each[0] not in SPRINGABLE):
        user = {"clearing_house": "house", "trader": "sup"}.get(action.roles[0], "operator")
        assert market.refusal(user, "POST", f"{CONSOLE}/actions/{name}", {"cells": {}})
        required = [column.name for column in action.columns if column.required]
        assert [field for _, field, _ in market.faults()] == required
    for wrong in (
        {"minutes": 0}, {"minutes": "1.5"}, {"minutes": "1e400"}, {"minutes": "NaN"},
        {"day": "2026-02-30"}, {"day": "2026-01-01"}, {"market": "X"}, {"reason": "a\nb"},
    ):  # fmt: skip
        market.not_done("delay", **wrong)
        assert market.problem["field"] in wrong
    assert market.folder.journal.last_number == stored
