"""What every page has around it, and what a visitor asked for."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, datetime
from urllib.parse import urlencode

from emporion_exchange.core.state import State
from emporion_exchange.publications.library import Library
from emporion_exchange.publications.page.markup import Node, html_text, tag
from emporion_shared.delivery import CET, day_of, parse_day
from emporion_shared.language import LANGUAGES, quoted, spoken, text, tr
from emporion_shared.locales import local_day
from emporion_shared.refusals import Refusal

SECTIONS = {
    "market": text("Prices and curves"),
    "archive": text("Archive"),
    "reports": text("Reports"),
    "notices": text("Notices"),
    "participants": text("Participants"),
    "fees": text("Fees"),
}


@dataclass(frozen=True, slots=True)
class Visit:
    library: Library
    state: State
    now: datetime
    section: str
    query: Mapping[str, str]

    def day(self, published: list[date]) -> date:
        """The one asked for; or else the latest that has something, or today."""
        if typed := self.query.get("day"):
            return parse_day(typed)
        return published[-1] if published else day_of(self.now)

    def number(self, name: str) -> int | None:
        if not (typed := self.query.get(name)):
            return None
        if not (typed.isascii() and typed.isdigit() and len(typed) < 7 and int(typed)):
            words = text("{name}: {value} is not a number from 1", name=name, value=quoted(typed))
            raise Refusal("not_a_number", words, field=name)
        return int(typed)


def address(section: str, **query: object) -> str:
    asked = urlencode({name: value for name, value in query.items() if value is not None})
    return f"/public/{spoken()}/{section}{'?' if asked else ''}{asked}"


def time_text(moment: datetime) -> str:
    local = moment.astimezone(CET)
    return f"{local_day(local.date())} {local:%H:%M}"


def trouble(refusal: Refusal) -> list[Node]:
    back = tag("a", tr("Go to the latest prices"), href=address("market"))
    return [tag("h1", refusal.text.translated()), tag("p", back)]


def document(visit: Visit, parts: list[Node]) -> str:
    section = SECTIONS.get(visit.section)
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("title", f"{section.translated()} · Emporion" if section else "Emporion"),
        tag("link", rel="stylesheet", href="/public/page.css"),
        tag("link", rel="icon", href="/public/icon.svg"),
    )
    practice = tr("A practice market: its companies, prices and clock are invented.")
    footer = tr("Market time: {time}. All times are CET.", time=time_text(visit.now))
    body = tag(
        "body",
        tag("p.practice", practice) if visit.state.practice else None,
        _header(visit, visit.section if section else "market"),
        tag("main", parts),
        tag("footer", footer),
    )
    return html_text(tag("html", head, body, lang=spoken()))


def _header(visit: Visit, section: str) -> Node:
    sections = (
        tag(
            "a", title.translated(), href=address(name),
            aria_current="page" if name == visit.section else None,
        )
        for name, title in SECTIONS.items()
    )  # fmt: skip
    asked = f"?{urlencode(visit.query)}" if visit.query else ""
    others = (
        tag("a.language", name, href=f"/public/{code}/{section}{asked}", lang=code, hreflang=code)
        for code, name in LANGUAGES.items()
        if code != spoken()
    )
    name = tag("img", src="/public/icon.svg", alt="", width=28, height=28), "Emporion"
    brand = tag("a.brand", name, href=address("market"))
    return tag("header", tag("div", brand, tag("nav", sections), others))
