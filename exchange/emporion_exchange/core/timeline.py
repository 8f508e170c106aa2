"""Annex B: what the exchange does by itself, and when. Several delivery days run at once."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date, datetime
from functools import lru_cache, partial

from emporion_exchange.auction.book import Link
from emporion_exchange.core import audiences, facts
from emporion_exchange.core.auctions import make_trades
from emporion_exchange.core.day import Auction, Day
from emporion_exchange.core.facts import Fact, Note
from emporion_exchange.core.state import State
from emporion_exchange.core.validation import validate_pending
from emporion_shared.language import Text, text
from emporion_shared.messages.market import Phase
from emporion_shared.profiles import parse_profile

_NEXT = {
    Phase.LISTED: ("opens", Phase.OPEN),
    Phase.OPEN: ("validation", Phase.VALIDATING),
    Phase.VALIDATING: ("closes", Phase.CLOSED),
    Phase.CLOSED: ("preliminary", Phase.PRELIMINARY),
    Phase.PRELIMINARY: ("final", Phase.FINAL),
    Phase.FINAL: ("curves_published", Phase.PUBLISHED),
}
_ANNOUNCEMENTS: dict[Phase, tuple[Text, str]] = {
    Phase.OPEN: (text("the gate is open"), "4.1.2(2)"),
    Phase.VALIDATING: (text("orders are now validated as they arrive"), "4.1.2(2)"),
    Phase.CLOSED: (text("the gate has closed"), "4.2.4(1)"),
    Phase.PRELIMINARY: (text("preliminary results are out"), "4.3.4(5)"),
    Phase.FINAL: (text("the results are final"), "4.3.4(9)"),
}


@dataclass(frozen=True, slots=True)
class Step:
    due: datetime
    take: Callable[[], list[Fact]]


def next_step(state: State) -> Step:
    return min(_steps(state), key=lambda step: step.due)


@lru_cache(maxsize=8)
def listing_time(profile_source: str, day: date) -> datetime:
    return min(gates.listed for _, gates in parse_profile(profile_source).schedule(day))


def _steps(state: State) -> Iterator[Step]:
    for day in state.days.values():
        for auction in day.auctions.values():
            if auction.phase in _NEXT and (auction.phase is not Phase.CLOSED or auction.result):
                gate, phase = _NEXT[auction.phase]
                yield Step(
                    getattr(auction.gates, gate), partial(_reach, state, day, auction, phase)
                )
    # Days end in order, and never under a running solver: its result is owed even after an outage.
    oldest = next(iter(state.days.values()), None)
    if oldest and not any(auction.awaits_solver for auction in oldest.auctions.values()):
        yield Step(oldest.ends, lambda: [facts.DayEnded(oldest.date)])
    yield Step(listing_time(state.profile_source, state.next_day), partial(_list_day, state))


def _list_day(state: State) -> list[Fact]:
    day, profile = state.next_day, state.profile
    made: list[Fact] = [facts.DayListed(day, state.profile_source, profile.day_ends.on(day))]
    for rules, gates in profile.schedule(day):
        capacities = tuple(
            Link(border.source, border.sink, dict.fromkeys(rules.mtus, border.capacity))
            for border in state.borders.values()
            if border.source in profile.zones and border.sink in profile.zones
        )
        made.append(facts.AuctionListed(day, rules, gates, capacities))
    return made


def _reach(state: State, day: Day, auction: Auction, phase: Phase) -> list[Fact]:
    market = auction.rules.market
    made: list[Fact] = [facts.PhaseReached(day.date, market, phase)]
    if phase in _ANNOUNCEMENTS:
        news, clause = _ANNOUNCEMENTS[phase]
        words = text("{market} {day}: {news}", market=market, day=day.date, news=news)
        note = Note(f"auction_{phase}", words, clause)
        made.append(facts.NoticeSent(day.date, audiences.EVERYONE, "info", note))
    if phase is Phase.VALIDATING:
        made += validate_pending(state, day, auction)
    if phase is Phase.FINAL and auction.result is not None:
        made.append(make_trades(day, auction, auction.result))
    return made
