"""What the desk notes of a batch before it leaves, so that its fate can be learnt after a crash."""

import hashlib
from collections.abc import Iterable
from datetime import date, datetime
from typing import Self

from pydantic import BaseModel
from pydantic_core import to_json

from emporion_client.sdk import Batch, OrderEntry
from emporion_client.state.mirror import AuctionKey, Mirror

MOST_OFFERS_NAMED = 3


def mark_of(thing: object) -> str:
    return hashlib.blake2b(to_json(thing), digest_size=8).hexdigest()


class Sending(BaseModel):
    name: str  # its client id
    content: str  # a mark
    time: datetime
    place: AuctionKey | None  # of its latest delivery day, with which the exchange keeps its name
    count: int
    offers: list[OrderEntry]  # if it is a few continuous orders
    withdraws: bool  # and enters nothing
    carries: set[str]  # marks of the drafts and the basket's entries that went into it
    taken: bool | None = None  # None until the exchange has said

    @classmethod
    def of(cls, batch: Batch, name: str, mirror: Mirror, carried: Iterable[object]) -> Self:
        entries = [*batch.add, *(change.order for change in batch.change)]
        ids = [*(each.id for each in batch.cancel), *batch.activate, *batch.deactivate]
        places = [AuctionKey(each.day, each.market) for each in entries]
        places += [AuctionKey(o.day, o.market) for o in map(mirror.orders.get, ids) if o]
        few = len(entries) <= MOST_OFFERS_NAMED and not ids
        return cls(
            name=name, content=mark_of(batch), time=mirror.now(), place=max(places, default=None),
            count=len(entries) + len(ids), offers=[e for e in entries if few and e.contract],
            withdraws=not (entries or batch.activate), carries=set(map(mark_of, carried)),
        )  # fmt: skip

    @property
    def day(self) -> date | None:
        return self.place.day if self.place else None
