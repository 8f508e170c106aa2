"""The contracts of continuous trading (5.3(9)), numbered through the delivery day."""

import re
from functools import lru_cache
from typing import NamedTuple

from emporion_shared.language import quoted, text
from emporion_shared.refusals import Refusal

MOST_QUARTERS = 100  # on the 25-hour day of October (5.3(6))

_PREFIXES = {60: "H", 30: "HH", 15: "Q"}
_MINUTES = {prefix: minutes for minutes, prefix in _PREFIXES.items()}
_CODE = re.compile(r"(HH|H|Q)([0-9]{1,3})(?:-\1([0-9]{1,3}))?")


class Contract(NamedTuple):
    """One period of the day, or a user-defined block of consecutive ones."""

    minutes: int  # of each period: 60, 30 or 15
    first: int
    last: int

    @staticmethod
    @lru_cache(maxsize=4096)
    def parse(code: str) -> "Contract":
        """Read "H10", "HH19", "Q37" or "H09-H12". Whether a given day has it is not checked."""
        if not (found := _CODE.fullmatch(code)):
            words = text(
                "{code} is not a contract; write it like H10, HH19, Q37 or H09-H12",
                code=quoted(code),
            )
            raise Refusal("not_a_contract", words, "5.6.2(1)(e)", field="contract")
        minutes, first, last = _MINUTES[found[1]], int(found[2]), int(found[3] or found[2])
        if found[3] and last <= first:
            words = text("The block {code} must cover two or more periods, in order", code=code)
            raise Refusal("block_too_short", words, "5.3(9)(c)", field="contract")
        if first < 1 or last * minutes > MOST_QUARTERS * 15:
            words = text("No delivery day has the contract {code}", code=code)
            raise Refusal("no_such_contract", words, "5.3(6)", field="contract")
        return Contract(minutes, first, last)

    @property
    def code(self) -> str:
        prefix = _PREFIXES[self.minutes]
        start = f"{prefix}{self.first:02}"
        return f"{start}-{prefix}{self.last:02}" if self.is_block else start

    @property
    def quarters(self) -> range:
        """The quarter-hours of delivery, counted from 1."""
        each = self.minutes // 15
        return range((self.first - 1) * each + 1, self.last * each + 1)

    @property
    def is_block(self) -> bool:
        return self.last > self.first

    @property
    def duration(self) -> int:
        """In minutes."""
        return (self.last - self.first + 1) * self.minutes
