"""The start window: practise offline, resume a practice market, or log in to an exchange."""

from pathlib import Path

from PySide6.QtCore import QDate, Qt, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QIcon
from PySide6.QtWidgets import QDateEdit, QFormLayout, QFrame, QLineEdit, QProgressBar, QWidget

from emporion_client.qt import wording
from emporion_client.qt.classroom.card import ClassCard
from emporion_client.qt.languages import language_choice
from emporion_client.qt.lesson.invitation import LessonCard
from emporion_client.qt.real_day_choice import RealDayChoice
from emporion_client.qt.scenario_choice import scenario_choice, settings_of, title_of
from emporion_client.qt.tables import Column, Table
from emporion_client.qt.theme import ICONS
from emporion_client.qt.widgets import Banner, Choice, button, card, column, label, panel, row
from emporion_shared.delivery import CET
from emporion_shared.language import text, tr
from emporion_shared.launch import REAL_DAY_PROFILE, Label, practice_folders, read_label

SEATS = {
    "supplier": text("A supplier, buying for its customers"),
    "producer": text("A producer, selling its units' output"),
    "renewables": text("A wind and solar aggregator"),
    "importer": text("A cross-border trader"),
    "system-operator": text("The system operator"),
    "res-operator": text("The RES operator"),
    "clearing-house": text("The clearing house"),
    "counterparty": text("The derivatives counterparty"),
    "desk": text("The exchange's trading-on-behalf staff"),
    "operator": text("The exchange's operator"),
}
STARTS = {
    "D-1 10:45": text("Just before the day-ahead gate"),
    "D-2 15:00": text("Two days ahead, with forward positions"),
}
PROFILES = {
    "rulebook": text("Rulebook 1.1: hourly, coupled"),
    "today": text("Early 2026: quarter-hours, coupled"),
    "decoupled": text("Greece alone: hourly"),
}
SAVED_PROFILES = PROFILES | {REAL_DAY_PROFILE: text("A real day")}
FIRST_OFFER = QDate(2026, 6, 10)

Saved = tuple[Path, Label]


