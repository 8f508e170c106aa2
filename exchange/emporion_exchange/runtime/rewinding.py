"""A class goes back to an earlier moment, in a new folder, with the trainees that it has now."""

import asyncio
import sqlite3
from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

from emporion_exchange.core import facts, seating
from emporion_exchange.core.class_facts import Branched, MomentSaved
from emporion_exchange.core.class_gates import gates_of
from emporion_exchange.core.classroom import Classroom
from emporion_exchange.core.decisions import Decision
from emporion_exchange.core.state import State
from emporion_exchange.runtime.exchange import Exchange, Opening, Successor
from emporion_exchange.runtime.worlds import playable_in
from emporion_exchange.runtime.writer import NotStored
from emporion_exchange.storage.branches import copy_until
from emporion_shared.language import Text, text
from emporion_shared.refusals import NotFound


class Moment(NamedTuple):
    id: str
    time: datetime
    what: Text
    number: int | None = None  # of its last fact; or else all until its time


def moments_of(exchange: Exchange) -> list[Moment]:
    state, day = exchange.state, exchange.day(exchange.state.first_day)
    found = [
        Moment(f"saved {number}", stamp.market_time, text("{name}", name=fact.name), number)
        if fact.name
        else Moment("start", stamp.market_time, text("The start of the class"), number)
        for number, fact, stamp in exchange.journal.numbered(MomentSaved)
        if isinstance(fact, MomentSaved)
    ]
    began = found[0].time if found else exchange.writer.clock.now()
    found += [
        Moment(f"gate {place}", max(began, gate.stop), text("Before: {gate}", gate=gate.what))
        for place, gate in enumerate(gates_of(state, day) if day else ())
        if gate.passed
    ]
    return sorted(found, key=lambda moment: moment.time)


async def rewind(exchange: Exchange, moment_id: str) -> None:
    """The server then goes on in the new folder."""
    room = seating.classroom_of(exchange.state)
    if (moment := next((m for m in moments_of(exchange) if m.id == moment_id), None)) is None:
        raise NotFound("unknown_moment", text("There is no such moment"))
    await exchange.writer.record(facts.ClockSet(0))
    number = moment.number or exchange.journal.last_number_at(moment.time)
    try:
        folder, branch = await asyncio.to_thread(copy_until, exchange.path, number, moment.time)
    except (OSError, sqlite3.Error) as error:
        raise NotStored(str(error)) from error
    if not exchange.successor.done():
        exchange.successor.set_result(Successor(folder, _opening(room, branch, moment.time)))


def _opening(room: Classroom, branch: int, time: datetime) -> Opening:
    async def take_up(exchange: Exchange) -> None:
        def decide(state: State, _now: datetime) -> Decision[None]:
            then = seating.classroom_of(state).trainees
            wanted: dict[str, tuple[str, str | None]] = {u: (t.name, None) for u, t in then.items()}
            wanted |= {user: (each.name, each.company) for user, each in room.trainees.items()}
            settings = replace(room.settings, debriefing=False)
            made = [Branched(branch), facts.ClockSet(0), settings]
            return Decision(made + seating.seat(state, wanted, playable_in(state)), None)

        before = seating.classroom_of(exchange.state).companies
        await exchange.writer.run(decide)
        await exchange.conductor.hand_back(before - room.companies)
        await exchange.conductor.jump(time)

    return take_up
