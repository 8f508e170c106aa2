"""Trainees take companies over from their robots, and hand them back."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import replace

from emporion_exchange.core import facts
from emporion_exchange.core.class_facts import Seated
from emporion_exchange.core.classroom import Classroom
from emporion_exchange.core.decisions import Decision
from emporion_exchange.core.facts import ROBOT, Fact, Note
from emporion_exchange.core.records import Order
from emporion_exchange.core.removals import can_be_cancelled, cancelling
from emporion_exchange.core.state import State
from emporion_shared.language import quoted, text
from emporion_shared.refusals import Conflict, Forbidden, NotFound, Refusal
from emporion_shared.registry import Registry, Role, User

MOST_TRAINEES = 200
TRAINEE = "TRAINEE"  # their certificate


def classroom_of(state: State) -> Classroom:
    if state.classroom is None:
        raise Forbidden("class_only", text("This market is not a class"))
    return state.classroom


def user_for(name: str) -> str:
    """Names that differ only in case, accents or spacing are one trainee's."""
    bare = "".join(c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    user = "-".join(re.findall(r"[^\W_]+", bare.lower()))
    if not (user and name.isprintable()):
        raise Refusal("bad_name", text("Give a name with a letter or a digit in it"), field="name")
    return user


def join(state: State, name: str, company: str | None, playable: Sequence[str]) -> Decision[str]:
    """The answer is the trainee's user."""
    room, user = classroom_of(state), user_for(name := " ".join(name.split()))
    if not room.settings.admitting or len(room.trainees) >= MOST_TRAINEES:
        raise Forbidden("class_closed", text("The class admits nobody now; ask the instructor"))
    known = state.users.get(user)
    if user == ROBOT or user in room.trainees or (known and known.certificate != TRAINEE):
        words = text(
            "The name {name} is taken. If it is yours, ask the instructor to let you in again",
            name=quoted(name),
        )
        raise Conflict("name_taken", words, field="name")
    seated = [each.company for each in room.trainees.values()]
    company = company or min(playable, key=seated.count)
    return Decision(seat(state, {user: (name, company)}, playable), user)


def move(state: State, user: str, company: str | None, playable: Sequence[str]) -> list[Fact]:
    if (trainee := classroom_of(state).trainees.get(user)) is None:
        raise NotFound("unknown_trainee", text("There is no such trainee"), field="user")
    return seat(state, {user: (trainee.name, company)}, playable)


def seat(
    state: State, wanted: Mapping[str, tuple[str, str | None]], playable: Sequence[str]
) -> list[Fact]:
    """By user, a name and a company. One that changes hands starts with no live orders."""
    room, made = classroom_of(state), list[Fact]()
    seats = {user: each.company for user, each in room.trainees.items()}
    for user, (name, company) in wanted.items():
        if company is not None and company not in playable:
            raise NotFound(
                "unknown_company", text("That company cannot be played"), field="company"
            )
        if company == seats.pop(user, None):
            seats |= {user: company} if company else {}
            continue
        record = User(user, Role.TRADER, company, name, TRAINEE)
        if company:
            seats[user] = company
        else:
            record = replace(state.users[user], enabled=False)
        made += [facts.Registered(Registry(users=(record,))), Seated(user, name, company)]
    return made + _cleared(state, room.companies ^ set(seats.values()))


def _cleared(state: State, companies: frozenset[str]) -> list[Fact]:
    """Priority orders are not the company's own doing, and stay. Robots keep the other days."""
    orders = [
        order
        for day in state.days.values()
        if day.date == state.first_day
        for company in sorted(companies)
        for order in day.holdings[company].orders
        if can_be_cancelled(state, order)
        and not (isinstance(order, Order) and order.placed.priority)
    ]
    return cancelling(state, orders, Note("changed_hands", text("The company changed hands")))[0]
