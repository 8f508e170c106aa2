"""Who is calling, and which exchange they have reached."""

from typing import Annotated

from fastapi import Depends
from fastapi.requests import HTTPConnection
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer

from emporion_exchange.core.decisions import Caller
from emporion_exchange.runtime.exchange import Exchange
from emporion_exchange.storage.api_keys import PREFIX
from emporion_shared.language import text
from emporion_shared.messages.pushes import Ending
from emporion_shared.refusals import Forbidden, NotLoggedIn

API = "/api/v1"

_bearer = HTTPBearer(auto_error=False)


# Every dependency and route is a coroutine: FastAPI would run a plain function on another thread.
async def _exchange(connection: HTTPConnection) -> Exchange:
    exchange: Exchange = connection.app.state.exchange
    return exchange


async def _token(sent: Annotated[HTTPAuthorizationCredentials | None, Depends(_bearer)]) -> str:
    return sent.credentials if sent else ""


TheExchange = Annotated[Exchange, Depends(_exchange)]
TheToken = Annotated[str, Depends(_token)]


async def identify(connection: HTTPConnection, token: TheToken) -> Caller:
    exchange = await _exchange(connection)
    caller = exchange.caller_of(token, origin_of(connection))
    if caller is None:
        raise not_logged_in(token)
    if caller.by_key and not connection.scope["path"].startswith(API):
        raise _people_only()
    return caller


def not_logged_in(token: str = "") -> NotLoggedIn:
    words = Ending.NO_SUCH_KEY.value if looks_like_a_key(token) else text("Log in first")
    return NotLoggedIn("not_logged_in", words, "3.9.4(1)")


def looks_like_a_key(token: str) -> bool:
    return token.startswith(PREFIX)


def _people_only() -> Forbidden:
    return Forbidden("people_only", text("An API key cannot do this; log in with a password"))


def origin_of(connection: HTTPConnection) -> str | None:
    return connection.client.host if connection.client else None


TheCaller = Annotated[Caller, Depends(identify)]


async def _operator(caller: TheCaller) -> Caller:
    caller.as_operator()
    return caller


TheOperator = Annotated[Caller, Depends(_operator)]


async def _person(caller: TheCaller) -> Caller:
    if caller.by_key:
        raise _people_only()
    return caller


ThePerson = Annotated[Caller, Depends(_person)]
