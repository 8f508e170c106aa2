"""What settlement leaves someone to do, for the Day screen."""

from collections.abc import Callable, Iterator
from datetime import date

from emporion_client.qt.screens.errand import Errand
from emporion_client.qt.screens.screen import Fetched, Screen
from emporion_client.qt.wording import day_text, number_text, time_text
from emporion_client.state.mirror import AuctionKey
from emporion_shared.clauses import DAY_AHEAD
from emporion_shared.language import tr, tr_count
from emporion_shared.messages.settlement import Matters
from emporion_shared.registry import Role


class SettlementErrands:
    def __init__(self, screen: Screen) -> None:
        self._desk = screen.desk
        self._matters: Fetched[Matters] = Fetched(screen)

    def __iter__(self) -> Iterator[Errand]:
        desk, account = self._desk, self._desk.mirror.account
        if account.participant is None and account.role != Role.CLEARING_HOUSE:
            return
        matters = self._matters.get("open", desk.client.open_matters, desk.mirror.changes["tables"])
        if account.participant:
            yield from self._statements()
        if matters:
            yield from self._debts(matters) if account.participant else self._of_the_house(matters)

    def _statements(self) -> Iterator[Errand]:
        desk, now = self._desk, self._desk.mirror.now()
        for key, auction in desk.mirror.auctions.items():
            gates = auction.gates
            if key.market == DAY_AHEAD and (
                gates["initial_statements"] <= now < gates["objections_close"]
            ):
                words = tr(
                    "{day}: check your statement by {time}",
                    day=day_text(key.day, "d MMM"),
                    time=time_text(gates["objections_close"], desk.zone),
                )
                yield Errand(words, self._to(None, key.day))

    def _debts(self, matters: Matters) -> Iterator[Errand]:
        for invoice in (each for each in matters.invoices if each.amount < 0):
            owed = {
                "day": day_text(invoice.day, "d MMM"),
                "amount": number_text(-invoice.amount, 2),
            }
            due = time_text(invoice.due, self._desk.zone)
            words = (
                tr("{day}: pay {amount} € by {time}", time=due, **owed)
                if invoice.status == "open"
                else tr("{day}: {amount} € is overdue", **owed)
            )
            yield Errand(words, self._to("invoices", invoice.day), invoice.status != "open")

    def _of_the_house(self, matters: Matters) -> Iterator[Errand]:
        if count := len(matters.objections):
            words = tr_count("Decide {count} objection", "Decide {count} objections", count)
            yield Errand(words, self._to("objections", matters.objections[0].day), urgent=True)
        if count := len(matters.invoices):
            words = tr_count("{count} invoice is not paid", "{count} invoices are not paid", count)
            late = any(each.status != "open" for each in matters.invoices)
            yield Errand(words, self._to("invoices", matters.invoices[0].day), late)

    def _to(self, tab: str | None, day: date) -> Callable[[], object]:
        desk = self._desk

        async def go() -> None:
            if (key := AuctionKey(day, DAY_AHEAD)) not in desk.mirror.auctions:  # it has ended
                await desk.mirror.load_day(day)
            desk.select(key)
            desk.screen_wanted.emit("statements", tab)

        return lambda: desk.tasks.start(go())
