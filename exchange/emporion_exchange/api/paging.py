"""Pages over lists that only grow, one list for each delivery day."""

import re
from collections.abc import Callable, Sequence
from datetime import date
from typing import Annotated, TypeVar

from fastapi import Query

from emporion_exchange.core.day import Day
from emporion_shared.language import text
from emporion_shared.messages.common import Page
from emporion_shared.refusals import Refusal

PAGE_SIZE = 1000

Item = TypeVar("Item")
View = TypeVar("View")

DayFilter = Annotated[date | None, Query(description="Without it, every day that has not ended")]
Cursor = Annotated[str | None, Query(description="The `next` of the page before")]

_CURSOR = re.compile(r"(\d{1,9})\.(\d{1,9})", re.ASCII)


def page_of(
    days: Sequence[Day],
    items_of: Callable[[Day], Sequence[Item]],
    view: Callable[[Day, Item], View],
    cursor: str | None,
) -> Page[View]:
    first_day, first_index = _position(cursor)
    views: list[View] = []
    for day in days:
        ordinal = day.date.toordinal()
        if ordinal < first_day:
            continue
        items = items_of(day)
        start = first_index if ordinal == first_day else 0
        end = start + PAGE_SIZE - len(views)
        views += [view(day, item) for item in items[start:end]]
        if end < len(items):
            return Page(items=views, next=f"{ordinal}.{end}")
    return Page(items=views)


def _position(cursor: str | None) -> tuple[int, int]:
    if not cursor:
        return 0, 0
    if not (found := _CURSOR.fullmatch(cursor)):
        raise Refusal("bad_cursor", text("That is not a cursor of this list"), field="cursor")
    return int(found[1]), int(found[2])
