"""A table as a robot fills it in."""

from collections.abc import Sequence
from dataclasses import dataclass

from emporion_shared.registry import Role
from emporion_shared.tables.table import Table

# By period, from the day's first: kW, thousandths of a €/MWh or a flag. None says nothing.
Series = Sequence[int | None]
Subjects = dict[tuple[str, ...], dict[str, Series]]  # by the table's keys, and then by column


@dataclass(frozen=True, slots=True)
class Filing:
    table: Table
    role: Role
    subjects: Subjects
    minutes: int = 60  # of a period
    participant: str | None = None  # for a trader; any other role has one holder
    market: str | None = None  # for priority orders
    provisional: bool = False  # the robot will send these subjects again for the same day
