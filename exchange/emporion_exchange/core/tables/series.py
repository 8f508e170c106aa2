"""Tables whose rows give values for some of a day's periods."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import ClassVar

from emporion_exchange.core.day import Day
from emporion_exchange.core.decisions import Decision
from emporion_exchange.core.facts import Fact, SeriesSet
from emporion_exchange.core.held_gates import closures_ahead
from emporion_exchange.core.inputs import Key, Values
from emporion_exchange.core.tables.keeper import ROWS, Keeper, Subject
from emporion_exchange.core.tables.rows import (
    Directory,
    Faults,
    check_columns,
    flag,
    not_negative,
    number,
)
from emporion_shared.delivery import day_of, moment_text, mtu_count, mtu_of, parse_day
from emporion_shared.language import text
from emporion_shared.order_checks import MOST_QUANTITY
from emporion_shared.refusals import Conflict, Refusal
from emporion_shared.sheets.columns import NO, YES, Column, Holds
from emporion_shared.tables.periods import ORDINARY_DAY, quarters_named
from emporion_shared.tables.table import DAY, MTU, Cells
from emporion_shared.units import from_quantity, quantity_text, to_quantity

FURTHEST_AHEAD = timedelta(days=400)
MOST_SERIES = 20_000  # of one subject, column and day, in one table


@dataclass(frozen=True, slots=True)
class Place:
    """Where a row's values belong."""

    day: Day
    minutes: int
    market: str = ""
    first_mtu: int = 1  # where a row that names no MTUs starts


