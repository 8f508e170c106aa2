"""What a table holds, as rows that could be sent again."""

from collections.abc import Iterator

from emporion_exchange.core.day import Day
from emporion_exchange.core.decisions import Caller
from emporion_exchange.core.inputs import Values
from emporion_exchange.core.state import State
from emporion_exchange.core.tables.clearing import FinancialLimits
from emporion_exchange.core.tables.keeper import Keeper, Subject
from emporion_exchange.core.tables.records import cells_of
from emporion_exchange.core.tables.registry_checks import keeps
from emporion_exchange.core.tables.series import Place, SeriesKeeper, plain
from emporion_shared.messages import tables
from emporion_shared.registry import Role
from emporion_shared.tables.periods import runs
from emporion_shared.tables.registry import ENTITIES, PARTICIPANTS, USERS
from emporion_shared.tables.table import Cells
from emporion_shared.units import from_money

_PUBLIC = "id", "name", "status", "capacities", "markets", "eic", "acer_code"  # 3.4.4(3)


def table_view(keeper: Keeper, day: Day, market: str) -> tables.TableContent:
    visible = keeper.visible(day)
    subjects = [
        tables.Subject(
            key=_key_cells(keeper, each), name=each.name, columns=list(each.columns),
            note=each.note, cells=each.cells,
        )
        for each in visible
    ]  # fmt: skip
    if isinstance(keeper, FinancialLimits):
        limits = ((each, keeper.limit_of(each)) for each in visible)
        rows = [
            _key_cells(keeper, each) | {"limit": "" if limit is None else plain(from_money(limit))}
            for each, limit in limits
        ]
        return tables.TableContent(rows=rows, subjects=subjects)
    assert isinstance(keeper, SeriesKeeper)
    place = keeper.place(day, {"market": market})
    opens, closes = keeper.window(place)
    given, fallback = (
        [
            row
            for each in visible
            for row in _rows(keeper, place, each, {c: read(place, each, c) for c in each.columns})
        ]
        for read in (keeper.given, keeper.fallback)
    )
    return tables.TableContent(
        rows=given, fallback=fallback, subjects=subjects, minutes=place.minutes, opens=opens,
        closes=closes,
    )  # fmt: skip


def _rows(
    keeper: SeriesKeeper, place: Place, subject: Subject, series: dict[str, Values]
) -> Iterator[Cells]:
    table, series = keeper.TABLE, {column: values for column, values in series.items() if values}
    where = {"day": place.day.date.isoformat()} if table.daily else {}
    where |= {column.name: place.market for column in table.scope} | _key_cells(keeper, subject)
    for periods, values in runs(list(zip(*series.values(), strict=True)), place.minutes):
        if cells := {
            column: keeper.write(value, table.column(column))
            for column, value in zip(series, values, strict=True)
            if value is not None
        }:
            yield where | periods | cells


def _key_cells(keeper: Keeper, subject: Subject) -> Cells:
    return {column.name: part for column, part in zip(keeper.TABLE.keys, subject.key, strict=True)}


def registry_view(state: State, caller: Caller) -> tables.Registry:
    """An application is confidential (3.6.3(1)), and so is all but the list of participants."""
    operator, keeps_entities = caller.role is Role.OPERATOR, caller.role in ENTITIES.senders

    def own(participant: str | None) -> bool:
        return operator or (participant is not None and participant == caller.participant)

    participants = []
    for each in state.participants.values():
        cells = cells_of(PARTICIPANTS, each)
        if own(each.id):
            participants.append(cells)
        elif each.active or keeps_entities:
            participants.append({column: cells[column] for column in _PUBLIC})
    entities = (e for e in state.entities.values() if keeps(caller, e) or own(e.participant))
    return tables.Registry(
        participants=participants,
        entities=[cells_of(ENTITIES, entity) for entity in entities],
        users=[cells_of(USERS, user) for user in state.users.values() if own(user.participant)],
        history=[
            tables.MembershipEvent(
                participant=change.participant, status=change.status, time=stamp.market_time,
                by=stamp.actor, reason=change.reason,
            )
            for change, stamp in state.history
            if own(change.participant)
        ],
        zones=list(state.profile.zones),
    )  # fmt: skip
