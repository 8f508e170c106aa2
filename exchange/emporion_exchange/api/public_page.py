"""The public page and the archive's files (3.11): no login, no script, nothing from elsewhere."""

import asyncio
from collections.abc import Callable
from functools import cache

from fastapi import APIRouter, Request, Response
from fastapi.responses import HTMLResponse, RedirectResponse

import emporion_resources
from emporion_exchange.api.access import TheExchange
from emporion_exchange.api.languages import preferred_language
from emporion_exchange.publications.files import MEDIA_TYPES, render
from emporion_exchange.publications.page import archive, market, notices, registers, reports
from emporion_exchange.publications.page.frame import Visit, document, trouble
from emporion_exchange.publications.page.markup import Node
from emporion_exchange.publications.sheets import FileName
from emporion_shared.language import LANGUAGES, quoted, speaking, text
from emporion_shared.refusals import NotFound, Refusal

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; style-src 'self'; img-src 'self'; form-action 'self'; "
        "base-uri 'none'; frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    "Cache-Control": "no-cache",
}
_PAGES: dict[str, Callable[[Visit], list[Node]]] = {
    "market": market.page,
    "archive": archive.page,
    "reports": reports.page,
    "notices": notices.page,
    "participants": registers.participants,
    "fees": registers.fees,
}

routes = APIRouter()


@routes.get("/")
@routes.get("/public")
async def front(request: Request) -> Response:
    """In the first of the browser's languages that we speak."""
    language = preferred_language(request.headers.get("accept-language", ""))
    return RedirectResponse(f"/public/{language}/market", headers=_HEADERS)


@routes.get("/public/page.css")
async def style() -> Response:
    return Response(_resource("public/page.css"), headers=_HEADERS, media_type="text/css")


@routes.get("/public/icon.svg")
async def icon() -> Response:
    return Response(_resource("icons/emporion.svg"), headers=_HEADERS, media_type="image/svg+xml")


@routes.get("/public/files/{name}")
async def file(name: str, exchange: TheExchange) -> Response:
    library, asked = await exchange.publisher.library(), FileName.parse(name)
    async with exchange.publisher.turn:
        edition = asked and library.edition(asked.item, asked.version)
        if not asked or not edition or asked.language not in LANGUAGES:
            words = text("No file named {name} has been published", name=quoted(name, 80))
            raise NotFound("unknown_file", words, field="name")
        content = await asyncio.to_thread(render, edition, asked.language, asked.suffix)
    saved = {"Content-Disposition": f'attachment; filename="{name}"'}
    return Response(content, headers=_HEADERS | saved, media_type=MEDIA_TYPES[asked.suffix])


@routes.get("/public/{language}/{name}")
async def page(language: str, name: str, request: Request, exchange: TheExchange) -> Response:
    library, status = await exchange.publisher.library(), 200
    async with exchange.publisher.turn:
        await asyncio.sleep(0)  # however many visitors wait, orders come between their pages
    visit = Visit(library, exchange.state, exchange.writer.clock.now(), name, request.query_params)
    with speaking(language if language in LANGUAGES else "en"):
        try:
            if name not in _PAGES or language not in LANGUAGES:
                raise NotFound("unknown_page", text("There is no such page"))
            parts = _PAGES[name](visit)
        except Refusal as refusal:
            parts, status = trouble(refusal), 404 if isinstance(refusal, NotFound) else 422
        return HTMLResponse(document(visit, parts), status, _HEADERS)


@cache
def _resource(name: str) -> bytes:
    return (emporion_resources.ROOT / name).read_bytes()
