"""The three ways in which a call can fail."""

from emporion_shared.messages.common import Problem
from emporion_shared.refusals import with_clause


class Refused(Exception):
    """The exchange said no, and nothing was done."""

    def __init__(self, status: int, problem: Problem) -> None:
        super().__init__(with_clause(problem.message, problem.rule))
        self.status = status
        self.problem = problem


class Unreachable(Exception):
    """No answer came."""


class Unconfirmed(Unreachable):
    """A command may or may not have been carried out. Send it again under the same client id."""

    def __init__(self, message: str, client_id: str | None) -> None:
        super().__init__(message)
        self.client_id = client_id
