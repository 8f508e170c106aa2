"""The auction solver (4.3.2, 4.3.3). `docs/auction.md` gives the method."""

import os

# The matrices are small, and on a busy machine numpy's threads make a solve several times slower.
# This counts only if numpy is not loaded yet.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from emporion_exchange.auction.solver.clearing import Progress, clear
from emporion_exchange.auction.solver.errors import SolverError
from emporion_exchange.auction.solver.trials import try_rejected

__all__ = ["Progress", "SolverError", "clear", "try_rejected"]
