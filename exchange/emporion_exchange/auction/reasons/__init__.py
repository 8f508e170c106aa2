"""Why each order got what it got, told from the order itself and the published prices."""

from collections.abc import Iterable, Mapping

from emporion_exchange.auction.book import Book
from emporion_exchange.auction.reasons.blocks import BlockReasons
from emporion_exchange.auction.reasons.curves import CurveReasons
from emporion_exchange.auction.reasons.reason import Reason
from emporion_exchange.auction.result import Result, Trial

__all__ = ["Reason", "explain", "paradoxically_rejected"]


def explain(
    book: Book,
    result: Result,
    trials: Mapping[str, Trial],
    order_ids: Iterable[str],
    names: Mapping[str, str] | None = None,
) -> dict[str, Reason]:
    """A reason for each of the ids that is in the book.

    `names` maps the reader's own blocks from id to name, and no other block is then referred to.
    Without it the reader is taken to hold the whole book, and blocks go by their ids.
    """
    curves, blocks = CurveReasons(book, result), BlockReasons(book, result, names)
    reasons = {}
    for order_id in order_ids:
        if order_id in curves.entries:
            reasons[order_id] = curves.reason(order_id)
        elif order_id in blocks.entries:
            reasons[order_id] = blocks.reason(order_id, trials.get(order_id))
    return reasons


def paradoxically_rejected(book: Book, result: Result) -> list[str]:
    """Blocks rejected in the money, with neither a parent nor a group to account for it."""
    blocks = BlockReasons(book, result, None)
    return [key for key in blocks.entries if blocks.is_paradoxically_rejected(key)]
