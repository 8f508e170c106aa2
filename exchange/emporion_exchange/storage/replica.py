"""The state as of one fact, and the way to bring it up to the journal's last."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Protocol

from emporion_exchange.core.state import State
from emporion_exchange.storage.journal import Record


class Facts(Protocol):
    @property
    def last_number(self) -> int: ...

    def read(self, after: int, through: int) -> Iterator[Record]: ...


@dataclass(slots=True)
class Replica:
    state: State = field(default_factory=State)
    number: int = 0

    def catch_up(self, journal: Facts, through: int | None = None) -> "Replica":
        """If this fails, the replica is of no more use."""
        through = journal.last_number if through is None else through
        for fact, stamp in journal.read(self.number, through):
            self.state.apply(fact, stamp)
        self.number = through
        return self
