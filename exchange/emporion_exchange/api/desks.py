"""What the desk keeps for its user. These routes are internal."""

from dataclasses import replace
from datetime import date
from typing import Annotated, Literal

from fastapi import APIRouter, Body

from emporion_exchange.api import api_keys
from emporion_exchange.api.access import TheCaller, TheExchange, TheToken
from emporion_exchange.api.sessions import confirm_password
from emporion_exchange.core import names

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


@routes.post("/desk/fate")
async def learn_fate(
    client_id: Annotated[str, Body(pattern=r"^[0-9a-f]{32}$")],
    exchange: TheExchange,
    caller: TheCaller,
    day: Annotated[date | None, Body()] = None,
) -> bool:
    """Of a batch that got no answer. A trader who has been suspended since may ask too."""
    own = replace(caller, role=exchange.state.users[caller.user].role).as_trader()
    its_day = exchange.day(day)
    return await exchange.writer.run(
        lambda state, _: names.settle(state, own, client_id, its_day), caller
    )


@routes.post("/desk/unlock", status_code=204)
async def unlock(
    password: Annotated[str, Body(embed=True, max_length=1024)],
    exchange: TheExchange,
    token: TheToken,
    caller: TheCaller,
) -> None:
    """The password also gives the session its full time again."""
    exchange.credentials.renew(await confirm_password(exchange, caller, token, password))
