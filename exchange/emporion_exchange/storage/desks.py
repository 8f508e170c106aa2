"""Each user's layout and drafts, so that they follow the user from one workstation to the next."""

from pathlib import Path

import sqlite_utils

from emporion_exchange.storage.database import open_database

FORMAT = 1


class Desks:
    def __init__(self, path: Path) -> None:
        self._database = open_database(path, FORMAT, _create)
        self._database.execute("PRAGMA synchronous = NORMAL")  # nothing here is binding
        self._table = self._database.table("desks")

    def load(self, user: str) -> dict[str, str]:
        return {row["part"]: row["content"] for row in self._table.rows_where("user = ?", [user])}

    def save(self, user: str, part: str, content: str) -> None:
        self._table.insert({"user": user, "part": part, "content": content}, replace=True)

    def close(self) -> None:
        self._database.close()


def _create(database: sqlite_utils.Database) -> None:
    database.create_table("desks", {"user": str, "part": str, "content": str}, pk=("user", "part"))
