"""What a trader has typed and not yet sent. It lies over the orders in the book, as text."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cache
from typing import NamedTuple

from pydantic import TypeAdapter, ValidationError

from emporion_client.state.mirror import AuctionKey
from emporion_shared.orders import Side

UNDO_STEPS = 200

Cells = tuple[str, ...]  # quantity, price and end price of each segment in turn


class RowKey(NamedTuple):
    entity: str
    side: Side
    span: int
    mtu: int


Source = RowKey | str


@dataclass(frozen=True, slots=True)
class BlockDraft:
    name: str
    entity: str
    side: Side
    quantities: dict[int, str]
    price: str = ""
    min_percent: str = "100"
    parent: str = ""
    group: str = ""
    removed: bool = False


@dataclass(frozen=True, slots=True)
class Draft:
    rows: dict[RowKey, Cells] = field(default_factory=dict)
    blocks: dict[str, BlockDraft] = field(default_factory=dict)  # by order id, or a key of its own
    seen: dict[Source, str] = field(default_factory=dict)  # the book when each edit was begun

    def entry(self, source: Source) -> Cells | BlockDraft | None:
        return self.rows.get(source) if isinstance(source, RowKey) else self.blocks.get(source)


_Stored = list[
    tuple[AuctionKey, list[tuple[RowKey, Cells]], dict[str, BlockDraft], list[tuple[Source, str]]]
]


@cache
def _adapter() -> TypeAdapter[_Stored]:
    return TypeAdapter(_Stored)


class Drafts:
    def __init__(self, on_change: Callable[[], None] = lambda: None) -> None:
        self._on_change = on_change
        self._drafts: defaultdict[AuctionKey, Draft] = defaultdict(Draft)
        self._undo: defaultdict[AuctionKey, list[Draft]] = defaultdict(list)
        self._redo: defaultdict[AuctionKey, list[Draft]] = defaultdict(list)

    def __getitem__(self, key: AuctionKey) -> Draft:
        return self._drafts[key]

    def edit(
        self,
        key: AuctionKey,
        rows: Mapping[RowKey, Cells | None] | None = None,
        blocks: Mapping[str, BlockDraft | None] | None = None,
        seen: Mapping[Source, str] | None = None,
    ) -> None:
        """One step to undo. None drops an entry, so that the book shows through again."""
        old = self._drafts[key]
        new = Draft(
            {k: v for k, v in {**old.rows, **(rows or {})}.items() if v is not None},
            {k: v for k, v in {**old.blocks, **(blocks or {})}.items() if v is not None},
        )
        begun = {**(seen or {}), **old.seen}
        new.seen.update(
            {source: book for source, book in begun.items() if new.entry(source) is not None}
        )
        if new != old:
            self._undo[key] = [*self._undo[key], old][-UNDO_STEPS:]
            self._redo[key].clear()
            self._drafts[key] = new
            self._on_change()

    def look_again(self, key: AuctionKey, seen: Mapping[Source, str]) -> None:
        """The trader has been shown what the book now holds under these edits."""
        self._drafts[key] = replace(self._drafts[key], seen={**self._drafts[key].seen, **seen})
        self._on_change()

    def forget_history(self, key: AuctionKey) -> None:
        """After sending: an undo must not seem to take back what the exchange already has."""
        self._undo[key].clear()
        self._redo[key].clear()

    def entries(self, key: AuctionKey, sources: Iterable[Source]) -> list[object]:
        """Each with its place, as `drop_sent` shows them."""
        return [(key, source, self._drafts[key].entry(source)) for source in sources]

    def drop_sent(self, was_sent: Callable[[object], bool]) -> None:
        for key, draft in list(self._drafts.items()):
            rows = [row for row in draft.rows if was_sent(*self.entries(key, [row]))]
            blocks = [block for block in draft.blocks if was_sent(*self.entries(key, [block]))]
            if rows or blocks:
                self.edit(key, dict.fromkeys(rows), dict.fromkeys(blocks))
                self.forget_history(key)

    def undo(self, key: AuctionKey) -> None:
        self._step(key, self._undo[key], self._redo[key])

    def redo(self, key: AuctionKey) -> None:
        self._step(key, self._redo[key], self._undo[key])

    def dump(self, since: date) -> str:
        stored: _Stored = [
            (key, list(draft.rows.items()), draft.blocks, list(draft.seen.items()))
            for key, draft in self._drafts.items()
            if (draft.rows or draft.blocks) and key.day >= since
        ]
        return _adapter().dump_json(stored).decode()

    def load(self, dumped: str) -> bool:
        try:
            stored = _adapter().validate_json(dumped)
        except ValidationError:
            return False
        self._drafts.update(
            {key: Draft(dict(rows), blocks, dict(seen)) for key, rows, blocks, seen in stored}
        )
        return True

    def _step(self, key: AuctionKey, source: list[Draft], sink: list[Draft]) -> None:
        if source:
            sink.append(self._drafts[key])
            self._drafts[key] = source.pop()
            self._on_change()
