"""What every forked command would do again, done once in the process that they are forked from."""

import asyncio
import gc
import io
import pickle
from importlib import import_module

from argon2 import PasswordHasher
from fastapi.routing import iter_route_contexts

from emporion_exchange import server
from emporion_exchange.auction.result import Result
from emporion_exchange.core.facts import FACT_TYPES
from emporion_exchange.founding import practice_charter
from emporion_exchange.runtime import solver_process, solving
from emporion_exchange.storage import credentials, journal

LATER_IMPORTS = (
    "emporion_command.app", "emporion_exchange.starting", "holidays.countries", "xlsxwriter",
    "uvicorn.protocols.http.auto", "uvicorn.protocols.websockets.websockets_sansio_impl",
)  # fmt: skip


async def solve_in_a_thread(_command, job, _seconds):
    frames, run = io.BytesIO(), solving._Run()
    await asyncio.to_thread(solver_process._solve, *job, frames)
    frames.seek(0)
    while frames.read(8):
        if isinstance(message := pickle.load(frames), Result):
            run.results.append(message)
        else:
            run.trials |= message
    return run


def _the_app(exchange):
    _app.state.exchange = exchange
    return _app


for name in LATER_IMPORTS:
    import_module(name)
for name in FACT_TYPES:
    journal._adapter(name)
practice_charter("normal", None, None, 1, None, robots=True)
_app = server.create_app(None)
list(iter_route_contexts(_app.routes))
server.create_app = _the_app
credentials._hasher = PasswordHasher(1, memory_cost=8, parallelism=1)
gc.freeze()
