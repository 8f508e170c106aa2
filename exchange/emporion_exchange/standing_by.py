"""One of the servers on a journal in PostgreSQL. It follows, leads, and follows again (2.3(2))."""

import asyncio
import logging
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from socket import socket

from emporion_exchange.api.app import create_app
from emporion_exchange.api.front import Front
from emporion_exchange.core import audiences
from emporion_exchange.runtime import meters
from emporion_exchange.runtime.exchange import Exchange
from emporion_exchange.runtime.garbage import collect_seldom
from emporion_exchange.server import Server, Stopping
from emporion_exchange.storage.database import LeadLost, StorageError
from emporion_exchange.storage.follower import Follower
from emporion_shared.messages import standby

SECONDS_BETWEEN_LOOKS = 0.1
SECONDS_BETWEEN_ROLL_CALLS = 1.0

log = logging.getLogger(__name__)


class Node:
    def __init__(self, follower: Follower, certificate: Path | None) -> None:
        self._follower, self._front = follower, Front()
        self._server = Server(self._front, certificate)
        self._app = create_app(None)  # made now, so that taking over does not wait for it
        self._on_ready: Callable[[bool], None] | None = None

    async def serve(
        self, listener: socket, stopping: Stopping, on_ready: Callable[[bool], None]
    ) -> None:
        """`on_ready` is told whether this server begins as a stand-by."""
        self._on_ready = on_ready
        listening = asyncio.Event()
        self._server.on_ready = listening.set
        stopping.then = self._server.stop
        if stopping.wanted:
            return
        turns = asyncio.create_task(self._take_turns(listening))
        turns.add_done_callback(self._server.stop)
        try:
            await self._server.serve([listener.dup()])
        finally:
            turns.cancel()
            with suppress(asyncio.CancelledError):
                await turns

    async def _take_turns(self, listening: asyncio.Event) -> None:
        await listening.wait()
        while True:
            try:
                await self._follow()
                await self._lead()
            except StorageError as error:
                if self._front.has_database:
                    log.error("Standing by, without the database: %s", error)
                self._front.has_database = False
            await asyncio.to_thread(self._follower.let_go)
            await asyncio.sleep(2 * SECONDS_BETWEEN_LOOKS)  # a sound stand-by comes first

    async def _follow(self) -> None:
        follower, front = self._follower, self._front
        while not await asyncio.to_thread(follower.keep_up):
            if self._on_ready or not front.has_database:
                log.info("Standing by", extra={"facts": follower.seen.number})
            front.has_database, front.servers = True, follower.servers
            meters.FACTS.set(follower.seen.number)
            self._say_ready(standing_by=True)
            await asyncio.sleep(SECONDS_BETWEEN_LOOKS)
        front.has_database, front.servers = True, follower.servers

    async def _lead(self) -> None:
        """Ends with `LeadLost`."""
        with self._follower.leading() as (folder, replica, line):
            exchange = self._app.state.exchange = Exchange(folder, followed=replica)
            lost = asyncio.Event()
            line.on_broken = _in_this_loop(lambda: self._step_down(lost))
            collect_seldom()
            async with exchange.running():
                await exchange.writer.record()
                upkeep = asyncio.create_task(exchange.upkeep.run())
                self._front.leading = lambda: self._app if line.still_leads() else None
                if not self._on_ready:
                    log.warning("This server has taken over", extra={"facts": replica.number})
                self._say_ready(standing_by=False)
                try:
                    while not lost.is_set():
                        with suppress(TimeoutError):
                            await asyncio.wait_for(lost.wait(), SECONDS_BETWEEN_ROLL_CALLS)
                        self._call_the_roll(exchange)
                    raise LeadLost("the line to it broke")
                finally:
                    self._step_down(lost)
                    upkeep.cancel()
                    await asyncio.wait([upkeep])

    def _step_down(self, lost: asyncio.Event) -> None:
        """Nobody gets another word: a commit that failed just now may be stored all the same."""
        if not lost.is_set():
            lost.set()
            self._front.leading = lambda: None
            self._server.cut_all_lines()

    def _call_the_roll(self, exchange: Exchange) -> None:
        if (servers := self._follower.call_the_roll()) != self._front.servers:
            self._front.servers = servers
            named = [standby.Server(url=url) for url in servers]
            exchange.feeds.open(audiences.EVERYONE).push(standby.SERVERS_PUSH, named)

    def _say_ready(self, standing_by: bool) -> None:
        if on_ready := self._on_ready:
            self._on_ready = None
            on_ready(standing_by)


def _in_this_loop(work: Callable[[], None]) -> Callable[[], None]:
    """To be called from any thread. On the loop's own, it does not wait its turn."""
    loop, thread = asyncio.get_running_loop(), threading.current_thread()

    def call() -> None:
        if threading.current_thread() is thread:
            work()
        else:
            loop.call_soon_threadsafe(work)

    return call
