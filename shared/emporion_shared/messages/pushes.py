"""The websocket's messages."""

from typing import Annotated, Any

from pydantic import BaseModel, Field

from emporion_shared.messages.common import Answer, Name, Problem, Request
from emporion_shared.messages.orders import Batch, BatchReceipt

PUBLIC, PRIVATE, MARKET = "public", "private", "market"
CLOSED_UNAUTHORISED, CLOSED_UNKNOWN_ZONE = 4401, 4404


class Subscription(BaseModel):
    """The client's first message. With `epoch` and `after` it catches up on what it missed."""

    token: Name
    epoch: Name | None = None
    after: Annotated[dict[Name, int], Field(max_length=16)] = {}
    zone: Name | None = None  # asks for that zone's market data
    deactivate_on_disconnect: bool = False


class Push(Answer):
    """Each feed numbers its pushes without gaps. A `reset` says: load everything afresh."""

    feed: str
    epoch: str
    number: int
    type: str
    items: list[Any] = []


class SocketOrder(Request):
    """A batch sent over the order socket."""

    ref: Name
    batch: Batch


class SocketAnswer(Answer):
    """With the status that HTTP would have given, and either a receipt or a problem."""

    ref: str | None = None
    status: int
    receipt: BatchReceipt | None = None
    problem: Problem | None = None
