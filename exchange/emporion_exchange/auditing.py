"""Goes through all that an exchange has stored, and says what is damaged. It changes nothing."""

import zlib
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

from emporion_exchange.core.state import State
from emporion_exchange.publications.sheets import unpack
from emporion_exchange.storage.archive import PUBLICATIONS, Archive
from emporion_exchange.storage.backups import unpacked
from emporion_exchange.storage.database import (
    Damaged,
    LeadLost,
    Part,
    Row,
    Source,
    StorageError,
)
from emporion_exchange.storage.folder import PARTS
from emporion_exchange.storage.journal import JOURNAL, MOST_FAULTS, Journal, record_of
from emporion_exchange.storage.snapshots import Snapshot
from emporion_exchange.storage.whereabouts import reader_of
from emporion_shared.refusals import BadInput


@dataclass(slots=True)
class Audit:
    facts: int = 0  # the number of the last one whose hash is right
    hash: str = ""
    publications: int = 0
    damage: list[str] = field(default_factory=list)


def audit(place: Path, holds: str | None = None) -> Audit:
    """Of a folder, whose exchange may be running, or a backup. `holds` is a hash noted earlier."""
    if not place.is_file():
        return _Auditor(place, holds).run()
    try:
        with unpacked(place) as (folder, _):
            return _Auditor(folder, holds).run()
    except Damaged as damage:
        return Audit(damage=[str(damage)])


class _Auditor:
    def __init__(self, folder: Path, holds: str | None) -> None:
        self._folder, self._sought = folder, holds
        self._source: Source = reader_of(folder)
        self._state: State | None = State()  # None once a fact is lost, which later ones need
        self._found = Audit()

    def run(self) -> Audit:
        for part in PARTS:
            try:
                for fault in islice(self._faults_of(part), MOST_FAULTS):
                    self._found.damage.append(f"{part.name}: {fault}")
            except LeadLost as error:
                raise BadInput(f"the database cannot be reached: {error}") from None
            except (Damaged, StorageError) as error:
                self._found.damage.append(f"{part.name}: {error}")
        return self._found

    def _faults_of(self, part: Part) -> Iterator[str]:
        if part is JOURNAL:
            yield from self._journal_faults()
        elif part is PUBLICATIONS:
            yield from self._publication_faults()
        with closing(self._source.open(part)) as database:
            yield from database.faults()

    def _journal_faults(self) -> Iterator[str]:
        with closing(Journal(self._source)) as journal:
            for fault in journal.faults(self._replay):
                self._state = None
                yield fault
            if not self._found.facts:
                yield "it holds no facts"
            if self._sought:
                yield f"no fact has the hash {self._sought}: it was cut short, or written anew"
            Snapshot(self._folder).check_held_by(journal)

    def _replay(self, stored: Row) -> str | None:
        self._found.facts, self._found.hash = stored[0], stored[-1]
        if stored[-1] == self._sought:
            self._sought = None
        try:
            record = record_of(stored, "the journal")
        except Damaged:
            return f"fact {stored[0]} cannot be read"
        try:
            if self._state:
                self._state.apply(*record)
        except (LookupError, AssertionError, ValueError, AttributeError) as error:
            return f"fact {stored[0]} does not follow from those before it: {error!r}"
        return None

    def _publication_faults(self) -> Iterator[str]:
        with closing(Archive(self._source)) as archive:
            for entry, packed in archive.editions():
                self._found.publications += 1
                try:
                    unpack(packed)
                except (zlib.error, ValueError, TypeError):
                    name = " ".join(filter(None, entry[:3]))
                    yield f"version {entry.version} of {name} cannot be read"
