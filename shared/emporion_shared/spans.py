"""Runs of MTUs with one value, in words."""

from collections.abc import Iterator, Mapping
from itertools import groupby
from typing import TypeVar

from emporion_shared.language import Text, joined, text
from emporion_shared.units import Quantity, quantity_text

T = TypeVar("T")

MOST_NAMED = 6


def spans(by_mtu: Mapping[int, T]) -> Iterator[tuple[range, T]]:
    places = enumerate(sorted(by_mtu))
    for (_, value), run in groupby(places, lambda pair: (pair[1] - pair[0], by_mtu[pair[1]])):
        mtus = [mtu for _, mtu in run]
        yield range(mtus[0], mtus[-1] + 1), value


def mtus_text(mtus: range) -> Text:
    if len(mtus) == 1:
        return text("MTU {mtu}", mtu=mtus[0])
    return text("MTUs {first}–{last}", first=mtus[0], last=mtus[-1])


def spans_text(quantities: Mapping[int, Quantity]) -> Text:
    """Such as "25 MW in MTUs 1–8, 40 MW in MTU 9"."""
    parts = [
        text("{quantity} MW in {mtus}", quantity=quantity_text(quantity), mtus=mtus_text(mtus))
        for mtus, quantity in spans(quantities)
        if quantity
    ]
    if len(parts) > MOST_NAMED:
        parts[MOST_NAMED:] = [text("and more in later MTUs")]
    return joined(parts) if parts else text("nothing")
