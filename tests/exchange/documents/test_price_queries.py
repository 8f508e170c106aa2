"""The endpoint for prices, asked by hand and by entsoe-py itself, on loopback."""

import asyncio
import json
import os
import socket
import sys
from datetime import date, timedelta
from pathlib import Path
from urllib.parse import urlencode

import pytest
import uvicorn

from emporion_exchange.auction.result import Result
from emporion_exchange.core import facts
from emporion_exchange.documents.prices import price_document
from emporion_shared.delivery import mtu_count
from emporion_shared.messages.market import Phase
from emporion_shared.refusals import Refusal
from tests.exchange.documents.inspecting import fetched, texts, tree

GR = "10YGR-HTSO-----Y"
USUAL = {
    "documentType": "A44", "in_Domain": GR, "out_Domain": GR, "periodStart": "202606092200",
    "periodEnd": "202606102200",
}  # fmt: skip


def query(**changes):
    return "prices?" + urlencode({k: v for k, v in (USUAL | changes).items() if v is not None})


async def ask_entsoe_py(market, *questions):
    async def app(scope, receive, send):
        await market._serve(scope, receive, send)

    with socket.create_server(("127.0.0.1", 0)) as listener:
        config = uvicorn.Config(app, lifespan="off", log_config=None)
        server = uvicorn.Server(config)
        serving = asyncio.create_task(server.serve([listener]))
        url = f"http://127.0.0.1:{listener.getsockname()[1]}/api/v1/documents/prices"
        try:
            asker = await asyncio.create_subprocess_exec(
                sys.executable, Path(__file__).with_name("ask_entsoe_py.py"), stdin=-1, stdout=-1,
                env=os.environ | {"ENTSOE_ENDPOINT_URL": url},
            )  # fmt: skip
            answers, _ = await asker.communicate(json.dumps(questions).encode())
        finally:
            server.should_exit = True
            await serving
    return json.loads(answers)


def ended_day(state, day, price):
    """A day's facts, as far as its day-ahead prices go; playing a hundred would take too long."""
    rules, gates = state.profile.schedule(day)[0]
    prices = {"GR": dict.fromkeys(range(1, mtu_count(day, rules.mtu_minutes) + 1), price * 1000)}
    return [
        state.listing(day), facts.AuctionListed(day, rules, gates),
        facts.AuctionSolved(day, "DAM", 1, Result(0, 0, prices, {}, (), {}, {}), {}),
        facts.PhaseReached(day, "DAM", Phase.FINAL), facts.DayEnded(day),
    ]  # fmt: skip


def test_entsoe_py_reads_every_market_and_pages_through_the_archive(open_model):
    market = open_model(day="2026-10-25")
    for mtu in (3, 4, 25):
        market.enter("BOOK-IT", "buy", 9, -mtu, mtu=mtu)
        market.enter("BOOK-IT", "sell", 5, -99, mtu=mtu)
    market.go("D-1 21:00")
    market.enter("BOOK-GR", "buy", 9, "1234.56", "CRIDA2", 4)
    market.enter("UNIT", "sell", 5, 10, "CRIDA2", 4)
    market.go("D+1 16:00")
    state = market.exchange.state
    for day in list(state.days):
        market.run(market.exchange.writer.record(facts.DayEnded(day)))
    later = [date(2026, 11, 1) + timedelta(days=number) for number in range(105)]
    made = [fact for n, day in enumerate(later) for fact in ended_day(state, day, n)]
    market.run(market.exchange.writer.record(*made))

    day = {"start": "2026-10-25", "end": "2026-10-26"}
    ahead = {"method": "query_day_ahead_prices", "zone": "GR"}
    intraday = {"method": "query_intraday_prices", "zone": "GR"} | day
    italy, second, first, germany, archive = market.run(
        ask_entsoe_py(
            market, ahead | day | {"zone": "IT_SUD"}, intraday | {"sequence": 2},
            intraday | {"sequence": 1}, ahead | day | {"zone": "DE_LU"},
            ahead | {"start": "2026-11-01", "end": "2027-06-01"},
        )
    )  # fmt: skip
    assert italy == {"10-25 00:00": -3, "10-25 01:00": -4, "10-25 22:00": -25}
    assert second == {f"10-25 01:{minute:02}": 1234.56 for minute in (0, 15, 30, 45)}
    assert (first, germany) == ("NoMatchingDataError", "HTTPError")
    assert list(archive.values()) == [number for number in range(105) for _ in range(24)]


def test_prices_are_public_once_they_are_final(open_model):
    market = open_model()
    market.make_market()
    auction = (day := market.exchange.day(date(2026, 6, 10))).auctions["DAM"]
    market.run(market.exchange.conductor.jump(auction.gates.final - timedelta(seconds=1)))
    assert auction.result
    assert b"No matching data found" in fetched(market, None, query())
    with pytest.raises(Refusal, match="no final prices"):
        price_document(day, "DAM", "GR")
    market.go("D-1 13:30")
    assert texts(tree(fetched(market, None, query())), ".//price.amount") == ["50.000"]
    for nothing in ({"offset": 1}, {"periodEnd": "202606101600"}, {"periodStart": "202606101700"}):
        assert b"No matching data found" in fetched(market, None, query(**nothing))


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"documentType": "A65"}, "documentType cannot be “A65”; give A44"),
        ({"in_Domain": None}, "in_Domain is missing; give 10YGR"),
        ({"out_Domain": "<b>x</b>"}, "out_Domain cannot be “<b>x</b>”"),
        ({"periodStart": "202613010000"}, "periodStart cannot be"),
        ({"periodEnd": "999912312300"}, "periodEnd cannot be"),
        ({"periodEnd": "202606092200"}, "must be after periodStart"),
        ({"periodEnd": "202806092200"}, "by 370 days at most"),
        ({"offset": "-1"}, "give a whole number"),
        ({"contract_MarketAgreement.type": "A02"}, "give A01 / A07"),
        ({"ofset\x00": "1"}, "There is no parameter “ofset?”"),
    ],
)
def test_a_wrong_query_is_told_why(quiet, changes, cause):
    response = quiet.call(None, "GET", f"/documents/{query(**changes)}")
    assert response.status_code == 400
    assert cause in tree(response.content).findtext("Reason/text")


@pytest.fixture(scope="module")
def quiet(shared_model):
    return shared_model()
