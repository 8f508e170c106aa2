from contextlib import closing

import pytest

from tests.exchange.model_market import HOUR, ModelMarket, cells, participant_row, user_row

LAST_OF_JUNE = "2026-06-30"  # it ends a month and a quarter
AWKWARD_NAMES = "=1+1", "<b>x</b>", "Buy", "_x0041_ & co"


def _before_the_auction(market):
    market.go("D-2 15:00")
    awkward = [
        participant_row(f"ODD{n}", name=name, status="active")
        for n, name in enumerate(AWKWARD_NAMES)
    ]
    users = [user_row(each["id"].lower(), each["id"]) for each in awkward]
    market.register(participants=awkward, users=[*users, cells(user="rae", role="regulator")])
    market.feed("net-positions", participant="GEN", position=50, mtu=HOUR)
    market.feed("net-positions", participant="SUP", position=-50, mtu=HOUR)
    market.send("gen", "bilateral-trades", {"counterparty": "SUP", "sell": 15, "mtu": HOUR})
    market.send("sup", "bilateral-trades", {"counterparty": "GEN", "buy": 15, "mtu": HOUR})
    market.go("D-1 08:00")
    market.nominate("UNIT", delivery=65, mtu=HOUR)
    market.nominate("LOAD", offtake=65, mtu=HOUR)
    market.send("resop", "priority-orders", cells(market="DAM", entity="FIT", sell=100, mtu=HOUR))
    market.feed("border-capacities", from_zone="BG", to_zone="GR", capacity=30, ramp=40)
    market.feed("position-limits", zone="GR", export=700, mtu=HOUR)
    market.act("suspension", participant="ODD0", last_day="2026-06-29", reason="A secret")


def _day_ahead(market):
    """In MTU 19 the unit sells 120 MW at 52; in MTU 20 the mill takes the block at 80."""
    market.go("D-1 10:45")
    market.enter("BOOK-BG", "sell", 100, 20)
    market.add("gen", market.order("UNIT", "sell", 0, segments=[["200", "40", "60"]]))
    market.enter("LOAD", "buy", 200, 90)
    market.enter("MILL", "buy", 100, 90)
    market.enter("MILL", "buy", 60, 80, mtu=HOUR + 1)
    market.add("hyd", market.block_order("HYDRO", "sell", "Cheap", {HOUR: 50, HOUR + 1: 50}))
    market.add("hyd", market.block_order("HYDRO", "sell", "Dear", {HOUR: 20}, 500))


def _intraday(market):
    market.go("D-1 14:00")
    market.enter("UNIT", "buy", 10, 70, "CRIDA1")
    market.enter("FARM", "sell", 30, 44, "CRIDA1")
    market.go("D-1 16:00")
    market.enter("FARM", "sell", 20, 45, "CONTINUOUS", peak="5", peak_delta="1")
    market.enter("LOAD", "buy", 8, 90, "CONTINUOUS")
    market.enter("MILL", "buy", 1, 90, "CONTINUOUS")
    market.act("cancel-trade", id=market.trades("self")[-1]["id"], ground="error")
    market.act("broadcast", reason="<b>x</b> for everyone")
    market.act("broadcast", participant="SUP", reason="A secret")


@pytest.fixture(scope="session")
def _played_day(tmp_path_factory):
    folder = tmp_path_factory.mktemp("published") / "m"
    with closing(ModelMarket.founded(folder, day=LAST_OF_JUNE)) as market:
        for part in (_before_the_auction, _day_ahead, _intraday):
            part(market)
        market.go("D+1 14:00")
    return market


@pytest.fixture(scope="module")
def played(cheap_passwords, request, tmp_path_factory):
    """A small day, worked out by hand, just after its last publication and a restart."""
    market = request.getfixturevalue("_played_day").copy(tmp_path_factory.mktemp("copy") / "m")
    with closing(market):
        yield market
