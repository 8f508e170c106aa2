"""A class may seat a trainee in any company, and a person may trade bilaterally with a robot."""

from datetime import date

from emporion_exchange.core import order_entry
from emporion_exchange.core.facts import Placement
from emporion_exchange.core.forward import Position
from emporion_exchange.core.submissions import Submission
from emporion_exchange.practice.assets import Trading
from emporion_exchange.runtime.sight import DaySight
from emporion_exchange.runtime.worlds import world_in
from tests.exchange.market import DAY
from tests.exchange.practice.lessons import played
from tests.exchange.practice.markets import world_of

THE_DAY = date.fromisoformat(DAY)


def test_every_playable_company_has_a_story_of_its_own_and_a_valid_day_ahead_bid():
    world = world_of()
    morning = world.new_morning(THE_DAY)
    assert len(world.playable) >= 30
    for company in world.playable:
        briefing = morning.briefing(company.id)
        assert "Check the starting bid" not in str(briefing.story), company.id
        assert bool(briefing.starting_bid) != isinstance(company.assets[0], Trading)
        if briefing.starting_bid:
            morning.submit(company.id, briefing.starting_bid)
        assert morning.looming_charges(company.id) == [], company.id


def test_every_playable_company_has_a_valid_intraday_bid():
    game = played("normal", 2, "D-1 13:20")
    state, rules = game.state, game.day.auctions["CRIDA1"].rules
    world, bidders = world_in(state), 0
    for company in world.playable:
        briefing = world.briefing(company.id, rules, DaySight(state, game.day, state.latest))
        bids = briefing.starting_bid
        add = tuple(Placement(None, "CRIDA1", THE_DAY, bid.entity, bid.terms) for bid in bids)
        if add:
            entered = order_entry.submit(state, company.id, Submission(add=add), state.latest)
            assert not any(getattr(fact, "warning", None) for fact in entered.facts), company.id
            bidders += 1
    assert bidders >= 30


def test_a_robot_takes_the_other_side_of_a_trade_that_it_can_bear(open_market):
    market = open_market(robots=True, at="D-2 15:00")

    def counts(counterparty, **cells):
        row = {"day": DAY, "counterparty": counterparty, "mtu": "9", "to_mtu": "12"} | cells
        market.ok("supplier", "POST", "/tables/bilateral-trades", {"rows": [row]})
        market.go("D-2 15:00")
        state = market.exchange.state
        trades = Position(state, state.days[THE_DAY], "ALKYON").trades
        return all(each.counts for each in trades if each.counterparty == counterparty)

    assert counts("KAMINI", buy="10") and counts("KAMINI", buy="12")
    assert not counts("AKARIAIA", buy="200")
    assert not counts("FANARI", buy="10")  # a supplier has nothing to deliver
