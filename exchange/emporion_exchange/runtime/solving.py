"""A lawful result by the deadline, from a solver in another process that may fail or hang."""

import asyncio
import logging
import pickle
import subprocess
import sys
from collections.abc import Sequence
from contextlib import suppress
from contextvars import ContextVar
from dataclasses import dataclass, field, replace

from emporion_exchange.auction.book import Book
from emporion_exchange.auction.result import BlockResult, Result, Trial
from emporion_exchange.auction.verifier import verify
from emporion_exchange.core.auctions import Solution
from emporion_shared.language import Text, text
from emporion_shared.processes import DEAF_TO_CTRL_C
from emporion_shared.units import Money

SOLVER_COMMAND = (sys.executable, "-P", "-m", "emporion_exchange.runtime.solver_process")

# Shares of the time: the search is told to stop, then it is killed, and the rest is the fallback's.
STOP_SHARE, KILL_SHARE = 0.6, 0.75

# Whoever awaits `solve` may set a list here, which gets each result as it is found.
FOUND_SO_FAR: ContextVar[list[Result] | None] = ContextVar("found_so_far", default=None)

log = logging.getLogger(__name__)


@dataclass(slots=True)
class _Run:
    results: list[Result] = field(default_factory=list)
    trials: dict[str, Trial] = field(default_factory=dict)
    trouble: Text | None = None


async def solve(
    book: Book, seconds: float, explained: set[str], command: Sequence[str] = SOLVER_COMMAND
) -> Solution:
    """`explained` names the blocks whose paradoxical rejection someone may ask about."""
    if not (book.curves or book.blocks):  # not worth a process
        by_zone: dict[str, dict[int, int]] = {zone: {} for zone in book.zones}
        return Solution(Result(0, 0, by_zone, by_zone, (), {}, {}))
    run = await _run(command, (book, seconds * STOP_SHARE, explained), seconds * KILL_SHARE)
    if result := await _last_lawful(book, run):
        trials = run.trials if result is run.results[-1] else {}
        trouble = run.trouble and text("{cause}. Its last lawful result stands", cause=run.trouble)
        return Solution(result, trials, trouble)

    cause = run.trouble or text("The solver gave no result")
    rest = seconds * (1 - KILL_SHARE)
    fallback = await _run(command, (replace(book, blocks=()), rest, set()), rest)
    fallback.results = [_with_blocks_rejected(book, result) for result in fallback.results]
    if result := await _last_lawful(book, fallback):
        words = text("{cause}. The curves were cleared alone, with no block accepted", cause=cause)
        return Solution(result, trouble=words)
    words = text("{cause}. Clearing the curves alone failed too", cause=cause)
    return Solution(None, trouble=words)


async def _run(command: Sequence[str], job: object, seconds: float) -> _Run:
    run = _Run()
    try:
        process = await asyncio.create_subprocess_exec(
            *command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, **DEAF_TO_CTRL_C
        )
    except OSError as error:
        return _Run(trouble=text("The solver could not be started: {cause}", cause=error))
    try:
        async with asyncio.timeout(seconds):
            await _converse(process, job, run)
            if code := await process.wait():
                run.trouble = text("The solver failed with exit code {code}", code=code)
    except TimeoutError:
        run.trouble = text("The solver was stopped after {seconds} s", seconds=f"{seconds:.0f}")
    finally:
        with suppress(ProcessLookupError):
            process.kill()
        await process.communicate()
    return run


async def _converse(process: asyncio.subprocess.Process, job: object, run: _Run) -> None:
    assert process.stdin and process.stdout
    with suppress(asyncio.IncompleteReadError, ConnectionError):
        process.stdin.write(await asyncio.to_thread(pickle.dumps, job))
        await process.stdin.drain()
        while True:
            size = int.from_bytes(await process.stdout.readexactly(8))
            message = pickle.loads(await process.stdout.readexactly(size))
            if isinstance(message, Result):
                run.results.append(message)
                if (watched := FOUND_SO_FAR.get()) is not None:
                    watched.append(message)
            else:
                run.trials |= message


async def _last_lawful(book: Book, run: _Run) -> Result | None:
    """4.3.4(5): no result is published unless the verifier passes it."""
    for result in reversed(run.results):
        faults = await asyncio.to_thread(verify, book, result)
        if not faults:
            return result
        log.error("A result was blocked: %s", "; ".join(faults[:10]))
        run.trouble = text("The verifier blocked a result: {fault}", fault=faults[0])
    return None


def _with_blocks_rejected(book: Book, result: Result) -> Result:
    """By duality, blocks can add no more welfare than they would earn at these prices."""
    rules = book.rules
    middle = (rules.min_price + rules.max_price) // 2  # an MTU that only blocks cover is open
    block_mtus = {mtu for entry in book.blocks for mtu in entry.terms.quantities}
    prices = {
        zone: dict.fromkeys(sorted(block_mtus), middle) | result.prices.get(zone, {})
        for zone in book.zones
    }
    forgone: Money = 0
    for entry in book.blocks:
        block, own = entry.terms, prices[entry.zone]
        surplus = sum(
            quantity
            * (block.side.sign * (own[mtu] - block.price) + 1)  # 1 for the price's rounding
            for mtu, quantity in block.quantities.items()
        )
        forgone += -(-max(0, surplus) * rules.mtu_minutes // 600_000)
    return replace(
        result,
        gap=result.gap + forgone,
        prices=prices,
        net_positions={
            zone: dict.fromkeys(prices[zone], 0) | result.net_positions.get(zone, {})
            for zone in book.zones
        },
        blocks={e.id: BlockResult(0, dict.fromkeys(e.terms.quantities, 0)) for e in book.blocks},
    )
