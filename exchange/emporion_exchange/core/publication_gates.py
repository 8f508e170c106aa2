"""The times of Annex B at which something is published, and nothing else happens."""

from collections.abc import Iterator
from datetime import datetime, timedelta

from emporion_exchange.core.day import Day
from emporion_shared.delivery import day_start

DAY_PUBLISHED = "day_published"


def priority_published(market: str) -> str:
    return f"priority orders for {market}"


def day_published_at(day: Day) -> datetime:
    """5.15(3): with the intra-day curves, but never before delivery is over."""
    curves = (auction.gates.curves_published for auction in day.auctions.values())
    return min(day.ends, max([day_start(day.date + timedelta(days=1)), *curves]))


def next_gate(day: Day) -> Iterator[tuple[str, datetime]]:
    """The first that has not passed, if any, by its deadline's name."""
    gates = [(priority_published(name), a.gates.priority_due) for name, a in day.auctions.items()]
    if waiting := [gate for gate in gates if gate[0] not in day.deadlines]:
        yield min(waiting, key=lambda gate: gate[1])
    elif DAY_PUBLISHED not in day.deadlines:
        yield DAY_PUBLISHED, day_published_at(day)
