"""The archive's contents for the desk, and the regulator's named data. Internal."""

import asyncio
from datetime import date
from operator import itemgetter
from typing import Annotated, Literal

from fastapi import APIRouter, Query, Response

from emporion_exchange.api.access import TheCaller, TheExchange
from emporion_exchange.core.decisions import Caller
from emporion_exchange.publications.files import MEDIA_TYPES, render
from emporion_exchange.publications.listing import publications_of
from emporion_exchange.publications.reading import readable
from emporion_exchange.publications.sheets import Edition, Item, Sheet, day_period
from emporion_exchange.publications.tables import named
from emporion_exchange.publications.vocabulary import HEADINGS, in_words
from emporion_exchange.runtime.exchange import Exchange
from emporion_shared.language import quoted, speaking, text
from emporion_shared.messages.common import Page
from emporion_shared.messages.publications import NamedTable, Publication
from emporion_shared.refusals import Forbidden, NotFound
from emporion_shared.registry import Role

MOST_ROWS_SHOWN = 5000
_SHOWN_LAST = "EIC", "ZONE", "CLASSIFICATION", "DELIVERY_DURATION", "SORT", "ORDER_TYPE"

Language = Literal["en", "el"]

routes = APIRouter()


@routes.get("/publications")
async def publications(
    exchange: TheExchange, _caller: TheCaller, day: date | None = None
) -> Page[Publication]:
    """A delivery day's; or, without one, the lists and the reports."""
    library = await exchange.publisher.library()
    entries = library.of_day(day_period(day)) if day else library.lists() + library.reports()
    return Page(items=publications_of(entries))


@routes.get("/named-data/{day}/{market}/{table}")
async def named_table(
    exchange: TheExchange,
    caller: TheCaller,
    day: date,
    market: str,
    table: str,
    language: Language = "en",
    words: Annotated[str, Query(max_length=200)] = "",
) -> NamedTable:
    sheet = _named(exchange, caller, day, market, table)
    return await asyncio.to_thread(_found, sheet, language, words.casefold().split())


@routes.get("/named-data/{day}/{market}/{table}/{suffix}")
async def named_file(
    exchange: TheExchange,
    caller: TheCaller,
    day: date,
    market: str,
    table: str,
    suffix: Literal["xlsx", "csv"],
    language: Language = "en",
) -> Response:
    sheet, now = _named(exchange, caller, day, market, table), exchange.writer.clock.now()
    edition = Edition(Item(day_period(day), "NAMED", table), 1, now, [sheet])
    content = await asyncio.to_thread(render, edition, language, suffix)
    return Response(content, media_type=MEDIA_TYPES[suffix])


def _named(exchange: Exchange, caller: Caller, when: date, market: str, table: str) -> Sheet:
    if caller.role is not Role.REGULATOR:
        words = text("Only the regulator may see the named data")
        raise Forbidden("regulator_only", words, "4.7(6)")
    if table not in named.TABLES:
        words = text(
            "There is no table {name}; there is {known}",
            name=quoted(table), known=", ".join(named.TABLES),
        )  # fmt: skip
        raise NotFound("unknown_table", words, field="table")
    if (day := exchange.day(when)) is None:
        raise NotFound("unknown_day", text("There was no market for {day}", day=when), field="day")
    return named.TABLES[table](exchange.state, day, market)


def _found(sheet: Sheet, language: str, words: list[str]) -> NamedTable:
    columns = sorted(sheet.columns, key=lambda name: name in _SHOWN_LAST)
    arranged = itemgetter(*map(sheet.columns.index, columns))
    with speaking(language):
        rows = readable(columns, list(map(arranged, sheet.rows)))
        headings = [in_words(HEADINGS, name) for name in columns]
    if words:
        lines = (" ".join(cell for cell in row if isinstance(cell, str)).casefold() for row in rows)
        rows = [r for r, line in zip(rows, lines, strict=True) if all(w in line for w in words)]
    return NamedTable(headings=headings, rows=rows[:MOST_ROWS_SHOWN], count=len(rows))
