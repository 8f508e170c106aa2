"""What the Day screen must ask the exchange for: charges that loom, and inputs that are owed."""

import time
from collections.abc import Callable, Iterator
from datetime import date
from functools import partial

from emporion_client.qt.screens.charges import KINDS, go_to_avoid
from emporion_client.qt.screens.errand import Errand
from emporion_client.qt.screens.screen import Fetched, Screen
from emporion_client.qt.wording import day_text, hours_text, named, number_text, time_text
from emporion_client.state.mirror import AuctionKey
from emporion_shared.clauses import CONTINUOUS, DAY_AHEAD
from emporion_shared.delivery import mtu_start
from emporion_shared.language import tr, tr_count
from emporion_shared.messages.common import Page
from emporion_shared.messages.console import Alert
from emporion_shared.messages.market import Auction
from emporion_shared.messages.positions import Charge, Forward, Margin
from emporion_shared.messages.tables import Registry, TableContent
from emporion_shared.orders import Side
from emporion_shared.registry import Role, Standing
from emporion_shared.tables import inputs
from emporion_shared.tables.table import Table

SECONDS_BETWEEN_LOOKS_FOR_ALERTS = 30  # they are not pushed
# The table, its screen, and the gate by which it is due.
_OWED: dict[str, list[tuple[Table, str, str]]] = {
    Role.SYSTEM_OPERATOR: [
        (inputs.LONG_TERM_RIGHTS, "rights", "extra_time_closes"),
        (inputs.PRIORITY_ORDERS, "priority", "priority_due"),
        (inputs.BORDERS, "capacities", "capacities_due"),
        (inputs.DAILY_RIGHTS, "rights", "validation"),
    ],
    Role.RES_OPERATOR: [(inputs.PRIORITY_ORDERS, "priority", "priority_due")],
    Role.LAST_RESORT_AGGREGATOR: [(inputs.PRIORITY_ORDERS, "priority", "priority_due")],
    Role.COUNTERPARTY: [(inputs.NET_POSITIONS, "net_positions", "registration_closes")],
}


