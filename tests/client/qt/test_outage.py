"""The operator's alarm bar, and the traders' strip."""

import pytest
from argon2 import PasswordHasher

from emporion_exchange.storage import credentials
from tests.client.qt.player import until
from tests.exchange.console.test_outages import down_until
from tests.exchange.model_market import ModelMarket


@pytest.fixture
def holding(servers, monkeypatch):
    """Its time is far ahead, so to the exchange that serves it the clock has been put back."""
    monkeypatch.setattr(credentials, "_hasher", PasswordHasher(1, memory_cost=8, parallelism=1))
    market = ModelMarket.founded(servers.folder, day="2096-06-13")
    market.go("D-1 09:10")
    down_until(market, "D-1 12:10")
    market.close()
    servers.passwords = market.passwords
    servers.start("serve")


def test_the_operator_decides_each_held_gate_and_then_acknowledges(holding, play):
    async def story(operator, me):
        await operator.log_in("operator")
        await me.log_in("sup")
        bar, strip = operator.workspace.alarms, me.workspace.conditions
        assert "Gates held: 2" in bar.words.text() and "put back" in bar.words.text()
        assert "1 more is held" in bar.question.text() and bar.acknowledge.isHidden()
        assert "held after an outage" in strip.text() and me.workspace.alarms.isHidden()
        assert me.workspace.header.auctions.currentText() == "Day-ahead · held"

        assert "then stands" in await operator.act(bar.buttons["let-close"], reason="All came")
        assert operator.told("Done. Let it close as it stood: Extra time ends · Wed 13 Jun 2096")
        await operator.act(bar.buttons["delay"], reason="A power cut")
        await until(strip.isHidden)
        assert me.workspace.header.auctions.currentText() == "Day-ahead · open"
        await operator.act(bar.acknowledge, reason="The clock is being mended")
        await until(bar.isHidden)

    play(story)