class StartWindow(QWidget):
    practice_wanted = Signal(object, str)  # options for the exchange, and the seat
    class_wanted = Signal(object, str)  # options for the exchange, and its earlier address
    joining_wanted = Signal(str)
    deletion_wanted = Signal(object)
    login_wanted = Signal(str, str, str)
    language_chosen = Signal(str)
    cancelled = Signal()
    closed = Signal()

    def __init__(self, url: str | None = None) -> None:
        """With a `url`, only the login is offered."""
        super().__init__()
        self.setWindowTitle("Emporion")
        self.banner = Banner()
        self._progress = label()
        bar = QProgressBar(maximum=0, textVisible=False)
        self._busy = panel(row(self._progress, bar, button(tr("Cancel"), self.cancelled.emit)))
        self._busy.hide()
        cards = row(spacing=12)
        if url is None:
            cards.addLayout(column(self._practice_card(), self._login_card(None), spacing=12), 1)
            self.lesson = LessonCard(self.practice_wanted.emit)
            right = column(self.lesson, self._resume_card(), self._class_card(), spacing=12)
            cards.addLayout(right, 1)
            self.resize(940, 0)
        else:
            cards.addWidget(self._login_card(url))
            self.resize(480, 0)
        self._cards = panel(cards)
        logo = label()
        logo.setPixmap(QIcon(str(ICONS / "emporion.svg")).pixmap(52))
        motto = label(tr("A desk and a local exchange for the Greek spot market"), "muted")
        self.language = language_choice(self.language_chosen.emit)
        name = column(row(label("Emporion", "brand"), None, self.language), motto, spacing=0)
        heading = row(logo, name, spacing=12)
        heading.setStretch(1, 1)
        self._practising = url is None
        self.setLayout(column(heading, self._cards, self.banner, self._busy, spacing=14, margin=20))
        (self.user if url else self.start).setFocus()

    def take_over(self, before: "StartWindow") -> None:
        """From the same window in another language."""
        self.move(before.pos())
        for name in ("url", "user", "password"):
            getattr(self, name).setText(getattr(before, name).text())
        if self._practising:
            self.scenario.choose(before.scenario.value)
            self.day.setDate(before.day.date())
            self.real_day.take_over(before.real_day)
            for name in ("seat", "profile", "at"):
                getattr(self, name).choose(getattr(before, name).value)
        self.language.setFocus()

    def show_progress(self, words: str) -> None:
        """Empty words end it."""
        self._progress.setText(words)
        self._busy.setVisible(bool(words))
        self._cards.setEnabled(not words)
        self.language.setEnabled(not words)
        if words:
            self.banner.say()
        elif self.user.text():
            self.password.setFocus()

    def list_saved(self) -> None:
        folders = sorted(practice_folders().glob("*/"), reverse=True)
        saved = [(folder, found) for folder in folders if (found := read_label(folder))]
        self.saved.show_rows(
            saved,
            [
                Column(tr("Delivery day"), lambda s: wording.day_text(s[1].day)),
                Column(tr("Clock (CET)"), lambda s: wording.time_text(s[1].time, CET)),
                *[Column[Saved](tr("Class"), _branch)] * any(found.branch for _, found in saved),
                *[Column[Saved](tr("Scenario"), lambda s: title_of(s[1].scenario))]
                * any(found.scenario != "normal" for _, found in saved),
                Column(tr("Rules"), lambda s: wording.named(SAVED_PROFILES, s[1].profile)),
            ],
        )
        self.saved.select(folder for folder, _ in saved[:1])
        self.resume.setEnabled(bool(saved))
        self.delete.setEnabled(bool(saved))

    def closeEvent(self, event: QCloseEvent) -> None:
        self.closed.emit()

    def _practice_card(self) -> QFrame:
        self.scenario = scenario_choice(self._follow_scenario)
        self.seat: Choice[str] = Choice(tr("Play"))
        self.seat.offer((user, words.translated()) for user, words in SEATS.items())
        self.profile: Choice[str] = Choice(tr("Rules"))
        self.profile.offer((name, words.translated()) for name, words in PROFILES.items())
        self.at: Choice[str] = Choice(tr("Start"))
        self.at.offer((time, words.translated()) for time, words in STARTS.items())
        self.day = QDateEdit(FIRST_OFFER)
        self.day.setCalendarPopup(True)
        self.day.setDisplayFormat("ddd d MMM yyyy")
        self.day.setDateRange(QDate(2000, 1, 1), QDate(2098, 12, 31))
        self.real_day = RealDayChoice()
        self.real_day.real_chosen.connect(self._leave_to_real_day)
        self.real_day.faulted.connect(lambda words: self.banner.say(words, "bad"))
        self.start = button(tr("Start practising"), self._practise, "primary")
        self.start.setAutoDefault(True)
        return card(
            tr("Practise offline"),
            label(tr("Bid against robots in a Greek-sized market. No network is needed."), "muted"),
            _form(
                (tr("Scenario"), self.scenario),
                (tr("Play"), self.seat),
                (tr("Market"), self.real_day),
                (tr("Rules"), self.profile),
                (tr("Delivery day"), self.day),
                (tr("Start"), self.at),
            ),
            row(None, self.start),
        )

    def _follow_scenario(self) -> None:
        settings = settings_of(self.scenario.value)
        self.day.setDate(QDate(settings["day"]))
        for name in ("seat", "profile", "at"):
            getattr(self, name).choose(settings[name])

    def _leave_to_real_day(self, real: bool) -> None:
        for decided in (self.scenario, self.profile, self.day):
            for form in self.findChildren(QFormLayout):
                if form.indexOf(decided) >= 0:
                    form.setRowVisible(decided, not real)
        QTimer.singleShot(0, self, lambda: self.resize(self.width(), 0))

    def _resume_card(self) -> QFrame:
        hint = tr("Practice markets are saved as you go, and appear here.")
        self.saved: Table[Saved] = Table(lambda saved: saved[0], hint, sortable=False)
        self.saved.setSelectionMode(Table.SelectionMode.SingleSelection)
        self.saved.activated.connect(self._resume)
        self.resume = button(tr("Resume"), self._resume)
        self.delete = button(tr("Delete…"), self._delete)
        self.list_saved()
        return card(tr("Resume a practice market"), self.saved, row(None, self.delete, self.resume))

    def _class_card(self) -> ClassCard:
        self.classes = ClassCard()
        self.classes.joining_wanted.connect(self.joining_wanted)
        self.classes.hosting_wanted.connect(
            lambda: self.class_wanted.emit([*self._options(), "--class"], "")
        )
        return self.classes

    def _login_card(self, url: str | None) -> QFrame:
        self.url = QLineEdit(url or "", placeholderText="http://127.0.0.1:8750")
        self.user = QLineEdit(maxLength=128)
        self.password = QLineEdit(maxLength=1024, echoMode=QLineEdit.EchoMode.Password)
        self.log_in = button(tr("Log in"), self._log_in, "primary" if url else "")
        for field in (self.url, self.user, self.password):
            field.returnPressed.connect(self._log_in)
        return card(
            tr("Connect to an exchange"),
            _form(
                (tr("Address"), self.url), (tr("User"), self.user), (tr("Password"), self.password)
            ),
            row(None, self.log_in),
        )

    def _options(self) -> list[str]:
        day = self.day.date().toString(Qt.DateFormat.ISODate)
        market = self.real_day.options or [
            f"--scenario={self.scenario.value}",
            f"--profile={self.profile.value}",
            f"--day={day}",
        ]
        return [*market, f"--at={self.at.value}"]

    def _practise(self) -> None:
        self.practice_wanted.emit(self._options(), self.seat.value)

    def _resume(self) -> None:
        for folder, found in self.saved.selected():
            if found.branch:
                self.class_wanted.emit([f"--data={folder}"], found.host or "")
            else:
                self.practice_wanted.emit([f"--data={folder}"], self.seat.value)

    def _delete(self) -> None:
        for folder, _ in self.saved.selected():
            self.deletion_wanted.emit(folder)

    def _log_in(self) -> None:
        for field in (self.user, self.password):
            if not field.text().strip():
                field.setFocus()
                return
        url = self.url.text().strip() or self.url.placeholderText()
        self.login_wanted.emit(url, self.user.text().strip(), self.password.text())
        self.password.clear()


def _branch(saved: Saved) -> str | None:
    return tr("Branch {number}", number=saved[1].branch) if saved[1].branch else None


def _form(*lines: tuple[str, QWidget]) -> QFormLayout:
    form = QFormLayout()
    for words, field in lines:
        form.addRow(words, field)
    return form
