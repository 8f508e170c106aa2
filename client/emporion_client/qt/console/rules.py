"""The Rules screen: the trading calendar, limits and fees, and the changes that are to come."""

from functools import partial

from PySide6.QtWidgets import QLayout, QTabWidget

from emporion_client.qt import wording
from emporion_client.qt.console.acting import action_button, perform
from emporion_client.qt.saving import export_sheets
from emporion_client.qt.screens.screen import Fetched, Screen
from emporion_client.qt.tables import Column, Table
from emporion_client.qt.theme import theme
from emporion_client.qt.widgets import button, column, label, panel, row, split
from emporion_shared.language import text, tr
from emporion_shared.locales import local_day
from emporion_shared.messages.console import CalendarDay, Rules, ScheduledChange, Setting
from emporion_shared.messages.market import Auction
from emporion_shared.sheets.numbers import shown_cell
from emporion_shared.units import unless_none


class RulesScreen(Screen):
    NAME, TITLE, TOPICS = "rules", text("Calendar and fees"), ("tables",)

    def build(self) -> QLayout:
        self._fetched: Fetched[Rules] = Fetched(self)
        self.calendar: Table[CalendarDay] = Table(lambda each: each.day, sortable=False)
        self.settings: Table[Setting] = Table(lambda each: each.key, sortable=False)
        self.changes: Table[ScheduledChange] = Table(lambda c: c.id, tr("No change is scheduled."))
        self.changes.selection_changed.connect(self.invalidate)
        self.buttons = {
            name: action_button(name, self._start)
            for name in ("change-calendar", "schedule-setting", "withdraw-setting")
        }
        self._tabs = QTabWidget(documentMode=True)
        self._tabs.addTab(self.calendar, tr("Trading calendar"))
        self._tabs.addTab(self.settings, tr("Limits and fees"))
        self._note = label("", "muted", wrap=True)
        export = button(tr("Export…"), lambda: self.desk.tasks.start(self._export()))
        tools = row(*(self.buttons.values() if self.desk.operates else ()), None, export)
        lower = panel(column(label(tr("Scheduled changes"), "strong"), self.changes))
        body = split((self._tabs, 3), (lower, 1), vertical=True)
        return column(tools, body, self._note, margin=10)

    def refresh(self, auction: Auction) -> str | None:
        desk = self.desk
        fetch = partial(desk.client.console_view, Rules, "rules")
        version = desk.mirror.changes["tables"], desk.mirror.changes["auctions"]
        if (rules := self._fetched.get("rules", fetch, version)) is None:
            return self._fetched.status
        self._rules, first = rules, wording.day_text(rules.first_free_day)
        self._markets = list(dict.fromkeys(m for day in rules.calendar for m in day.sessions))
        self.calendar.show_rows(
            rules.calendar,
            [
                Column(tr("Delivery day"), lambda each: wording.day_text(each.day)),
                *map(self._session_column, self._markets),
                Column(tr("Note"), lambda each: "; ".join(each.notes)),
            ],
        )
        self.settings.show_rows(
            rules.settings,
            [
                Column(tr("Setting"), lambda each: each.title.translated(), wraps=True),
                Column(tr("For {day}", day=first), lambda each: shown_cell(each.value)),
            ],
        )
        self.changes.show_rows(
            rules.changes,
            [
                Column(tr("From"), lambda each: local_day(each.first_day)),
                Column(
                    tr("To"),
                    lambda each: unless_none(local_day, each.last_day),
                    order=lambda e: e.last_day,
                ),
                Column(tr("Change"), lambda each: each.what.translated(), wraps=True),
                Column(tr("Reason"), lambda each: each.reason),
            ],
        )
        self.buttons["withdraw-setting"].setEnabled(len(self.changes.selected()) == 1)
        words = tr(
            "Each session's closure, in {zone} time. Changes can begin with {day}; earlier days "
            "are listed, and keep their rules.",
            zone=wording.zone_text(desk.zone),
            day=first,
        )
        self._note.setText(words)
        return None

    def _session_column(self, market: str) -> Column[CalendarDay]:
        def closure(day: CalendarDay) -> str:
            if market not in day.sessions:
                return tr("Not held")
            return wording.time_text(day.sessions[market][1], self.desk.zone)

        return Column(
            wording.short_market(market),
            closure,
            colour=lambda day: None if market in day.sessions else theme().bad,
        )

    def _start(self, name: str) -> None:
        rules = self._rules
        days = [each.day for each in self.calendar.selected()] or [rules.first_free_day]
        usual = {"first_day": str(max(days[0], rules.first_free_day))}
        if name == "change-calendar":
            usual["last_day"] = str(max(days[-1], rules.first_free_day))
        for setting in self.settings.selected()[:1]:
            usual |= {"setting": setting.key, "value": shown_cell(setting.value)}
        options = {
            "setting": [(each.key, each.title.translated()) for each in rules.settings],
            "market": [(each, wording.named(wording.MARKETS, each)) for each in self._markets],
        }
        given = {"id": self.changes.selected()[0].id} if name == "withdraw-setting" else {}
        self.desk.tasks.start(perform(self, self.desk, name, "", given, usual, options))

    async def _export(self) -> None:
        sheets = {
            tr("Trading calendar"): self.calendar.values(),
            tr("Limits and fees"): self.settings.values(),
            tr("Scheduled changes"): self.changes.values(),
        }
        await export_sheets(self, self.desk, "calendar-and-fees", sheets)
