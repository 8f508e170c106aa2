"""Whether a folder's market is in its own files or in PostgreSQL, and its move to there."""

import logging
import time
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING

from emporion_exchange.core.class_facts import ClassSet
from emporion_exchange.storage.copying import copy_parts
from emporion_exchange.storage.database import Source
from emporion_exchange.storage.folder import DATABASE_ADDRESS, PARTS
from emporion_exchange.storage.journal import JOURNAL, Journal
from emporion_exchange.storage.sqlite_files import Files
from emporion_shared.refusals import BadInput
from emporion_shared.text_files import read_text, write_private

if TYPE_CHECKING:
    from emporion_exchange.storage.postgres import Postgres

MOVED = "moved-to-postgresql"

log = logging.getLogger(__name__)


def has_files(folder: Path) -> bool:
    return Files(folder).path_of(JOURNAL).is_file()


def database_of(folder: Path) -> str | None:
    path = folder / DATABASE_ADDRESS
    return read_text(path, 2**20).strip() if path.exists() else None


def reader_of(folder: Path) -> Source:
    if url := database_of(folder):
        _check_installed()
        from emporion_exchange.storage.postgres import PostgresReader

        return PostgresReader(url)
    if not has_files(folder):
        raise no_exchange(folder)
    return Files(folder, read_only=True)


def no_exchange(place: object) -> BadInput:
    return BadInput(f"{place} holds no exchange; make one with `emporion mock` or `emporion init`")


def connect(url: str) -> "Postgres":
    _check_installed()
    from emporion_exchange.storage.postgres import Postgres

    return Postgres(url)


def settle_in(database: "Postgres", url: str, folder: Path) -> None:
    """From now on the folder belongs to the database. A market that it held moves there."""
    journal = Journal(database)
    while not journal.last_number and not database.line.try_to_lead():
        time.sleep(0.1)  # another server is moving its market in
    if has_files(folder):
        _move(folder, database, journal)
    elif not journal.last_number:
        raise BadInput(
            f"neither {folder} nor {journal.place} holds an exchange; make one with "
            f"`emporion init --data {folder}`, and this command will move it into the database"
        )
    if database_of(folder) != url:
        write_private(folder / DATABASE_ADDRESS, url)
    for path in (each for part in PARTS for each in folder.glob(f"{part.name}.sqlite*")):
        (folder / MOVED).mkdir(mode=0o700, exist_ok=True)
        path.replace(folder / MOVED / path.name)


def _move(folder: Path, database: "Postgres", shared: Journal) -> None:
    files = Files(folder, read_only=True)
    with closing(Journal(files)) as own:
        if not own.last_number:
            raise no_exchange(folder)
        if own.numbered(ClassSet):
            raise BadInput(f"--journal: {folder} holds a class, which stays in its own files")
        if not shared.last_number:
            if broken := own.broken_links():
                raise BadInput(f"{own.place} is damaged: {broken[0]}")
            for part in PARTS:
                database.open(part)
            with database.line.atomic():
                copy_parts(files, database)
            log.warning("The market has moved into %s", shared.place)
        if not shared.holds(own.head()):
            raise BadInput(
                f"{shared.place} holds another market than {folder}, or an older copy of it; "
                "give a stand-by an empty folder, and a new market an empty database"
            )


def _check_installed() -> None:
    try:
        import psycopg  # noqa: F401
    except ImportError:
        raise BadInput('PostgreSQL needs an extra: pip install "emporion[postgres]"') from None
