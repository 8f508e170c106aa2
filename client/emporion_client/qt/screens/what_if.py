"""The What if screen: a finished auction cleared again with my changes, beside the real one."""

import asyncio
from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal

from PySide6.QtWidgets import QLayout, QProgressBar, QTabWidget

from emporion_client.qt import wording
from emporion_client.qt.plots import DayPlot, Series
from emporion_client.qt.screens.outcomes import Outcomes, energy
from emporion_client.qt.screens.results import mean, traded_prices
from emporion_client.qt.screens.screen import Screen
from emporion_client.qt.tables import Column, Table
from emporion_client.qt.theme import theme
from emporion_client.qt.tool_row import ToolRow
from emporion_client.qt.widgets import Banner, Figure, button, column, panel, row, split
from emporion_client.qt.wording import number_text
from emporion_client.sdk import Refused, Unreachable
from emporion_client.state.changes import bids_after
from emporion_client.state.drafts import Draft
from emporion_client.state.mirror import AuctionKey, key_of, rules_of
from emporion_shared.language import text, tr
from emporion_shared.messages.market import Auction
from emporion_shared.messages.results import AuctionResult, Outcome
from emporion_shared.messages.terms import entry_of


@dataclass(frozen=True, slots=True)
class World:
    """One way in which the auction went, or would have, for my zone and my orders."""

    prices: dict[int, Decimal]
    sold: dict[int, Decimal]  # net
    amount: Decimal
    outcomes: list[Outcome]

    @classmethod
    def of(cls, result: AuctionResult, outcomes: list[Outcome], zone: str) -> "World":
        sold: defaultdict[int, Decimal] = defaultdict(Decimal)
        for outcome in outcomes:
            for mtu, quantity in outcome.accepted.items():
                sold[mtu] += outcome.side.sign * quantity
        amount = Decimal(sum(outcome.amount for outcome in outcomes))
        return cls(traded_prices(result.zones[zone]), dict(sold), amount, outcomes)


@dataclass(frozen=True, slots=True)
class Comparison:
    draft: Draft
    real: World
    imagined: World


