"""A server's copy of the state, kept up with a shared journal until that server gets the lead."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from emporion_exchange.storage.database import Damaged, StorageError
from emporion_exchange.storage.folder import Folder, open_stores
from emporion_exchange.storage.journal import Head, Journal
from emporion_exchange.storage.replica import Replica
from emporion_exchange.storage.snapshots import Snapshot
from emporion_exchange.storage.whereabouts import connect, settle_in
from emporion_shared.refusals import BadInput

if TYPE_CHECKING:
    from emporion_exchange.storage.postgres import Postgres
    from emporion_exchange.storage.postgres_line import Line


class Follower:
    """After a `StorageError`, `let_go` and try again."""

    def __init__(self, url: str, folder: Path, own_address: str) -> None:
        self._url, self._folder, self._own_address = url, folder, own_address
        self._held: tuple[Postgres, Journal] | None = None
        self._replica: Replica | None = None
        self.seen = Head()
        self.servers: list[str] = []
        try:
            settle_in(self._connected()[0], url, folder)
        except BaseException as error:
            self.let_go()
            if isinstance(error, StorageError):
                raise BadInput(f"--journal: the database cannot be used: {error}") from None
            raise

    def keep_up(self) -> bool:
        """Gives whether this server leads now. It asks for that only once it has caught up."""
        database, journal = self._connected()
        head = journal.head()
        if self._replica is None or self._replica.number < head.number:
            behind, self._replica = self._replica, None  # one that fails half way is of no use
            behind = behind or Snapshot(self._folder).replica(journal)
            self._replica = behind.catch_up(journal, head.number)
        self.seen = head
        self.call_the_roll()
        return database.line.try_to_lead()

    def call_the_roll(self) -> list[str]:
        assert self._held
        self.servers = self._held[0].servers()
        return self.servers

    @contextmanager
    def leading(self) -> Iterator[tuple[Folder, Replica, "Line"]]:
        """The leader takes the replica over, and may leave it ahead of the journal."""
        assert self._held
        assert self._replica
        database, replica, self._replica = self._held[0], self._replica, None
        with open_stores(self._folder, database) as folder:
            try:
                yield folder, replica, database.line
            finally:
                self.seen = max(self.seen, folder.journal.last_appended)

    def let_go(self) -> None:
        if self._held:
            self._held[0].close()
        self._held = None

    def _connected(self) -> "tuple[Postgres, Journal]":
        if self._held is None:
            database = connect(self._url)
            try:
                journal = Journal(database)
                self._check_nothing_lost(journal)
                database.announce(self._own_address)
            except BaseException:
                database.close()
                raise
            self._held = database, journal
        return self._held

    def _check_nothing_lost(self, journal: Journal) -> None:
        """As when a replica that lagged was promoted."""
        if self.seen.number and not journal.holds(self.seen):
            raise Damaged(
                f"{journal.place} no longer holds fact {self.seen.number}, which it had stored. "
                "Acknowledged orders may be lost, so this server stops"
            )
