"""The report on a day in fallback (4.6(8))."""

from datetime import date

from PySide6.QtWidgets import QWidget

from emporion_client.qt.desk import Desk
from emporion_client.qt.documents import Document
from emporion_client.qt.saving import save_file
from emporion_client.qt.wording import day_text, full_time_text
from emporion_shared.language import tr
from emporion_shared.messages.console import IncidentReport


async def save_incident_report(parent: QWidget, desk: Desk, day: date) -> None:
    report = await desk.client.console_view(IncidentReport, f"incidents/{day}")
    restored = full_time_text(report.restored, desk.zone) if report.restored else tr("Not yet")
    title = tr("Incident report: the day-ahead market for {day}", day=day_text(day))
    document = Document(title, practice=desk.practice)
    document.facts([
        (tr("Fallback declared"), full_time_text(report.declared, desk.zone)),
        (tr("Cause"), report.reason),
        (tr("Restored"), restored),
        (tr("What was found and done"), report.findings),
    ])  # fmt: skip
    document.heading(tr("Course of events"))
    document.table([
        [tr("Time"), tr("By"), tr("What happened")],
        *([full_time_text(e.time, desk.zone), e.user, e.words.translated()] for e in report.events),
    ])  # fmt: skip
    document.heading(tr("Outcome"))
    for line in report.outcome:
        document.paragraph(line.translated())
    await save_file(parent, desk, f"incident-{day}.pdf", document.write)
