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
from emporion_exchange.core import notices, visits
from emporion_exchange.core.audiences import of_participant
from emporion_exchange.core.decisions import Caller, Decision
from emporion_exchange.core.facts import Note
from emporion_exchange.core.on_behalf.receiving import Arrival, receive, trader_named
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
from emporion_shared.refusals import Forbidden, NotFound, Refusal, WrongRows
from emporion_shared.registry import Role
from emporion_shared.request_book import RequestReading, heading_of, read_request
from emporion_shared.sheets.files import sheets_in

routes = APIRouter(prefix="/on-behalf")

_ANSWERS: dict[tuple[str, str], Any] = {
    **{("mark", mark): mark for mark in ".,"},
    **{("positive", side): side for side in Side},
    **{("minutes", str(minutes)): minutes for minutes in (60, 30, 15)},
}


@routes.post("/files")
async def send_file(entry: FileEntry, exchange: TheExchange, caller: TheCaller) -> FileReceipt:
    """The exchange reads the file itself, so nobody can come between its numbers and the orders."""
    by_staff = caller.role is Role.ON_BEHALF
    trader = trader_named(exchange.state, entry.trader) if by_staff else caller
    participant = trader.as_trader()
    if by_staff and not (entry.sender and entry.received):
        words = text("Log where the request came from, and when")
        raise Refusal(
            "missing_cell", words, "2.3.2(6)", field="received" if entry.sender else "sender"
        )
    setting = Setting(
        rules=_rules_for(exchange.state, entry),
        entities=known_entities(exchange.state, participant),
        **{
            topic: _ANSWERS[topic, answer]
            for topic, answer in entry.answers.items()
            if (topic, answer) in _ANSWERS
        },
    )
    reading = await asyncio.to_thread(_read, entry, trader.user, setting)
    if reading.faults:
        questions = [
            FileQuestion(
                topic=q.topic, text=q.text, answers={str(v): words for v, words in q.answers}
            )
            for q in reading.questions
        ]
        return FileReceipt(faults=reading.faults, questions=questions)
    asked, kept = (
        reading.entry(entry.client_id),
        KeptFile(entry.name, entry.content, entry.answers, tuple(reading.notes)),
    )

    def decide(state: State, now: datetime) -> Decision[str]:
        received = entry.received if by_staff and entry.received else now
        return receive(
            state, trader, asked, now, Arrival(received, entry.sender if by_staff else None, kept)
        )

    try:
        request_id = await exchange.writer.run(decide, caller, entry.client_id)
    except Refusal as refusal:
        if (
            isinstance(refusal, WrongRows)
            or (place := reading.places.get(refusal.item or "")) is None
        ):
            raise
        cause = (
            text("{cause} ({rule})", cause=refusal.text, rule=refusal.rule)
            if refusal.rule
            else refusal.text
        )
        return FileReceipt(faults=[text("{place}: {cause}", place=place, cause=cause)])
    return FileReceipt(
        request=request_view(exchange.state, find_request(exchange, caller, request_id))
    )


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


def _read(entry: FileEntry, trader: str, setting: Setting) -> RequestReading:
    try:
        sheets = sheets_in(base64.b64decode(entry.content, validate=True))
    except (binascii.Error, ValueError):
        raise Refusal(
            "sheet_unreadable", text("The content is not base64"), field="content"
        ) from None
    heading = heading_of(sheets, entry.day)
    for field, said, logged in zip(
        heading._fields, heading, (trader, entry.day, entry.market), strict=True
    ):
        if said is not None and str(said).casefold() != str(logged).casefold():
            words = text(
                "The file says {said}, not {logged}", said=quoted(said), logged=quoted(logged)
            )
            raise Refusal("file_mismatch", words, "2.3.2(4)", field=field)
    return read_request(sheets, setting)