class WhatIfScreen(Screen):
    NAME, TITLE, TOPICS = "what_if", text("What if"), ("drafts",)

    def build(self) -> QLayout:
        self.comparisons: dict[AuctionKey, Comparison] = {}
        self._running: asyncio.Task[None] | None = None
        self.banner = Banner()
        self.run = button(tr("Clear again with my changes"), self._start, "primary")
        self._progress = QProgressBar(maximum=0, textVisible=False)
        self._stop = button(tr("Cancel"), lambda: self._running and self._running.cancel())
        self.price = Figure(tr("Mean price (€/MWh)"))
        self.sold, self.amount = Figure(), Figure(tr("My net amount (€)"))
        self._prices = DayPlot(tr("Prices"), tr("Price (€/MWh)"), 3)
        self._fills = DayPlot(tr("My net sales"), tr("Quantity (MW)"), 3)
        self.table: Table[int] = Table(lambda mtu: mtu)
        self.outcomes = Outcomes(self.desk)
        tabs = QTabWidget()
        tabs.addTab(self.table, tr("Side by side"))
        tabs.addTab(self.outcomes, tr("My orders, as changed"))
        plots = split((self._prices, 1), (self._fills, 1))
        self._body = split((plots, 1), (tabs, 1), vertical=True)
        self._figures = panel(row(self.price, self.sold, self.amount, spacing=26))
        edit = button(tr("Change my orders"), lambda: self.desk.screen_wanted.emit("curves", None))
        top = ToolRow(self._figures, None, row(self._progress, self._stop, edit, self.run))
        layout = column(top, self.banner, self._body, margin=10)
        layout.addStretch()
        return layout

    def refresh(self, auction: Auction) -> str | None:
        if not self.desk.mirror.clock.hindsight:
            return tr("In a class, what-if opens at the debrief")
        if not self.desk.offers_what_if(auction):
            return tr(
                "Once this auction's results are final, change your orders on the Curves or the "
                "Blocks screen, and see here what would have followed."
            )
        running, key = self._running is not None, key_of(auction)
        self._progress.setVisible(running)
        self._stop.setVisible(running)
        self.run.setEnabled(not running)
        comparison = self.comparisons.get(key)
        self._figures.setVisible(comparison is not None)
        self._body.setVisible(comparison is not None)
        if comparison:
            self._show(auction, comparison.real, comparison.imagined)
        if self.banner.property("tone") != "bad" or self.banner.isHidden():
            self.banner.say(*self._advice(comparison, self.desk.drafts[key]))
        return None

    def reveal(self, target: object) -> None:
        super().reveal(target)
        if target == "run":
            self._start()

    def _advice(self, comparison: Comparison | None, draft: Draft) -> tuple[str, str]:
        if self._running:
            return tr("Clearing the auction again…"), ""
        if comparison is None:
            return tr(
                "Change your orders on the Curves or the Blocks screen, then clear again."
            ), ""
        if comparison.draft != draft:
            return tr("You have changed your orders since this was cleared."), "warning"
        return tr(
            "Real → what if. Everyone else bids as they did, and nothing here is a trade."
        ), ""

    def _start(self) -> None:
        if (auction := self.desk.auction) and self._running is None:
            self.banner.say()
            self._running = self.desk.tasks.start(self._compare(auction))
            self._running.add_done_callback(self._finished)
            self.invalidate()

    def _finished(self, _task: asyncio.Task[None]) -> None:
        self._running = None
        self.invalidate()

    async def _compare(self, auction: Auction) -> None:
        desk, key = self.desk, key_of(auction)
        sheet, blocks, draft = desk.curve_sheet(auction), desk.block_list(auction), desk.drafts[key]
        if sheet.faulty_rows() or blocks.faulty():
            self.banner.say(tr("Mend what is red on the Curves and Blocks screens first."), "bad")
            return
        bids = bids_after(
            [o for o in desk.mirror.book(key) if not o.priority], sheet.changes() + blocks.changes()
        )
        entries = [entry_of(bid, key.market, key.day) for bid in bids]
        try:
            imagined = await desk.client.what_if(*key, entries)
            result, outcomes = await desk.client.result(*key), await desk.client.outcomes(*key)
        except (Refused, Unreachable) as error:
            self.banner.say(wording.failure_text(error), "bad")
            return
        zone = next((outcome.zone for outcome in imagined.outcomes + outcomes), auction.zones[0])
        self.comparisons[key] = Comparison(
            draft,
            World.of(result, outcomes, zone),
            World.of(imagined.result, imagined.outcomes, zone),
        )

    def _show(self, auction: Auction, real: World, imagined: World) -> None:
        desk, rules, colours = self.desk, rules_of(auction), theme()
        # A buyer reads purchases, and a seller sales.
        sign = -1 if sum(real.sold.values()) + sum(imagined.sold.values()) < 0 else 1
        was, would_be = ({m: sign * q for m, q in w.sold.items()} for w in (real, imagined))
        self.sold.caption.setText(tr("Sold, net (MWh)") if sign > 0 else tr("Bought, net (MWh)"))
        self._fills.title.setText(tr("My net sales") if sign > 0 else tr("My net purchases"))
        for figure, before, after, decimals in (
            (self.price, mean(real.prices), mean(imagined.prices), 2),
            (self.sold, energy(was, auction), energy(would_be, auction), 1),
            (self.amount, real.amount, imagined.amount, 0),
        ):
            figure.value.setText(
                f"{number_text(before, decimals)} → {number_text(after, decimals)}"
            )
        nothing = dict.fromkeys(rules.mtus, Decimal())
        for plot, then, instead in (
            (self._prices, real.prices, imagined.prices),
            (self._fills, nothing | was, nothing | would_be),
        ):
            series = [
                Series(tr("What if"), instead, colours.of_series(2)),
                Series(tr("Real"), then, colours.text, dashed=True),
            ]
            plot.show_day(rules, desk.zone, series, also=[0])

        def price_change(mtu: int) -> Decimal | None:
            both = mtu in real.prices and mtu in imagined.prices
            return imagined.prices[mtu] - real.prices[mtu] or None if both else None

        self.table.show_rows(
            rules.mtus,
            [
                Column(tr("MTU"), lambda mtu: mtu, right=True),
                Column(tr("Hours"), lambda mtu: desk.hours(auction, [mtu]), order=lambda mtu: mtu),
                Column(tr("Real price (€/MWh)"), real.prices.get, 3),
                Column(tr("What-if price (€/MWh)"), imagined.prices.get, 3),
                Column(tr("Change (€/MWh)"), price_change, 3),
                Column(tr("My real fill (MW)"), was.get, 3),
                Column(tr("My what-if fill (MW)"), would_be.get, 3),
            ],
        )
        self.outcomes.show_outcomes(auction, imagined.outcomes, tr("You would have had no orders."))
