"""The auction solver (4.3.2, 4.3.3). `docs/auction.md` gives the method."""

from emporion_exchange.auction.solver.clearing import Progress, clear
from emporion_exchange.auction.solver.errors import SolverError
from emporion_exchange.auction.solver.trials import try_rejected

__all__ = ["Progress", "SolverError", "clear", "try_rejected"]
