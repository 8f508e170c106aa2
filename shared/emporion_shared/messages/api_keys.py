"""The keys of participants' own programs."""

from datetime import datetime
from typing import Annotated

from pydantic import Field

from emporion_shared.messages.common import Answer, Request

LONGEST_KEY_NAME, MOST_KEY_DAYS = 60, 730
_PRINTED = r"^[^\x00-\x1f\x7f]*[^\s\x00-\x1f\x7f][^\x00-\x1f\x7f]*$"


class KeyEntry(Request):
    name: Annotated[str, Field(max_length=LONGEST_KEY_NAME, pattern=_PRINTED)]
    read_only: bool = False
    days: Annotated[int, Field(ge=1, le=MOST_KEY_DAYS)] = 365
    password: Annotated[str, Field(max_length=1024)] = ""  # a practice market asks for none


class Key(Answer):
    """Its times are real ones, also in a practice market."""

    id: str
    name: str
    user: str
    participant: str
    read_only: bool
    made: datetime
    expires: datetime
    used: datetime | None


class IssuedKey(Answer):
    key: Key
    secret: str  # shown once
