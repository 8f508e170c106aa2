"""A class's internal routes, and the ticket that lets a trainee back in after a restart."""

from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import TypeVar

from pydantic import BaseModel, ValidationError

from emporion_client.sdk.transport import INTERNAL, Transport
from emporion_shared.invitations import Invitation
from emporion_shared.launch import home_folder
from emporion_shared.messages import classroom
from emporion_shared.messages.common import Page
from emporion_shared.text_files import write_private

M = TypeVar("M", bound=BaseModel)

CLASS = f"{INTERNAL}/class"
SECONDS_TO_REWIND = 120


class ClassClient:
    def __init__(self, transport: Transport) -> None:
        self._ask, self._call = transport.ask, transport.call

    async def companies(self, door: str) -> list[classroom.OpenCompany]:
        page, knock = Page[classroom.OpenCompany], classroom.Knock(door=door)
        return (await self._ask(page, "POST", f"{CLASS}/companies", knock)).items

    async def join(self, door: str, name: str, company: str | None = None) -> classroom.Ticket:
        entry = classroom.Joining(door=door, name=name, company=company)
        return await self._ask(classroom.Ticket, "POST", f"{CLASS}/join", entry)

    async def own_place(self) -> classroom.OwnPlace:
        return await self._ask(classroom.OwnPlace, "GET", f"{CLASS}/own")

    async def say_ready(self, ready: bool) -> classroom.OwnPlace:
        entry = classroom.Readiness(ready=ready)
        return await self._ask(classroom.OwnPlace, "PUT", f"{CLASS}/own", entry)

    async def room(self) -> classroom.Room:
        return await self._ask(classroom.Room, "GET", CLASS)

    async def position(self, day: date, user: str) -> classroom.Position:
        path = f"{CLASS}/position/{day}"
        return await self._ask(classroom.Position, "GET", path, params={"user": user})

    async def switch(self, switches: classroom.Switches) -> None:
        await self._call("PUT", f"{CLASS}/switches", switches)

    async def seat(self, user: str, company: str | None) -> None:
        await self._call("PUT", f"{CLASS}/seats", classroom.Seating(user=user, company=company))

    async def expect(self, user: str) -> None:
        await self._call("POST", f"{CLASS}/expected", {"name": user})

    async def save_moment(self, name: str) -> None:
        await self._call("POST", f"{CLASS}/moments", {"name": name})

    async def rewind(self, moment: str) -> None:
        await self._call("POST", f"{CLASS}/rewind", {"name": moment}, timeout=SECONDS_TO_REWIND)


def kept_ticket(invitation: Invitation) -> classroom.Ticket | None:
    try:
        return classroom.Ticket.model_validate_json(_path(invitation).read_bytes())
    except (OSError, ValidationError):
        return None


def keep_ticket(invitation: Invitation, ticket: classroom.Ticket) -> None:
    with suppress(OSError):  # the instructor can still let them in again
        write_private(_path(invitation), ticket.model_dump_json())


def _path(invitation: Invitation) -> Path:
    return home_folder() / "classes" / f"{invitation.pin}.json"
