"""The form of one block. It is flat unless its profile says otherwise."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt, QTimer, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QFormLayout, QLineEdit, QWidget

from emporion_client.qt.desk import Desk
from emporion_client.qt.screens.grid import Grid, GridModel, Typed
from emporion_client.qt.tables import (
    ACROSS,
    ALIGNMENT,
    BACKGROUND,
    DISPLAY,
    EDIT,
    NO_PARENT,
    RIGHT,
    Index,
)
from emporion_client.qt.theme import theme
from emporion_client.qt.widgets import Choice, column, label, row, set_tone, tooltip
from emporion_client.qt.wording import side_text
from emporion_client.state.block_list import BlockList
from emporion_client.state.drafts import BlockDraft
from emporion_client.state.mirror import rules_of
from emporion_client.state.paste import RowLabel
from emporion_shared.auction_rules import OrderType
from emporion_shared.language import tr
from emporion_shared.messages.market import Auction
from emporion_shared.orders import Side
from emporion_shared.participation import usual_sides
from emporion_shared.sheets.numbers import shown_cell, tidy


class _Profile(GridModel):
    def __init__(self, store: Callable[[dict[int, str]], None]) -> None:
        super().__init__()
        self._store = store
        self._mtus: list[tuple[int, str]] = []
        self._quantities: dict[int, str] = {}
        self._wrong: set[str | None] = set()

    def show_profile(
        self, hours: dict[int, str], quantities: dict[int, str], wrong: set[str | None]
    ) -> None:
        self._quantities, self._wrong = quantities, wrong
        if list(hours.items()) != self._mtus:
            self.beginResetModel()
            self._mtus = list(hours.items())
            self.endResetModel()
        self.dataChanged.emit(self.index(0, 0), self.index(len(hours) - 1, 0))

    def enter(self, typed: Typed, mark: str | None = None) -> None:
        new = {self._mtus[line][0]: tidy(cell, 0, mark) for (line, _), cell in typed.items()}
        self._store({mtu: cell for mtu, cell in (self._quantities | new).items() if cell})

    def labels(self) -> list[RowLabel]:
        return [RowLabel(*each) for each in self._mtus]

    def rowCount(self, parent: Index = NO_PARENT) -> int:
        return len(self._mtus)

    def columnCount(self, parent: Index = NO_PARENT) -> int:
        return 1

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = DISPLAY) -> object:
        if role == DISPLAY:
            return tr("Profile (MW)") if orientation == ACROSS else self._mtus[section][1]
        return RIGHT if role == ALIGNMENT else None

    def data(self, index: Index, role: int = DISPLAY) -> object:
        mtu = self._mtus[index.row()][0]
        if role in (DISPLAY, EDIT):
            return shown_cell(self._quantities.get(mtu, ""))
        if role == BACKGROUND and f"quantities.{mtu}" in self._wrong:
            return QColor(theme().bad_tint)
        return RIGHT if role == ALIGNMENT else None


class BlockForm(QWidget):
    edited = Signal(object)  # the BlockDraft as it now is

    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk = desk
        self._form: BlockDraft | None = None
        self.key = ""
        self.name = self._field(lambda typed: self._change(name=typed))
        self.entity: Choice[str] = Choice(tr("Entity"), self._entity_chosen)
        self.side: Choice[Side] = Choice(tr("Side"), lambda: self._change(side=self.side.value))
        self.side.offer((side, side_text(side)) for side in Side)
        self.first: Choice[int] = Choice(tr("From"), lambda: self._span_chosen(self.first))
        self.last: Choice[int] = Choice(tr("To"), lambda: self._span_chosen(self.last))
        self.quantity = self._field(self._flatten, number=True)
        self.price = self._field(lambda typed: self._change(price=tidy(typed, 2)), number=True)
        self.minimum = self._field(lambda typed: self._change(min_percent=tidy(typed)), number=True)
        self.minimum.setToolTip(tooltip(tr("At 100% the block is accepted whole or not at all.")))
        self.parent_block: Choice[str] = Choice(
            tr("Parent"), lambda: self._change(parent=self.parent_block.value)
        )
        self.parent_block.setToolTip(tooltip(tr("A child is accepted only if its parent is.")))
        self.group = self._field(lambda typed: self._change(group=typed))
        self.group.setToolTip(
            tooltip(tr("Give blocks the same group name, and their ratios add up to 1 at most."))
        )
        self._profile = _Profile(lambda quantities: self._change(quantities=quantities))
        self.profile = Grid(self._profile, desk.tasks)
        self.profile.horizontalHeader().setStretchLastSection(True)
        self.profile.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 27))
        self.profile.setTabKeyNavigation(False)
        for choice in (self.entity, self.parent_block):
            choice.setSizeAdjustPolicy(
                Choice.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
            )
        self._lines = QFormLayout()
        self._lines.setVerticalSpacing(5)
        self._lines.addRow(tr("Name"), self.name)
        self._lines.addRow(tr("Entity"), self.entity)
        self._lines.addRow(tr("Side"), self.side)
        self._lines.addRow(tr("Hours"), row(self.first, label("–"), self.last, None))
        self._lines.addRow(tr("Quantity (MW)"), self.quantity)
        self._lines.addRow(tr("Price (€/MWh)"), self.price)
        self._lines.addRow(tr("Minimum (%)"), self.minimum)
        self._lines.addRow(tr("Parent"), self.parent_block)
        self._lines.addRow(label(tr("Exclusive group"), wrap=True), self.group)
        self.setLayout(row(column(self._lines, None), self.profile, spacing=10))

    def show_block(self, auction: Auction, blocks: BlockList, key: str) -> None:
        form, other_block = blocks.forms[key], key != self.key
        self._form, self.key = None, key  # nothing that is set below is an edit
        hours = {mtu: self._desk.hours(auction, [mtu]) for mtu in rules_of(auction).mtus}
        self.entity.offer((e.id, e.name) for e in self._desk.mirror.tradable)
        self.entity.show_value(form.entity)
        self.side.show_value(form.side)
        self.first.offer((mtu, words.partition("–")[0]) for mtu, words in hours.items())
        self.last.offer((mtu, words.partition("–")[2]) for mtu, words in hours.items())
        self.first.show_value(min(form.quantities, default=self.first.value))
        self.last.show_value(max(form.quantities, default=self.last.value))
        own = blocks.family(key)
        names = {f.name for k, f in blocks.forms.items() if k not in own and not f.removed}
        parents = sorted((names | {form.parent}) - {""})
        self.parent_block.offer([("", tr("None")), *((name, name) for name in parents)])
        self.parent_block.show_value(form.parent)
        self._lines.setRowVisible(self.parent_block, OrderType.LINKED_BLOCK in auction.order_types)
        self._lines.setRowVisible(self.group, OrderType.EXCLUSIVE_GROUP in auction.order_types)

        wrong = {fault.field for fault in blocks.faults.get(key, ())}
        sizes = set(form.quantities.values())
        self.quantity.setPlaceholderText(tr("profiled") if len(sizes) > 1 else "")
        for field, content, name in (
            (self.name, form.name, "name"),
            (self.quantity, shown_cell("".join(sizes)) if len(sizes) == 1 else "", "quantities"),
            (self.price, shown_cell(form.price), "price"),
            (self.minimum, shown_cell(form.min_percent), "min_ratio"),
            (self.group, form.group, "exclusive_group"),
        ):
            if other_block or not field.isModified():
                with QSignalBlocker(field):
                    field.setText(content)
            set_tone(field, "bad" if any(w and w.startswith(name) for w in wrong) else "")
        set_tone(self.parent_block, "bad" if "parent" in wrong else "")
        self._profile.show_profile(hours, form.quantities, wrong)
        if other_block:
            top = self._profile.index(max(0, self.first.currentIndex() - 1), 0)
            QTimer.singleShot(
                0, self, lambda: self.profile.scrollTo(top, Grid.ScrollHint.PositionAtTop)
            )
        self._form = form

    def _field(self, store: Callable[[str], None], number: bool = False) -> QLineEdit:
        field = QLineEdit(maxLength=64)
        if number:
            field.setAlignment(RIGHT)

        def finish() -> None:
            if field.isModified():
                field.setModified(False)
                store(" ".join(field.text().split()))

        field.editingFinished.connect(finish)
        return field

    def _change(self, **fields: Any) -> None:
        if self._form is not None:
            self._form = replace(self._form, **fields)
            self.edited.emit(self._form)

    def _entity_chosen(self) -> None:
        if entity := self._desk.mirror.entity(self.entity.value):
            self._change(entity=entity.id, side=usual_sides(entity.kind)[0])

    def _span(self) -> range:
        return range(self.first.value, self.last.value + 1)

    def _flatten(self, typed: str) -> None:
        self._change(quantities=dict.fromkeys(self._span(), tidy(typed)))

    def _span_chosen(self, moved: Choice[int]) -> None:
        """A profile keeps its shape; MTUs that are added take the quantity next to them."""
        if self.first.value > self.last.value:
            (self.last if moved is self.first else self.first).show_value(moved.value)
        old = self._form.quantities if self._form else {}
        nearest = {m: min(max(m, min(old, default=m)), max(old, default=m)) for m in self._span()}
        self._change(quantities={mtu: old.get(near, "") for mtu, near in nearest.items()})
