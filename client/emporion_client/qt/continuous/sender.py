"""Sending continuous orders: a question only if one looks like a slip, and a plain answer."""

from collections import Counter
from collections.abc import Callable, Sequence
from decimal import Decimal

from PySide6.QtWidgets import QWidget

from emporion_client.qt.desk import Desk
from emporion_client.qt.dialogs import confirm
from emporion_client.qt.fates import is_outdated
from emporion_client.qt.widgets import Banner
from emporion_client.qt.wording import STATUSES, failure_text, named, offer_text, size_text
from emporion_client.sdk import Batch, OrderEntry, Refused, Unreachable
from emporion_client.state.ticket import slips
from emporion_shared.language import tr, tr_count
from emporion_shared.messages.orders import BatchReceipt, Status
from emporion_shared.messages.terms import offer_of

MOST_QUERIES_SHOWN = 6


class Sender:
    def __init__(
        self, parent: QWidget, desk: Desk, reference: Callable[[OrderEntry], Decimal | None]
    ) -> None:
        self._parent, self._desk, self._reference = parent, desk, reference
        self._entering = False
        self.banner = Banner()
        desk.changed.connect(self._heard)

    def rest(self) -> None:
        """The line keeps its place, so that the buttons do not move under the pointer."""
        self.banner.say(tr("The exchange's answers appear here."))

    def send(
        self,
        batch: Batch,
        accepted: Callable[[], object] = lambda: None,
        basket: Sequence[OrderEntry] = (),
    ) -> None:
        """A second press while an entry is on its way sends nothing. Withdrawals never wait."""
        entries = [*batch.add, *(change.order for change in batch.change)]
        if entries and self._entering:
            return
        self._entering = self._entering or bool(entries)
        self._desk.tasks.start(self._send(batch, entries, accepted, basket))

    def _heard(self, topic: str) -> None:
        if topic == "sendings" and is_outdated(self.banner, self._desk):
            self.rest()

    async def _send(
        self,
        batch: Batch,
        entries: list[OrderEntry],
        accepted: Callable[[], object],
        basket: Sequence[OrderEntry],
    ) -> None:
        try:
            if await self._is_meant(entries):
                receipt = await self._desk.session.send(batch, basket)
                self.banner.say(*self._answer(entries, receipt))
                # What was killed without a trade stays where it was typed, to be tried again.
                if any(
                    r.status != Status.KILLED or r.executed_quantity
                    for r in receipt.added + receipt.changed
                ):
                    accepted()
        except Refused as refused:
            self.banner.say(tr("Nothing was sent. {cause}", cause=failure_text(refused)), "bad")
        except Unreachable as error:
            self.banner.say(failure_text(error), "warning")
        finally:
            self._entering = self._entering and not entries

    async def _is_meant(self, entries: list[OrderEntry]) -> bool:
        preferences = self._desk.session.preferences
        levels = preferences.slip_price, preferences.slip_quantity
        queries = [
            f"{self._words(entry)}.\n{' '.join(warning.translated() for warning in warnings)}"
            for entry in entries
            if (warnings := list(slips(offer_of(entry), self._reference(entry), *levels)))
        ]
        words = "\n\n".join(queries[:MOST_QUERIES_SHOWN])
        title = tr("Continuous trading: is this what you mean?")
        return not queries or await confirm(self._parent, title, words, tr("Send it"))

    def _words(self, entry: OrderEntry) -> str:
        return offer_text(entry.day, offer_of(entry), self._desk.zone)

    def _answer(self, entries: list[OrderEntry], receipt: BatchReceipt) -> tuple[str, str]:
        entered = [*receipt.added, *receipt.changed]
        if len(entered) == 1:
            words = tr(
                "Continuous: {offer}. On arrival: {status}, with {done} MW traded.",
                offer=self._words(entries[0]),
                status=named(STATUSES, entered[0].status),
                done=size_text(entered[0].executed_quantity),
            )
        else:
            every = [*entered, *receipt.cancelled, *receipt.activated, *receipt.deactivated]
            states = Counter(named(STATUSES, each.status) for each in every)
            words = tr_count(
                "Continuous: {count} order. {states}.",
                "Continuous: {count} orders. {states}.",
                len(every),
                states=", ".join(f"{state} {count}" for state, count in states.items()),
            )
        return words, "warning" if any(r.status == Status.KILLED for r in entered) else "good"
