"""Opening an SQLite file of ours: private, durable, and of a format that this release knows."""

import sqlite3
from collections.abc import Callable
from pathlib import Path

import sqlite_utils

from emporion_shared.refusals import BadInput


def open_database(
    path: Path, version: int, create: Callable[[sqlite_utils.Database], None]
) -> sqlite_utils.Database:
    try:
        path.touch(mode=0o600)
        database = sqlite_utils.Database(path, execute_plugins=False)
        found = database.execute("PRAGMA user_version").fetchone()[0]
        if found > version:
            database.close()
            raise BadInput(
                f"{path} has format {found}, and this release reads up to {version}; "
                "install a newer Emporion"
            )
        database.enable_wal()
        database.execute("PRAGMA synchronous = FULL")
        if found == 0:
            with database.atomic():
                create(database)
                database.execute(f"PRAGMA user_version = {version}")
    except (sqlite3.Error, OSError) as error:
        raise BadInput(f"{path} cannot be opened: {error}") from None
    return database
