"""The keys of participants' own programs (3.9.1(2)). Only their hashes are kept."""

from dataclasses import dataclass

from emporion_exchange.storage.database import Table

PREFIX = "emporion_"  # so that a leaked one can be searched for

API_KEYS = Table(
    "api_keys",
    {
        "id": str, "user": str, "participant": str, "name": str, "read_only": int,
        "began": float, "expires": float, "used": float,
    },
    ("id",),
)  # fmt: skip


@dataclass(slots=True)
class ApiKey:
    id: str  # the hash of its secret
    user: str  # who made it, and in whose name it acts
    participant: str
    name: str
    read_only: int
    began: float
    expires: float
    used: float | None = None
