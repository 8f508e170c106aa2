"""What has been fed in for one delivery day, by quarter-hour."""

from collections.abc import Iterator
from copy import copy
from typing import NamedTuple

from emporion_shared.tables.table import Table

Values = tuple[int | None, ...]  # from the first quarter-hour; None where nothing is said


class Key(NamedTuple):
    table: str
    subject: tuple[str, ...]
    column: str


class Inputs:
    """What was sent for the day stands over what was carried on from the day before."""

    def __init__(self) -> None:
        self.given: dict[Key, Values] = {}
        self.carried: dict[Key, Values] = {}
        self.standing: dict[Key, Values] = {}

    def set(self, key: Key, values: Values, carried: bool) -> None:
        (self.carried if carried else self.given)[key] = values
        self.standing[key] = overlaid(self.given.get(key), self.carried.get(key))

    def value(self, table: Table, subject: str, column: str, quarter: int) -> int | None:
        # A plain tuple equals its Key, and is made five times as fast.
        values = self.standing.get((table.name, (subject,), column))  # type: ignore[call-overload]
        return values[quarter - 1] if values else None

    def of(self, table: Table) -> Iterator[tuple[Key, Values]]:
        return ((key, values) for key, values in self.standing.items() if key.table == table.name)

    def as_now(self) -> "Inputs":
        kept = copy(self)
        kept.standing = dict(self.standing)
        return kept


def overlaid(over: Values | None, under: Values | None) -> Values:
    if not (over and under):
        return over or under or ()
    return tuple(low if high is None else high for high, low in zip(over, under, strict=True))


def tightest(values: Values, during: range) -> int | None:
    """4.2.2.1(2): what is given more finely than the MTU binds at its lowest."""
    return min(
        (v for v in values[during.start - 1 : during.stop - 1] if v is not None), default=None
    )
