"""What each shipped scenario is meant to teach, as figures of a day that robots have played."""

from statistics import fmean
from typing import NamedTuple

from emporion_exchange.auction.reasons import paradoxically_rejected
from emporion_exchange.core.auctions import book_of, orders_in
from emporion_exchange.core.forward import Position
from emporion_exchange.founding import practice_charter
from emporion_exchange.practice.scenario import parse_scenario, read_scenario
from emporion_exchange.simulation.playing import play
from emporion_exchange.simulation.summary import summary_of
from emporion_shared.delivery import DayTime
from emporion_shared.orders import Side

AFTER_DAY_AHEAD = "D-1 12:59"
AFTERNOON = range(15, 25)  # hours


class Lesson(NamedTuple):
    occurred: bool
    figure: float


def played(name, seed, until):
    charter = practice_charter(name, None, None, seed, None, robots=True, simulated=True)
    return play(charter, until=DayTime.parse(until).on(parse_scenario(read_scenario(name)).day))


def position(day, company, entity):
    """The mean MW sold for the afternoon."""
    exposure = day.holdings[company].exposure
    return fmean(exposure.traded(entity, Side.SELL, hour * 4) for hour in AFTERNOON) / 1000


def day_ahead_position(day, entity):
    orders = (each for each in day.auctions["DAM"].book.values() if each.placed.entity == entity)
    ids = {order.placed.id: order.placed.participant for order in orders}
    trades = (t for owner in set(ids.values()) for t, _ in day.holdings[owner].trades)
    own = (t.quantity for t in trades if t.order_id in ids and t.mtu in AFTERNOON)
    return sum(own) / len(AFTERNOON) / 1000


def price_rise(day):
    first, later = (day.auctions[market].result.prices["GR"] for market in ("DAM", "CRIDA2"))
    return fmean(later[hour] - first[hour] for hour in AFTERNOON) / 1000


def normal(game, summary, dam):
    """The evening's highest price, €/MWh"""
    calm = not (summary["second_auction"] or dam["curtailed_buy_energy"] or summary["charges"])
    prices = game.day.auctions["DAM"].result.prices["GR"]
    return Lesson(calm and prices[13] < prices[21], dam["highest_price"])


def scarcity(game, summary, dam):
    """Buy orders curtailed after the second auction, MWh"""
    curtailed = dam["curtailed_buy_energy"]
    return Lesson(
        summary["second_auction"] and dam["highest_price"] == 3000 and curtailed > 0, curtailed
    )


def solar_surplus(game, summary, dam):
    """Priority sell orders curtailed, MWh"""
    curtailed = dam["curtailed_priority_sell_energy"]
    return Lesson(dam["negative_price_mtus"] >= 4 and curtailed > 0, curtailed)


def unit_outage(game, summary, dam):
    """Bought back for the failed unit by 22:30, mean MW"""
    before = day_ahead_position(game.day, "KERAVNOS-CCGT")
    after = position(game.day, "KERAVNOS", "KERAVNOS-CCGT")
    return Lesson(before > 100 and after < before / 10, before - after)


def wind_forecast_miss(game, summary, dam):
    """Rise of the afternoon's price by the second intra-day auction, €/MWh"""
    before = day_ahead_position(game.day, "ANEMOMYLOS-WIND")
    after = position(game.day, "ANEMOMYLOS", "ANEMOMYLOS-WIND")
    return Lesson(after < 0.9 * before and price_rise(game.day) > 0, price_rise(game.day))


def congestion(game, summary, dam):
    """Trades matched in a batch when the line returns"""
    changes = (fact for fact, _ in game.day.order_history if hasattr(fact, "effects"))
    batch = sum(len(each.effects.fills) for each in changes if each.effects.offered)
    return Lesson(dam["split_price_mtus"] > 12 and 0 < batch <= summary["batch_trades"], batch)


def decoupling(game, summary, dam):
    """Hours in which the zones' prices part"""
    day = game.day
    apart = summary["decoupled"] == summary["shadow_auctions"] == ["BG", "IT"]
    on_rights = position(day, "DIAVASI", "DIAVASI-BG") != 0
    ended = day.conduct.restored and not day.auctions["DAM"].result.flows
    return Lesson(bool(apart and on_rights and ended), dam["split_price_mtus"])


def paradox_block(game, summary, dam):
    """How far the price is above that of the producer's rejected block, €/MWh"""
    auction = game.day.auctions["DAM"]
    rejected = paradoxically_rejected(
        book_of(game.day, auction, orders_in(auction)), auction.result
    )
    placed = (auction.book[key].placed for key in rejected)
    prices = auction.result.prices["GR"]
    gains = [
        fmean(prices[mtu] for mtu in each.terms.quantities) - each.terms.price
        for each in placed
        if each.participant == "KERAVNOS"
    ]
    return Lesson(bool(gains), max(gains, default=0) / 1000)


def forward_nomination(game, summary, dam):
    """Energy nominated, MWh"""
    seats = [Position(game.state, game.day, key) for key in ("ALKYON", "KERAVNOS", "PORTHMOS")]
    traded = all(any(s.exchange.values()) and any(s.bilateral.values()) for s in seats)
    orders = (each.placed for each in game.day.orders.values() if each.executed)
    delivered = {each.participant for each in orders if each.made_from == "nomination"}
    whole = delivered >= {seat.participant.id for seat in seats} and not summary["charges"]
    return Lesson(traded and whole, summary["nominated_energy"])


def on_behalf_rush(game, summary, dam):
    """Requests executed, beside one returned and one too late"""
    expected = {"executed": 5, "returned": 1, "expired": 0, "refused": 1}
    return Lesson(summary["on_behalf"] == expected, summary["on_behalf"]["executed"])


def clock_change(game, summary, dam):
    """Hours that trade"""
    hours = sum(zone == "GR" for zone, _ in game.day.auctions["DAM"].traded)
    return Lesson(summary["hours"] == hours == 25 and not summary["charges"], hours)


UNTIL = {
    "unit-outage": "D-1 22:30", "wind-forecast-miss": "D-1 22:30", "congestion": "D-1 17:21",
}  # fmt: skip


def judge_of(name):
    return globals()[name.replace("-", "_")]


def lesson_of(name, seed):
    game = played(name, seed, UNTIL.get(name, AFTER_DAY_AHEAD))
    summary = summary_of(game)
    return judge_of(name)(game, summary, summary["auctions"]["DAM"])
