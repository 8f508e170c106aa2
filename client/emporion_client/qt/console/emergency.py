"""6.9: the operator enters a table that came by e-mail or fax, in its sender's place."""

from collections.abc import Sequence

from PySide6.QtWidgets import QWidget

from emporion_client.qt import wording
from emporion_client.qt.console.acting import participants
from emporion_client.qt.desk import Desk
from emporion_client.qt.inputs.importer import Importer, Tables
from emporion_client.qt.inputs.record_form import RecordForm
from emporion_client.qt.widgets import Banner
from emporion_shared.language import text, tr
from emporion_shared.messages.console import EmergencyEntry
from emporion_shared.messages.tables import TableReceipt
from emporion_shared.registry import Role
from emporion_shared.sheets.columns import Column
from emporion_shared.sheets.files import Sheet
from emporion_shared.tables.importing import import_table
from emporion_shared.tables.inputs import EMERGENCY_TABLES, INPUTS
from emporion_shared.tables.table import Cells

_COLUMNS = (
    Column("table", text("What came")),
    Column("participant", text("From the participant")),
    Column("reason", text("Reason")),
)


def _left_out(cells: Cells) -> list[str]:
    own = cells["table"] in INPUTS and INPUTS[cells["table"]].senders[0] is Role.TRADER
    return [] if own else ["participant"]


async def _filled(cells: Cells) -> Cells:
    for each in _COLUMNS:
        if not cells[each.name] and each.name not in _left_out(cells):
            raise wording.refused(text("Fill in: {field}", field=each.title), each.name)
    return cells


async def enter_in_emergency(parent: QWidget, desk: Desk, banner: Banner) -> None:
    assert desk.key
    day = desk.key.day
    options = {
        "table": [(name, INPUTS[name].title.translated()) for name in EMERGENCY_TABLES],
        "participant": await participants(desk),
    }
    note = tr(
        "For a sender whose systems have failed (6.9). The file is checked as theirs would be, and "
        "they are told. Rows that name no day are for {day}.",
        day=wording.day_text(day),
    )
    form = RecordForm(_COLUMNS, options, left_out=_left_out, verb=tr("Choose the file…"))
    if not (cells := await form.run(parent, tr("Emergency entry"), note, {}, _filled)):
        return

    def read(sheets: Sequence[Sheet], mark: str | None) -> Tables:
        return {"rows": import_table(sheets, INPUTS[cells["table"]], {"day": str(day)}, mark)}

    async def send(tables: Tables, check: bool) -> TableReceipt:
        entry = EmergencyEntry(
            table=cells["table"], participant=cells["participant"] or None, reason=cells["reason"],
            rows=tables["rows"].rows, check=check,
        )  # fmt: skip
        return await desk.client.enter_in_emergency(entry)

    minutes = desk.auctions_of(day)[0].mtu_minutes
    await Importer(parent, banner, read, send, minutes).run()
