"""Time the XML documents on a robots' day in quarter-hours: python -m tests.benchmarks.documents

Prints CPU times, and exits 1 if one is over its limit.
"""

import re
import sys
import tempfile
import time
from contextlib import suppress
from datetime import date
from pathlib import Path

from emporion_exchange.core.decisions import Caller
from emporion_exchange.documents.capacities import capacity_rows
from emporion_exchange.documents.price_archive import PriceArchive
from emporion_exchange.documents.prices import price_document
from emporion_exchange.documents.remit import remit_report
from emporion_exchange.documents.schedules import schedule_document
from emporion_shared.refusals import Refusal
from emporion_shared.registry import Role
from tests.exchange.market import DAY, Market
from tests.reference import ROOT


def seconds(work):
    started = time.process_time()
    with suppress(Refusal):
        work()
    return time.process_time() - started


def a_year_of_capacities():
    """Both ways, with another value in every hour, as quarter-hours."""
    points = "".join(
        f"<Point><position>{n + 1}</position><quantity>{n // 4 % 900}</quantity></Point>\n"
        for n in range(365 * 96)
    )
    whole = (
        "<timeInterval><start>2026-06-09T22:00Z</start><end>2027-06-09T22:00Z</end></timeInterval>"
    )
    period = f"<Period>{whole}<resolution>PT15M</resolution>{points}</Period></TimeSeries>"
    sample = (ROOT / "tests/cases/documents/capacities.xml").read_text("utf-8")
    sample = sample.replace("2026-06-11", "2027-06-09")
    return re.sub(r"(?s)<Period>.*?</TimeSeries>", lambda _: period, sample).encode()


def jobs(market):
    exchange, when = market.exchange, date.fromisoformat(DAY)
    state, day, year = exchange.state, exchange.day(when), a_year_of_capacities()
    busiest = max(day.holdings, key=lambda each: len(day.holdings[each].orders))
    operator, archive = Caller("operator", Role.OPERATOR), PriceArchive(exchange.journal)
    yield "Prices of one auction", 0.1, lambda: price_document(day, "DAM", "GR")
    yield "Prices of an ended day, from the journal", 0.2, lambda: archive.prices_on(state, when)
    yield "Schedules", 0.5, lambda: schedule_document(state, day, operator, None, state.latest)
    orders = len(day.holdings[busiest].orders)
    yield f"REMIT report of {orders:,} orders", 0.6, lambda: remit_report(state, day, busiest)
    rows = len(capacity_rows(year, day.profile).rows)
    name = f"Reading {len(year) / 2**20:.1f} MB of capacities, into {rows:,} rows"
    yield name, 3, lambda: capacity_rows(year, day.profile)
    for name, wrong in (("deep", b"<a>" * 200_000), ("many", b"<a>" + b"<b/>" * 2_000_000)):
        yield f"Refusing too {name} elements", 0.2, lambda d=wrong: capacity_rows(d, day.profile)


def main():
    with tempfile.TemporaryDirectory() as folder:
        market = Market(Path(folder) / "market", "D+1 16:00", "today", robots=True)
        times = [(name, most, seconds(work)) for name, most, work in jobs(market)]
        market.close()
    for name, most, taken in times:
        print(f"{name}: {taken:.3f} s (limit {most} s)")
    return any(taken > most for _, most, taken in times)


if __name__ == "__main__":
    sys.exit(main())
