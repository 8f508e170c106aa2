"""An exchange's data folder, which one process holds at a time, and its four stores."""

from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from pathlib import Path

from filelock import FileLock, Timeout

from emporion_exchange.storage.archive import PUBLICATIONS, Archive
from emporion_exchange.storage.credentials import CREDENTIALS, Credentials
from emporion_exchange.storage.database import LeadLost, Source, StorageError
from emporion_exchange.storage.desks import DESKS, Desks
from emporion_exchange.storage.journal import JOURNAL, Journal
from emporion_exchange.storage.replica import Replica
from emporion_exchange.storage.snapshots import Snapshot
from emporion_exchange.storage.sqlite_files import Files
from emporion_shared.launch import LOCK_FILE
from emporion_shared.refusals import BadInput

# In the order of a copy: no publication may be ahead of the journal, and no user lack a password.
PARTS = PUBLICATIONS, JOURNAL, CREDENTIALS, DESKS
DATABASE_ADDRESS = "journal-address.txt"  # in a folder whose market is kept in PostgreSQL


@dataclass(frozen=True, slots=True)
class Folder:
    path: Path
    source: Source
    journal: Journal
    credentials: Credentials
    desks: Desks
    archive: Archive

    def saved_replica(self) -> Replica:
        return Snapshot(self.path).replica(self.journal)


@contextmanager
def open_folder(path: Path) -> Iterator[Folder]:
    with locked(path):
        if (path / DATABASE_ADDRESS).exists():
            raise BadInput(f"{path} keeps its market in PostgreSQL; run it with `emporion serve`")
        with open_stores(path, Files(path)) as folder:
            yield folder


@contextmanager
def locked(path: Path) -> Iterator[None]:
    with ExitStack() as stack:
        try:
            path.mkdir(mode=0o700, parents=True, exist_ok=True)
            stack.enter_context(FileLock(path / LOCK_FILE, timeout=0, mode=0o600))
        except Timeout:
            raise BadInput(f"{path}: another exchange is running on this folder") from None
        except OSError as error:
            raise BadInput(f"{path}: cannot be used as a data folder: {error.strerror}") from None
        yield


@contextmanager
def open_stores(path: Path, source: Source) -> Iterator[Folder]:
    with ExitStack() as stack:
        try:
            yield Folder(
                path,
                source,
                stack.enter_context(closing(Journal(source))),
                stack.enter_context(closing(Credentials(source))),
                stack.enter_context(closing(Desks(source))),
                stack.enter_context(closing(Archive(source))),
            )
        except LeadLost:
            raise
        except StorageError as error:
            raise BadInput(f"{path}: the stored data cannot be used: {error}") from None
