"""What an outage has left to be dealt with: held gates, and the operator's standing alarms."""

from collections.abc import Iterable, Iterator
from datetime import datetime
from typing import NamedTuple

from emporion_shared.console import ACKNOWLEDGED, FORWARD_GATES, STANDING_ALARMS
from emporion_shared.messages.market import Auction, Message


class HeldGate(NamedTuple):
    auction: Auction
    gate: str  # a nomination gate's name, or the auction's market
    until: datetime


def held_gates(auctions: Iterable[Auction]) -> Iterator[HeldGate]:
    """A day's come in the order in which they have to be decided."""
    for auction in auctions:
        for name, until in auction.held.items():
            yield HeldGate(auction, name if name in FORWARD_GATES else auction.market, until)


def standing_alarms(messages: Iterable[Message]) -> list[Message]:
    """By number and not by time, which stands still when the clock is put back."""
    telling = (each for each in messages if each.code in (*STANDING_ALARMS, ACKNOWLEDGED))
    standing: list[Message] = []
    for message in sorted(telling, key=lambda each: (each.id[:8], len(each.id), each.id)):
        standing = [] if message.code == ACKNOWLEDGED else [*standing, message]
    return standing
