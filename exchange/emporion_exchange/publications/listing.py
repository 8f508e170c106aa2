"""The archive's entries as people see them, on the page and on the desk."""

from collections.abc import Sequence

from emporion_exchange.publications.library import item_of, series_of
from emporion_exchange.publications.sheets import Item, first_day_of
from emporion_exchange.publications.tables.lists import LISTS
from emporion_exchange.publications.tables.reports import MONTH, QUARTER
from emporion_exchange.publications.vocabulary import MARKETS, TITLES
from emporion_exchange.storage.archive import Entry
from emporion_shared.language import Text, joined, text
from emporion_shared.locales import month_text
from emporion_shared.messages.publications import Publication


def publications_of(entries: Sequence[Entry]) -> list[Publication]:
    """The entries come oldest first."""
    last = {series_of(item_of(entry)): entry for entry in entries}
    return [
        Publication(
            id=item_of(entry).file_name(entry.version, "{language}", "{suffix}"),
            title=TITLES.get(entry.kind) or joined([entry.kind]),
            subject=subject_of(item_of(entry)),
            version=entry.version,
            newest=last[series_of(item_of(entry))] is entry,
            published=entry.published,
        )
        for entry in entries
    ]


def subject_of(item: Item) -> Text:
    first = first_day_of(item.period)
    if item.market == MONTH:
        return month_text(first)
    if item.market == QUARTER:
        return text("Quarter {number} of {year}", number=item.period[-1], year=first.year)
    if item.market == LISTS:
        return text("As of {day}", day=first)
    return MARKETS.get(item.market) or joined([item.market])
