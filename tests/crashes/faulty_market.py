"""A model market whose commits can fail, and which can be killed between any two callbacks."""

import asyncio
from collections import Counter
from contextlib import contextmanager
from dataclasses import replace
from enum import StrEnum

from emporion_exchange.runtime.clocks import PracticeClock
from emporion_exchange.storage.database import StorageError
from emporion_exchange.storage.folder import locked, open_stores
from emporion_exchange.storage.journal import JOURNAL
from emporion_exchange.storage.snapshots import Snapshot
from emporion_exchange.storage.sqlite_files import Files, SqliteFile
from tests.crashes.pictures import assert_same, picture
from tests.crashes.simulated_loop import SimulatedLoop
from tests.exchange.market import solve_here
from tests.exchange.model_market import ModelMarket


class Fault(StrEnum):
    FAILED_COMMIT = "failed commits"
    BEFORE_COMMIT = "kills before a commit"
    AFTER_COMMIT = "kills between commit and reply"
    IN_AUCTION = "kills in mid-auction"
    ANYWHERE = "kills at any other moment"


class Killed(SystemExit):
    """Neither the exchange nor asyncio catches this, so nothing runs after it."""


class FaultyMarket(ModelMarket):
    new_loop = SimulatedLoop

    def __init__(self, folder, day):
        self.counts = Counter()
        self.outside = set()  # the tasks of clients, which outlive the exchange
        self._fault, self._chances_left = None, 0
        self._stored = None  # a picture of the state as the journal has it
        self.alive, self._wakes_at = True, None
        super().__init__(folder, day=day, solver=self._solve)

    @property
    def now(self):
        return self.exchange.writer.clock.now()

    def attempt(self, works, fault=None, after=0):
        """Each work's outcome, or None if the exchange died first. It is up again by then.

        The fault strikes once it has let `after` of its chances pass.
        """
        self._fault, self._chances_left = fault, after
        self._before_fault()
        tasks = [self.loop.create_task(work) for work in works]
        if fault is Fault.ANYWHERE:
            self.loop.call_soon(self._pass_turn)
        killed = False
        try:
            self.run(asyncio.wait(tasks))
        except Killed:
            killed = True
        self._fault = None
        outcomes = [(task.exception() or task.result()) if task.done() else None for task in tasks]
        if killed:
            for task in tasks:
                task.cancel()
            self.loop.recover()
            self._start_again(self.now)
        elif self._stored and self._struck:
            assert_same(self._stored, picture(self.exchange.state))
        self._stored = None
        return outcomes

    def restart(self, down_until=None):
        """An orderly one."""
        self._stored = picture(self.exchange.state)
        self._start_again(down_until or self.now)

    def close(self):
        self._end_tasks(spared=())
        super().close()

    def committing(self, part):
        if not self.alive:
            raise StorageError("the exchange is dead")
        if part == JOURNAL.name and self._strikes(Fault.FAILED_COMMIT):
            raise StorageError("database or disk is full")
        if part == JOURNAL.name and self._strikes(Fault.BEFORE_COMMIT):
            self._die()

    def committed(self, part):
        if part == JOURNAL.name:
            self._stored = None
            if self._strikes(Fault.AFTER_COMMIT):
                self._die()
            self._before_fault()

    def _before_fault(self):
        """When a commit is lost, the state is already ahead of the journal."""
        self._struck = False
        if self._fault in (Fault.FAILED_COMMIT, Fault.BEFORE_COMMIT) and not self._chances_left:
            self._stored = picture(self.exchange.state)

    def _strikes(self, fault):
        if self._fault is not fault:
            return False
        self._chances_left -= 1
        if self._chances_left >= 0:
            return False
        self._fault, self._struck = None, True
        self.counts[fault] += 1
        return True

    def _pass_turn(self):
        if self._strikes(Fault.ANYWHERE):
            self._die()
        if self._fault is Fault.ANYWHERE:
            self.loop.call_soon(self._pass_turn)

    async def _solve(self, *job):
        if self._strikes(Fault.IN_AUCTION):
            self.loop.call_soon(self._die)
            await asyncio.Event().wait()
        return await solve_here(*job)

    def _die(self):
        self.alive, self._stored = False, self._stored or picture(self.exchange.state)
        raise Killed

    def _start_again(self, time):
        self.run(self._stack.aclose())
        self._end_tasks(spared=self.outside)
        self.alive, self._wakes_at = True, time
        self.run(self._open())
        way = "through a snapshot" if Snapshot(self.path).number() else "by full replay"
        self.counts[f"restarts {way}"] += 1

    def _end_tasks(self, spared):
        tasks = asyncio.all_tasks(self.loop).difference(spared)
        for task in sorted(tasks, key=lambda task: int(task.get_name().removeprefix("Task-"))):
            task.cancel()
        if tasks:
            self.run(asyncio.wait(tasks))

    @contextmanager
    def _folder(self):
        with locked(self.path), open_stores(self.path, _Disk(self)) as folder:
            yield folder

    def _exchange(self):
        exchange = super()._exchange()
        if self._stored:
            assert_same(self._stored, picture(exchange.state))
            exchange.writer.clock = PracticeClock(self._wakes_at, 0)
        self._stored = None
        return exchange


class _Disk:
    def __init__(self, market):
        self._market = market

    def open(self, part):
        return _File(self._market, replace(part, binding=False))  # no power is cut here


class _File(SqliteFile):
    def __init__(self, market, part):
        super().__init__(Files(market.path).path_of(part), part, read_only=False)
        self._market, self._part, self._begun = market, part.name, False

    @contextmanager
    def atomic(self):
        if self._begun:
            yield
            return
        self._begun = True
        try:
            with super().atomic():
                yield
                self._market.committing(self._part)
        finally:
            self._begun = False
        self._market.committed(self._part)
