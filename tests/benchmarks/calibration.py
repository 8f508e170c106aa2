"""How near the practice market's cleared prices come to HEnEx's. See docs/calibration.md.

Run from the project's root: python -m tests.benchmarks.calibration
"""

import argparse
import time
from collections import defaultdict
from datetime import date, timedelta
from pathlib import Path
from statistics import fmean, median
from tempfile import TemporaryDirectory

from emporion_exchange.auction.solver import clear
from emporion_shared.orders import Bid, Curve, Segment, Side
from tests.exchange.practice.exchange_day import measure_intraday
from tests.exchange.practice.markets import book_of, rules_of, starting_bids, world_of

# HEnEx's mean day-ahead prices in 2026, €/MWh by CET hour.
# fmt: off
REAL_PRICES = {
    date(2026, 1, 1): (94, 94, 93, 93, 92, 100, 110, 119, 110, 95, 85, 79,
                       81, 87, 96, 115, 140, 164, 164, 151, 129, 117, 104, 96),
    date(2026, 4, 1): (120, 113, 109, 106, 108, 119, 134, 115, 68, 31, 17, 19,
                       15, 13, 14, 17, 45, 99, 141, 159, 159, 151, 134, 124),
}
# fmt: on
INTRADAY_DAYS = ("2026-03-29", "2026-06-10", "2026-10-25")  # of 23, 24 and 25 hours


def days_of(month):
    days = (month + timedelta(days=offset) for offset in range(31))
    return [day for day in days if day.month == month.month]


def home_prices(result):
    return [price / 1000 for _, price in sorted(result.prices["GR"].items())]


def hourly(values):
    per_hour = len(values) // 24
    return [fmean(values[hour * per_hour : (hour + 1) * per_hour]) for hour in range(24)]


def measure_day(world, rules, seats_bid):
    """Samples by the name of the figure."""
    morning = world.morning(rules.day)
    started = time.process_time()
    morning.robot_bids()
    bidding = time.process_time() - started
    book = book_of(world, rules, starting_bids(world, rules) if seats_bid else ())
    started = time.process_time()
    result = clear(book)
    clearing = time.process_time() - started
    prices = home_prices(result)
    expected = morning.briefing("ALKYON").expected_prices.values()
    accepted = [block for block in book.blocks if result.blocks[block.id].ratio]
    return {
        "days": [hourly(prices)],
        "prices": prices,
        "forecast errors": [abs(p - e / 1000) for p, e in zip(prices, expected, strict=True)],
        "split": [len({zone[mtu] for zone in result.prices.values()}) > 1 for mtu in rules.mtus],
        "offered": [sum(len(block.terms.quantities) for block in book.blocks) / len(rules.mtus)],
        "accepted": [sum(len(block.terms.quantities) for block in accepted) / len(rules.mtus)],
        "orders": [len(book.curves) + len(book.blocks)],
        "bidding": [bidding],
        "clearing": [clearing],
    }


def price_fall(world, rules, megawatts=300):
    """How far the day's mean price falls when the producer's seat sells so much more at 0."""
    segments = (Segment(megawatts * 1000, 0, 0),)
    extra = [Bid("KERAVNOS-CCGT", Curve(Side.SELL, mtu, segments)) for mtu in rules.mtus]
    before, after = (fmean(home_prices(clear(book_of(world, rules, b)))) for b in ((), extra))
    return before - after


def report(month, profile, seeds, seats_bid):
    samples = defaultdict(list)
    for seed in seeds:
        world = world_of(profile, seed)
        for day in days_of(month):
            for name, values in measure_day(world, rules_of(day, profile), seats_bid).items():
                samples[name] += values
        samples["falls"] += [price_fall(world, rules_of(d, profile)) for d in days_of(month)[::10]]
    means = [fmean(hour) for hour in zip(*samples["days"], strict=True)]
    errors = [ours - real for ours, real in zip(means, REAL_PRICES[month], strict=True)]
    prices = samples["prices"]
    print(f"\n{month:%B %Y}, profile {profile}, {len(samples['days'])} days")
    rows = {"hour": range(24), "real": REAL_PRICES[month], "practice": means, "difference": errors}
    for name, row in rows.items():
        print(f"{name:<10}", *(f"{round(value):4}" for value in row))
    print(f"difference: worst {max(map(abs, errors)):.1f}, mean {fmean(map(abs, errors)):.1f}")
    print(f"prices: mean {fmean(prices):.1f}, from {min(prices):.1f} to {max(prices):.1f}")
    print(f"MTUs at or below zero: {fmean(price <= 0 for price in prices):.1%}")
    print(f"MTUs in which the zones' prices differ: {fmean(samples['split']):.1%}")
    print(
        f"blocks on an MTU: {fmean(samples['offered']):.1f} offered, "
        f"{fmean(samples['accepted']):.1f} accepted"
    )
    print(f"mean error of the briefing's expected prices: {fmean(samples['forecast errors']):.1f}")
    print(f"300 MW more at 0 lowers the day's mean price by {fmean(samples['falls']):.1f}")
    print(f"most orders: {max(samples['orders'])}")
    for name in ("bidding", "clearing"):
        print(f"{name}, CPU s: median {median(samples[name]):.3f}, most {max(samples[name]):.3f}")


def report_intraday(profile, seeds):
    for seed in seeds:
        for day in INTRADAY_DAYS:
            with TemporaryDirectory() as folder:
                figures = measure_intraday(Path(folder) / "market", profile, day, seed)
            listed = ", ".join(f"{name} {value}" for name, value in figures.items())
            print(f"{profile}, {day}, seed {seed}: {listed}", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--profile", default="rulebook")
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3])
    parser.add_argument("--seats-bid", action="store_true", help="add the seats' starting bids")
    parser.add_argument("--intraday", action="store_true", help="jump through whole days instead")
    options = parser.parse_args()
    if options.intraday:
        report_intraday(options.profile, options.seeds)
        return
    for month in REAL_PRICES:
        report(month, options.profile, options.seeds, options.seats_bid)


if __name__ == "__main__":
    main()
