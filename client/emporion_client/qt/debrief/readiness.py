"""The tasks that a candidate performed, on the screen and as a report (3.4.3(4))."""

from functools import partial
from zoneinfo import ZoneInfo

from PySide6.QtWidgets import QWidget

from emporion_client.qt import wording
from emporion_client.qt.debrief.words import said
from emporion_client.qt.documents import Document
from emporion_client.qt.saving import save_file
from emporion_client.qt.screens.screen import Fetched, Screen
from emporion_client.qt.tables import Column, Table
from emporion_client.qt.theme import theme
from emporion_client.qt.widgets import Choice, button, column, label, row
from emporion_shared.language import tr, tr_as
from emporion_shared.messages.debrief import Candidate, Readiness, Task


class ReadinessView(QWidget):
    def __init__(self, screen: Screen) -> None:
        super().__init__()
        self._desk = screen.desk
        self._fetched: Fetched[Readiness] = Fetched(screen)
        self._readiness: Readiness | None = None
        self.candidate: Choice[str] = Choice(tr("Candidate"), screen.invalidate)
        self.verdict = label("", "strong")
        self.pdf = button(tr("Report as PDF…"), self._save)
        self.table: Table[Task] = Table(lambda task: task.key)
        self.setLayout(
            column(row(self.candidate, self.verdict, None, self.pdf), self.table, margin=8)
        )

    def show_candidates(self, candidates: list[Candidate], version: object) -> None:
        self.candidate.offer((each.user, each.name) for each in candidates)
        self._readiness, self.table.hint = None, tr("Nobody has traded for this company yet.")
        if candidates:
            user = self.candidate.value
            fetch = partial(self._desk.client.readiness, user)
            self._readiness = self._fetched.get(user, fetch, version)
            self.table.hint = self._fetched.status
        self.pdf.setEnabled(self._readiness is not None)
        self.verdict.setText(verdict(self._readiness) if self._readiness else "")
        tasks = self._readiness.tasks if self._readiness else []
        self.table.show_rows(tasks, _columns(self._desk.zone))

    def _save(self) -> None:
        if readiness := self._readiness:
            desk, name = self._desk, "".join(c if c.isalnum() else "-" for c in readiness.user)
            paper = report(readiness, desk.zone)
            desk.tasks.start(save_file(self, desk, f"readiness-{name}.pdf", paper.write))


def verdict(readiness: Readiness) -> str:
    return tr(
        "Performed {done} of the {possible} tasks that this seat can do.",
        done=sum(task.times > 0 for task in readiness.tasks),
        possible=sum(task.possible for task in readiness.tasks),
    )


def report(readiness: Readiness, zone: ZoneInfo) -> Document:
    paper = Document(tr("Readiness report"), wide=True)
    paper.paragraph(
        tr(
            "Mock trading in a practice market, as 3.4.3(4) of the Spot Trading Rulebook provides. "
            "The rulebook lists no tasks, so the list is Emporion's. This is a record, and no "
            "certificate."
        )
    )
    scenario = tr("{name}, seed {seed}", name=readiness.scenario, seed=readiness.seed)
    span = (wording.full_time_text(time, zone) for time in (readiness.since, readiness.until))
    paper.facts(
        [
            (tr("Candidate"), readiness.name),
            (tr("User"), readiness.user),
            (tr("Company"), readiness.company),
            (tr("Scenario"), scenario),
            (tr("Profile"), readiness.profile),
            (tr("Market time"), " – ".join(span)),
            (tr("Refusals"), str(readiness.refusals)),
        ]
    )
    paper.heading(verdict(readiness))
    paper.columns(_columns(zone), readiness.tasks)
    paper.paragraph(
        tr(
            "Only what the exchange accepted from this user counts: nothing that a team-mate, a "
            "robot or the exchange's staff did. The evidence is the first time in the journal."
        )
    )
    return paper


def _state(task: Task) -> str:
    if task.times:
        return tr_as("task", "Performed")
    return tr_as("task", "Not performed") if task.possible else tr_as("task", "Not possible")


def _colour(task: Task) -> str:
    return theme().good if task.times else theme().bad if task.possible else theme().muted


def _columns(zone: ZoneInfo) -> list[Column[Task]]:
    return [
        Column(tr("Task"), lambda task: said(task.title), wide=True),
        Column(tr("Clause"), lambda task: task.rule),
        Column(tr("State"), _state, colour=_colour),
        Column(tr("Times"), lambda task: task.times or None, right=True),
        Column(
            tr("First ({zone})", zone=wording.zone_text(zone)),
            lambda task: wording.time_text(task.first, zone) if task.first else "",
            order=lambda task: task.first,
        ),
        Column(tr("Evidence"), lambda task: said(task.evidence), wraps=True),
    ]
