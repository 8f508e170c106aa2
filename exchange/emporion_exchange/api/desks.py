"""What the desk keeps for its user. These routes are internal."""

from typing import Annotated, Literal

from fastapi import APIRouter, Body

from emporion_exchange.api.access import TheCaller, TheExchange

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
