from collections.abc import Container
from contextlib import closing

from emporion_exchange.storage.database import Source
from emporion_exchange.storage.folder import PARTS


def copy_parts(source: Source, target: Source, without: Container[str] = ()) -> None:
    """Into an empty target, which may be another kind of database. `without` names tables."""
    for part in PARTS:
        with closing(source.open(part)) as old, closing(target.open(part)) as new, new.atomic():
            for table in part.tables:
                for rows in () if table.name in without else old.scan(table):
                    new.insert(table, rows)
