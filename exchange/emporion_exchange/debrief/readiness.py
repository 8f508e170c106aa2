"""Which of the required tasks a candidate performed (3.4.3(4)). The rulebook lists none: we do."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from typing import NamedTuple

from emporion_exchange.core.day import Day
from emporion_exchange.core.forward import Position
from emporion_exchange.core.state import State
from emporion_exchange.debrief.deeds import Deed
from emporion_exchange.debrief.people import Player
from emporion_shared.auction_rules import OrderType
from emporion_shared.clauses import DAY_AHEAD
from emporion_shared.language import Text, text
from emporion_shared.messages.debrief import Task
from emporion_shared.participation import tradable_sides


class Required(NamedTuple):
    title: Text
    rule: str


_FORWARD = {
    "register": Required(text("Register a bilateral trade"), "6.3(2)"),
    "nominate": Required(text("Nominate a forward position"), "6.5, 6.6"),
}
_AUCTIONS = {
    "curve": Required(text("Submit a day-ahead curve"), "4.1.3.1(1)(a)"),
    "change_curve": Required(text("Change a curve"), "4.2.4(1)"),
    "cancel_curve": Required(text("Cancel a curve"), "4.2.4(1)"),
    "block": Required(text("Submit a block order"), "4.1.3.1(1)(b)"),
    "intraday_auction": Required(text("Bid in an intra-day auction"), "5.9.3(1)"),
}
_CONTINUOUS = {
    "limit": Required(text("Enter a continuous limit order"), "5.5(1)(a)"),
    "ioc": Required(text("Enter an immediate-or-cancel order"), "5.5(2)(c)"),
    "fok": Required(text("Enter a fill-or-kill order"), "5.5(2)(b)"),
    "continuous_block": Required(text("Enter an all-or-none block"), "5.5(2)(d)"),
    "iceberg": Required(text("Enter an iceberg order"), "5.5(1)(c)"),
    "gtd": Required(text("Enter a good-till-date order"), "5.5(3)(b)"),
    "linked": Required(text("Enter linked orders"), "5.5(1)(b)"),
    "amend": Required(text("Amend a continuous order"), "5.10.4(15)"),
    "deactivate": Required(text("Deactivate a continuous order"), "5.10.4(11)"),
    "activate": Required(text("Activate an order again"), "5.10.4(11)"),
    "cancel_continuous": Required(text("Cancel a continuous order"), "5.9.3(1)"),
}
TASKS = {
    **_FORWARD,
    **_AUCTIONS,
    **_CONTINUOUS,
    "on_behalf": Required(text("Send a request to trade on behalf"), "2.3.2"),
}


def tasks_of(
    state: State, player: Player, deeds: Iterable[Deed], days: Sequence[Day], now: datetime
) -> list[Task]:
    """`days` are those on which the candidate could have acted."""
    own: dict[str, list[Deed]] = {}
    for deed in deeds:
        if deed.user == player.user:
            own.setdefault(deed.task, []).append(deed)
    obstacles = dict(_obstacles(state, player, days, now))
    return [
        Task(
            key=key,
            title=title,
            rule=rule,
            times=len(done := own.get(key, [])),
            first=done[0].time if done else None,
            evidence=done[0].evidence if done else obstacles.get(key),
            possible=bool(done) or key not in obstacles,
        )
        for key, (title, rule) in TASKS.items()
    ]


def _obstacles(
    state: State, player: Player, days: Sequence[Day], now: datetime
) -> Iterator[tuple[str, Text]]:
    positions = [(day.forward_gates, Position(state, day, player.company)) for day in days]
    if not any(
        player.since < gates.registration_closes and any(any(t.theirs.values()) for t in at.trades)
        for gates, at in positions
    ):
        yield "register", text("Nobody offered this company a bilateral trade in time")
    if not any(
        at.exists and gates.registration_closes <= now and player.since < gates.nominations_close
        for gates, at in positions
    ):
        yield "nominate", text("This company had no forward position to nominate")
    auctions = [auction.rules for day in days for auction in day.auctions.values()]
    if not any(OrderType.BLOCK in rules.order_types for rules in auctions):
        yield "block", text("This profile admits no block orders")
    if all(rules.market == DAY_AHEAD for rules in auctions):
        yield "intraday_auction", text("This profile has no intra-day auction")
    if not any(day.continuous.rules for day in days):
        yield from ((key, text("This profile has no continuous trading")) for key in _CONTINUOUS)
    owner = state.participants[player.company]
    if not any(tradable_sides(entity, owner) for entity in state.entities_of(owner.id)):
        words = text("This company has no entity for which it enters orders")
        yield from ((key, words) for key in (*_AUCTIONS, *_CONTINUOUS))
