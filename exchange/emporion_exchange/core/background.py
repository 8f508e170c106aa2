"""A real day's published curves, as the orders of one participant that stands for them all."""

from collections.abc import Iterator
from datetime import date

from emporion_exchange.core.facts import OrderPlaced
from emporion_exchange.core.ids import make_id
from emporion_exchange.core.state import State
from emporion_shared.clauses import DAY_AHEAD
from emporion_shared.messages.orders import Status

REAL_MARKET = "REAL_MARKET"  # the participant and its entity; no scenario's id has an underscore


def background_orders(state: State, day: date) -> Iterator[OrderPlaced]:
    """The day's first orders, so that at a tie people's are cut before them."""
    for rank, curve in enumerate(state.real_day.curves if state.real_day else (), 1):
        yield OrderPlaced(
            day=day,
            id=make_id(day, "O", rank),
            version=1,
            rank=rank,
            participant=REAL_MARKET,
            client_id=None,
            market=DAY_AHEAD,
            entity=REAL_MARKET,
            zone=state.profile.home,
            terms=curve,
            valuation=0,  # they passed the real limits
            status=Status.VALID,
            clearing_member=REAL_MARKET,
        )


def is_away(state: State, participant: str) -> bool:
    """On a real day, an invented company that nobody plays has no part in the day-ahead market."""
    if state.real_day is None:
        return False
    if state.classroom:
        return participant not in state.classroom.companies
    return all(user.participant != participant for user in state.users.values())
