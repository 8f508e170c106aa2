"""A console's list is fetched when it is opened, after any action, and on request."""

from collections.abc import Hashable, Sequence
from typing import Protocol, TypeVar

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QLayout

from emporion_client.qt.screens.listing import Listing
from emporion_client.qt.widgets import Part, action, button
from emporion_shared.language import tr


class Numbered(Protocol):
    @property
    def id(self) -> str: ...


R = TypeVar("R", bound=Numbered)


class FetchedListing(Listing[R]):
    TOPICS = ("tables",)
    _looks = 0

    def key_of_row(self, item: R) -> Hashable:
        return item.id

    def build_fetched(self, filters: Sequence[Part], actions: Sequence[Part]) -> QLayout:
        self.again = button(tr("Refresh"), self._look_again)
        action(self, tr("Refresh"), self._look_again, "F5")
        layout = self.build_listing([*filters, self.again], actions)
        self.table.selection_changed.connect(self.enable_buttons)
        return layout

    def enable_buttons(self) -> None:
        pass

    @property
    def version(self) -> Hashable:
        return self.desk.mirror.version, self._looks

    @property
    def chosen(self) -> R | None:
        return selected[0] if len(selected := self.table.selected()) == 1 else None

    def showEvent(self, event: QShowEvent) -> None:
        self._look_again()

    def _look_again(self) -> None:
        self._looks += 1
        self.invalidate()
