"""Requests that come as a file, and what staff send back to a trader. These routes are internal."""

import asyncio
import base64
import binascii
from dataclasses import replace
from datetime import date, datetime
from typing import Any

from fastapi import APIRouter

from emporion_exchange.api.access import TheCaller, TheExchange
from emporion_exchange.api.on_behalf import find_request
from emporion_exchange.api.orders import keep_refusal
from emporion_exchange.core import notices, visits
from emporion_exchange.core.audiences import of_participant
from emporion_exchange.core.decisions import Caller, Decision
from emporion_exchange.core.facts import Note
from emporion_exchange.core.on_behalf.faults import faults_of
from emporion_exchange.core.on_behalf.receiving import Arrival, receive, trader_named
from emporion_exchange.core.on_behalf.refused_files import note_refused
from emporion_exchange.core.on_behalf.wishes import wishes_of
from emporion_exchange.core.request_facts import KeptFile
from emporion_exchange.core.state import State
from emporion_exchange.runtime.exchange import Exchange
from emporion_exchange.views.orders import order_view, trade_view
from emporion_exchange.views.requests import entity_names, known_entities, request_view
from emporion_shared.auction_rules import AuctionRules
from emporion_shared.bid_sheets.setting import Setting
from emporion_shared.clauses import CONTINUOUS, DAY_AHEAD
from emporion_shared.language import Text, quoted, text
from emporion_shared.messages.requests import (
    FileEntry,
    FileQuestion,
    FileReceipt,
    Standing,
    Traders,
)
from emporion_shared.orders import Side
from emporion_shared.refusals import Forbidden, NotFound, Refusal
from emporion_shared.registry import Role
from emporion_shared.request_book import RequestReading, heading_of, read_request
from emporion_shared.sheets.files import sheets_in

routes = APIRouter(prefix="/on-behalf")

# The participant is not troubled with these, and the file may be someone else's.
_SLIPS_IN_LOGGING = "not_a_time", "file_mismatch", "request_repeated", "unknown_day"
_ANSWERS: dict[tuple[str, str], Any] = {
    **{("mark", mark): mark for mark in ".,"},
    **{("positive", side): side for side in Side},
    **{("minutes", str(minutes)): minutes for minutes in (60, 30, 15)},
}


@routes.post("/files")
async def send_file(entry: FileEntry, exchange: TheExchange, caller: TheCaller) -> FileReceipt:
    """The exchange reads the file itself, so nobody can come between its numbers and the orders."""
    if caller.role is not Role.ON_BEHALF:
        caller.as_trader()
    elif not (entry.sender and entry.received):
        words = text("Log where the request came from, and when")
        raise Refusal(
            "missing_cell", words, "2.3.2(6)", field="received" if entry.sender else "sender"
        )
    content = _decoded(entry)

    async def note(faults: list[Text], tell: bool) -> None:
        await keep_refusal(
            exchange, caller, lambda s, now: note_refused(s, caller, entry, faults, tell, now)
        )

    try:
        receipt = await _take_in(entry, content, exchange, caller)
    except Refusal as refusal:
        await note([_with_rule(refusal)], refusal.code not in _SLIPS_IN_LOGGING)
        raise
    if receipt.faults:
        await note(receipt.faults, not receipt.questions)
    return receipt


@routes.get("/traders")
async def list_traders(exchange: TheExchange, caller: TheCaller) -> Traders:
    caller.as_staff()
    state = exchange.state
    users = (u for u in state.users.values() if u.role is Role.TRADER and u.enabled)
    return Traders(companies={u.name: state.participants[u.participant or ""].name for u in users})


@routes.get("/{id}/file")
async def get_file(id: str, exchange: TheExchange, caller: TheCaller) -> dict[str, str]:
    if (file := find_request(exchange, caller, id).received.file) is None:
        raise NotFound("no_file", text("That request came without a file"))
    return {"name": file.name, "content": file.content}


@routes.post("/{id}/standing")
async def export_standing(id: str, day: date, exchange: TheExchange, caller: TheCaller) -> Standing:
    """A request opens its participant's orders to staff, and the participant is told."""
    caller.as_staff()
    request, found = find_request(exchange, caller, id), exchange.day(day)
    received = request.received
    if found is None or received.day not in exchange.state.days or request.status == "withdrawn":
        words = text("That request is withdrawn or its day is over, or the day is not listed")
        raise Forbidden("request_closed", words, "3.6.3")
    await _note_export(exchange, caller, received.participant, day)
    state, holdings = exchange.state, found.holdings[received.participant]
    return Standing(
        participant_name=state.participants[received.participant].name,
        entity_names=entity_names(state, received.participant),
        orders=[order_view(state, found, order) for order in holdings.orders],
        trades=[trade_view(found, *made) for made in holdings.trades],
    )


