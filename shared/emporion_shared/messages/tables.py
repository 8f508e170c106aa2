"""Tables of the registry and of the market's inputs. Every cell is a string."""

from datetime import datetime
from typing import Annotated

from pydantic import Field

from emporion_shared.language import Text
from emporion_shared.messages.common import Answer, Request, at_most

MOST_ROWS = 50_000

Rows = Annotated[list[dict[str, str]], at_most(MOST_ROWS)]


class TableEntry(Request):
    """All or nothing. With `check`, nothing is stored."""

    rows: Rows
    check: bool = False


class RegistryEntry(Request):
    participants: Rows = []
    entities: Rows = []
    users: Rows = []
    check: bool = False


class TableReceipt(Answer):
    changed: int  # subjects whose values are now different
    passwords: dict[str, str] = {}  # of new users; they are not shown again


class Subject(Answer):
    """Something that a row may be about."""

    key: dict[str, str]
    name: str
    columns: list[str]  # the values that it can have
    note: Text | None = None
    cells: dict[str, str] = {}  # what only informs


class TableContent(Answer):
    rows: list[dict[str, str]]  # they can be sent again as they are
    fallback: list[dict[str, str]] = []  # what counts where they say nothing
    subjects: list[Subject] = []
    minutes: int = 60  # of an MTU in a row that does not say
    opens: datetime | None = None
    closes: datetime | None = None


class TableChange(Answer):
    """Pushed to those whom it concerns."""

    table: str


class Decision(Request):
    reason: Annotated[str, Field(max_length=500)] = ""


class MembershipEvent(Answer):
    participant: str
    status: str
    time: datetime
    by: str
    reason: str


class Registry(Answer):
    """What the caller may see of it."""

    participants: list[dict[str, str]]
    entities: list[dict[str, str]]
    users: list[dict[str, str]]
    history: list[MembershipEvent]
    zones: list[str]
