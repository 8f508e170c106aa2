"""Logging in and out, the caller's account, and their messages."""

from contextlib import nullcontext, suppress

from fastapi import APIRouter, Request

from emporion_exchange.api.access import (
    TheCaller,
    TheExchange,
    ThePerson,
    TheToken,
    not_logged_in,
    origin_of,
)
from emporion_exchange.api.paging import Cursor, DayFilter, page_of
from emporion_exchange.core import audiences, visits
from emporion_exchange.core.day import Day
from emporion_exchange.core.decisions import Caller
from emporion_exchange.core.facts import OwnLimitsSet
from emporion_exchange.core.records import Notice
from emporion_exchange.runtime.exchange import Exchange
from emporion_exchange.runtime.writer import NotStored
from emporion_exchange.storage.credentials import Session
from emporion_exchange.views.market import account_view, message_view
from emporion_shared.language import text
from emporion_shared.messages.common import Page
from emporion_shared.messages.market import Account, Login, Message, OwnLimitsEntry, Token
from emporion_shared.messages.pushes import Ending
from emporion_shared.own_limits import OwnLimits
from emporion_shared.refusals import NotLoggedIn, Refusal
from emporion_shared.units import to_order_price, to_quantity, unless_none

routes = APIRouter(tags=["sessions"])


@routes.post("/login")
async def log_in(login: Login, request: Request, exchange: TheExchange) -> Token:
    credentials, origin = exchange.credentials, origin_of(request)
    point = login.access_point and credentials.access_point_of(login.access_point)
    right = await exchange.passwords.is_right(login.user, login.password, origin, point)
    if (user := exchange.state.users.get(login.user)) is None:
        raise wrong_login()
    caller = exchange.as_caller(user.name, origin, point)
    if not right:
        exchange.refused_logins.note(caller, text("A wrong password at login"))
        raise wrong_login()
    try:
        if not user.enabled:
            raise NotLoggedIn("wrong_login", Ending.CUT_OFF.value, "3.9.1(4)")
        if login.access_point and not point:
            raise visits.unknown_access_point()
        # With a full disk people must still get in, to see what they have. A visit must be stored.
        with nullcontext() if point else suppress(NotStored):
            visit = await exchange.writer.run(
                lambda s, now: visits.log_in(s, caller, point, now), caller
            )
    except Refusal as refusal:
        exchange.refused_logins.note(caller, refusal.text)
        raise
    return Token(token=credentials.begin(user.name, origin, visit if point else None))


@routes.post("/logout", status_code=204)
async def log_out(exchange: TheExchange, token: TheToken, caller: ThePerson) -> None:
    if session := exchange.credentials.pass_of(token):
        exchange.credentials.end(session)
    exchange.presence.end_void_sessions(Ending.LOGGED_OUT)
    with suppress(NotStored):
        await exchange.writer.run(lambda s, now: visits.log_out(s, caller, now), caller)


async def confirm_password(
    exchange: Exchange, caller: Caller, token: str, password: str
) -> Session:
    """For one who is logged in. Gives their session."""
    session = exchange.credentials.pass_of(token)
    if not isinstance(session, Session):
        raise not_logged_in()
    if not await exchange.passwords.is_right(caller.user, password, None, session.id):
        locked = text("A wrong password at a locked desk")  # only an access point's desk locks
        cause = locked if caller.access_point else text("A wrong password at an open desk")
        exchange.refused_logins.note(caller, cause)
        raise wrong_login()
    if not exchange.caller_of(token, None):  # it ended while the password was checked
        raise not_logged_in()
    return session


def wrong_login() -> NotLoggedIn:
    return NotLoggedIn("wrong_login", text("The user name or the password is wrong"), "3.9.4(1)")


@routes.get("/account")
async def account(exchange: TheExchange, caller: TheCaller) -> Account:
    return account_view(exchange.state, caller)


@routes.put("/account/own-limits")
async def set_own_limits(
    entry: OwnLimitsEntry, exchange: TheExchange, caller: ThePerson
) -> Account:
    """They bind the orders that the participant's traders enter or change from now on."""
    participant = caller.as_trader()
    limits = OwnLimits(
        unless_none(to_quantity, entry.max_quantity),
        unless_none(to_order_price, entry.max_buy_price),
        unless_none(to_order_price, entry.min_sell_price),
    )
    await exchange.writer.record(OwnLimitsSet(participant, limits), caller=caller)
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
