"""What the desk keeps for its user. These routes are internal."""

from typing import Annotated, Literal

from fastapi import APIRouter, Body

from emporion_exchange.api import api_keys
from emporion_exchange.api.access import TheCaller, TheExchange, TheToken
from emporion_exchange.api.sessions import confirm_password

routes = APIRouter()
routes.include_router(api_keys.routes)


@routes.get("/desk")
async def load_desk(exchange: TheExchange, caller: TheCaller) -> dict[str, str]:
    return exchange.desks.load(caller.user)


@routes.put("/desk/{part}", status_code=204)
async def save_desk(
    part: Literal["preferences", "drafts"],
    content: Annotated[str, Body(embed=True, min_length=1)],
    exchange: TheExchange,
    caller: TheCaller,
) -> None:
    exchange.desks.save(caller.user, part, content)


@routes.post("/desk/unlock", status_code=204)
async def unlock(
    password: Annotated[str, Body(embed=True, max_length=1024)],
    exchange: TheExchange,
    token: TheToken,
    caller: TheCaller,
) -> None:
    """The password also gives the session its full time again."""
    exchange.credentials.renew(await confirm_password(exchange, caller, token, password))
