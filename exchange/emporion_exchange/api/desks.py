"""What the desk keeps for its user. These routes are internal."""

from typing import Annotated, Literal

from fastapi import APIRouter, Body

from emporion_exchange.api.access import TheCaller, TheExchange
from emporion_exchange.api.sessions import wrong_login
from emporion_shared.language import text

routes = APIRouter()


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
    caller: TheCaller,
) -> None:
    if not await exchange.credentials.is_right(caller.user, password):
        exchange.refused_logins.note(caller, text("A wrong password at a locked desk"))
        raise wrong_login()
