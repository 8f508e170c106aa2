"""Numbered pushes. Each feed keeps its latest ones, and every reader goes through them at its own
pace, so a slow client costs the exchange nothing: if it falls too far behind, it is reset."""

import asyncio
import secrets
from collections import deque
from collections.abc import Sequence
from itertools import islice

from pydantic import BaseModel

from emporion_exchange.core import audiences
from emporion_shared.messages.pushes import MARKET, PRIVATE, PUBLIC, Push

MOST_PUSHES = 4096
MOST_CHARACTERS = 4 * 2**20
MOST_PRIVATE_CHARACTERS = 24 * 2**20  # of all the private feeds together
# In a turn, one reader is sent all that it has missed. Spacing turns leaves time for orders.
TURNS_A_SECOND, TURNS_AT_ONCE = 1000, 20


class Feed:
    def __init__(self, name: str, epoch: str, room: "_SharedRoom | None") -> None:
        self.name, self.epoch = name, epoch
        self.number = 0
        self.readers: set[asyncio.Event] = set()
        self._latest: deque[str] = deque()
        self._characters, self._room = 0, room

    def push(self, kind: str, items: Sequence[BaseModel]) -> None:
        self.number += 1
        self._latest.append(encoded := self._encode(kind, items))
        self._characters += len(encoded)
        while len(self._latest) > 1 and (
            len(self._latest) > MOST_PUSHES or self._characters > MOST_CHARACTERS
        ):
            self._characters -= len(self._latest.popleft())
        if self._room:
            self._room.make_for(self, len(encoded))
        for reader in self.readers:
            reader.set()

    def forget_through(self, number: int) -> None:
        while len(self._latest) > self.number - number:
            self._characters -= len(self._latest.popleft())

    def after(self, number: int | None) -> list[str]:
        """What brings a reader from that number to the present one."""
        if number is None or not 0 <= self.number - number <= len(self._latest):
            return [self._encode("reset", [])]
        return list(islice(reversed(self._latest), self.number - number))[::-1]

    def _encode(self, kind: str, items: Sequence[BaseModel]) -> str:
        push = Push(feed=self.name, epoch=self.epoch, number=self.number, type=kind, items=[*items])
        return push.model_dump_json()


class _SharedRoom:
    """The oldest push of any feed gives way, so memory does not grow with the participants."""

    def __init__(self) -> None:
        self._pushes: deque[tuple[Feed, int, int]] = deque()  # with its number and length
        self._characters = 0

    def make_for(self, feed: Feed, characters: int) -> None:
        self._pushes.append((feed, feed.number, characters))
        self._characters += characters
        while self._characters > MOST_PRIVATE_CHARACTERS and len(self._pushes) > 1:
            oldest, number, freed = self._pushes.popleft()
            oldest.forget_through(number)
            self._characters -= freed


class Feeds:
    """A feed comes to be when someone first listens, so that robots cost no pushes."""

    def __init__(self) -> None:
        self.epoch = secrets.token_hex(8)
        self._by_audience: dict[str, Feed] = {}
        self._private_room = _SharedRoom()
        self._turns_given_until = 0.0

    @property
    def wait_for_a_turn(self) -> float:
        """In seconds. There is none unless many readers have had much news."""
        ahead = self._turns_given_until - asyncio.get_running_loop().time()
        return max(0.0, ahead - TURNS_AT_ONCE / TURNS_A_SECOND)

    async def turn(self) -> None:
        """First come, first served."""
        wait, now = self.wait_for_a_turn, asyncio.get_running_loop().time()
        self._turns_given_until = max(self._turns_given_until, now) + 1 / TURNS_A_SECOND
        if wait:
            await asyncio.sleep(wait)

    def open(self, audience: str) -> Feed:
        if audience not in self._by_audience:
            shared = {audiences.EVERYONE: PUBLIC, audiences.of_zone(""): MARKET}
            name = next((n for start, n in shared.items() if audience.startswith(start)), PRIVATE)
            room = self._private_room if name == PRIVATE else None
            self._by_audience[audience] = Feed(name, self.epoch, room)
        return self._by_audience[audience]

    def find(self, audience: str) -> Feed | None:
        return self._by_audience.get(audience)
