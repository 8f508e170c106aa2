"""The Blocks screen: families as a tree, one block's form, and all of them drawn on the day."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from PySide6.QtCore import QSignalBlocker
from PySide6.QtGui import QColor, QKeySequence, QPaintEvent
from PySide6.QtWidgets import QLayout, QTreeWidget, QTreeWidgetItem

from emporion_client.qt import wording
from emporion_client.qt.plots import DayPlot, pen
from emporion_client.qt.screens.block_form import BlockForm
from emporion_client.qt.screens.editor import Editor
from emporion_client.qt.tables import RIGHT, paint_hint, status_of
from emporion_client.qt.theme import theme
from emporion_client.qt.tool_row import ToolRow
from emporion_client.qt.widgets import Banner, action, button, column, split
from emporion_client.qt.wording import room_text
from emporion_client.state.bid_drafts import blocks_shown
from emporion_client.state.block_list import new_key
from emporion_client.state.changes import Change
from emporion_client.state.drafts import BlockDraft
from emporion_client.state.mirror import rules_of
from emporion_shared.auction_rules import OrderType
from emporion_shared.bid_sheets.setting import KnownEntity
from emporion_shared.bid_sheets.writing import BLOCKS, Rows, block_template
from emporion_shared.language import text, tr, tr_count
from emporion_shared.messages.market import Auction
from emporion_shared.orders import Bid
from emporion_shared.participation import usual_sides
from emporion_shared.sheets.numbers import shown_cell

PEAK_HOURS = range(8, 20)
_STATE, _SIDE, _NUMBERS = 1, 2, (3, 4)
_GROUP = 6


class _Tree(QTreeWidget):
    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.topLevelItemCount():
            words = tr(
                "A block offers a quantity over several hours at one price, and is judged on "
                "their mean price. Press New block to enter one, or import a sheet of them."
            )
            paint_hint(self, words)


class BlocksScreen(Editor):
    NAME, TITLE, ORDER_TYPE = "blocks", text("Blocks"), "block"

    def build(self) -> QLayout:
        footer = self.build_footer()
        self._chosen = ""
        self._chosen_name = ""
        self._items: dict[str, QTreeWidgetItem] = {}
        self.tree = _Tree()
        self.tree.setIndentation(14)
        self.tree.header().setStretchLastSection(False)
        self.tree.setHeaderLabels(
            [tr("Block"), tr("State"), tr("Side"), tr("MW"), tr("€/MWh"), tr("Hours"), tr("Group")]
        )
        for index in _NUMBERS:
            self.tree.headerItem().setTextAlignment(index, RIGHT)
        self.tree.currentItemChanged.connect(self._item_chosen)
        self.form = BlockForm(self.desk)
        self.form.edited.connect(self._store)
        self.form.profile.said.connect(self.banner.say)
        self.form.profile.takes_whole_sheet = self.files.take_paste
        self.fault = Banner()
        self._plot = DayPlot(tr("Blocks over the day"), tr("Price (€/MWh)"), 2)
        self.new = button(tr("New block"), self._add)
        self.new_child = button(tr("New child"), lambda: self._add(linked=True))
        self.duplicate = button(tr("Duplicate"), self._duplicate)
        self.remove = button(tr("Remove"), self._remove)
        action(self, tr("New block"), self.new.click, "Ctrl+N")
        action(self.tree, tr("Remove"), self.remove.click, "Del")
        action(self.tree, tr("Paste"), self.files.paste, QKeySequence.StandardKey.Paste)
        self.paste = button(tr("Paste"), self.files.paste)
        self.setFocusProxy(self.tree)
        tools = ToolRow(
            self.new, self.new_child, self.duplicate, self.remove, None,
            self.paste, self.build_copy_button(), button(tr("Undo"), self.undo.trigger),
            self.files.importing, self.files.exporting,
        )  # fmt: skip
        body = split((split((self.tree, 55), (self.form, 45)), 57), (self._plot, 43), vertical=True)
        return column(tools, body, self.fault, self.banner, footer, margin=10)

    def refresh(self, auction: Auction) -> str | None:
        if OrderType.BLOCK not in auction.order_types:
            return tr("This auction takes no blocks.")
        blocks = self._blocks = self.desk.block_list(auction)
        if self._chosen not in blocks.forms:  # once sent, it is there under its order's id
            same = (key for key, form in blocks.forms.items() if form.name == self._chosen_name)
            self._chosen = next(same, next(iter(blocks.forms), ""))
        chosen, editable = blocks.forms.get(self._chosen), self.editable(auction)
        self._show_tree(auction)
        self._show_plot(auction)
        self.form.setVisible(chosen is not None)
        if chosen:
            self._chosen_name = chosen.name
            self.form.show_block(auction, blocks, self._chosen)
        changeable = editable and chosen is not None and not chosen.removed
        for widget in (self.form, self.duplicate, self.remove):
            widget.setEnabled(changeable)
        self.new.setEnabled(editable and bool(self.desk.mirror.tradable))
        self.new_child.setEnabled(changeable and OrderType.LINKED_BLOCK in auction.order_types)
        self.fault.say(self._trouble(self._chosen), "bad")
        count = len(blocks.blocks)
        summary = tr_count("{count} block.", "{count} blocks.", count)
        if chosen and (block := blocks.blocks.get(self._chosen)):
            left = self.room_after(auction).left(chosen.entity, block.side, block.quantities)
            summary += f" {room_text(left)}"
        self.refresh_footer(auction, summary)
        return None

    def reveal(self, target: object) -> None:
        super().reveal(target)
        if isinstance(target, str):
            self._choose(target)

    def edited(self) -> list[str]:
        return list(filter(self._blocks.edited, self._blocks.forms))

    def changes(self) -> list[Change]:
        return self._blocks.changes()

    def bids_shown(self) -> list[Bid]:
        return blocks_shown(self._blocks)

    def template(self, entities: Sequence[KnownEntity], auction: Auction) -> dict[str, Rows]:
        return {BLOCKS.translated(): block_template(entities, rules_of(auction))}

    def show_first_fault(self) -> bool:
        for key in self._blocks.faulty()[:1]:
            self._choose(key)
            self.banner.say(tr("Nothing was sent. Mend the fields in red first."), "bad")
            return True
        return False

    def _choose(self, key: str) -> None:
        self._chosen = key
        self.invalidate()
        self.catch_up()

    def _item_chosen(self, item: QTreeWidgetItem | None) -> None:
        self._chosen = next((key for key, each in self._items.items() if each is item), "")
        self.invalidate()

    def _edit(self, edits: dict[str, BlockDraft | None]) -> None:
        if auction := self.desk.auction:
            self.banner.say()
            self.desk.edit(auction, blocks=edits)

    def _store(self, form: BlockDraft) -> None:
        if auction := self.desk.auction:
            self._edit(self.desk.block_list(auction).edits_for(self.form.key, form))

    def _insert(self, form: BlockDraft) -> None:
        name = self._blocks.free_name(lambda number: tr("Block {number}", number=number))
        self._edit({(key := new_key()): replace(form, name=name)})
        self._choose(key)
        self.form.quantity.setFocus()
        self.form.quantity.selectAll()

    def _add(self, linked: bool = False) -> None:
        if not (auction := self.desk.auction):
            return
        if linked:
            parent = self._blocks.forms[self._chosen]
            hours = dict.fromkeys(parent.quantities, "")
            self._insert(BlockDraft("", parent.entity, parent.side, hours, parent=parent.name))
            return
        entity, mtus = self.desk.mirror.tradable[0], rules_of(auction).mtus
        peak = [mtu for mtu in mtus if (mtu - 1) * auction.mtu_minutes // 60 in PEAK_HOURS]
        self._insert(
            BlockDraft("", entity.id, usual_sides(entity.kind)[0], dict.fromkeys(peak, ""))
        )

    def _duplicate(self) -> None:
        self._insert(self._blocks.forms[self._chosen])

    def _remove(self) -> None:
        self._edit(self._blocks.edits_removing(self._chosen))

    def _trouble(self, key: str) -> str:
        faults, order = self._blocks.faults.get(key), self._blocks.orders.get(key)
        if faults:
            return wording.problem_text(faults[0])
        return wording.problem_text(order.note) if order and order.note else ""

    def _state(self, key: str) -> tuple[str, str]:
        blocks, colours = self._blocks, theme()
        if blocks.forms[key].removed:
            return tr("To remove"), colours.warning
        if blocks.faults[key]:
            return tr("Unfinished"), colours.bad
        if blocks.edited(key):
            return tr("Not sent"), colours.warning
        return status_of(blocks.orders[key])

    def _show_tree(self, auction: Auction) -> None:
        blocks, tree = self._blocks, self.tree
        names = {form.name for form in blocks.forms.values()}
        roots = [key for key, form in blocks.forms.items() if form.parent not in names - {""}]
        in_order = [member for root in roots for member in blocks.family(root)]
        by_name: dict[str, QTreeWidgetItem] = {}
        with QSignalBlocker(tree):
            tree.clear()
            self._items = {}
            for key in dict.fromkeys([*in_order, *blocks.forms]):
                form = blocks.forms[key]
                item = self._items[key] = self._item(auction, key)
                parent = by_name.get(form.parent) if form.parent else None
                (parent or tree.invisibleRootItem()).addChild(item)
                by_name.setdefault(form.name, item)
            tree.expandAll()
            if self._chosen:
                tree.setCurrentItem(self._items[self._chosen])
        tree.setColumnHidden(_GROUP, not any(form.group for form in blocks.forms.values()))
        for index in range(tree.columnCount()):
            tree.resizeColumnToContents(index)
            tree.setColumnWidth(index, min(tree.columnWidth(index) + 6, 190))

    def _item(self, auction: Auction, key: str) -> QTreeWidgetItem:
        form, block = self._blocks.forms[key], self._blocks.blocks.get(key)
        state, tone = self._state(key)
        item = QTreeWidgetItem(
            [
                form.name,
                state,
                wording.side_text(form.side),
                wording.quantities_text(block) if block else "",
                shown_cell(form.price),
                self.desk.hours(
                    auction, block.quantities if block and block.quantities else form.quantities
                ),
                form.group,
            ]
        )
        item.setForeground(_STATE, QColor(tone))
        item.setForeground(_SIDE, QColor(theme().of_side(form.side)))
        for index in _NUMBERS:
            item.setTextAlignment(index, RIGHT)
        return item

    def _show_plot(self, auction: Auction) -> None:
        blocks, plot, colours = self._blocks, self._plot, theme()
        drawn = {k: b for k, b in blocks.blocks.items() if b.quantities and blocks.forms[k].price}
        prices = [block.price / 1000 for block in drawn.values()]
        room = []
        if prices:  # the dearest block's name stands above it
            low, high = min(prices), max(prices)
            room = [low - 10, high + max(15, (high - low) / 4)]
        plot.show_day(rules_of(auction), self.desk.zone, [], also=room)
        for side in {block.side for block in drawn.values()}:
            plot.name(wording.side_text(side), colours.of_side(side))
        by_price = sorted(drawn, key=lambda key: drawn[key].price)
        for key, block in drawn.items():
            price, colour = block.price / 1000, colours.of_side(block.side)
            for _, run in groupby(enumerate(block.quantities), lambda pair: pair[1] - pair[0]):
                mtus = [mtu for _, mtu in run]
                bar = pen(colour, 7 if key == self._chosen else 3)
                plot.line([(mtus[0], price), (mtus[-1] + 1, price)], bar)
            words = f"{block.name} · {wording.quantities_text(block)} {tr('MW')}"
            # Neighbours in price take turns at the left, the middle and the right of their bars.
            across = by_price.index(key) % 3 / 2
            first, end = min(block.quantities), max(block.quantities) + 1
            plot.note(words, (first + across * (end - first), price), colours.text, (across, 1.2))
