"""What keeps one table: who and what its rows may be about, and what comes of them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import ClassVar

from emporion_exchange.core.day import Day
from emporion_exchange.core.decisions import Caller, Decision
from emporion_exchange.core.state import State
from emporion_exchange.core.tables.rows import Directory, unknown
from emporion_shared.language import Text, text
from emporion_shared.refusals import Forbidden
from emporion_shared.registry import Entity, Participant, Role
from emporion_shared.registry_words import ROLES
from emporion_shared.tables.table import Cells, Table

ROWS = "rows"  # what a fault's `item` starts with


@dataclass(frozen=True, slots=True)
class Subject:
    key: tuple[str, ...]
    name: str
    columns: tuple[str, ...]
    owner: str | None = None  # the participant that it belongs to
    eic: str = ""
    note: Text | None = None
    cells: Cells = field(default_factory=dict)

    @classmethod
    def of(
        cls, thing: Entity | Participant, columns: Sequence[str], note: Text | None = None
    ) -> "Subject":
        owner = thing.participant if isinstance(thing, Entity) else thing.id
        return cls((thing.id,), thing.name, tuple(columns), owner, thing.eic, note)


class Keeper:
    TABLE: ClassVar[Table]
    SUBJECT: ClassVar[Text]  # completes "… is not"
    RULE: ClassVar[str]
    PRIVATE: ClassVar[bool] = False  # each sender has a table of its own

    def __init__(self, state: State, caller: Caller, now: datetime) -> None:
        self.state, self.caller, self.now = state, caller, now
        self.emergency = False  # the operator enters it for its sender (6.9)

    def subjects(self, day: Day | None) -> list[Subject]:
        """All that a sender may name."""
        raise NotImplementedError

    def decide(self, rows: Sequence[Cells]) -> Decision[int]:
        """The answer says how many subjects changed."""
        raise NotImplementedError

    def take(self, rows: Sequence[Cells]) -> Decision[int]:
        check_sender(self.caller, self.TABLE, self.RULE)
        return self.decide(rows)

    def visible(self, day: Day | None) -> list[Subject]:
        """Senders and the operator see all. Others see what is their own, or nobody's."""
        caller = self.caller
        if self.PRIVATE:
            return self.subjects(day) if caller.participant else []
        if caller.role in (*self.TABLE.senders, Role.OPERATOR):
            return self.subjects(day)
        return [each for each in self.subjects(day) if each.owner in (None, caller.participant)]

    def directory(self, day: Day | None) -> Directory[Subject]:
        def names(subject: Subject) -> tuple[str, ...]:
            return "/".join(subject.key), subject.name, subject.eic or subject.name

        return Directory(self.subjects(day), names)

    def subject_of(self, cells: Cells, directory: Directory[Subject]) -> Subject:
        typed = "/".join(cells[column.name] for column in self.TABLE.keys)
        if subject := directory.find(typed):
            return subject
        raise unknown(typed, self.SUBJECT, self.RULE)


def check_sender(caller: Caller, table: Table, rule: str) -> None:
    if caller.role not in table.senders:
        words = text(
            "The role {role} cannot send this table: {table}",
            role=ROLES[caller.role],
            table=table.title,
        )
        raise Forbidden("not_your_table", words, rule)