class Duties:
    def __init__(self, screen: Screen) -> None:
        self._screen, self._desk = screen, screen.desk
        self._charges: Fetched[list[Charge]] = Fetched(screen)
        self._margins: Fetched[list[Margin]] = Fetched(screen)
        self._forward: Fetched[Forward] = Fetched(screen)
        self._registry: Fetched[Registry] = Fetched(screen)
        self._alerts: Fetched[list[Alert]] = Fetched(screen)
        self._tables: dict[str, Fetched[TableContent]] = {}

    def of(self, auction: Auction) -> Iterator[Errand]:
        account = self._desk.mirror.account
        if account.role in inputs.NOMINATIONS.senders:
            money = *self._unmatched_trades(), *self._looming(auction.day)
            yield from sorted(money, key=lambda each: (each.due is None, each.due))
        if account.role == Role.TRADER:
            yield from self._barred()
            yield from self._oversold(auction.day)
        if auction.market == DAY_AHEAD:
            yield from self._inputs(auction)
        if account.role == Role.OPERATOR:
            yield from self._decisions()
            yield from self._unreviewed()
        if account.role == Role.CLEARING_HOUSE:
            yield from self._without_limit()

    def _to(
        self, screen: str, day: date | None = None, target: object = None
    ) -> Callable[[], None]:
        def go() -> None:
            if day:
                self._desk.select(AuctionKey(day, DAY_AHEAD))
            self._desk.screen_wanted.emit(screen, target)

        return go

    def _barred(self) -> Iterator[Errand]:
        own, limit = self._desk.mirror.account.participant, self._desk.mirror.limit
        if own and own.status not in (Standing.ACTIVE, Standing.RESIGNING):
            yield Errand(tr("Your company is not active, and cannot trade."), urgent=True)
        elif self._desk.mirror.measures:
            yield Errand(tr("A measure limits your trading"), self._to("measures"), urgent=True)
        elif limit and limit.clearing_house is None:
            yield Errand(
                tr("You cannot trade until the clearing house sets your limit."), urgent=True
            )

    def _oversold(self, day: date) -> Iterator[Errand]:
        """As after an outage: more is sold than can be delivered."""
        desk, mirror = self._desk, self._desk.mirror
        if not mirror.trades:
            return
        fetch = partial(desk.client.margins, day, CONTINUOUS)
        version = mirror.changes["trades"], mirror.changes["tables"]
        for each in self._margins.get(day, fetch, version) or ():
            short = {
                quarter: -margin
                for quarter, margin in enumerate(each.margin, 1)
                if margin < 0
                and each.side is Side.SELL
                and mtu_start(day, 15, quarter) > mirror.now()
            }
            if short:
                words = tr(
                    "{entity}: buy back up to {size} MW, {hours}",
                    entity=desk.entity_name(each.entity), size=number_text(max(short.values()), 1),
                    hours=hours_text(day, 15, short, desk.zone),
                )  # fmt: skip
                yield Errand(words, self._to("position"), urgent=True)

    def _unmatched_trades(self) -> Iterator[Errand]:
        desk = self._desk
        for due, _, auction in desk.coming_gates(["registration_closes"])[:1]:
            fetch = partial(desk.client.forward, auction.day)
            forward = self._forward.get(auction.day, fetch, desk.mirror.changes["tables"])
            for trade in forward.trades if forward else ():
                if trade.status != "matched":
                    words = tr(
                        "{day}: match the bilateral trade with {name} by {time}",
                        day=day_text(auction.day, "d MMM"),
                        name=trade.name,
                        time=time_text(due, desk.zone),
                    )
                    yield Errand(words, self._to("bilateral", auction.day), urgent=True, due=due)

    def _looming(self, chosen: date) -> Iterator[Errand]:
        """Of the chosen day, and of any whose deadline is today."""
        desk = self._desk
        today = desk.mirror.now().astimezone(desk.zone).date()
        for charge in self._charges.get("open", desk.client.charges, desk.mirror.version) or ():
            if desk.mirror.clock.classroom and charge.day != desk.mirror.clock.day:
                continue  # robots play the other days
            due = charge.avoidable_until
            values = {
                "day": day_text(charge.day, "d MMM"),
                "cause": named(KINDS, charge.kind),
                "amount": number_text(charge.amount, 0),
            }
            if due and (
                charge.day == chosen
                or not charge.entity
                or due.astimezone(desk.zone).date() == today
            ):
                words = tr(
                    "{day}: {cause}. Avoid {amount} € by {time}",
                    time=time_text(due, desk.zone),
                    **values,
                )
                yield Errand(words, partial(go_to_avoid, desk, charge), urgent=True, due=due)
            elif not due and charge.day == chosen:
                yield Errand(tr("{cause}: charged {amount} €", **values), self._to("charges"))

    def _inputs(self, auction: Auction) -> Iterator[Errand]:
        desk, now = self._desk, self._desk.mirror.now()
        for table, screen, gate in _OWED.get(desk.mirror.account.role, ()):
            fetched = self._tables.setdefault(table.name, Fetched(self._screen))
            fetch = partial(desk.client.table, table.name, auction.day)
            content = fetched.get(auction.day, fetch, desk.mirror.changes["tables"])
            if (
                content
                and content.subjects
                and not content.rows
                and now < (content.closes or auction.gates["closes"])
            ):
                words = tr(
                    "{table}: nothing is sent yet. Due by {time}",
                    table=table.title,
                    time=time_text(auction.gates[gate], desk.zone),
                )
                yield Errand(
                    words, self._to(screen, target=table), urgent=now >= auction.gates[gate]
                )

    def _decisions(self) -> Iterator[Errand]:
        desk = self._desk
        registry = self._registry.get("all", desk.client.registry, desk.mirror.changes["tables"])
        if registry and not registry.participants:
            yield Errand(tr("Register the first participant"), self._to("participants"))
        waiting = Standing.APPLIED, Standing.APPROVED, Standing.RESIGNING
        if count := sum(
            each["status"] in waiting for each in (registry.participants if registry else ())
        ):
            words = tr_count(
                "{count} participant awaits a decision",
                "{count} participants await a decision",
                count,
            )
            yield Errand(words, self._to("participants"), urgent=True)

    def _unreviewed(self) -> Iterator[Errand]:
        desk = self._desk
        fetch = partial(desk.client.console_list, Page[Alert], "alerts")
        version = desk.mirror.version, time.monotonic() // SECONDS_BETWEEN_LOOKS_FOR_ALERTS
        if count := sum(not a.verdict for a in self._alerts.get("open", fetch, version) or ()):
            words = tr_count(
                "{count} surveillance alert awaits review",
                "{count} surveillance alerts await review",
                count,
            )
            yield Errand(words, self._to("surveillance"))

    def _without_limit(self) -> Iterator[Errand]:
        desk, name = self._desk, inputs.FINANCIAL_LIMITS.name
        fetched = self._tables.setdefault(name, Fetched(self._screen))
        content = fetched.get(name, partial(desk.client.table, name), desk.mirror.changes["tables"])
        if count := sum(not row["limit"] for row in (content.rows if content else ())):
            words = tr_count(
                "{count} participant has no limit", "{count} participants have no limit", count
            )
            yield Errand(words, self._to("limits"), urgent=True)
