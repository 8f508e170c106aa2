"""The Results screen: prices, volumes and flows, the crossing curves, and my orders' outcomes."""

from decimal import Decimal
from functools import partial

from PySide6.QtWidgets import QLayout, QTabWidget

from emporion_client.qt import wording
from emporion_client.qt.desk import has_reached
from emporion_client.qt.plots import DayPlot, Series
from emporion_client.qt.screens.crossing import CrossingPlot
from emporion_client.qt.screens.outcomes import Outcomes, energy
from emporion_client.qt.screens.screen import Fetched, Screen
from emporion_client.qt.tables import Column, Table
from emporion_client.qt.theme import theme
from emporion_client.qt.tool_row import ToolRow
from emporion_client.qt.widgets import Choice, Figure, column, label, row, set_tone, split, tooltip
from emporion_client.qt.wording import number_text
from emporion_client.state.mirror import key_of, rules_of
from emporion_shared.clauses import DAY_AHEAD
from emporion_shared.language import text, tr
from emporion_shared.messages.market import Auction, Phase
from emporion_shared.messages.results import (
    AuctionResult,
    CrossingCurves,
    Outcome,
    PublishedPrices,
    ZoneResult,
)
from emporion_shared.messages.terms import terms_of


def traded_prices(zone: ZoneResult) -> dict[int, Decimal]:
    """A price with no volume is no trade, and is not shown as a price."""
    return {mtu: price for mtu, price in zone.prices.items() if zone.bought[mtu] or zone.sold[mtu]}


def mean(prices: dict[int, Decimal]) -> Decimal | None:
    return Decimal(sum(prices.values())) / len(prices) if prices else None


