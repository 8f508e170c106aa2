"""The websocket's messages."""

from typing import Annotated, Any

from pydantic import Field

from emporion_shared.messages.common import Answer, Name

PUBLIC, PRIVATE = "public", "private"
CLOSED_UNAUTHORISED = 4401


class Subscription(Answer):
    """The client's first message. With `epoch` and `after` it catches up on what it missed."""

    token: Name
    epoch: Name | None = None
    after: Annotated[dict[Name, int], Field(max_length=16)] = {}


class Push(Answer):
    """Each feed numbers its pushes without gaps. A `reset` says: load everything afresh."""

    feed: str
    epoch: str
    number: int
    type: str
    items: list[Any] = []
