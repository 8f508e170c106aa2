"""The pieces that several pages share."""

from collections.abc import Iterable, Sequence
from datetime import date

from emporion_exchange.publications.page.frame import address, time_text
from emporion_exchange.publications.page.markup import Child, Node, tag
from emporion_exchange.publications.reading import readable, unstamped
from emporion_exchange.publications.sheets import Sheet
from emporion_exchange.publications.vocabulary import HEADINGS, in_words
from emporion_exchange.publications.xlsx import Value
from emporion_shared.language import spoken, tr
from emporion_shared.locales import local_day, local_number
from emporion_shared.messages.publications import Publication

_FORMATS = {"xlsx": "Excel", "csv": "CSV"}


def card(title: str, *parts: Child, beside: Child = None, id: str | None = None) -> Node:
    return tag("section.card", tag("div.heading", tag("h2", title), beside), parts, id=id)


def note(words: str) -> Node:
    return tag("p.note", words)


def tabs(choices: Iterable[tuple[str, str, bool]]) -> Node:
    """Words, an address, and whether it is the one shown."""
    links = (tag("a", w, href=to, aria_current="true" if on else None) for w, to, on in choices)
    return tag("nav.tabs", links)


def day_heading(title: str, section: str, day: date, days: list[date], **kept: object) -> Node:
    """With the ways to the other `days`, which are in order."""

    def step(sign: str, words: str, to: date | None) -> Node:
        if to is None:
            return tag("span.button.off", sign, aria_hidden="true")
        href = address(section, day=to, **kept)
        return tag("a.button", sign, href=href, aria_label=words, title=f"{words}: {local_day(to)}")

    form = tag(
        "form",
        step("‹", tr("Earlier"), max((each for each in days if each < day), default=None)),
        tag(
            "input", type="date", name="day", value=day, aria_label=tr("Delivery day"), required=""
        ),
        hidden(**kept),
        tag("button", tr("Show")),
        step("›", tr("Later"), min((each for each in days if each > day), default=None)),
        action=address(section),
    )
    return tag("div.heading", tag("h1", title), form)


def hidden(**values: object) -> list[Node]:
    return [tag("input", type="hidden", name=k, value=v) for k, v in values.items() if v]


def table(
    headings: Sequence[str], rows: Iterable[Sequence[Child]], numeric: set[int], look: str = "wide"
) -> Node:
    """On a phone a "wide" one scrolls, a "stacked" one has a line for each cell, and "fees" two."""

    def cells(name: str, row: Sequence[Child]) -> Node:
        kinds = (f"{name}.n" if n in numeric else name for n in range(len(row)))
        labels: Sequence[str | None] = headings if look == "stacked" else [None] * len(row)
        found = zip(kinds, row, labels, strict=True)
        return tag("tr", (tag(kind, cell, data_label=label) for kind, cell, label in found))

    head, body = cells("th", headings), (cells("td", row) for row in rows)
    return tag(
        "div.scroll", tag(f"table.{look}", tag("thead", head), tag("tbody", body)), tabindex=0
    )


def sheet_table(sheet: Sheet, without: Sequence[str] = (), look: str = "wide") -> Node:
    columns = unstamped(sheet)
    rows = readable(columns, sheet.rows)
    shown = [index for index, name in enumerate(columns) if name not in without]
    numeric = {n for n, i in enumerate(shown) if any(isinstance(r[i], int | float) for r in rows)}
    return table(
        [in_words(HEADINGS, columns[index]) for index in shown],
        ([_shown(row[index], columns[index]) for index in shown] for row in rows),
        numeric,
        look,
    )


def downloads(publication: Publication) -> Node:
    names = {words: publication.file_name(spoken(), suffix) for suffix, words in _FORMATS.items()}
    links = (tag("a", words, href=f"/public/files/{n}", title=n) for words, n in names.items())
    return tag("span.downloads", links)


def file_list(publications: Iterable[Publication], subjects: bool = False) -> Node:
    def item(each: Publication) -> Node:
        title = each.title.translated() + (f" · {each.subject.translated()}" if subjects else "")
        details = [f"v{each.version:02}", time_text(each.published)]
        details += [] if each.newest else [tr("superseded")]
        about = tag("span", title, tag("small", " · ".join(details)))
        return tag("li" if each.newest else "li.old", about, downloads(each))

    return tag("ul.files", map(item, publications))


def _shown(value: Value, column: str) -> str:
    if isinstance(value, str):
        return value
    if value is None:
        return "–"
    if isinstance(value, int):
        return local_number(value, 0)
    return local_number(value, 2 if "PRICE" in column or column == "MCP" else 1)
