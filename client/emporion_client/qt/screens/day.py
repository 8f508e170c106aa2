"""The Day screen: the auction's gates, and what is still to do before them."""

from collections.abc import Callable, Iterator
from datetime import timedelta
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QLayout, QListWidget, QListWidgetItem

from emporion_client.qt.console.board import act_on
from emporion_client.qt.desk import has_reached
from emporion_client.qt.on_behalf.contents import OPEN
from emporion_client.qt.screens.duties import Duties
from emporion_client.qt.screens.errand import Errand
from emporion_client.qt.screens.screen import Screen
from emporion_client.qt.screens.timeline import Timeline
from emporion_client.qt.settlement.errands import SettlementErrands
from emporion_client.qt.theme import theme
from emporion_client.qt.widgets import column, label
from emporion_client.qt.wording import MARKETS, auction_text, named, problem_text
from emporion_client.state.drafts import RowKey
from emporion_client.state.mirror import key_of, rules_of
from emporion_shared.clauses import CONTINUOUS, DAY_AHEAD
from emporion_shared.console import ACTIONS
from emporion_shared.delivery import day_start
from emporion_shared.language import text, tr, tr_count
from emporion_shared.messages.market import Auction, Phase
from emporion_shared.messages.orders import Status
from emporion_shared.messages.terms import terms_of
from emporion_shared.participation import usual_sides
from emporion_shared.registry import EntityKind, Role


