"""Blocks as forms: the book's, with the draft laid over them, read by the shared checks."""

import uuid
from collections.abc import Callable, Iterable
from dataclasses import replace
from decimal import Decimal

from emporion_client.state.changes import Change
from emporion_client.state.drafts import BlockDraft, Draft
from emporion_shared import units
from emporion_shared.auction_rules import AuctionRules
from emporion_shared.language import text
from emporion_shared.messages.orders import Order
from emporion_shared.messages.terms import terms_of
from emporion_shared.order_checks import block_set_faults, faults_of
from emporion_shared.orders import Bid, Block
from emporion_shared.refusals import Refusal
from emporion_shared.sheets.numbers import plain, read_cell


def new_key() -> str:
    return f"new-{uuid.uuid4().hex}"


def form_of(entity: str, block: Block) -> BlockDraft:
    return BlockDraft(
        name=block.name,
        entity=entity,
        side=block.side,
        quantities={mtu: plain(units.from_quantity(q)) for mtu, q in block.quantities.items()},
        price=plain(units.from_order_price(block.price), 2),
        min_percent=plain(units.from_ratio(block.min_ratio) * 100),
        parent=block.parent or "",
        group=block.exclusive_group or "",
    )


def read_form(form: BlockDraft, rules: AuctionRules) -> tuple[Block, list[Refusal]]:
    """With faults, the block holds what could be read, which is enough to draw it."""
    faults: list[Refusal] = []

    def number(typed: str, convert: Callable[[Decimal, str], int], field: str) -> int | None:
        try:
            return convert(read_cell(typed, field), field)
        except Refusal as fault:
            faults.append(fault)
            return None

    if not form.name:
        faults.append(Refusal("no_name", text("The block needs a name"), field="name"))
    quantities = {
        mtu: quantity
        for mtu, typed in sorted(form.quantities.items())
        if typed and (quantity := number(typed, units.to_quantity, f"quantities.{mtu}"))
    }
    price = number(form.price, units.to_order_price, "price") if form.price else None
    ratio = number(form.min_percent or "100", lambda n, f: units.to_ratio(n / 100, f), "min_ratio")
    block = Block(
        form.side,
        form.name,
        max(0, rules.min_price) if price is None else price,
        quantities,
        units.WHOLE_RATIO if ratio is None else ratio,
        form.parent or None,
        form.group or None,
    )
    faults += faults_of(block, rules)
    if not form.price:
        words = text("The block needs a price")
        faults.append(Refusal("no_price", words, "4.1.3.3(1)(g)", field="price"))
    return block, faults


class BlockList:
    """All of a trader's blocks in one auction, as of one moment."""

    def __init__(self, rules: AuctionRules, book: Iterable[Order], draft: Draft) -> None:
        self.orders: dict[str, Order] = {}
        self._sent: dict[str, BlockDraft] = {}
        for order in book:
            if isinstance(block := terms_of(order), Block):
                self.orders[order.id] = order
                self._sent[order.id] = form_of(order.entity, block)
        # A new block that has reached the book under its name is that order now.
        arrived = {form.name: form for form in self._sent.values()}
        self.forms = self._sent | {
            key: form
            for key, form in draft.blocks.items()
            if key in self._sent or not (form.removed or arrived.get(form.name) == form)
        }
        self.blocks: dict[str, Block] = {}
        self.faults: dict[str, list[Refusal]] = {}
        for key, form in self.forms.items():
            if not form.removed:
                self.blocks[key], self.faults[key] = read_form(form, rules)
        for key, fault in block_set_faults(self.blocks):
            self.faults[key].append(fault)

    def edited(self, key: str) -> bool:
        return self.forms[key] != self._sent.get(key)

    def faulty(self) -> list[str]:
        return [key for key, faults in self.faults.items() if faults]

    def changes(self) -> list[Change]:
        return [
            Change(
                key,
                (self.orders[key],) if key in self.orders else (),
                None if form.removed else Bid(form.entity, self.blocks[key]),
            )
            for key, form in self.forms.items()
            if self.edited(key) and not self.faults.get(key)
        ]

    def family(self, key: str) -> list[str]:
        """The block and its descendants, parents first."""
        members = [key]
        for member in members:
            name = self.forms[member].name
            members += [
                k for k, f in self.forms.items() if name and f.parent == name and k not in members
            ]
        return members

    def free_name(self, pattern: Callable[[int], str]) -> str:
        taken = {form.name for form in self.forms.values()}
        return next(name for n in range(1, len(taken) + 2) if (name := pattern(n)) not in taken)

    def edits_for(self, key: str, form: BlockDraft) -> dict[str, BlockDraft | None]:
        """Children follow a parent's new name."""
        old = self.forms.get(key)
        renamed = old.name if old and old.name and old.name != form.name else None
        forms = {
            k: replace(child, parent=form.name)
            for k, child in self.forms.items()
            if child.parent == renamed and form.name
        } | {key: form}
        return {k: None if new == self._sent.get(k) else new for k, new in forms.items()}

    def edits_removing(self, key: str) -> dict[str, BlockDraft | None]:
        return {
            member: replace(self._sent[member], removed=True) if member in self._sent else None
            for member in self.family(key)
        }
