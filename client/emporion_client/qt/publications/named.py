"""The regulator's screen: the orders, trades and positions behind the public figures (4.7(6))."""

from collections.abc import Hashable
from decimal import Decimal
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QLayout

from emporion_client.qt import dialogs, wording
from emporion_client.qt.publications.day_choice import DayChoice
from emporion_client.qt.saving import write_file
from emporion_client.qt.screens.listing import Listing
from emporion_client.qt.screens.screen import Fetched
from emporion_client.qt.tables import Column
from emporion_client.qt.widgets import Choice, action, button
from emporion_shared.clauses import CONTINUOUS
from emporion_shared.language import spoken, text, tr, tr_count
from emporion_shared.locales import local_number
from emporion_shared.messages.market import Auction
from emporion_shared.messages.publications import NAMED_BY_MARKET, NAMED_TABLES, NamedTable
from emporion_shared.sheets.writing import Value

Row = list[str | int | float | None]


class NamedDataScreen(Listing[Row]):
    """The exchange does the searching, since a table may be too long to show."""

    NAME, TITLE = "named-data", text("Named data")

    def key_of_row(self, item: Row) -> Hashable:
        return id(item)

    def build(self) -> QLayout:
        self._found: Fetched[NamedTable] = Fetched(self)
        self._place, self._looks = "", 0
        self.day = DayChoice(self)
        self.kind: Choice[str] = Choice(tr("Table"), self.invalidate)
        self.kind.offer((name, title.translated()) for name, title in NAMED_TABLES.items())
        self.market: Choice[str] = Choice(tr("Market"), self.invalidate)
        action(self, tr("Refresh"), self._look_again, "F5")
        again = button(tr("Refresh"), self._look_again)
        return self.build_listing([self.day, self.kind, self.market, again], [])

    def refresh(self, auction: Auction) -> None:
        desk, words = self.desk, self.search.text()[:200]
        markets = dict.fromkeys(key.market for key in desk.mirror.auctions)
        markets |= {CONTINUOUS: None} if desk.mirror.continuous else {}
        self.market.offer((name, wording.named(wording.MARKETS, name)) for name in markets)
        self.market.setEnabled(by_market := self.kind.value in NAMED_BY_MARKET)
        market = self.market.value if by_market else "DAY"
        self._place = f"{self.day.day(auction.day)}/{market}/{self.kind.value}"
        fetch = partial(desk.client.named_table, self._place, language=spoken(), words=words)
        phases = [each.phase for each in desk.mirror.auctions.values()]
        found = self._found.get(self._place, fetch, (words, self._looks, *phases))
        self.export.setEnabled(found is not None)
        self.table.hint = tr("Nothing matches the search.") if words else tr("There are none.")
        if found is None:
            self.table.hint = self._found.status
        self.table.show_rows(found.rows if found else (), _columns(found) if found else None)
        self.table.horizontalHeader().setVisible(found is not None)
        self.summary.setText(_count_text(found) if found else "")

    async def export_rows(self) -> None:
        place = self._place
        name = f"{place.replace('-', '').replace('/', '_')}_named"
        if path := await dialogs.ask_sheet_to_save(self, name, csv_too=True):
            suffix = "csv" if path.suffix.lower() == ".csv" else "xlsx"
            content = await self.desk.client.named_file(place, suffix, language=spoken())
            write_file(self.desk, path, partial(Path.write_bytes, data=content))

    def _look_again(self) -> None:
        self._looks += 1
        self.invalidate()


def _columns(table: NamedTable) -> list[Column[Row]]:
    def value(index: int, row: Row) -> Value:
        return Decimal(str(cell)) if isinstance(cell := row[index], float) else cell

    first: Row = table.rows[0] if table.rows else [None] * len(table.headings)
    return [
        Column(
            heading, partial(value, index), 3 if isinstance(first[index], float) else None,
            right=isinstance(first[index], int),
        )
        for index, heading in enumerate(table.headings)
    ]  # fmt: skip


def _count_text(table: NamedTable) -> str:
    if table.count == len(table.rows):
        return tr_count("{count} row.", "{count} rows.", table.count)
    return tr(
        "The first {shown} of {count} rows. Search to narrow them; an export has them all.",
        shown=local_number(len(table.rows), 0), count=local_number(table.count, 0),
    )  # fmt: skip
