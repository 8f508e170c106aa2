"""The My company screen of a practice market: what there is to bid for, and a bid to start from."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLayout, QScrollArea

from emporion_client.qt.dialogs import confirm
from emporion_client.qt.plots import DayPlot, Series
from emporion_client.qt.screens.screen import Fetched, Screen
from emporion_client.qt.tables import Column, Table
from emporion_client.qt.theme import theme
from emporion_client.qt.widgets import button, column, label, panel, row, split
from emporion_client.state.drafts import RowKey
from emporion_client.state.mirror import key_of, rules_of
from emporion_client.state.templates import edits_from
from emporion_shared.clauses import DAY_AHEAD
from emporion_shared.language import text, tr, tr_as
from emporion_shared.messages.company import Asset, Company
from emporion_shared.messages.market import Auction


class CompanyScreen(Screen):
    NAME, TITLE, TOPICS = "company", text("My company"), ("trades", "clock", "tables", "messages")

    def build(self) -> QLayout:
        self._company: Fetched[Company] = Fetched(self)
        self._shown: Company | None = None
        self._drawn_for: object = None
        self._story = label(wrap=True)
        self.use_bid = button(
            tr("Start from a suggested bid"),
            lambda: self.desk.tasks.start(self._use_bid()),
            "primary",
        )
        self.assets: Table[Asset] = Table(lambda asset: asset.entity, sortable=False)
        self._contracts = label(wrap=True)
        self._own = DayPlot(tr("My forecast"), tr("Power (MW)"), 1)
        self._market = DayPlot(tr("Market forecast"), tr("Power (MW)"), 0)
        self._prices = DayPlot(tr("Expected price"), tr("Price (€/MWh)"), 2)
        self.briefing = button(
            tr("Briefing"), lambda: self.desk.screen_wanted.emit("briefing", None)
        )
        heading = row(self._story, row(self.briefing, self.use_bid), spacing=18)
        heading.setStretch(0, 1)
        self._contracts.setAlignment(Qt.AlignmentFlag.AlignTop)
        terms = QScrollArea(widgetResizable=True)
        terms.setFrameShape(QScrollArea.Shape.NoFrame)
        terms.setWidget(self._contracts)
        self._contracts.setAutoFillBackground(False)
        terms.viewport().setAutoFillBackground(False)
        contracts = panel(column(label(tr_as("agreements", "Contracts"), "strong"), terms))
        self._facts = split((self.assets, 3), (contracts, 2), vertical=True)
        upper = split((self._facts, 6), (self._own, 5))
        lower = split((self._market, 6), (self._prices, 5))
        return column(heading, split((upper, 1), (lower, 1), vertical=True), spacing=10, margin=10)

    def refresh(self, auction: Auction) -> str | None:
        desk, key = self.desk, key_of(auction)
        # Intra-day forecasts move with the hours, and the suggested bid with the position.
        now = desk.mirror.now()
        as_of = (
            key if key.market == DAY_AHEAD else (key, now.date(), now.hour, len(desk.mirror.trades))
        )
        news = desk.mirror.changes["tables"], desk.mirror.changes["messages"]
        company = self._company.get(as_of, lambda: desk.client.company(*key), news)
        if company is None:
            self._shown = None
            return self._company.status
        if company is self._shown and self._drawn_for == (desk.zone, auction.phase):
            return None
        self._shown, self._drawn_for = company, (desk.zone, auction.phase)
        self._story.setText(company.story.translated())
        editable = desk.is_open(auction) or desk.offers_what_if(auction)
        self.use_bid.setEnabled(
            editable and (bool(company.starting_bid) or key.market != DAY_AHEAD)
        )
        self.assets.show_rows(company.assets, self._asset_columns(company.assets))
        contracts = [f"{c.name.translated()}: {c.terms.translated()}" for c in company.contracts]
        self._contracts.setText("\n".join(contracts) or "–")
        self._make_room(any(each.entity for each in company.forecasts))
        self._market.setVisible(not all(each.entity for each in company.forecasts))
        rules, colours = rules_of(auction), theme()
        for plot, own in ((self._own, True), (self._market, False)):
            forecasts = [each for each in company.forecasts if bool(each.entity) == own]
            series = [
                Series(
                    desk.entity_name(each.entity) if each.entity else each.name.translated(),
                    each.values,
                    colours.of_series(index),
                )
                for index, each in enumerate(forecasts)
            ]
            plot.show_day(rules, desk.zone, series, also=[0])
        expected = Series(
            tr("Forecast"), company.expected_prices, colours.of_series(0), filled=True
        )
        self._prices.show_day(rules, desk.zone, [expected], also=[0])
        return None

    def _make_room(self, has_forecast: bool) -> None:
        """Without a forecast of its own, the contracts take that plot's place."""
        if self._own.isHidden() == has_forecast:
            self._own.setVisible(has_forecast)
            self._facts.setOrientation(
                Qt.Orientation.Vertical if has_forecast else Qt.Orientation.Horizontal
            )
            self._facts.setSizes([6000, 4000] if has_forecast else [4400, 5600])

    def _asset_columns(self, assets: list[Asset]) -> list[Column[Asset]]:
        columns: list[Column[Asset]] = [
            Column(tr("Entity"), lambda asset: self.desk.entity_name(asset.entity)),
            Column(tr("Kind"), lambda asset: asset.technology.translated()),
            Column(tr("Size\n(MW)"), lambda asset: asset.capacity, 0),
            Column(tr("Minimum\n(MW)"), lambda asset: asset.technical_minimum, 0),
            Column(tr("Cost\n(€/MWh)"), lambda asset: asset.variable_cost, 2),
            Column(tr("Start\n(€)"), lambda asset: asset.start_cost, 0),
        ]
        entity, kind, *figures = columns
        named_by_kind = all(entity.value(asset) == kind.value(asset) for asset in assets)
        known = [each for each in figures if any(each.value(a) is not None for a in assets)]
        return [entity, *known] if named_by_kind else [entity, kind, *known]

    async def _use_bid(self) -> None:
        desk, auction = self.desk, self.desk.auction
        if auction is None:
            return
        words = tr("The suggested bid will take the place of unsent changes in the same MTUs.")
        if desk.unsent(auction) and not await confirm(self, tr("Replace?"), words, tr("Replace")):
            return
        company = await desk.client.company(*key_of(auction))  # for the margins as they are now
        rows, blocks = edits_from(
            company.starting_bid, desk.curve_sheet(auction), desk.block_list(auction)
        )
        desk.edit(auction, rows, blocks)
        first: RowKey | None = next(iter(rows), None)
        desk.screen_wanted.emit("curves", first)
