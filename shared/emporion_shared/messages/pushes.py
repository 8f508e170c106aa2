"""The websocket's messages."""

from enum import Enum
from typing import Annotated, Any

from pydantic import BaseModel, Field

from emporion_shared.language import text
from emporion_shared.messages.common import Answer, Name, Problem, Request
from emporion_shared.messages.orders import Batch, BatchReceipt

PUBLIC, PRIVATE, MARKET = "public", "private", "market"
CLOSED_UNAUTHORISED, CLOSED_UNKNOWN_ZONE, CLOSED_TOO_MANY = 4401, 4404, 4429


class Ending(Enum):
    """Why a socket closes with 4401. The English is the close frame's reason."""

    OTHER = text("The session has run out, or the exchange has ended it")
    EXPIRED = text("The session has run out")
    LOGGED_OUT = text("The session was logged out")
    NEW_PASSWORD = text("The exchange has given this user a new password")
    CUT_OFF = text("The exchange has cut this user off; ask its operator")
    NEW_RIGHTS = text("The exchange has changed what this user may do")
    PARTICIPANT_GONE = text("The company is no longer a participant")
    REVOKED = text("The API key was revoked")
    NO_SUCH_KEY = text("The API key is wrong, has run out or was revoked")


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