class DayScreen(Screen):
    NAME, TITLE, TOPICS = (
        "day",
        text("Day"),
        ("orders", "drafts", "requests", "continuous", "messages", "tables", "limit", "clock"),
    )

    def build(self) -> QLayout:
        self._heading = label("", "strong", wrap=True)
        self._errands: list[Errand] = []
        self._duties, self._settling = Duties(self), SettlementErrands(self)
        self.errands = QListWidget()
        self.errands.setProperty("look", "flat")
        self.errands.setWordWrap(True)
        self.errands.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.errands.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.errands.setSelectionMode(QListWidget.SelectionMode.NoSelection)
        self.errands.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
        self.errands.itemClicked.connect(self._go)
        self.errands.itemActivated.connect(self._go)
        self._timeline = Timeline(self.desk)
        to_do = label(tr("To do"), "strong")
        return column(self._heading, self._timeline, to_do, self.errands, margin=10)

    def refresh(self, auction: Auction) -> None:
        self._heading.setText(auction_text(key_of(auction)))
        self._timeline.show_day(auction)
        errands = list(self._errands_of(auction)) or [Errand(tr("Nothing is owed."))]
        before, self._errands = self._errands, errands
        if [each.words for each in before] == [each.words for each in errands]:
            return
        self.errands.clear()
        colours = theme()
        for errand in self._errands:
            item = QListWidgetItem(
                f"{errand.words}\u00a0›" if errand.go else errand.words, self.errands
            )
            usual = colours.buy if errand.go else colours.muted
            item.setForeground(QColor(colours.bad if errand.urgent else usual))

    def _go(self, item: QListWidgetItem) -> None:
        if go := self._errands[self.errands.row(item)].go:
            go()

    def _to(self, screen: str, target: object = None) -> Callable[[], object]:
        return partial(self.desk.screen_wanted.emit, screen, target)

    def _errands_of(self, auction: Auction) -> Iterator[Errand]:
        desk, role = self.desk, self.desk.mirror.account.role
        if auction.failure:
            yield Errand(problem_text(auction.failure), urgent=True)
        yield from self._duties.of(auction)
        yield from self._settling
        yield from self._judgement(auction)
        if role == Role.OPERATOR and auction.failure:
            yield Errand(tr("Run it again, or declare fallback"), self._to("board"))
        if role == Role.ON_BEHALF and (
            waiting := sum(r.status in OPEN for r in desk.mirror.requests.values())
        ):
            words = tr_count("{count} request is waiting", "{count} requests are waiting", waiting)
            yield Errand(words, self._to("requests"), urgent=True)
        if has_reached(auction, Phase.PRELIMINARY):
            yield Errand(tr("See the results"), self._to("results"))
        elif (
            role == Role.TRADER and desk.is_open(auction) and desk.mirror.may_trade(auction.market)
        ):
            yield from self._unsent(auction)
            yield from self._in_trouble(auction)
            if auction.market == DAY_AHEAD:  # the intra-day market is optional (5.2.3(1))
                yield from self._gaps(auction)
        if role == Role.TRADER:
            yield from self._elsewhere(auction)

    def _judgement(self, auction: Auction) -> Iterator[Errand]:
        """4.3.4(5) to (8)."""
        role = self.desk.mirror.account.role
        if auction.phase == Phase.PRELIMINARY and role in ACTIONS["confirm"].roles:
            for name, verdict in (("confirm", True), ("reject", False)):
                if auction.confirmations.get(role) is not verdict:
                    yield Errand(
                        ACTIONS[name].title.translated(),
                        partial(self._act, auction, name),
                        urgent=verdict and role not in auction.confirmations,
                    )

    def _act(self, auction: Auction, name: str) -> None:
        self.desk.tasks.start(act_on(self, self.desk, auction, name))

    def _elsewhere(self, chosen: Auction) -> Iterator[Errand]:
        desk = self.desk
        for key, other in desk.mirror.auctions.items():
            if not desk.mirror.may_trade(other.market):
                continue
            if other is not chosen and desk.is_open(other) and desk.unsent(other):
                words = tr("Unsent changes for {auction}", auction=auction_text(key))
                yield Errand(words, partial(desk.select, key), urgent=True)
            elif other.day == chosen.day and desk.is_open(other) and not desk.is_open(chosen):
                words = tr("{auction} is open", auction=named(MARKETS, other.market))
                yield Errand(words, partial(desk.select, key))
        trading = desk.continuous if desk.mirror.may_trade(CONTINUOUS) else None
        if trading and trading.opens <= desk.mirror.now() < day_start(
            chosen.day + timedelta(days=1)
        ):
            yield Errand(tr("Trade continuously"), self._to("continuous"))

    def _unsent(self, auction: Auction) -> Iterator[Errand]:
        if rows := self.desk.curve_sheet(auction).edited_rows():
            words = tr_count("Send {count} changed curve", "Send {count} changed curves", len(rows))
            yield Errand(words, self._to("curves", rows[0]), urgent=True)
        blocks = self.desk.block_list(auction)
        if keys := list(filter(blocks.edited, blocks.forms)):
            words = tr_count("Send {count} changed block", "Send {count} changed blocks", len(keys))
            yield Errand(words, self._to("blocks", keys[0]), urgent=True)

    def _in_trouble(self, auction: Auction) -> Iterator[Errand]:
        book = self.desk.mirror.book(key_of(auction))
        if count := sum(order.status == Status.PENDING and bool(order.note) for order in book):
            words = tr_count(
                "{count} order would fail validation", "{count} orders would fail validation", count
            )
            yield Errand(words, self._to("orders"), urgent=True)
        own = [o for o in self.desk.mirror.orders.values() if (o.day, o.market) == key_of(auction)]
        if count := sum(order.status == Status.REJECTED for order in own):
            words = tr_count("{count} order was rejected", "{count} orders were rejected", count)
            yield Errand(words, self._to("orders"), urgent=True)

    def _gaps(self, auction: Auction) -> Iterator[Errand]:
        """A unit's gaps are a charge, and come among the duties."""
        covered: dict[str, set[int]] = {
            entity.id: set() for entity in self.desk.mirror.account.entities
        }
        for order in self.desk.mirror.book(key_of(auction)):
            if not order.priority:
                covered.setdefault(order.entity, set()).update(terms_of(order).quantities)
        for entity in self.desk.mirror.account.entities:
            missing = [mtu for mtu in rules_of(auction).mtus if mtu not in covered[entity.id]]
            expected = entity.kind not in (EntityKind.GENERATING_UNIT, EntityKind.TRADING_PORTFOLIO)
            if missing and entity.sides and expected:
                words = tr_count(
                    "{entity}: no order in {count} MTU",
                    "{entity}: no order in {count} MTUs",
                    len(missing),
                    entity=self.desk.entity_name(entity.id),
                )
                row = RowKey(entity.id, usual_sides(entity.kind)[0], 1, missing[0])
                yield Errand(words, self._to("curves", row))
