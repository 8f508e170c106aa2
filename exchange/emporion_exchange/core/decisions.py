"""Who asks, and what a decision gives back."""

from dataclasses import dataclass
from typing import Generic, TypeVar

from emporion_exchange.core import audiences
from emporion_exchange.core.facts import Fact
from emporion_shared.language import text
from emporion_shared.refusals import Forbidden
from emporion_shared.registry import Role

T = TypeVar("T")


@dataclass(frozen=True, slots=True)
class Decision(Generic[T]):
    facts: list[Fact]
    answer: T
    participant: str | None = None  # for whom, if not the caller's own


@dataclass(frozen=True, slots=True)
class Caller:
    user: str
    role: Role
    participant: str | None = None
    origin: str | None = None
    access_point: str | None = None
    by_key: bool = False  # a program, in its user's name

    @property
    def audience(self) -> str:
        return audiences.of_user(self.role, self.participant)

    def may_see_account(self, *holders: str) -> bool:
        """Money is seen by its participant, that one's clearing member, and those who oversee."""
        overseeing = self.role in (Role.CLEARING_HOUSE, Role.OPERATOR, Role.REGULATOR)
        return overseeing or self.participant in holders

    def as_trader(self) -> str:
        """The participant for which this caller may trade."""
        if self.role is not Role.TRADER or self.participant is None:
            words = text("Only a participant's certified trader may do this")
            raise Forbidden("traders_only", words, "3.9.2(1)")
        return self.participant

    def as_participant(self) -> str:
        if self.participant is None:
            raise Forbidden("participants_only", text("Only a participant's user may see this"))
        return self.participant

    def as_staff(self) -> None:
        if self.role is not Role.ON_BEHALF:
            words = text("Only the trading-on-behalf staff may do this")
            raise Forbidden("staff_only", words, "2.3.2(3)")

    def as_operator(self) -> None:
        if self.role is not Role.OPERATOR:
            raise Forbidden("operator_only", text("Only the exchange's operator may do this"))
