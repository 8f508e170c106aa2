"""A file becomes a request: staff log who sent it and when, and the exchange reads it."""

import asyncio
import base64
from datetime import date, datetime, time, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

from PySide6.QtWidgets import QPlainTextEdit, QWidget

from emporion_client.qt import dialogs, wording
from emporion_client.qt.desk import Desk
from emporion_client.qt.inputs.record_form import RecordForm
from emporion_client.qt.widgets import label
from emporion_client.sdk.transport import new_name
from emporion_shared.language import text, tr
from emporion_shared.messages.requests import (
    MOST_FILE_BYTES,
    FileEntry,
    FileReceipt,
    OnBehalfRequest,
)
from emporion_shared.refusals import Refusal
from emporion_shared.request_book import Heading, heading_of
from emporion_shared.sheets.columns import Column
from emporion_shared.sheets.files import sheets_in
from emporion_shared.tables.table import Cells

MOST_FAULTS_SHOWN = 200


def moment_of_receipt(typed: str, now: datetime, zone: ZoneInfo) -> datetime:
    """Today's; but yesterday's for a time far ahead, as 23:58 is just after midnight."""
    try:
        hour, *rest = typed.replace(".", ":").split(":")
        clock = time.fromisoformat(":".join([hour.zfill(2), rest[0], *rest[1:]]))
    except (ValueError, IndexError):
        raise wording.refused(text("Write the time of receipt like 11:42"), "received") from None
    local = now.astimezone(zone)
    moment = datetime.combine(local.date(), clock, zone).replace(fold=local.fold)
    return moment - timedelta(days=1) if moment - now > timedelta(hours=12) else moment


async def take_in(parent: QWidget, desk: Desk, path: Path) -> OnBehalfRequest | None:
    """Raises `Refusal` for a file that cannot be read at all."""
    content, heading = await asyncio.to_thread(_read, path, not desk.trades)
    name, chosen = new_name(), desk.key
    assert chosen

    async def send(cells: Cells) -> FileReceipt:
        for each in columns:
            if not cells[each.name]:
                raise wording.refused(text("Fill in: {field}", field=each.title), each.name)
        logged = not desk.trades
        entry = FileEntry(
            client_id=name,
            name=_printable(path.name),
            content=base64.b64encode(content).decode(),
            day=date.fromisoformat(cells["day"]),
            market=cells["market"],
            trader=cells.get("trader"),
            sender=_printable(cells["sender"]) if logged else None,
            received=moment_of_receipt(cells["received"], desk.mirror.now(), desk.zone)
            if logged
            else None,
        )
        return await _send_and_ask(parent, desk, entry)

    keys = desk.mirror.auctions
    options = {
        "day": [(str(day), wording.day_text(day)) for day in sorted({key.day for key in keys})],
        "market": list({k.market: wording.named(wording.MARKETS, k.market) for k in keys}.items()),
    }
    columns = [Column("day", text("Delivery day")), Column("market", text("Auction of its bids"))]
    cells = {"day": str(heading.day or chosen.day), "market": heading.market or chosen.market}
    title, note = tr("Send {file}", file=path.name), tr("Staff enter it unchanged, for a fee.")
    if not desk.trades:
        traders = (await desk.client.traders()).companies
        options["trader"] = sorted(
            ((user, f"{company} · {user}") for user, company in traders.items()), key=lambda o: o[1]
        )
        columns[:0] = [
            Column("trader", text("Certified trader")),
            Column("sender", text("Sent from (e-mail or fax)")),
            Column("received", text("Received at"), unit=wording.zone_text(desk.zone)),
        ]
        said = (heading.trader or "").casefold()
        cells["trader"] = next((user for user in traders if user.casefold() == said), "")
        cells["received"] = f"{desk.mirror.now().astimezone(desk.zone):%H:%M:%S}"
        title = tr("Log {file}", file=path.name)
        note = tr("Check that it came from the trader, and log when it reached the exchange.")
    form = RecordForm(columns, options, verb=tr("Send") if desk.trades else tr("Log it"))
    receipt = await form.run(parent, title, note, cells, send)
    if receipt and receipt.faults:
        await _show_faults(parent, desk, path, receipt)
    return receipt.request if receipt else None


async def _send_and_ask(parent: QWidget, desk: Desk, entry: FileEntry) -> FileReceipt:
    while (receipt := await desk.client.send_request_file(entry)).questions:
        question = receipt.questions[0]
        words = [question.text.translated()]
        if not desk.trades:
            words.append(tr("Ask the trader, and do not guess. The answer is kept with the file."))
        answers = [(value, each.translated()) for value, each in question.answers.items()]
        parts = [label(each, wrap=True) for each in words]
        title = tr("The file can be read in more than one way")
        if question.topic in entry.answers or not (
            answer := await dialogs.ask(parent, title, parts, answers, enter_accepts=False)
        ):
            break
        entry = entry.model_copy(update={"answers": entry.answers | {question.topic: answer}})
    return receipt


async def _show_faults(parent: QWidget, desk: Desk, path: Path, receipt: FileReceipt) -> None:
    lines = [fault.translated() for fault in receipt.faults[:MOST_FAULTS_SHOWN]]
    if more := len(receipt.faults) - len(lines):
        lines.append(tr("And {count} more.", count=more))
    words = (
        tr("Mend the file and send it again.")
        if desk.trades
        else tr("Only the trader may mend it. Copy this list to them, and log their new file.")
    )
    parts = label(words, wrap=True), QPlainTextEdit("\n".join(lines), readOnly=True)
    title = tr("{file} gave no request", file=path.name)
    await dialogs.ask(parent, title, parts, [], dismiss=tr("Close"), size=(760, 380))


def _read(path: Path, to_log: bool) -> tuple[bytes, Heading]:
    try:
        with path.open("rb") as file:
            content = file.read(MOST_FILE_BYTES + 1)
    except OSError as error:
        words = text("It cannot be read: {cause}", cause=error.strerror)
        raise Refusal("sheet_unreadable", words) from None
    if len(content) > MOST_FILE_BYTES:
        words = text("A request's file has at most {size} MB", size=MOST_FILE_BYTES // 2**20)
        raise Refusal("sheet_too_large", words)
    try:
        return content, heading_of(sheets_in(content))
    except Refusal:
        if not to_log:
            raise
        return content, Heading()  # the exchange will refuse it too, and keep a record


def _printable(words: str) -> str:
    return "".join(each if each.isprintable() else " " for each in words)[:128]
