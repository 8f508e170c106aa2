"""The Publications screen: what has been made public, to save as files."""

import io
import zipfile
from functools import partial
from pathlib import Path

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QLayout

from emporion_client.qt import dialogs, wording
from emporion_client.qt.console.lists import FetchedListing
from emporion_client.qt.publications.day_choice import DayChoice
from emporion_client.qt.saving import save_file
from emporion_client.qt.screens.screen import Fetched
from emporion_client.qt.tables import Column
from emporion_client.qt.theme import theme
from emporion_client.qt.widgets import Choice, button
from emporion_shared.language import LANGUAGES, spoken, text, tr, tr_count
from emporion_shared.messages.market import Auction
from emporion_shared.messages.publications import Publication


class PublicationsScreen(FetchedListing[Publication]):
    NAME, TITLE = "publications", text("Publications")

    def build(self) -> QLayout:
        self._found: Fetched[list[Publication]] = Fetched(self)
        self.daily: Choice[bool] = Choice(tr("Publications"), self.invalidate)
        self.daily.offer([(True, tr("Delivery day")), (False, tr("Lists and reports"))])
        self.day = DayChoice(self)
        self.form: Choice[tuple[str, str]] = Choice(tr("Format"), self.invalidate)
        self.form.offer(
            ((code, suffix), f"{kind}, {name}")
            for code, name in LANGUAGES.items()
            for suffix, kind in (("xlsx", "Excel"), ("csv", "CSV"))
        )
        self.form.show_value((spoken(), "xlsx"))
        self.page = button(tr("Public page"), self._open_page)
        layout = self.build_fetched([self.daily, self.day], [self.form, self.page])
        self.table.doubleClicked.connect(self.export.click)
        return layout

    def refresh(self, auction: Auction) -> None:
        desk, day = self.desk, self.day.day(auction.day)
        asked = day if self.daily.value else None
        self.day.setEnabled(self.daily.value)
        # A browser would be a way out of a common access point's desk.
        self.page.setVisible(not dialogs.at_shared_workstation(self))
        found = self._found.get(asked, partial(desk.client.publications, asked), self.version)

        def faded(each: Publication) -> str | None:
            return None if each.newest else theme().muted

        columns: list[Column[Publication]] = [
            Column(
                tr("Published"), lambda each: wording.full_time_text(each.published, desk.zone),
                order=lambda each: each.published, colour=faded,
            ),
            Column(tr("About"), lambda each: each.subject.translated(), colour=faded),
            Column(tr("Publication"), lambda each: each.title.translated(), colour=faded),
            Column(tr("Version"), _version_text, colour=faded),
            Column(tr("File"), lambda each: each.file_name(*self.form.value), colour=faded),
        ]  # fmt: skip
        hint = self._found.status if found is None else tr("Nothing has been published yet.")
        latest_first = sorted(found or (), key=lambda each: each.published)[::-1]
        count = len(self.show_matching(latest_first, columns, hint))
        self.summary.setText(tr_count("{count} file.", "{count} files.", count))
        self.enable_buttons()

    def enable_buttons(self) -> None:
        self.export.setText(tr("Save…") if self.table.selected() else tr("Save all…"))
        self.export.setEnabled(bool(self.table.items))

    async def export_rows(self) -> None:
        """Several files go into one ZIP archive."""
        names = [e.file_name(*self.form.value) for e in self.table.selected() or self.table.items]
        files = {name: await self.desk.client.published_file(name) for name in names}
        name, content = next(iter(files.items()))
        if len(files) > 1:
            name, content = f"{name.partition('_')[0]}_publications.zip", _zipped(files)
        await save_file(self, self.desk, name, partial(Path.write_bytes, data=content))

    def _open_page(self) -> None:
        url = f"{self.desk.client.url}/public/{spoken()}/market"
        opened = QDesktopServices.openUrl(QUrl(url))
        self.banner.say("" if opened else tr("No browser could be started. Open {url}", url=url))


def _version_text(publication: Publication) -> str:
    number = f"v{publication.version:02}"
    return number if publication.newest else f"{number} · {tr('superseded')}"


def _zipped(files: dict[str, bytes]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()
