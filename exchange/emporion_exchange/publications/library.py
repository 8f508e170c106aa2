"""The archive in terms of publications: their versions, and the reports that are made of them."""

from collections.abc import Callable, Iterable, Iterator
from datetime import date, datetime, timedelta
from functools import lru_cache

from emporion_exchange.publications.schedule import SUMMARY, SUSPENDED
from emporion_exchange.publications.sheets import (
    Content,
    Edition,
    Item,
    first_day_of,
    month_period,
    quarter_period,
    unpack,
)
from emporion_exchange.publications.tables.lists import LISTS
from emporion_exchange.publications.tables.reports import (
    MONTH,
    QUARTER,
    liquidity_report,
    monthly_report,
)
from emporion_exchange.publications.tables.schedules import WHOLE_DAY
from emporion_exchange.storage.archive import Archive, Entry, PublicNotice

LIST_KINDS = "Participants", "Measures"
REPORTS = {MONTH: "Report", QUARTER: "Liquidity"}

_unpacked = lru_cache(8)(unpack)  # the page asks for the same curves, MTU after MTU


def item_of(entry: Entry) -> Item:
    return Item(entry.period, entry.market, entry.kind)


def series_of(item: Item) -> Item:
    """What its versions have in common. A list is superseded by the next, on whichever day."""
    return item._replace(period="") if item.market == LISTS else item


def reports_on(day: date) -> tuple[Item, Item]:
    return (
        Item(month_period(day), MONTH, REPORTS[MONTH]),
        Item(quarter_period(day), QUARTER, REPORTS[QUARTER]),
    )


def reports_ending_on(day: date) -> list[Item]:
    return [item for item in reports_on(day) if item not in reports_on(day + timedelta(days=1))]


class Library:
    def __init__(self, archive: Archive) -> None:
        self.archive = archive
        self._drafts: dict[Item, tuple[int, Content]] = {}

    def store(
        self, made: Iterable[tuple[Item, datetime, bytes]], notices: list[PublicNotice]
    ) -> None:
        """A content that differs from the last gets the next version. A list stands until then."""
        newest: dict[Item, tuple[Entry, bytes]] = {}
        added: list[tuple[Entry, bytes]] = []
        for item, time, packed in made:
            last = newest.get(series_of(item)) or self.archive.read(self._current(item))
            if last is None or (last[1] != packed and unpack(last[1]) != unpack(packed)):
                version = last[0].version + 1 if last and item_of(last[0]) == item else 1
                added.append((Entry(*item, version, time), packed))
                newest[series_of(item)] = added[-1]
        if added or notices:
            self.archive.add(added, notices)

    def edition(self, item: Item, version: int | None = None) -> Edition | None:
        if found := self.archive.read(item, version):
            return Edition(item, found[0].version, found[0].published, _unpacked(found[1]))
        return None

    def of_day(self, period: str) -> list[Entry]:
        """Every version, in order of publication."""
        return [entry for entry in self.archive.of_period(period) if entry.market != LISTS]

    def lists(self) -> list[Entry]:
        return [entry for kind in LIST_KINDS for entry in self.archive.of_kind(LISTS, kind)]

    def reports(self) -> list[Entry]:
        return [entry for key in REPORTS.items() for entry in self.archive.of_kind(*key)]

    def days(self, *kinds: str) -> list[date]:
        return [first_day_of(period) for period in self.archive.periods(*kinds)]

    def report_so_far(self, item: Item) -> Content:
        """Made again only once another day is complete."""
        days = len(self.archive.periods(SUMMARY))
        if item not in self._drafts or self._drafts[item][0] != days:
            self._drafts[item] = days, self.report_maker(item)()
        return self._drafts[item][1]

    def report_maker(self, item: Item) -> Callable[[], Content]:
        """From the days that are complete. The maker reads nothing more, so it may run anywhere."""
        first = first_day_of(item.period)
        count = 3 if item.market == QUARTER else 1
        months = [month_period(first.replace(month=first.month + n)) for n in range(count)]
        days = [e for month in months for e in self.archive.of_kind(WHOLE_DAY, SUMMARY, month)]
        summaries = list(self._packed(days))
        if item.market == QUARTER:
            return lambda: liquidity_report([unpack(each) for each in summaries])
        entries = (entry for day in days for entry in self.archive.of_period(day.period))
        suspended = list(self._packed(entry for entry in entries if entry.kind == SUSPENDED))
        return lambda: monthly_report([unpack(each) for each in summaries], map(unpack, suspended))

    def _current(self, item: Item) -> Item:
        """For a list, the one that was last published, on whichever day."""
        earlier = self.archive.of_kind(LISTS, item.kind) if item.market == LISTS else []
        return item_of(earlier[-1]) if earlier else item

    def _packed(self, entries: Iterable[Entry]) -> Iterator[bytes]:
        found = (self.archive.read(item_of(entry), entry.version) for entry in entries)
        return (packed for _, packed in filter(None, found))
