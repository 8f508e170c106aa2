"""Forward positions, margins, charges and schedules. Lists of numbers start at the first period."""

from datetime import date, datetime

from emporion_shared.language import Text
from emporion_shared.messages.common import Answer, Number
from emporion_shared.orders import Side


class BilateralTrade(Answer):
    counterparty: str
    name: str
    side: Side  # the caller's
    status: str  # matched, differs, awaits_them or awaits_you
    mine: list[Number]
    theirs: list[Number]


class Allocation(Answer):
    entity: str
    side: Side
    nominated: list[Number]
    most: list[Number] | None  # its available capacity, or its long-term rights


class Forward(Answer):
    """One participant's forward position, by day-ahead MTU (6.4, 6.7(1))."""

    day: date
    phase: str  # registration, nomination, extra_time or closed
    minutes: int
    exchange: list[Number]  # sales are positive
    bilateral: list[Number]
    to_deliver: list[Number]
    to_take: list[Number]
    left_to_deliver: list[Number]
    left_to_take: list[Number]
    trades: list[BilateralTrade]
    allocations: list[Allocation]


class Margin(Answer):
    """By quarter-hour: what an entity's live orders on one side may add up to, and do."""

    entity: str
    side: Side
    margin: list[Number]
    used: list[Number]


class Charge(Answer):
    day: date
    participant: str
    participant_name: str
    kind: str  # must_offer, forward_share, delivery_mismatch or offtake_mismatch
    rule: str
    amount: Number
    summary: Text
    working: list[Text]
    avoidable_until: datetime | None = None  # set while it is only a warning
    entity: str | None = None  # where to begin avoiding it
    mtu: int | None = None


class EntitySchedule(Answer):
    entity: str
    name: str
    participant: str
    kind: str
    zone: str
    quantities: list[Number]  # injections are positive
    # The parts that the exchange's own priority orders traded (4.4.1(2)).
    nominated: list[Number]
    unnominated_rights: list[Number] = []


class BorderSchedule(Answer):
    zone: str
    neighbour: str
    imports: list[Number]
    exports: list[Number]


class Schedules(Answer):
    """By quarter-hour, from every trade up to the results of `after`, or up to now."""

    day: date
    after: str | None
    entities: list[EntitySchedule]
    borders: list[BorderSchedule]
