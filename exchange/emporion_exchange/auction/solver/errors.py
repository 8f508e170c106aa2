"""How a solve can end early."""


class SolverError(Exception):
    """The numerical work failed beyond recovery."""


class Interrupted(Exception):
    """The caller's time is up. It never leaves the solver."""
