"""Every version of one delivery day's files."""

from emporion_exchange.publications.listing import publications_of
from emporion_exchange.publications.page.frame import Visit
from emporion_exchange.publications.page.markup import Node, tag
from emporion_exchange.publications.page.parts import card, day_heading, file_list, note
from emporion_exchange.publications.schedule import SUMMARY, SUSPENDED
from emporion_exchange.publications.sheets import day_period
from emporion_exchange.publications.tables.schedules import WHOLE_DAY
from emporion_exchange.publications.vocabulary import MARKETS, TITLES, in_words
from emporion_shared.clauses import CONTINUOUS
from emporion_shared.language import tr
from emporion_shared.locales import local_day


def page(visit: Visit) -> list[Node]:
    days = visit.library.days(SUSPENDED, SUMMARY)  # a day's first file, and its last
    day = visit.day(visit.library.days("PrelimResults") or visit.library.days("POSNOMs") or days)
    entries, kinds = visit.library.of_day(day_period(day)), list(TITLES)
    entries.sort(key=lambda entry: (entry.market == WHOLE_DAY, entry.market == CONTINUOUS))
    cards = []
    for market in dict.fromkeys(entry.market for entry in entries):
        own = sorted((e for e in entries if e.market == market), key=lambda e: kinds.index(e.kind))
        cards.append(card(in_words(MARKETS, market), file_list(publications_of(own))))
    about = tr(
        "A file never changes: a correction gets the next version. The files are in the "
        "language of this page."
    )
    return [
        day_heading(tr("Files for {day}", day=local_day(day)), "archive", day, days),
        note(about if cards else tr("Nothing has been published for this day.")),
        tag("div.columns", cards),
    ]