class ResultsScreen(Screen):
    NAME, TITLE, TOPICS = "results", text("Results"), ("orders",)

    def build(self) -> QLayout:
        self._result: Fetched[AuctionResult] = Fetched(self)
        self._outcomes: Fetched[list[Outcome]] = Fetched(self)
        self._curves: Fetched[CrossingCurves] = Fetched(self)
        self._published: Fetched[PublishedPrices] = Fetched(self)
        self.zone: Choice[str] = Choice(tr("Zone"), self.invalidate)
        self.mtu: Choice[int] = Choice(tr("MTU"), self.invalidate)
        self.status = Figure(tr("Results"))
        self.mean, self.extremes = Figure(tr("Mean price (€/MWh)")), Figure(tr("Lowest, highest"))
        self.published_mean = Figure(tr("HEnEx's mean (€/MWh)"))
        self.published_mean.hide()
        self.volume, self.mine = Figure(tr("Zone's demand (MWh)")), Figure(tr("My net amount (€)"))
        self.prices = DayPlot(tr("Prices"), tr("Price (€/MWh)"), 3)
        self.prices.clicked.connect(lambda position: self.mtu.choose(int(position)))
        self.crossing = CrossingPlot(tr("Crossing curves"))
        self.outcomes = Outcomes(self.desk)
        self.outcomes.table.selection_changed.connect(self._outcome_chosen)
        self.table: Table[int] = Table(lambda mtu: mtu)
        self.table.selection_changed.connect(self._row_chosen)
        self._flows = DayPlot(tr("Exports are positive"), tr("Flow (MW)"), 1)
        self.tabs = QTabWidget()
        if self.desk.mirror.account.participant:
            self.tabs.addTab(self.outcomes, tr("My orders"))
        self.tabs.addTab(self.table, tr("Prices and volumes"))
        self.tabs.addTab(self._flows, tr("Flows"))
        figures = (
            self.status,
            self.mean,
            self.published_mean,
            self.extremes,
            self.volume,
            self.mine,
        )
        choices = row(label(tr("Zone")), self.zone, label(tr("MTU")), self.mtu)
        plots = split((self.prices, 1), (self.crossing, 1))
        body = split((plots, 54), (self.tabs, 46), vertical=True)
        return column(ToolRow(*figures, None, choices, spacing=26), body, spacing=8, margin=10)

    def refresh(self, auction: Auction) -> str | None:
        desk, key = self.desk, key_of(auction)
        if not has_reached(auction, Phase.PRELIMINARY):
            return self._waiting_text(auction)
        final = has_reached(auction, Phase.FINAL)
        result = self._result.get((key, auction.run), partial(desk.client.result, *key))
        if result is None:
            return self._result.status
        self.zone.offer((zone, zone) for zone in result.zones)
        self.mtu.offer((m, f"{m} · {desk.hours(auction, [m])}") for m in rules_of(auction).mtus)
        outcomes = self._outcomes.get(key, partial(desk.client.outcomes, *key)) if final else None
        hint = tr("You had no orders in this auction.") if outcomes == [] else self._outcomes.status
        due = wording.time_text(auction.gates["final"], desk.zone)
        later = tr("Your orders' outcomes come with the final results, at {time}.", time=due)
        self.outcomes.show_outcomes(auction, outcomes or [], hint if final else later)
        self._show_figures(auction, result, outcomes, final)
        published = self._published_prices(auction) if final else {}
        self.published_mean.setVisible(bool(published))
        self.volume.setVisible(not published)  # the real blocks and flows are netted in it
        self.published_mean.value.setText(number_text(mean(published), 2))
        self._show_prices(auction, result, published)
        self._show_table(auction, result, published)
        self._show_flows(auction, result)
        self._show_crossing(auction)
        return None

    def _published_prices(self, auction: Auction) -> dict[int, Decimal]:
        if not self.desk.mirror.clock.real_day or auction.market != DAY_AHEAD:
            return {}
        key = key_of(auction)
        found = self._published.get(key, partial(self.desk.client.published_prices, *key))
        return found.prices if found else {}

    def _waiting_text(self, auction: Auction) -> str:
        if auction.phase == Phase.CANCELLED:
            return tr("This auction was cancelled. Messages has the reason.")
        if auction.failure:
            return wording.problem_text(auction.failure)
        due = wording.time_text(auction.gates["preliminary"], self.desk.zone)
        words = tr("No results yet. The first are due at {time}.", time=due)
        if self.desk.practice:
            words += "\n" + tr("In this practice market, the operator's clock can jump there.")
        cleared = [
            each
            for each in self.desk.auctions_of(auction.day)
            if has_reached(each, Phase.PRELIMINARY)
        ]
        if cleared:
            names = ", ".join(wording.short_market(each.market) for each in cleared)
            words += "\n" + tr(
                "Choose an auction with results in the header: {auctions}.", auctions=names
            )
        return words

    def _outcome_chosen(self) -> None:
        if outcome := self.outcomes.chosen:
            self.zone.show_value(outcome.zone)
            if self.mtu.value not in outcome.offered:
                self.mtu.show_value(min(outcome.offered))
        self.invalidate()

    def _row_chosen(self) -> None:
        for mtu in self.table.selected()[:1]:
            self.mtu.choose(mtu)

    def _show_figures(
        self, auction: Auction, result: AuctionResult, outcomes: list[Outcome] | None, final: bool
    ) -> None:
        zone = result.zones[self.zone.value]
        prices = traded_prices(zone)
        self.status.value.setText(tr("Final") if final else tr("Preliminary"))
        set_tone(self.status.value, "good" if final else "warning")
        quality = tr(
            "Welfare {welfare} €. No lawful result could add more than {gap} €.",
            welfare=number_text(result.welfare, 2), gap=number_text(result.gap, 2),
        )  # fmt: skip
        self.status.setToolTip(tooltip(quality))
        self.mean.value.setText(number_text(mean(prices), 2) or tr("no trade"))
        ends = (min(prices.values()), max(prices.values())) if prices else ()
        self.extremes.value.setText(" … ".join(number_text(end, 2) for end in ends))
        self.volume.value.setText(number_text(energy(zone.bought, auction), 0))
        self.mine.setVisible(bool(outcomes))
        self.mine.value.setText(number_text(sum(o.amount for o in outcomes or ()), 2))

    def _show_prices(
        self, auction: Auction, result: AuctionResult, published: dict[int, Decimal]
    ) -> None:
        colours = theme()
        prices = {name: traded_prices(zone) for name, zone in result.zones.items()}
        series = []
        for index, (name, own) in enumerate(prices.items()):
            alike = [other for other in prices if prices[other] == own]
            if name == alike[0]:  # one line would hide the others
                series.append(Series(" = ".join(alike), own, colours.of_series(index)))
        if published:
            series.append(Series(tr("Published by HEnEx"), published, colours.text, dashed=True))
        if (outcome := self.outcomes.chosen) and outcome.trial_prices:
            words = tr("With my block")
            series.insert(0, Series(words, outcome.trial_prices, colours.bad, dashed=True))
        self.prices.show_day(rules_of(auction), self.desk.zone, series, also=[0])
        self.prices.mark(self.mtu.value)

    def _show_table(
        self, auction: Auction, result: AuctionResult, published: dict[int, Decimal]
    ) -> None:
        desk, chosen = self.desk, self.zone.value
        zone = result.zones[chosen]
        columns: list[Column[int]] = [
            Column(tr("MTU"), lambda mtu: mtu, right=True),
            Column(
                tr("Hours ({zone})", zone=wording.zone_text(desk.zone)),
                lambda mtu: desk.hours(auction, [mtu]),
                order=lambda mtu: mtu,
            ),
        ]
        for name, each in result.zones.items():
            prices = traded_prices(each)
            title = tr("{zone} (€/MWh)", zone=name)
            columns.append(Column(title, partial(_price_or_none, prices), 3, order=prices.get))
        if published:
            columns.append(Column(tr("Published by HEnEx (€/MWh)"), published.get, 3))
        columns += [
            Column(tr("{zone} bought (MW)", zone=chosen), zone.bought.get, 3),
            Column(tr("{zone} sold (MW)", zone=chosen), zone.sold.get, 3),
            Column(tr("{zone} net export (MW)", zone=chosen), zone.net_positions.get, 3),
        ]
        self.table.show_rows(rules_of(auction).mtus, columns)

    def _show_flows(self, auction: Auction, result: AuctionResult) -> None:
        home, mtus = self.zone.value, rules_of(auction).mtus
        net: dict[str, dict[int, Decimal]] = {}
        for flow in result.flows:
            if home in (flow.source, flow.sink):
                other, sign = (flow.sink, 1) if flow.source == home else (flow.source, -1)
                border = net.setdefault(other, dict.fromkeys(mtus, Decimal()))
                for mtu, quantity in flow.quantities.items():
                    border[mtu] += sign * quantity
        zones = list(result.zones)
        series = [
            Series(f"{home} → {other}", values, theme().of_series(zones.index(other)), filled=True)
            for other, values in net.items()
        ]
        self._flows.show_day(rules_of(auction), self.desk.zone, series, also=[0])
        self.tabs.setTabVisible(self.tabs.indexOf(self._flows), bool(series))

    def _show_crossing(self, auction: Auction) -> None:
        desk, key, zone, mtu = self.desk, key_of(auction), self.zone.value, self.mtu.value
        self.crossing.title.setText(f"{zone} · {desk.hours(auction, [mtu])}")
        if not auction.curves_available:
            gate = auction.gates["final" if desk.practice else "curves_published"]
            due = wording.time_text(gate, desk.zone)
            self.crossing.show_nothing(tr("The crossing curves come at {time}.", time=due))
        elif curves := self._curves.get(
            (key, zone, mtu), partial(desk.client.curves, *key, zone, mtu)
        ):
            mine = [terms_of(order) for order in desk.mirror.book(key) if order.zone == zone]
            self.crossing.show_curves(curves, [terms for terms in mine if mtu in terms.quantities])
        else:
            self.crossing.show_nothing(self._curves.status)


def _price_or_none(prices: dict[int, Decimal], mtu: int) -> Decimal | str:
    return prices[mtu] if mtu in prices else tr("no trade")