@dataclass(slots=True)
class Edit:
    place: Place
    subject: Subject
    column: str
    before: Values
    values: list[int | None]
    rows: dict[int, int] = field(default_factory=dict)  # by quarter-hour, the row that set it

    @property
    def changed(self) -> bool:
        return tuple(self.values) != self.before

    def by_mtu(self) -> dict[int, int]:
        """Those that have a quantity."""
        firsts = self.values[:: self.place.minutes // 15]
        return {mtu: value for mtu, value in enumerate(firsts, 1) if value}

    def row_of(self, mtu: int) -> int | None:
        return self.rows.get((mtu - 1) * self.place.minutes // 15 + 1)


class SeriesKeeper(Keeper):
    """A cell sets its periods, an empty one clears them, and all else stays as it was."""

    MAKES_ORDERS: ClassVar[bool] = False  # so 0 is the same as nothing

    def place(self, day: Day, cells: Cells) -> Place:
        return Place(day, day.profile.day_ahead.mtu_minutes)

    def window(self, place: Place) -> tuple[datetime | None, datetime | None]:
        return None, None

    def check_window(self, place: Place) -> None:
        opens, closes = self.window(place)
        if opens and self.now < opens:
            words = text(
                "For {day} this is taken from {time}", day=place.day.date, time=moment_text(opens)
            )
            raise Conflict("too_early", words, self.RULE)
        if closes and self.now >= closes:
            gates = [gate for gate, time in closures_ahead(place.day).items() if time == closes]
            place.day.holds.refuse_if_held(place.day.date, *gates)
            words = text(
                "For {day} this was due by {time}", day=place.day.date, time=moment_text(closes)
            )
            raise Conflict("too_late", words, self.RULE)

    def key(self, subject: Subject, column: str) -> Key:
        return Key(self.TABLE.name, subject.key, column)

    def given(self, place: Place, subject: Subject, column: str) -> Values:
        return place.day.inputs.given.get(self.key(subject, column), ())

    def fallback(self, place: Place, subject: Subject, column: str) -> Values:
        """What counts where nothing is given."""
        return place.day.inputs.carried.get(self.key(subject, column), ())

    def read(self, cell: str, column: Column, subject: Subject) -> int:
        return int(flag(cell)) if column.holds is Holds.FLAG else not_negative(self.quantity(cell))

    def write(self, value: int, column: Column) -> str:
        if column.holds is Holds.FLAG:
            return YES if value else NO
        return plain(from_quantity(value))

    def quantity(self, cell: str) -> int:
        if abs(value := to_quantity(number(cell))) > MOST_QUANTITY:
            words = text("A quantity may be {most} MW at most", most=quantity_text(MOST_QUANTITY))
            raise Refusal("bad_quantity", words)
        return value

    def check(self, edits: list[Edit], faults: Faults) -> None:
        """Whatever concerns more than one cell."""

    def facts(self, edits: list[Edit]) -> list[Fact]:
        return list(self.series(edits))

    def series(self, edits: list[Edit]) -> list[SeriesSet]:
        return [
            SeriesSet(
                e.place.day.date, self.key(e.subject, e.column), tuple(e.values), e.subject.owner
            )
            for e in edits
        ]

    def decide(self, rows: Sequence[Cells]) -> Decision[int]:
        gathering = _Gathering(self)
        for index, cells in enumerate(rows):
            with gathering.faults.of(ROWS, index):
                gathering.add(index, cells)
        edits = [edit for edit in gathering.edits.values() if edit.changed]
        self.check(edits, gathering.faults)
        gathering.faults.raise_if_any()
        changed = {(edit.place.day.date, edit.subject.key) for edit in edits}
        return Decision(self.facts(edits), len(changed))


class _Gathering:
    def __init__(self, keeper: SeriesKeeper) -> None:
        self._keeper, self._table = keeper, keeper.TABLE
        self.faults = Faults()
        self.edits: dict[tuple[object, ...], Edit] = {}
        self._days: dict[date, tuple[Day, Directory[Subject]]] = {}

    def add(self, index: int, cells: Cells) -> None:
        keeper, faults = self._keeper, self.faults
        check_columns(self._table, cells)
        place = subject = during = None
        with faults.of(ROWS, index, DAY.name):
            day, directory = self._day(cells)
            with faults.of(ROWS, index, self._table.keys[0].name):
                subject = keeper.subject_of(cells, directory)
            with faults.of(ROWS, index):
                place = keeper.place(day, cells)
                during = self._quarters(cells, place)
            if place:
                keeper.check_window(place)
        for column in self._table.values:
            if column.name in cells and subject:
                with faults.of(ROWS, index, column.name):
                    value = self._value(cells[column.name], column, subject)
                    if place and during and column.name in subject.columns:
                        _set(self._edit(place, subject, column.name), during, value, index)

    def _day(self, cells: Cells) -> tuple[Day, Directory[Subject]]:
        state = self._keeper.state
        when = parse_day(cells[DAY.name]) if self._table.daily else ORDINARY_DAY
        if when not in self._days:
            if self._table.daily:
                self._check_reach(when)
            day = state.planned(when)
            self._days[when] = day, self._keeper.directory(day)
        return self._days[when]

    def _check_reach(self, when: date) -> None:
        state = self._keeper.state
        if when < state.next_day and when not in state.days:
            raise Conflict("day_over", text("The day {day} is over", day=when))
        if when > day_of(self._keeper.now) + FURTHEST_AHEAD:
            words = text("Data is taken up to {count} days ahead", count=FURTHEST_AHEAD.days)
            raise Refusal("day_too_far", words)

    def _quarters(self, cells: Cells, place: Place) -> range:
        during, size = quarters_named(cells, place.day.date, place.minutes), place.minutes // 15
        if not cells.get(MTU.name):
            return during[(place.first_mtu - 1) * size :]
        if self._table.whole_mtus and ((during.start - 1) % size or len(during) % size):
            words = text("This is taken by whole MTUs of {minutes} minutes", minutes=place.minutes)
            raise Refusal("bad_mtu", words, self._keeper.RULE, field=MTU.name)
        return during

    def _value(self, cell: str, column: Column, subject: Subject) -> int | None:
        value = self._keeper.read(cell, column, subject) if cell else None
        if value and column.name not in subject.columns:
            words = text(
                "{name} can have no value under {column}", name=subject.name, column=column.title
            )
            raise Refusal("column_not_allowed", words, self._keeper.RULE)
        return None if value == 0 and self._keeper.MAKES_ORDERS else value

    def _edit(self, place: Place, subject: Subject, column: str) -> Edit:
        key = place.day.date, place.market, subject.key, column
        if key not in self.edits:
            if len(self.edits) >= MOST_SERIES:
                words = text(
                    "That is more than {count} daily series; send it in parts", count=MOST_SERIES
                )
                raise Refusal("too_many_series", words)
            nothing: Values = (None,) * mtu_count(place.day.date, 15)
            before = self._keeper.given(place, subject, column) or nothing
            values = list(nothing if self._table.replaces else before)
            self.edits[key] = Edit(place, subject, column, before, values)
        return self.edits[key]


def _set(edit: Edit, during: range, value: int | None, row: int) -> None:
    for quarter in during:
        if quarter in edit.rows:
            words = text(
                "An earlier row already gives MTU {mtu} for {name}; make them one row",
                mtu=mtu_of(quarter, edit.place.minutes), name=edit.subject.name,
            )  # fmt: skip
            raise Refusal("given_twice", words)
    edit.values[during.start - 1 : during.stop - 1] = [value] * len(during)
    edit.rows.update(dict.fromkeys(during, row))


def by_quarter(by_mtu: dict[int, int], place: Place) -> Values:
    every = range(1, mtu_count(place.day.date, 15) + 1)
    return tuple(by_mtu.get(mtu_of(quarter, place.minutes)) for quarter in every)


def grouped(edits: list[Edit]) -> Iterator[list[Edit]]:
    """By day and subject."""
    groups: dict[tuple[date, tuple[str, ...]], list[Edit]] = {}
    for edit in edits:
        groups.setdefault((edit.place.day.date, edit.subject.key), []).append(edit)
    return iter(groups.values())


def plain(value: Decimal) -> str:
    return f"{value.normalize():f}"
