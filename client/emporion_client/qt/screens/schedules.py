"""The Schedules screen: what each entity must inject or take, and what crosses each border."""

from dataclasses import dataclass
from decimal import Decimal
from functools import partial

from PySide6.QtWidgets import QLayout

from emporion_client.qt import wording
from emporion_client.qt.desk import has_reached
from emporion_client.qt.plots import DayPlot, Series
from emporion_client.qt.screens.listing import Listing
from emporion_client.qt.screens.screen import Fetched
from emporion_client.qt.screens.xml_files import save_schedules
from emporion_client.qt.tables import Column
from emporion_client.qt.theme import theme
from emporion_client.qt.widgets import Choice, button, column, panel, split
from emporion_shared.auction_rules import AuctionRules
from emporion_shared.delivery import period_label, quarters
from emporion_shared.language import text, tr
from emporion_shared.messages.market import Auction, Phase
from emporion_shared.messages.positions import Schedules
from emporion_shared.registry import Role
from emporion_shared.registry_words import KINDS


@dataclass(frozen=True, slots=True)
class Line:
    key: str
    name: str
    kind: str
    quantities: list[Decimal]  # by quarter-hour
    nominated: list[Decimal]


def _mean(quantities: list[Decimal], mtu: int, minutes: int) -> Decimal:
    return Decimal(sum(quantities[q - 1] for q in quarters(mtu, minutes))) * 15 / minutes


class SchedulesScreen(Listing[Line]):
    NAME, TITLE, TOPICS = "schedules", text("Schedules"), ("trades", "clock")

    def key_of_row(self, item: Line) -> str:
        return item.key

    def build(self) -> QLayout:
        self._schedules: Fetched[Schedules] = Fetched(self)
        self._drawn: object = None
        self.after: Choice[str | None] = Choice(tr("After"), self.invalidate)
        self.borders: Choice[bool] = Choice(tr("Show"), self.invalidate)
        self.borders.offer([(False, tr("Entities")), (True, tr("Borders"))])
        self.minutes: Choice[int] = Choice(tr("Length"), self.invalidate)
        self.minutes.offer(wording.lengths((60, 30, 15)))
        self._plot = DayPlot("", tr("Power (MW)"), 3)
        self.document = button(tr("Schedule document…"), self._save_document)
        self.document.setToolTip(tr("Saves the home zone's schedules as ENTSO-E XML"))
        receives = self.desk.mirror.account.role in (Role.SYSTEM_OPERATOR, Role.OPERATOR)
        actions = [self.document] if receives else []
        listing = self.build_listing([self.borders, self.after, self.minutes], actions)
        self.table.selection_changed.connect(self._show_plot)
        return column(
            split((panel(listing), 3), (panel(column(self._plot, margin=10)), 2), vertical=True)
        )

    def refresh(self, auction: Auction) -> str | None:
        desk, day = self.desk, auction.day
        final = [each.market for each in desk.auctions_of(day) if has_reached(each, Phase.FINAL)]
        if not final:
            return tr("The schedules appear with the day-ahead market's final results.")
        after = [
            (market, tr("After {market}", market=wording.short_market(market))) for market in final
        ]
        self.after.offer([(None, tr("As of now")), *after])
        fetch = partial(desk.client.schedules, day, after=self.after.value)
        version = None if self.after.value else (desk.mirror.version, desk.mirror.changes["clock"])
        if (schedules := self._schedules.get((day, self.after.value), fetch, version)) is None:
            return self._schedules.status
        minutes, choices = self.minutes.value, (self.borders.value, self.search.text(), desk.zone)
        if (drawn := (schedules, minutes, choices)) == self._drawn:
            return None
        self._drawn, self._rules = drawn, AuctionRules("", day, minutes, 0, 0)
        columns: list[Column[Line]] = [
            Column(tr("Border") if self.borders.value else tr("Entity"), lambda line: line.name),
            Column(tr("Kind"), lambda line: line.kind),
            Column(tr("Day (MWh)"), lambda line: Decimal(sum(line.quantities)) / 4, 1),
            *(
                Column(
                    period_label(day, minutes, mtu, mtu, desk.zone).partition("–")[0],
                    partial(lambda mtu, line: _mean(line.quantities, mtu, minutes), mtu),
                    3,
                )
                for mtu in self._rules.mtus
            ),
        ]
        shown = self.show_matching(self._lines(schedules), columns, tr("You have no entities."))
        note = tr(
            "In MW over each period, from its start ({zone}).", zone=wording.zone_text(desk.zone)
        )
        signs = (
            "" if self.borders.value else tr("Injections are positive, and withdrawals negative.")
        )
        self.summary.setText(f"{note} {signs}")
        if not self.table.selected():
            self.table.select(
                line.key for line in ([each for each in shown if any(each.quantities)] or shown)[:1]
            )
        self._show_plot()
        return None

    def _save_document(self) -> None:
        day, after = self._rules.day, self.after.value
        self.desk.tasks.start(save_schedules(self, self.desk, self.banner, day, after))

    def _lines(self, schedules: Schedules) -> list[Line]:
        if not self.borders.value:
            return [
                Line(
                    each.entity,
                    each.name,
                    wording.named(KINDS, each.kind),
                    each.quantities,
                    each.nominated,
                )
                for each in schedules.entities
            ]
        return [
            Line(name, name, kind, quantities, [])
            for each in schedules.borders
            for name, kind, quantities in (
                (f"{each.neighbour} → {each.zone}", tr("Imports"), each.imports),
                (f"{each.zone} → {each.neighbour}", tr("Exports"), each.exports),
            )
        ]

    def _show_plot(self) -> None:
        rules, colours, series = self._rules, theme(), []

        def by_mtu(quantities: list[Decimal]) -> dict[int, Decimal]:
            return {mtu: _mean(quantities, mtu, rules.mtu_minutes) for mtu in rules.mtus}

        for line in self.table.selected()[:1]:
            self._plot.title.setText(line.name)
            series.append(
                Series(tr("Schedule"), by_mtu(line.quantities), colours.accent, filled=True)
            )
            if any(line.nominated):
                series.append(
                    Series(
                        tr("Of which nominated"),
                        by_mtu(line.nominated),
                        colours.of_series(2),
                        dashed=True,
                    )
                )
        self._plot.show_day(rules, self.desk.zone, series, also=[0])
