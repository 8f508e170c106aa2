"""One line of the Day screen's list of things to do."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime


@dataclass(frozen=True, slots=True)
class Errand:
    words: str
    go: Callable[[], object] | None = None
    urgent: bool = False
    due: datetime | None = None
