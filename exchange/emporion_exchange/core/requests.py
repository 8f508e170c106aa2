"""A request to trade on behalf, as its facts leave it."""

from dataclasses import dataclass, field
from datetime import datetime

from emporion_exchange.core.facts import Stamp
from emporion_exchange.core.request_facts import (
    RequestExecuted,
    RequestFact,
    RequestHandled,
    RequestReceived,
)


@dataclass(slots=True)
class Request:
    received: RequestReceived
    stamp: Stamp
    steps: list[tuple[str, str, Stamp]] = field(default_factory=list)  # each with its reason
    status: str = "waiting"
    claimed_by: str | None = None
    approved_by: str | None = None
    executed: RequestExecuted | None = None
    last_gate: datetime | None = None  # as it stood when the request ended

    @property
    def open(self) -> bool:
        return self.status in ("waiting", "claimed")

    def apply(self, fact: RequestFact, stamp: Stamp) -> None:
        assert isinstance(fact, RequestHandled | RequestExecuted)
        step = fact.step if isinstance(fact, RequestHandled) else "executed"
        self.steps.append((step, fact.reason, stamp))
        if isinstance(fact, RequestExecuted):
            self.executed = fact
        if step == "approved":
            self.approved_by = stamp.actor
        elif step in ("claimed", "released"):
            self.status, self.claimed_by = (
                ("claimed", stamp.actor) if step == "claimed" else ("waiting", None)
            )
        else:
            self.status, self.last_gate = step, fact.closes
