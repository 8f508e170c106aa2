"""Who comes and goes (3.9.1(5)), and the hours at common access points (2.3.3, 3.12.6)."""

import math
from datetime import datetime, timedelta

from emporion_exchange.core.console_facts import Acted, VisitBegan, VisitEnded
from emporion_exchange.core.decisions import Caller, Decision
from emporion_exchange.core.facts import Fact
from emporion_exchange.core.oversight import Visit
from emporion_exchange.core.state import State
from emporion_shared.delivery import day_of
from emporion_shared.language import Text, text
from emporion_shared.refusals import Forbidden
from emporion_shared.registry import Role


def acted(state: State, action: str, words: Text) -> list[Fact]:
    """What belongs to no day is kept with the latest."""
    return [Acted(max(state.days), action, words)] if state.days else []


def log_in(state: State, caller: Caller, point: str | None, now: datetime) -> Decision[int | None]:
    """The answer is the number of the visit, if it is one."""
    if point is None:
        return Decision(acted(state, "login", text("Logged in")), None)
    if point not in state.oversight.access_points:
        raise unknown_access_point()
    if caller.role is not Role.TRADER:
        words = text("A common access point is for certified traders only")
        raise Forbidden("traders_only", words, "2.3.3(2)")
    noted = acted(state, "login", text("Logged in at the access point {name}", name=point))
    known, present = state.oversight.visits, state.oversight.access_points[point]
    if present and present.began.user == caller.user:  # or a restarted desk would cost an hour
        return Decision(noted, next(n for n, each in enumerate(known) if each is present))
    began = VisitBegan(point, caller.user, caller.as_trader())
    return Decision([*ending(state, point, now), began, *noted], len(known))


def log_out(state: State, caller: Caller, now: datetime) -> Decision[None]:
    ended = ending(state, caller.access_point, now) if caller.access_point else []
    return Decision([*ended, *acted(state, "logout", text("Logged out"))], None)


def ending(state: State, point: str, at: datetime) -> list[Fact]:
    visit = state.oversight.access_points.get(point)
    return [so_far(state, visit, at)] if visit else []


def so_far(state: State, visit: Visit, at: datetime) -> VisitEnded:
    """Each hour that is begun counts."""
    hours = max(1, math.ceil((at - visit.time) / timedelta(hours=1)))
    rate = state.profile_on(day_of(visit.time)).access_points.commission_per_hour
    return VisitEnded(visit.began.access_point, max(at, visit.time), hours, hours * rate)


def unknown_access_point() -> Forbidden:
    words = text(
        "This workstation is not registered as an access point; ask the operator for a key"
    )
    return Forbidden("unknown_access_point", words, "2.3.3(1)")
