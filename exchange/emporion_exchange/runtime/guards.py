"""Deactivation on disconnect. The journal knows who has asked for it, so a crash counts too."""

from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager, suppress
from functools import partial

from emporion_exchange.core.continuous_entry import deactivate_all
from emporion_exchange.core.decisions import Caller, Decision
from emporion_exchange.core.facts import Fact
from emporion_exchange.core.outage_facts import GuardSet
from emporion_exchange.core.state import State
from emporion_exchange.runtime.writer import NotStored, Writer
from emporion_shared.messages.pushes import Subscription
from emporion_shared.registry import Role


class Guards:
    def __init__(self, writer: Writer) -> None:
        self._writer = writer
        self._sockets: dict[object, tuple[str, Subscription]] = {}  # of traders

    @asynccontextmanager
    async def over(self, subscription: Subscription, caller: Caller) -> AsyncIterator[None]:
        """For as long as a socket is open."""
        if caller.role is not Role.TRADER:
            yield
            return
        self._sockets[key := object()] = caller.user, subscription
        try:
            if subscription.deactivate_on_disconnect:
                await self.note(caller.user)
            yield
        finally:
            del self._sockets[key]
            if subscription.deactivate_on_disconnect:
                with suppress(NotStored):  # then `left_behind` finds it
                    await self._writer.run(partial(self._disconnect, caller), caller)

    async def note(self, user: str) -> None:
        """After one of the user's subscriptions has changed."""
        with suppress(NotStored):
            await self._writer.run(lambda state, _: Decision(self._news(state, user), None))

    def left_behind(self, state: State) -> Iterator[list[Fact]]:
        """What a crash or a failed commit has kept from the journal, a user at a time."""
        for user in sorted(state.oversight.guarded ^ self._wanted()):
            own = state.users[user].participant
            if own and user in state.oversight.guarded:
                yield deactivate_all(state, Caller(user, Role.TRADER, own), False, True).facts
            yield self._news(state, user)

    def _disconnect(self, caller: Caller, state: State, _now: object) -> Decision[None]:
        made = deactivate_all(state, caller, False, disconnected=True).facts
        return Decision(made + self._news(state, caller.user), None)

    def _wanted(self) -> set[str]:
        return {user for user, asked in self._sockets.values() if asked.deactivate_on_disconnect}

    def _news(self, state: State, user: str) -> list[Fact]:
        wanted = user in self._wanted()
        return [] if wanted == (user in state.oversight.guarded) else [GuardSet(user, wanted)]
