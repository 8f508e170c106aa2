"""Making, listing and revoking API keys (3.9.1(2)). These routes are internal."""

from contextlib import suppress
from datetime import UTC, datetime

from fastapi import APIRouter

from emporion_exchange.api.access import TheCaller, TheExchange, TheToken
from emporion_exchange.api.sessions import confirm_password
from emporion_exchange.core import audiences, notices, visits
from emporion_exchange.core.decisions import Caller, Decision
from emporion_exchange.core.facts import Note
from emporion_exchange.core.state import State
from emporion_exchange.runtime.exchange import Exchange
from emporion_exchange.runtime.writer import NotStored
from emporion_exchange.storage.api_keys import ApiKey
from emporion_shared.language import Text, quoted, text
from emporion_shared.messages.api_keys import IssuedKey, Key, KeyEntry
from emporion_shared.messages.common import Page
from emporion_shared.messages.pushes import Ending
from emporion_shared.refusals import Conflict, Forbidden, NotFound
from emporion_shared.registry import GONE, Role

MOST_KEYS = 100  # of one participant
SHOWN_OF_ID = 16
_MAY_ONLY_READ = Role.TRADER, Role.READ_ONLY

routes = APIRouter(prefix="/keys")


@routes.get("")
async def list_keys(exchange: TheExchange, caller: TheCaller) -> Page[Key]:
    """The participant's, or all for the operator."""
    return Page(items=[_view(exchange, key) for key in _seen_by(exchange, caller)])


@routes.post("")
async def make_key(
    entry: KeyEntry, exchange: TheExchange, token: TheToken, caller: TheCaller
) -> IssuedKey:
    participant = caller.as_participant()
    if caller.access_point:
        raise Forbidden("not_at_access_point", text("Make keys at your own desk"))
    if entry.read_only and exchange.state.users[caller.user].role not in _MAY_ONLY_READ:
        words = text("Only a trader's key can be limited to reading")
        raise Conflict("traders_only", words, field="read_only")
    if not exchange.state.practice:  # or whoever found a desk unattended could stay for years
        await confirm_password(exchange, caller, token, entry.password)
    if exchange.state.participants[participant].status in GONE:
        raise Forbidden("not_a_participant", text("A former participant cannot have keys"))
    name, own = entry.name.strip(), _seen_by(exchange, caller)
    if any(key.name == name for key in own):
        words = text("There is a key called {name} already", name=quoted(name))
        raise Conflict("name_taken", words, field="name")
    if len(own) >= MOST_KEYS:
        words = text("A participant may have {most} keys; revoke one first", most=MOST_KEYS)
        raise Conflict("too_many_keys", words)
    credentials = exchange.credentials
    secret, key = credentials.make_key(caller.user, participant, name, entry.read_only, entry.days)
    try:
        words = text("{user} made the API key {name}", user=caller.user, name=quoted(name))
        await _record(exchange, caller, key, words)
    except NotStored:
        credentials.end(key)
        raise
    return IssuedKey(key=_view(exchange, key), secret=secret)


@routes.delete("/{id}", status_code=204)
async def revoke_key(id: str, exchange: TheExchange, caller: TheCaller) -> None:
    """Any of the participant's traders may stop its programs."""
    key = next((k for k in _seen_by(exchange, caller) if k.id[:SHOWN_OF_ID] == id), None)
    if key is None:
        raise NotFound("unknown_key", text("There is no such key"))
    if key.user != caller.user and caller.role is not Role.OPERATOR:
        caller.as_trader()
    exchange.credentials.end(key)
    exchange.presence.end_void_sessions(Ending.REVOKED)
    with suppress(NotStored):
        words = text("{user} revoked the API key {name}", user=caller.user, name=quoted(key.name))
        await _record(exchange, caller, key, words)


def _seen_by(exchange: Exchange, caller: Caller) -> list[ApiKey]:
    keys = filter(exchange.presence.holds, exchange.credentials.keys())
    if caller.role is Role.OPERATOR:
        return list(keys)
    participant = caller.as_participant()
    return [key for key in keys if key.participant == participant]


async def _record(exchange: Exchange, caller: Caller, key: ApiKey, words: Text) -> None:
    """In the audit trail, and for all the participant's users to see."""

    def decide(state: State, _now: datetime) -> Decision[None]:
        own, note = [audiences.of_participant(key.participant)], Note("api_key", words, "3.9.1(2)")
        told = notices.to_all_of(state, own, "info", note)
        return Decision([*visits.acted(state, "api-key", words), *told], None, key.participant)

    await exchange.writer.run(decide, caller)


def _view(exchange: Exchange, key: ApiKey) -> Key:
    return Key(
        id=key.id[:SHOWN_OF_ID],
        name=key.name,
        user=key.user,
        participant=exchange.state.participants[key.participant].name,
        read_only=bool(key.read_only) or exchange.state.users[key.user].role is Role.READ_ONLY,
        made=datetime.fromtimestamp(key.began, UTC),
        expires=datetime.fromtimestamp(key.expires, UTC),
        used=datetime.fromtimestamp(key.used, UTC) if key.used else None,
    )
