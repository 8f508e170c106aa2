"""What a table is, and the columns that many tables have."""

from dataclasses import dataclass
from functools import cached_property

from emporion_shared.language import Text, text
from emporion_shared.registry import Role
from emporion_shared.sheets.columns import Column, Holds

Cells = dict[str, str]  # by column, each in the plain form of its `Holds`

DAY = Column(
    "day", text("Day"), Holds.DAY, True,
    ("delivery day", "date", "ημέρα", "ημερομηνία", "ημέρα παράδοσης"),
)  # fmt: skip
HOUR_HEADINGS = ("hour", "hours", "from hour", "ώρα", "ώρες")
MTU = Column(
    "mtu", text("MTU"), Holds.PERIOD,
    aliases=("from mtu", "period", "time", "αχμ", "από αχμ", "περίοδος", *HOUR_HEADINGS),
)  # fmt: skip
TO_MTU = Column(
    "to_mtu", text("To MTU"), Holds.PERIOD, aliases=("to hour", "last mtu", "until", "έως αχμ")
)
MINUTES = Column("minutes", text("Minutes"), Holds.NUMBER, aliases=("resolution", "λεπτά"))
PERIODS = MTU, TO_MTU, MINUTES

ENTITY = Column(
    "entity", text("Entity"), required=True,
    aliases=("unit", "portfolio", "entity id", "οντότητα", "μονάδα", "χαρτοφυλάκιο"),
)  # fmt: skip
PARTICIPANT = Column(
    "participant", text("Participant"), required=True,
    aliases=("company", "participant id", "συμμετέχων", "εταιρεία"),
)  # fmt: skip
ZONE = Column("zone", text("Zone"), required=True, aliases=("bidding zone", "ζώνη"))


def megawatts(name: str, title: Text, *aliases: str) -> Column:
    return Column(name, title, Holds.NUMBER, aliases=aliases, unit="MW")


@dataclass(frozen=True)
class Table:
    """A row gives `values` for the subject that its `keys` name."""

    name: str
    title: Text
    senders: tuple[Role, ...]
    keys: tuple[Column, ...]
    values: tuple[Column, ...]
    purpose: Text
    daily: bool = False  # a row names its delivery day
    timed: bool = False  # and its MTUs, or none for all of them
    whole_mtus: bool = False  # nothing finer than the market's MTU is taken
    replaces: bool = False  # a subject's rows are all that there is for it that day
    scope: tuple[Column, ...] = ()  # like the day, these say where the subject's values belong

    @cached_property
    def columns(self) -> tuple[Column, ...]:
        day, periods = (DAY,) if self.daily else (), PERIODS if self.timed else ()
        return *day, *self.scope, *self.keys, *periods, *self.values

    def column(self, name: str) -> Column:
        return next(column for column in self.columns if column.name == name)
