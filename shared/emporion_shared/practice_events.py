"""What may befall a practice market. The journal stores these."""

from dataclasses import dataclass
from datetime import date, datetime
from typing import Literal

from emporion_shared.language import text
from emporion_shared.tables.periods import quarters_named
from emporion_shared.tables.table import MTU

Kind = Literal["outage", "forecast", "capacity-cut", "limit-cut"]

FORECASTS = {"wind": text("Market wind"), "sun": text("Market solar"), "load": text("Market load")}
LEAST_PERCENT, MOST_PERCENT = -100, 200  # of a forecast's change


@dataclass(frozen=True, slots=True)
class Event:
    """By its kind, `subject` and `size` are: a unit and the kW left to it; a key of `FORECASTS`
    and a change in percent; a border such as "BG/GR" and its kW; a participant and its cents."""

    kind: Kind
    time: datetime
    subject: str
    size: int
    day: date | None = None  # a limit belongs to no day
    first: int = 1  # this and the next are quarter-hours
    last: int = 0

    @property
    def quarters(self) -> range:
        return range(self.first, self.last + 1)


def quarters_in(hours: str, day: date) -> range:
    """Such as "17:00-24:00", in CET. Nothing is the whole day."""
    return quarters_named({MTU.name: "".join(hours.replace("–", "-").split())}, day, 60)
