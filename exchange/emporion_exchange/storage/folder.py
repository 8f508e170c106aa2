"""An exchange's data folder, which one process holds at a time."""

import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from pathlib import Path

from filelock import FileLock, Timeout

from emporion_exchange.storage.archive import Archive
from emporion_exchange.storage.credentials import Credentials
from emporion_exchange.storage.desks import Desks
from emporion_exchange.storage.journal import Journal
from emporion_shared.launch import LOCK_FILE
from emporion_shared.refusals import BadInput

JOURNAL = "journal.sqlite"


@dataclass(frozen=True, slots=True)
class Folder:
    path: Path
    journal: Journal
    credentials: Credentials
    desks: Desks
    archive: Archive


@contextmanager
def open_folder(path: Path) -> Iterator[Folder]:
    with ExitStack() as stack:
        try:
            path.mkdir(mode=0o700, parents=True, exist_ok=True)
            stack.enter_context(FileLock(path / LOCK_FILE, timeout=0, mode=0o600))
        except Timeout:
            raise BadInput(f"{path}: another exchange is running on this folder") from None
        except OSError as error:
            raise BadInput(f"{path}: cannot be used as a data folder: {error.strerror}") from None
        journal = stack.enter_context(closing(Journal(path / JOURNAL)))
        credentials = stack.enter_context(closing(Credentials(path / "credentials.sqlite")))
        desks = stack.enter_context(closing(Desks(path / "desks.sqlite")))
        archive = stack.enter_context(closing(Archive(path / "publications.sqlite")))
        try:
            yield Folder(path, journal, credentials, desks, archive)
        except sqlite3.DatabaseError as error:
            raise BadInput(f"{path}: the stored data cannot be read: {error}") from None
