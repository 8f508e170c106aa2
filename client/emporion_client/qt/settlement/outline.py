"""A table of totals, each of which opens into its parts."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtGui import QKeyEvent

from emporion_client.qt.tables import Column, Table
from emporion_client.qt.theme import theme
from emporion_shared.language import tr
from emporion_shared.messages.settlement import StatementLine

INDENT = "\u2003"


@dataclass(frozen=True, slots=True)
class Node:
    key: str
    title: str
    amount: Decimal | None = None
    sold: Decimal | None = None
    bought: Decimal | None = None
    price: Decimal | None = None
    details: str = ""
    parts: Callable[[], Iterable["Node"]] | None = None
    starts_open: bool = False
    participant: str | None = None
    line: StatementLine | None = None


class Row(NamedTuple):
    path: tuple[str, ...]
    node: Node
    open: bool
    participant: str | None  # these two are its own, or those of the nearest total above it
    line: StatementLine | None


def total_of(
    key: str, title: str, parts: list[Node], starts_open: bool = False,
    participant: str | None = None,
) -> Node:  # fmt: skip
    def summed(values: Iterable[Decimal | None]) -> Decimal | None:
        known = [each for each in values if each is not None]
        return sum(known, Decimal()) if known else None

    return Node(
        key, title, summed(p.amount for p in parts), summed(p.sold for p in parts),
        summed(p.bought for p in parts), parts=lambda: parts, starts_open=starts_open,
        participant=participant,
    )  # fmt: skip


class Outline(Table[Row]):
    def __init__(self) -> None:
        super().__init__(lambda row: row.path, sortable=False)
        self._roots: list[Node] = []
        self._toggled: set[tuple[str, ...]] = set()
        self.setSelectionMode(Table.SelectionMode.SingleSelection)
        self.clicked.connect(self._clicked)

    def show_nodes(self, roots: Iterable[Node]) -> None:
        self._roots = list(roots)
        self.show_rows(self._flattened(self._roots, None), _columns())

    def toggle(self, row: Row) -> None:
        if row.node.parts:
            self._toggled ^= {row.path}
            self.show_nodes(self._roots)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        row, key = self.chosen, event.key()
        if row and key == Qt.Key.Key_Left and not row.open:
            self.select([row.path[:-1] or row.path])
        elif row and key in (
            Qt.Key.Key_Return,
            Qt.Key.Key_Enter,
            Qt.Key.Key_Space,
            Qt.Key.Key_Left,
        ):
            self.toggle(row)
        elif row and key == Qt.Key.Key_Right:
            if not row.open:
                self.toggle(row)
        else:
            super().keyPressEvent(event)

    def _clicked(self, index: QModelIndex) -> None:
        if index.column() == 0:
            self.toggle(self.items[index.row()])

    def _flattened(self, nodes: Iterable[Node], above: Row | None) -> Iterator[Row]:
        for node in nodes:
            path = (*(above.path if above else ()), node.key)
            is_open = node.parts is not None and node.starts_open != (path in self._toggled)
            participant = node.participant or (above.participant if above else None)
            row = Row(path, node, is_open, participant, node.line or (above and above.line))
            yield row
            if is_open and node.parts:
                yield from self._flattened(node.parts(), row)


def _columns() -> list[Column[Row]]:
    def title(row: Row) -> str:
        mark = "▾ " if row.open else "▸ " if row.node.parts else INDENT
        return f"{INDENT * (len(row.path) - 1)}{mark}{row.node.title}"

    return [
        Column(tr("Item"), title, wide=True),
        Column(tr("Sold (MWh)"), lambda row: row.node.sold or None, 3),
        Column(tr("Bought (MWh)"), lambda row: row.node.bought or None, 3),
        Column(tr("€/MWh"), lambda row: row.node.price, 3),
        Column(
            tr("Amount (€)"),
            lambda row: row.node.amount,
            2,
            colour=lambda row: theme().bad if (row.node.amount or 0) < 0 else None,
        ),
        Column(tr("Details"), lambda row: row.node.details, wraps=True),
    ]