async def _take_in(
    entry: FileEntry, content: bytes, exchange: Exchange, caller: Caller
) -> FileReceipt:
    by_staff = caller.role is Role.ON_BEHALF
    trader = trader_named(exchange.state, entry.trader) if by_staff else caller
    setting = Setting(
        rules=_rules_for(exchange.state, entry),
        entities=known_entities(exchange.state, trader.as_trader()),
        **{
            topic: _ANSWERS[topic, answer]
            for topic, answer in entry.answers.items()
            if (topic, answer) in _ANSWERS
        },
    )
    reading = await asyncio.to_thread(_read, entry, content, trader.user, setting)
    if reading.faults:
        questions = [
            FileQuestion(
                topic=q.topic, text=q.text, answers={str(v): words for v, words in q.answers}
            )
            for q in reading.questions
        ]
        more = [] if questions else _faults_in(reading, exchange, trader)
        return FileReceipt(faults=reading.faults + more, questions=questions)
    asked = reading.entry(entry.client_id)
    kept = KeptFile(entry.name, entry.content, entry.answers, tuple(reading.notes))

    def decide(state: State, now: datetime) -> Decision[str]:
        received = entry.received if by_staff and entry.received else now
        return receive(
            state, trader, asked, now, Arrival(received, entry.sender if by_staff else None, kept)
        )

    try:
        request_id = await exchange.writer.run(decide, caller, entry.client_id)
    except Refusal as refusal:
        if refusal.item not in reading.places:
            raise
        faults = [_placed(reading, refusal), *_faults_in(reading, exchange, trader)]
        return FileReceipt(faults=list({str(each): each for each in faults}.values()))
    return FileReceipt(
        request=request_view(exchange.state, find_request(exchange, caller, request_id))
    )


def _faults_in(reading: RequestReading, exchange: Exchange, trader: Caller) -> list[Text]:
    """Those that only the market's state shows, in the rows that could be read."""
    try:
        wishes = wishes_of(exchange.state, trader.as_trader(), reading.entry("check"))
    except Refusal:
        return []
    now, whole = exchange.writer.clock.now(), not reading.faults
    return [_placed(reading, e) for e in faults_of(exchange.state, trader, wishes, now, whole)]


def _placed(reading: RequestReading, refusal: Refusal) -> Text:
    place, cause = reading.places.get(refusal.item or ""), _with_rule(refusal)
    return text("{place}: {cause}", place=place, cause=cause) if place else cause


def _with_rule(refusal: Refusal) -> Text:
    cause, rule = refusal.text, refusal.rule
    return text("{cause} ({rule})", cause=cause, rule=rule) if rule else cause


def _rules_for(state: State, entry: FileEntry) -> AuctionRules:
    if (day := state.days.get(entry.day)) is None:
        words = text("No auction is listed for {day}", day=entry.day)
        raise NotFound("unknown_day", words, field="day")
    if entry.market == CONTINUOUS:  # which takes no curves, as their admission will say
        return replace(day.auctions[DAY_AHEAD].rules, market=CONTINUOUS)
    return day.auction(entry.market).rules


async def _note_export(exchange: Exchange, caller: Caller, participant: str, day: date) -> None:
    def decide(state: State, _now: datetime) -> Decision[None]:
        words: Text = text(
            "{user} exported the orders and results of {name} for {day}",
            user=caller.user, name=state.participants[participant].name, day=day,
        )  # fmt: skip
        told = notices.to_all_of(
            state, [of_participant(participant)], "info", Note("exported", words, "2.3.2(2)")
        )
        return Decision([*visits.acted(state, "export", words), *told], None, participant)

    await exchange.writer.run(decide, caller)


def _decoded(entry: FileEntry) -> bytes:
    try:
        return base64.b64decode(entry.content, validate=True)
    except (binascii.Error, ValueError):
        raise Refusal(
            "sheet_unreadable", text("The content is not base64"), field="content"
        ) from None


def _read(entry: FileEntry, content: bytes, trader: str, setting: Setting) -> RequestReading:
    sheets = sheets_in(content)
    heading = heading_of(sheets, entry.day)
    for field, said, logged in zip(
        heading._fields, heading, (trader, entry.day, entry.market), strict=True
    ):
        if said is not None and str(said).casefold() != str(logged).casefold():
            words = text(
                "The file says {said}, not {logged}", said=quoted(said), logged=quoted(logged)
            )
            raise Refusal("file_mismatch", words, "2.3.2(4)", field=field)
    reading = read_request(sheets, setting)
    if heading.day is None:
        reading.notes.append(text("The file names no day; it is logged for {day}.", day=entry.day))
    return reading
