"""Logging in and out, the caller's account, and their messages."""

from fastapi import APIRouter

from emporion_exchange.api.access import TheCaller, TheExchange, TheToken
from emporion_exchange.api.paging import Cursor, DayFilter, page_of
from emporion_exchange.core import audiences
from emporion_exchange.core.day import Day, Notice
from emporion_exchange.views.market import account_view, message_view
from emporion_shared.language import text
from emporion_shared.messages.common import Page
from emporion_shared.messages.market import Account, Login, Message, Token
from emporion_shared.refusals import NotLoggedIn

routes = APIRouter(tags=["sessions"])


@routes.post("/login")
async def log_in(login: Login, exchange: TheExchange) -> Token:
    token = await exchange.credentials.log_in(login.user, login.password)
    if token is None:
        raise NotLoggedIn("wrong_login", text("The user name or the password is wrong"), "3.9.4(1)")
    return Token(token=token)


@routes.post("/logout", status_code=204)
async def log_out(exchange: TheExchange, token: TheToken, _: TheCaller) -> None:
    exchange.credentials.log_out(token)


@routes.get("/account")
async def account(exchange: TheExchange, caller: TheCaller) -> Account:
    return account_view(exchange.state, caller)


@routes.get("/messages")
async def messages(
    exchange: TheExchange, caller: TheCaller, day: DayFilter = None, cursor: Cursor = None
) -> Page[Message]:
    """Public notices, and the caller's own refusals and alarms."""

    def notices_of(day: Day) -> list[Notice]:
        both = day.notices[audiences.EVERYONE] + day.notices[caller.audience]
        return sorted(both, key=lambda notice: (len(notice.id), notice.id))

    return page_of(exchange.days(day), notices_of, lambda _, notice: message_view(notice), cursor)
