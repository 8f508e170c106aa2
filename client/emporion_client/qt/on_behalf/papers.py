"""What goes to a trader as a file: a blank request, a receipt, and their orders and results."""

from datetime import date, datetime
from pathlib import Path

from PySide6.QtWidgets import QWidget

from emporion_client.qt import wording
from emporion_client.qt.desk import Desk
from emporion_client.qt.documents import Document
from emporion_client.qt.inputs.cells import sheet_of
from emporion_client.qt.on_behalf.contents import STEPS, line_columns, order_columns
from emporion_client.qt.saving import export_sheets, save_file
from emporion_client.qt.screens.trades import trade_columns
from emporion_client.qt.tables import Column, as_rows
from emporion_client.state.bid_drafts import known_entities
from emporion_client.state.mirror import rules_of
from emporion_shared.language import tr
from emporion_shared.messages.market import Auction
from emporion_shared.messages.orders import Order, Status
from emporion_shared.messages.requests import OnBehalfRequest, RequestDetail
from emporion_shared.request_template import template
from emporion_shared.sheets.writing import Value
from emporion_shared.tables.inputs import INPUTS


async def save_blank(parent: QWidget, desk: Desk, auction: Auction) -> None:
    trader = desk.mirror.account.user if desk.trades else ""
    markets = list(dict.fromkeys(key.market for key in desk.mirror.auctions))
    sheets = template(trader, known_entities(desk.mirror.tradable), rules_of(auction), markets)
    await export_sheets(parent, desk, "request", sheets)


async def save_original(parent: QWidget, desk: Desk, request: OnBehalfRequest) -> None:
    content = await desk.client.request_file(request.id)
    suffix = Path(request.file_name or "").suffix.lower()
    known = suffix if suffix in (".xlsx", ".xls", ".ods", ".csv", ".tsv") else ".txt"
    await save_file(parent, desk, f"request-{request.id}{known}", lambda p: p.write_bytes(content))


async def save_receipt(parent: QWidget, desk: Desk, request_id: str) -> None:
    document = receipt(desk, await desk.client.request(request_id))
    await save_file(parent, desk, f"receipt-{request_id}.pdf", document.write)


def receipt(desk: Desk, detail: RequestDetail) -> Document:
    request, zone, working = detail.request, desk.zone, detail.commission_working

    def moment(time: datetime) -> str:
        return wording.full_time_text(time, zone)

    document = Document(
        tr("Trading on behalf: receipt {id}", id=request.id), wide=True, practice=desk.practice
    )
    document.facts([
        (tr("Outcome"), wording.named(STEPS, request.status)),
        (tr("Participant"), request.participant_name),
        (tr("Certified trader"), request.requested_by),
        (tr("Received"), moment(request.time)),
        (tr("Sent from"), request.sender or tr("the trader's own login")),
        (tr("File"), request.file_name),
        (tr("Its SHA-256"), detail.file_digest),
        (tr("Gate"), moment(request.closes)),
        (tr("Commission (€, 3.12.5)"), wording.number_text(request.commission, 2)),
        (tr("Its working"), working.translated() if working else None),
    ])  # fmt: skip
    document.heading(tr("Handling"))
    document.table([
        [tr("Time"), tr("Step"), tr("By"), tr("Reason")],
        *([moment(s.time), wording.named(STEPS, s.step), s.user, s.reason] for s in request.steps),
    ])  # fmt: skip
    if detail.lines:
        executed = request.status == "executed"
        document.heading(tr("Orders") if executed else tr("Orders asked for, and not entered"))
        document.table(as_rows(line_columns(desk, detail), detail.lines))
        if any(line.status == Status.PENDING for line in detail.lines):
            document.paragraph(tr("A pending order is validated at its validation gate (4.2.5)."))
    for title, rows in table_rows(detail).items():
        document.heading(title)
        document.table(rows)
    return document


def table_rows(detail: RequestDetail) -> dict[str, list[list[Value]]]:
    """Its nominations and bilateral trades."""
    return {
        INPUTS[name].title.translated(): sheet_of(
            [c for c in INPUTS[name].columns if any(row.get(c.name) for row in rows)], rows
        )
        for name, rows in detail.tables.items()
    }


async def save_standing(parent: QWidget, desk: Desk, request_id: str, day: date) -> None:
    standing = await desk.client.standing(request_id, day)
    names = standing.entity_names
    orders = [each for each in standing.orders if each.status != Status.CANCELLED]
    more: list[Column[Order]] = [
        Column(tr("State"), lambda order: wording.named(wording.STATUSES, order.status)),
        Column(tr("Executed (MWh)"), lambda order: order.executed_energy),
        Column(tr("By"), wording.author_text),
        Column(tr("Order"), lambda order: order.id),
    ]
    parts = as_rows(order_columns(desk, names), orders), as_rows(more, orders)
    sheets = {
        tr("Orders"): [left + right for left, right in zip(*parts, strict=True)],
        tr("Trades"): as_rows(trade_columns(desk.zone, lambda e: names.get(e, e)), standing.trades),
    }
    await export_sheets(parent, desk, f"orders-and-results-{day}", sheets)
