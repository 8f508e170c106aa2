"""A robot sends a table as a person would, but leaves alone whatever a person has sent."""

import logging
from collections.abc import Iterator, Mapping
from datetime import date, datetime
from zlib import crc32

from emporion_exchange.core import facts
from emporion_exchange.core.decisions import Caller, Decision
from emporion_exchange.core.facts import ROBOT
from emporion_exchange.core.records import Order
from emporion_exchange.core.state import State
from emporion_exchange.core.tables.keeper import Subject
from emporion_exchange.core.tables.keepers import keeper_of
from emporion_exchange.core.tables.series import SeriesKeeper
from emporion_exchange.practice.feeding.filing import Filing, Series
from emporion_shared.participation import ROLE_CAPACITIES
from emporion_shared.refusals import Conflict, Forbidden, WrongRows
from emporion_shared.tables.periods import runs
from emporion_shared.tables.table import DAY, Cells

log = logging.getLogger(__name__)


def sender_of(state: State, filing: Filing) -> Caller:
    capacity = ROLE_CAPACITIES.get(filing.role)
    holders = (each.id for each in state.participants.values() if capacity in each.capacities)
    return Caller(ROBOT, filing.role, filing.participant or next(holders, None))


def file(filing: Filing, day: date, state: State, now: datetime) -> Decision[int]:
    return _Clerk(filing, day, state, now).decide()


class _Clerk:
    def __init__(self, filing: Filing, day: date, state: State, now: datetime) -> None:
        keeper = keeper_of(filing.table.name, state, sender_of(state, filing), now)
        assert isinstance(keeper, SeriesKeeper)
        self._filing, self._keeper, self._day = filing, keeper, state.days[day]
        self._scope: Cells = {DAY.name: day.isoformat()} if filing.table.daily else {}
        self._scope |= {"market": filing.market} if filing.market else {}
        self._place = keeper.place(self._day, self._scope)

    def decide(self) -> Decision[int]:
        try:
            self._keeper.check_window(self._place)
        except (Conflict, Forbidden):  # too late for it, or a measure stands in its way
            return Decision([], 0)
        wanted = {
            subject.key: self._by_quarter(subject)
            for subject in self._keeper.subjects(self._day)
            if subject.key in self._filing.subjects and not self._is_a_persons(subject)
        }
        rows = [(key, row) for key, columns in wanted.items() for row in self._rows(key, columns)]
        try:
            decision = self._keeper.take([row for _, row in rows])
        except WrongRows as refusal:  # people have changed something; the other subjects still go
            log.warning("The robot's table %s was refused: %s", self._filing.table.name, refusal)
            wrong = {rows[fault.row][0] for fault in refusal.faults}
            wanted = {key: columns for key, columns in wanted.items() if key not in wrong}
            decision = self._keeper.take([row for key, row in rows if key in wanted])
        for key, columns in wanted.items() if self._filing.provisional else ():
            decision.facts.append(facts.RobotsActed(self._day.date, self._mark(key, columns)))
        return decision

    def _is_a_persons(self, subject: Subject) -> bool:
        """Whatever is there counts as a person's, even if cleared, unless it has a robot's mark."""
        if self._filing.market:
            here = subject.key[0], self._filing.market, True, None
            orders = self._day.holdings[subject.owner or ""].orders
            placed = (order.placed for order in orders if isinstance(order, Order))
            return any((p.entity, p.market, p.priority, p.made_from) == here for p in placed)
        given = {
            column: values
            for column in subject.columns
            if (values := self._keeper.given(self._place, subject, column))
        }
        return bool(given) and self._mark(subject.key, given) not in self._day.robot_turns

    def _mark(self, key: tuple[str, ...], columns: Mapping[str, Series]) -> str:
        """By this a robot knows its own values again, after a restart too."""
        digest = crc32(repr(sorted((c, tuple(values)) for c, values in columns.items())).encode())
        return f"{self._filing.table.name} {'/'.join(key)} {digest:08x}"

    def _by_quarter(self, subject: Subject) -> dict[str, Series]:
        size = self._filing.minutes // 15
        return {
            column: [value for value in series for _ in range(size)]
            for column, series in self._filing.subjects[subject.key].items()
            if column in subject.columns
        }

    def _rows(self, key: tuple[str, ...], columns: Mapping[str, Series]) -> Iterator[Cells]:
        table = self._filing.table
        named = {column.name: part for column, part in zip(table.keys, key, strict=True)}
        heads = [table.column(name) for name in columns]
        by_quarter = list(zip(*columns.values(), strict=True))
        for period, values in runs(by_quarter, self._filing.minutes):
            cells = {
                head.name: self._keeper.write(value, head)
                for head, value in zip(heads, values, strict=True)
                if value is not None
            }
            if cells:
                yield self._scope | named | period | cells
