"""A stand-by that gets the lead only after a gate."""

from contextlib import closing, contextmanager

from emporion_exchange.runtime.clocks import PracticeClock
from emporion_exchange.runtime.exchange import Exchange
from emporion_exchange.storage.follower import Follower
from tests.exchange.console.test_outages import alarms, held
from tests.exchange.model_market import ModelMarket
from tests.standby.leading import in_the_lead


class Server(ModelMarket):
    """It leads with the state that its follower has kept up."""

    def __init__(self, folder, follower, passwords, now):
        self._follower, self._now = follower, now
        super().__init__(folder)
        self.passwords = passwords

    @contextmanager
    def _folder(self):
        with in_the_lead(self._follower) as (folder, self._followed):
            yield folder

    def _exchange(self):
        exchange = Exchange(self.folder, self.solver, self._followed)
        exchange.writer.clock = PracticeClock(self._now, 0)
        return exchange


def test_it_holds_the_gate_and_the_operator_extends_it(database, tmp_path):
    first, second = tmp_path / "first", tmp_path / "second"
    second.mkdir()
    with closing(ModelMarket.founded(first)) as market:
        market.go("D-1 10:45")
        market.make_market()
        market.go("D-1 11:50")
        passwords, before, after = market.passwords, *map(market.moment, ("D-1 11:50", "D-1 12:10"))

    follower = Follower(database, first, "http://127.0.0.1:1")
    with closing(Server(first, follower, passwords, before)) as leader:
        stand_by = Follower(database, second, "http://127.0.0.1:2")
        assert not stand_by.keep_up()
        leader.enter("LOAD", "buy", 10)

    with closing(Server(second, stand_by, passwords, after)) as market:
        market.go("D-1 12:10")
        assert held(market) == {"closes": market.moment("D-1 12:15")}
        assert alarms(market) == ["exchange_outage", "gates_held"]
        market.act("delay", minutes=30)
        market.enter("UNIT", "sell", 10, 70)
        market.go("D-1 13:40")
        assert market.fills("sup") == [(10, 51)]
