"""The acceptance rules of blocks, families and exclusive groups (4.3.3(4) to (8))."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby

from emporion_exchange.auction.book import Book, Entry
from emporion_exchange.auction.json_values import named
from emporion_exchange.auction.result import BlockResult, Result
from emporion_exchange.auction.verifier import tolerances
from emporion_exchange.auction.verifier.ratios import Accepted, improvable_ratios
from emporion_exchange.auction.verifier.wording import fault, megawatts, ratio_text
from emporion_shared.orders import Block, Side
from emporion_shared.units import WHOLE_RATIO, Money, Ratio, divide_rounded, money_text


def block_faults(book: Book, result: Result) -> Iterator[str]:
    ratios = {entry.id: result.blocks[entry.id].ratio for entry in book.blocks}
    structural = [
        *(found for entry in book.blocks for found in _ratio_range(entry, ratios[entry.id])),
        *_children_above_parents(book, ratios),
        *_overfull_groups(book, ratios),
    ]
    yield from structural
    for entry in book.blocks:
        yield from _wrong_quantities(entry, result.blocks[entry.id])
    accepted = {
        entry.id: _as_accepted(entry, result) for entry in book.blocks if ratios[entry.id] > 0
    }
    yield from _losing_families(accepted, book.rules.mtu_minutes)
    if not structural:
        yield from _wrong_partial_ratios(accepted)
    yield from _later_twins(book, ratios)


def _place(block_id: str) -> str:
    return f"Block {named(block_id)}"


def _clause(block: Block) -> str:
    return "4.3.3(4)" if block.side is Side.SELL else "4.3.3(5)"


def _as_accepted(entry: Entry[Block], result: Result) -> Accepted:
    block, prices = entry.terms, result.prices[entry.zone]
    margin = sum((prices[mtu] - block.price) * size for mtu, size in block.quantities.items())
    doubt = tolerances.PRICE * sum(block.quantities.values())
    return Accepted(block, result.blocks[entry.id].ratio, block.side.sign * margin, doubt)


def _ratio_range(entry: Entry[Block], ratio: Ratio) -> Iterator[str]:
    least = entry.terms.min_ratio
    if ratio and not max(0, least - tolerances.RATIO) <= ratio <= WHOLE_RATIO:
        allowed = (
            "1" if least == WHOLE_RATIO else f"between its minimum, {ratio_text(least)}, and 1"
        )
        cause = f"its ratio of {ratio_text(ratio)} is neither 0 nor {allowed}"
        yield fault(_place(entry.id), cause, "4.1.3.1(1)(b)")


def _wrong_quantities(entry: Entry[Block], outcome: BlockResult) -> Iterator[str]:
    offered, given = entry.terms.quantities, outcome.quantities
    rounding = 0 if outcome.ratio in (0, WHOLE_RATIO) else tolerances.QUANTITY * WHOLE_RATIO
    for mtu in sorted(offered.keys() | given.keys()):
        offer, quantity = offered.get(mtu, 0), given.get(mtu, 0)
        due = outcome.ratio * offer
        if not 0 <= quantity <= offer or abs(quantity * WHOLE_RATIO - due) > rounding:
            yield fault(
                f"{_place(entry.id)}, MTU {mtu}",
                f"{megawatts(quantity)} accepted of {megawatts(offer)} offered, "
                f"at a ratio of {ratio_text(outcome.ratio)}",
                _clause(entry.terms),
            )


def _children_above_parents(book: Book, ratios: dict[str, Ratio]) -> Iterator[str]:
    for entry in book.blocks:
        if (parent := entry.terms.parent) is None:
            continue
        most = ratios[parent] + tolerances.RATIO if ratios[parent] else 0
        if ratios[entry.id] > most:
            cause = (
                f"its ratio of {ratio_text(ratios[entry.id])} exceeds the "
                f"{ratio_text(ratios[parent])} of its parent {named(parent)}"
            )
            yield fault(_place(entry.id), cause, "4.3.3(6)(a)")


def _overfull_groups(book: Book, ratios: dict[str, Ratio]) -> Iterator[str]:
    groups: dict[str, list[str]] = defaultdict(list)
    for entry in book.blocks:
        if entry.terms.exclusive_group is not None and ratios[entry.id]:
            groups[entry.terms.exclusive_group].append(entry.id)
    for group, members in groups.items():
        total = sum(ratios[member] for member in members)
        if total > WHOLE_RATIO + tolerances.RATIO * len(members):
            blocks = ", ".join(map(named, members))
            cause = f"the ratios of {blocks} total {ratio_text(total)}, which exceeds 1"
            yield fault(f"Exclusive group {named(group)}", cause, "4.3.3(7)")


def _losing_families(accepted: dict[str, Accepted], minutes: int) -> Iterator[str]:
    """4.3.2(4) and 4.3.3(6): no block, with its accepted descendants, loses money."""
    children: dict[str | None, list[str]] = defaultdict(list)
    for key, block in accepted.items():
        children[block.terms.parent if block.terms.parent in accepted else None].append(key)
    elders_first = list(children[None])
    for key in elders_first:  # grows as it goes: a family may be too deep for recursion
        elders_first += children[key]
    surplus: dict[str, int] = {}
    doubt: dict[str, int] = {}
    for key in reversed(elders_first):
        block, own = accepted[key], children[key]
        surplus[key] = block.ratio * block.surplus + sum(surplus[child] for child in own)
        doubt[key] = block.ratio * block.doubt + sum(doubt[child] for child in own)
    for key in accepted:
        if surplus[key] <= -doubt[key]:
            loss: Money = divide_rounded(-surplus[key] * minutes, 600_000 * WHOLE_RATIO)
            who = "with its accepted descendants it" if children[key] else "it"
            cause = f"paradoxically accepted: {who} loses {money_text(loss)} €"
            yield fault(_place(key), cause, "4.3.3(6)(b)" if children[key] else "4.3.2(4)")


def _wrong_partial_ratios(accepted: dict[str, Accepted]) -> Iterator[str]:
    for key, better in improvable_ratios(accepted).items():
        block = accepted[key]
        cause = (
            f"accepted at a ratio of {ratio_text(block.ratio)}, "
            f"where these prices call for {ratio_text(better)}"
        )
        yield fault(_place(key), cause, _clause(block.terms))


def _later_twins(book: Book, ratios: dict[str, Ratio]) -> Iterator[str]:
    """4.3.3(8): of identical blocks, outside families and groups, the earlier is served first."""
    parents = {entry.terms.parent for entry in book.blocks}
    twins: dict[object, list[Entry[Block]]] = defaultdict(list)
    for entry in book.blocks:
        block = entry.terms
        if block.parent is None and block.exclusive_group is None and entry.id not in parents:
            profile = frozenset(block.quantities.items())
            twins[entry.zone, block.side, block.price, block.min_ratio, profile].append(entry)
    for alike in twins.values():
        alike.sort(key=lambda entry: entry.entered)
        worst_served: list[str] = []
        for _, together in groupby(alike, key=lambda entry: entry.entered):
            keys = [entry.id for entry in together]
            for key in keys:
                if worst_served and ratios[key] > ratios[worst_served[0]] + tolerances.RATIO:
                    earlier = named(worst_served[0])
                    cause = f"gets more than block {earlier}, which is identical and earlier"
                    yield fault(_place(key), cause, "4.3.3(8)")
            worst_served = [min(worst_served + keys, key=ratios.__getitem__)]
