"""Joining a class, and the instructor's powers. These routes are internal."""

from dataclasses import asdict
from datetime import date, datetime
from typing import Annotated

from fastapi import APIRouter, Depends, Request

from emporion_exchange.api.access import TheCaller, TheExchange, TheOperator, origin_of
from emporion_exchange.api.tables import any_day
from emporion_exchange.core import class_facts, seating
from emporion_exchange.core.class_gates import next_gate
from emporion_exchange.core.classroom import Trainee
from emporion_exchange.core.decisions import Decision
from emporion_exchange.core.state import State
from emporion_exchange.runtime import rewinding
from emporion_exchange.runtime.door import Door
from emporion_exchange.runtime.worlds import playable_in, world_in
from emporion_exchange.views import classroom as views
from emporion_exchange.views.coming_events import coming_events
from emporion_shared.language import text
from emporion_shared.messages import classroom
from emporion_shared.messages.common import Page
from emporion_shared.refusals import NotFound


async def _door(exchange: TheExchange) -> Door:
    seating.classroom_of(exchange.state)
    assert exchange.door
    return exchange.door


TheDoor = Annotated[Door, Depends(_door)]

routes = APIRouter(prefix="/class", dependencies=[Depends(_door)])


@routes.post("/companies")
async def list_companies(
    knock: classroom.Knock, request: Request, exchange: TheExchange, door: TheDoor
) -> Page[classroom.OpenCompany]:
    door.check(knock.door, origin_of(request))
    return Page(items=views.company_views(exchange.state, playable_in(exchange.state)))


@routes.post("/join")
async def join(
    entry: classroom.Joining, request: Request, exchange: TheExchange, door: TheDoor
) -> classroom.Ticket:
    door.check(entry.door, origin_of(request))
    user = seating.user_for(entry.name)
    if user in door.expected:
        door.expected.remove(user)
    else:
        await exchange.writer.run(
            lambda state, _: seating.join(state, entry.name, entry.company, playable_in(state))
        )
    password = (await exchange.credentials.replace_passwords([user]))[user]
    exchange.presence.end_void_sessions()
    return classroom.Ticket(name=_trainee(exchange.state, user).name, user=user, password=password)


@routes.get("/own")
async def read_own_place(exchange: TheExchange, caller: TheCaller) -> classroom.OwnPlace:
    return views.own_view(exchange.state, _trainee(exchange.state, caller.user))


@routes.put("/own")
async def say_ready(
    entry: classroom.Readiness, exchange: TheExchange, caller: TheCaller
) -> classroom.OwnPlace:
    def decide(state: State, _now: datetime) -> Decision[None]:
        gate, own = next_gate(state), _trainee(state, caller.user)
        closes = gate.closes if gate and entry.ready else None
        return Decision([class_facts.Readied(own.user, closes)] * (closes != own.ready_for), None)

    await exchange.writer.run(decide, caller)
    return await read_own_place(exchange, caller)


@routes.get("")
async def read_room(exchange: TheExchange, door: TheDoor, _: TheOperator) -> classroom.Room:
    state, room = exchange.state, seating.classroom_of(exchange.state)
    return classroom.Room(
        code=door.invitation.code,
        address=door.invitation.address,
        branch=room.branch,
        switches=classroom.Switches(**asdict(room.settings)),
        gate=views.gate_view(state),
        trainees=views.trainee_views(state, exchange.presence.connected_users()),
        companies=views.company_views(state, playable_in(state)),
        moments=[
            classroom.Moment(id=each.id, time=each.time, what=each.what)
            for each in rewinding.moments_of(exchange)
        ],
        events=sorted(coming_events(state, world_in(state).script), key=lambda each: each.time),
    )


@routes.get("/position/{day}")
async def read_position(
    day: date, user: str, exchange: TheExchange, _: TheOperator
) -> classroom.Position:
    company = _trainee(exchange.state, user).company
    return views.position_view(exchange.state, any_day(exchange, day), company)


@routes.put("/switches", status_code=204)
async def switch(entry: classroom.Switches, exchange: TheExchange, caller: TheOperator) -> None:
    await exchange.writer.record(class_facts.ClassSet(**entry.model_dump()), caller=caller)


@routes.put("/seats", status_code=204)
async def move(
    entry: classroom.Seating, exchange: TheExchange, door: TheDoor, caller: TheOperator
) -> None:
    """The trainee's desk finds its session ended, and logs in again."""

    def decide(state: State, _now: datetime) -> Decision[frozenset[str]]:
        made = seating.move(state, entry.user, entry.company, playable_in(state))
        return Decision(made, seating.classroom_of(state).companies)

    before = await exchange.writer.run(decide, caller)
    door.expected.discard(entry.user)
    exchange.desks.save(entry.user, "drafts", "[]")  # they were for the other company
    for session in exchange.credentials.sessions():
        if session.user == entry.user:
            exchange.credentials.end(session)
    exchange.presence.end_void_sessions()
    await exchange.conductor.hand_back(before - seating.classroom_of(exchange.state).companies)


@routes.post("/expected", status_code=204)
async def expect(
    entry: classroom.Named, exchange: TheExchange, door: TheDoor, _: TheOperator
) -> None:
    door.expected.add(_trainee(exchange.state, entry.name).user)


@routes.post("/moments", status_code=204)
async def save_moment(entry: classroom.Named, exchange: TheExchange, caller: TheOperator) -> None:
    await exchange.writer.record(class_facts.MomentSaved(entry.name), caller=caller)


@routes.post("/rewind", status_code=204)
async def rewind(entry: classroom.Named, exchange: TheExchange, _: TheOperator) -> None:
    await rewinding.rewind(exchange, entry.name)


def _trainee(state: State, user: str) -> Trainee:
    if (found := seating.classroom_of(state).trainees.get(user)) is None:
        raise NotFound("unknown_trainee", text("There is no such trainee"))
    return found
