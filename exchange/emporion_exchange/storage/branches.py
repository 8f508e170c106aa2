"""A copy of a class's folder as it was at an earlier fact. The original is left as it is."""

import shutil
import sqlite3
from contextlib import closing
from datetime import datetime
from itertools import count
from pathlib import Path

from emporion_exchange.storage.own_keys import CERTIFICATE, KEYS


def copy_until(folder: Path, number: int, time: datetime) -> tuple[Path, int]:
    """Gives the new folder, which stands beside the old one, and its branch's number."""
    stem = folder.resolve().name.partition(".branch-")[0]
    paths = ((folder.resolve().with_name(f"{stem}.branch-{n}"), n) for n in count(2))
    target, branch = next(each for each in paths if not each[0].exists())
    dropped: dict[str, list[tuple[str, tuple[object, ...]]]] = {
        "journal.sqlite": [("DELETE FROM facts WHERE number > ?", (number,))],
        "credentials.sqlite": [("DELETE FROM sessions", ())],  # so that every desk loads anew
        "desks.sqlite": [],
        "publications.sqlite": [
            ("DELETE FROM editions WHERE published >= ?", (time.isoformat(),)),
            ("DELETE FROM notices WHERE time >= ?", (time.isoformat(),)),
        ],
    }
    target.mkdir(mode=0o700)
    try:
        for name, statements in dropped.items():
            _copy(folder / name, target / name, statements)
        for name in (CERTIFICATE, KEYS):
            shutil.copy2(folder / name, target / name)
    except (OSError, sqlite3.Error):
        shutil.rmtree(target, ignore_errors=True)
        raise
    return target, branch


def _copy(source: Path, target: Path, statements: list[tuple[str, tuple[object, ...]]]) -> None:
    target.touch(mode=0o600)
    with closing(sqlite3.connect(source)) as old, closing(sqlite3.connect(target)) as new:
        old.backup(new)
        with new:
            for statement in statements:
                new.execute(*statement)
