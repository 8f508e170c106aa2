"""A robot's bids in an intra-day auction: corrections, and flexibility around its position."""

from emporion_exchange.practice import economics
from emporion_exchange.practice.assets import Asset, Load, Losses, Renewable, Thermal, Trading
from emporion_exchange.practice.commitment import SHORTEST_RUN, best_run
from emporion_exchange.practice.intraday.ladder import ladder_of
from emporion_exchange.practice.intraday.view import View
from emporion_exchange.practice.offers import (
    Offer,
    Tranche,
    limited,
    priority_of,
    takes_priority_only,
    thermal_range,
)
from emporion_exchange.practice.order_writer import curve_bids, quantity, sell_block
from emporion_exchange.practice.outlook import Period
from emporion_exchange.practice.scenario import Company
from emporion_shared.auction_rules import AuctionRules, OrderType
from emporion_shared.orders import Bid, Side

IMBALANCE_PREMIUM = 25.0  # €/MWh beyond the fair price that closing a gap is worth
_LEAST_GAP = 10.0  # MW; smaller ones are left to continuous trading
_IN_PLAY = 12.0  # €/MWh from the fair price, beyond which flexibility is not worth an order
_FLEXIBLE_SHARE = 0.2  # of capacity
_MARGIN, _RISE = 0.5, 14.0  # €/MWh from the last auction's price, for the first and the last MW
_BLOCK_REACH = 25.0  # €/MWh above the fair price, up to which an idle unit offers to start
_OUT_OF_THE_QUESTION = -1e9  # as the worth of an MTU, it spoils any run
# A trading house's curve: shares of its capacity, and €/MWh from the fair price.
_SPECULATION = ((0.2, 3.0, 12.0), (0.25, 12.0, 40.0), (0.35, 40.0, 250.0))


def auction_bids(company: Company, rules: AuctionRules, view: View) -> list[Bid]:
    zone, periods, bids = view.market.zone_of(company), list(view.periods(rules)), []
    for asset in company.assets:
        if takes_priority_only(asset):
            continue
        for period, quarters in periods:
            bids += curve_bids(asset.id, period, offers_of(asset, zone, quarters, view), rules)
        if isinstance(asset, Thermal) and OrderType.BLOCK in rules.order_types:
            bids += _start_block(asset, zone, periods, rules, view)
    return bids


def offers_of(asset: Asset, zone: str, quarters: range, view: View) -> list[Offer]:
    fair, last = view.fair(zone, quarters), view.auction_price(zone, quarters)
    if isinstance(asset, Trading):
        return [] if asset.quotes else [_speculation(asset, s, quarters, fair, view) for s in Side]
    ladder, offers = ladder_of(asset, zone, quarters, view), []
    for side in Side:
        tranches, forced = ladder.toward(side), ladder.forced(side)
        if not tranches:
            continue
        if forced >= 0.1 and priority_of(asset):  # the system operator has entered that part
            tranches = tranches[1:]
        # Where no auction has traded, the whole curve is still to be sold or bought.
        if last is not None:
            tranches = (
                _correction(tranches, side, fair)
                if isinstance(asset, Load | Losses | Renewable)
                or (side is Side.BUY and forced >= _LEAST_GAP)
                else _flexibility(tranches, side, asset.capacity * _FLEXIBLE_SHARE, fair, last)
            )
        if tranches:
            offers.append(Offer(side, limited(tranches, view.room(asset, side, quarters))))
    return offers


def _correction(tranches: list[Tranche], side: Side, fair: float) -> list[Tranche]:
    keenest = fair - side.sign * IMBALANCE_PREMIUM
    further = max if side is Side.SELL else min
    wanted = [
        Tranche(megawatts, further(first, keenest), further(last, keenest))
        for megawatts, first, last in tranches
        if side.sign * (first - fair) < _IN_PLAY
    ]
    return wanted if sum(tranche.megawatts for tranche in wanted) >= _LEAST_GAP else []


def _flexibility(
    tranches: list[Tranche], side: Side, most: float, fair: float, last_price: float
) -> list[Tranche]:
    """At its cost, but it asks more than the price at which it chose its present position."""
    further, offered, priced = max if side is Side.SELL else min, 0.0, []
    for megawatts, first, last in limited(tranches, most):
        start, end = (
            last_price + side.sign * (_MARGIN + _RISE * done / most)
            for done in (offered, offered + megawatts)
        )
        priced.append(Tranche(megawatts, further(first, start), further(last, end)))
        offered += megawatts
    in_play = priced and side.sign * (priced[0].first - fair) < _IN_PLAY
    return priced if in_play and offered >= _LEAST_GAP else []


def _speculation(house: Trading, side: Side, quarters: range, fair: float, view: View) -> Offer:
    """It stands against the priority orders, which would take any price."""
    tranches = [
        Tranche(house.capacity * share, fair + side.sign * near, fair + side.sign * far)
        for share, near, far in _SPECULATION
    ]
    return Offer(side, limited(tranches, view.room(house, side, quarters)))


def _start_block(
    unit: Thermal, zone: str, periods: list[tuple[Period, range]], rules: AuctionRules, view: View
) -> list[Bid]:
    """An idle unit offers its minimum for the dearest hours in which it stands still."""
    minimum = max(thermal_range(unit, period.conditions)[0] for period, _ in periods)
    if not quantity(minimum):
        return []
    worth = [
        view.fair(zone, quarters)
        if view.sold(unit, quarters) <= 0
        and view.auction_price(zone, quarters) is not None
        and view.room(unit, Side.SELL, quarters) >= minimum
        else _OUT_OF_THE_QUESTION
        for _, quarters in periods
    ]
    run = best_run(worth, SHORTEST_RUN * 60 // rules.mtu_minutes)
    cost = economics.variable_cost(unit, view.market.scenario.prices)
    cost += unit.start_cost / (SHORTEST_RUN * minimum)
    if cost > sum(worth[run.start : run.stop]) / len(run) + _BLOCK_REACH:
        return []
    hours = [period for period, _ in periods[run.start : run.stop]]
    return [Bid(unit.id, sell_block(f"{unit.id} start", cost, minimum, hours, rules))]
