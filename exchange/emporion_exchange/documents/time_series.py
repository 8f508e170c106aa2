"""The times and quantities in an ENTSO-E time series that was sent to us."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from itertools import pairwise

from emporion_exchange.documents import entsoe
from emporion_exchange.documents.reading import Element
from emporion_shared.delivery import FIRST_DAY, LAST_DAY, MTU_LENGTHS, day_of
from emporion_shared.language import quoted, text

_TIME = re.compile(r"\d{4}-\d\d-\d\dT\d\d:\d\d(:\d\d(\.\d{1,9})?)?(Z|[+-]\d\d:\d\d)", re.ASCII)
_DURATION = re.compile(
    r"P(?:0Y)?(?:0M)?(?:0D)?T(?:(\d{1,4})H)?(?:(\d{1,4})M)?(?:(\d{1,4})(?:\.0+)?S)?", re.ASCII
)
_DECIMAL = re.compile(r"[+-]?(\d{1,12}(\.\d{0,15})?|\.\d{1,15})", re.ASCII)
_POSITION = re.compile(r"\+?\d{1,6}", re.ASCII)

Interval = tuple[datetime, datetime]


@dataclass(frozen=True, slots=True)
class Run:
    """A quantity that holds for a while."""

    start: datetime
    end: datetime
    quantity: Decimal
    line: int


def interval_of(element: Element) -> Interval:
    start, end = _moment(element.one("start")), _moment(element.one("end"))
    if end <= start:
        raise element.wrong(text("The period ends before it starts"))
    return start, end


def runs_of(series: Element, whole: Interval) -> Iterator[Run]:
    curve = series.optional("curveType")
    if curve and curve.value not in (entsoe.EVERY_POINT, entsoe.CHANGES_ONLY):
        words = text("The curve type must be A01 or A03, not {value}", value=quoted(curve.value))
        raise curve.wrong(words)
    if not (periods := series.every("Period")):
        series.one("Period")
    for period in periods:
        yield from _runs_in(period, whole, bool(curve and curve.value == entsoe.CHANGES_ONLY))


def _runs_in(period: Element, whole: Interval, changes_only: bool) -> Iterator[Run]:
    interval = period.one("timeInterval")
    (start, end), step = interval_of(interval), _resolution(period.one("resolution"))
    if start < whole[0] or end > whole[1]:
        raise interval.wrong(text("This period lies outside the document's own"))
    count, rest = divmod(end - start, step)
    if rest:
        words = text(
            "This period is not a whole number of steps of {minutes} minutes",
            minutes=step // timedelta(minutes=1),
        )
        raise interval.wrong(words)
    points = _points(period, count)
    needed = range(1, 2 if changes_only else count + 1)
    if missing := next((position for position in needed if position not in points), None):
        words = text(
            "Position {position} of {count} is missing. Only curve type A03 may leave out "
            "positions, and never the first",
            position=missing, count=count,
        )  # fmt: skip
        raise period.wrong(words)
    changes: list[tuple[int, Decimal, int]] = []
    for position, point in sorted(points.items()):
        quantity = _quantity(point)
        if not changes or quantity != changes[-1][1]:
            changes.append((position - 1, quantity, point.line))
    for (first, quantity, line), (stop, _, _) in pairwise([*changes, (count, Decimal(), 0)]):
        yield Run(start + first * step, start + stop * step, quantity, line)


def _points(period: Element, count: int) -> dict[int, Element]:
    """Each position's quantity."""
    points: dict[int, Element] = {}
    for point in period.every("Point"):
        position = point.one("position")
        if not (_POSITION.fullmatch(position.value) and 1 <= int(position.value) <= count):
            words = text(
                "There is no position {value}: this period has 1 to {count}",
                value=quoted(position.value), count=count,
            )  # fmt: skip
            raise position.wrong(words)
        if (number := int(position.value)) in points:
            raise position.wrong(text("Position {position} comes twice", position=number))
        points[number] = point.one("quantity")
    return points


def _quantity(element: Element) -> Decimal:
    if not _DECIMAL.fullmatch(element.value):
        words = text("{value} is not a quantity; write it like 1250.5", value=quoted(element.value))
        raise element.wrong(words)
    return Decimal(element.value) or Decimal()  # never -0


def _resolution(element: Element) -> timedelta:
    found = _DURATION.fullmatch(element.value)
    hours, minutes, seconds = (int(part or 0) for part in found.groups()) if found else (0, 0, 0)
    step = timedelta(hours=hours, minutes=minutes, seconds=seconds)
    if step / timedelta(minutes=1) not in MTU_LENGTHS:
        words = text(
            "The resolution must be PT15M, PT30M or PT60M, not {value}", value=quoted(element.value)
        )
        raise element.wrong(words)
    return step


def _moment(element: Element) -> datetime:
    moment, shown = None, quoted(element.value)
    with suppress(ValueError, OverflowError):
        if _TIME.fullmatch(element.value):
            read = datetime.fromisoformat(element.value).astimezone(UTC)
            moment = read if FIRST_DAY <= day_of(read) <= LAST_DAY else None
    if moment is None:
        words = text("{value} is not a usable time; write it like 2026-06-09T22:00Z", value=shown)
        raise element.wrong(words)
    if moment.minute % 15 or moment.second or moment.microsecond:
        raise element.wrong(text("No quarter-hour starts at {value}", value=shown))
    return moment
