"""A statement as a PDF or a workbook, and an invoice as a PDF."""

from collections.abc import Sequence
from datetime import datetime
from decimal import Decimal

from PySide6.QtWidgets import QWidget

from emporion_client.qt import wording
from emporion_client.qt.desk import Desk
from emporion_client.qt.documents import PRACTICE_NOTE, Document
from emporion_client.qt.saving import export_sheets, save_file
from emporion_client.qt.screens.trades import trade_hours
from emporion_client.qt.settlement.breakdown import energy_of, grouped
from emporion_client.qt.tables import Column, as_rows
from emporion_shared.language import text, tr
from emporion_shared.messages.orders import Trade
from emporion_shared.messages.settlement import (
    Invoice,
    Settlement,
    Statement,
    StatementLine,
    StatementTrades,
)
from emporion_shared.orders import Side
from emporion_shared.settlement import BOOKS, KINDS, Stage, book_of
from emporion_shared.sheets.writing import Value

INVOICE_STATES = {
    "open": text("To be paid"),
    "overdue": text("Overdue"),
    "in_default": text("In default"),
    "paid": text("Paid"),
}


def statement_title(stage: str) -> str:
    if stage == Stage.RUNNING:
        return tr("Running statement")
    initial = stage in (Stage.INITIAL, Stage.OBJECTIONS_CLOSED)
    return tr("Initial statement") if initial else tr("Final statement")


def payment_text(statement: Statement) -> str:
    return "; ".join(
        tr("Invoice {id}: {state}", id=key, state=wording.named(INVOICE_STATES, status))
        for key, status in statement.invoices.items()
    )


async def save_all_lines(parent: QWidget, desk: Desk, day: Settlement) -> None:
    """Of every statement in view, without their trades."""
    owners = {id(line): each.participant for each in day.statements for line in each.lines}
    columns: list[Column[StatementLine]] = [
        Column(tr("Delivery day"), lambda _: day.day.isoformat()),
        Column(tr("Clearing member"), lambda line: day.names[line.clearing_member]),
        Column(tr("Participant"), lambda line: day.names[owners[id(line)]]),
        *_line_columns(),
    ]
    lines = [line for each in day.statements for line in each.lines]
    await export_sheets(
        parent, desk, f"statements-{day.day}", {tr("Lines"): as_rows(columns, lines)}
    )


async def save_statement(
    parent: QWidget, desk: Desk, day: Settlement, statement: Statement, as_pdf: bool
) -> None:
    found = await desk.client.statement_trades(day.day, statement.participant)
    trades = sorted(found.trades, key=lambda t: (_turn(statement, t), t.entity, t.start))
    lines, columns = _line_columns(), _trade_columns(desk, found)
    name = f"statement-{day.day}-{statement.participant}"
    members = dict.fromkeys(day.names[line.clearing_member] for line in statement.lines)
    facts = [
        (tr("Participant"), day.names[statement.participant]),
        (tr("Clearing member"), ", ".join(members)),
        (tr("Delivery day"), wording.day_text(day.day)),
        (tr("Issued"), wording.full_time_text(_issued(day, desk.mirror.now()), desk.zone)),
        (tr("Payment"), payment_text(statement)),
    ]
    totals = [
        (words.translated(), sum(n.amount for n in statement.lines if book_of(n.market) == book))
        for book, words in BOOKS.items()
    ] + [(tr("Total (€; a debit is negative)"), statement.total)]
    if not as_pdf:
        note = PRACTICE_NOTE.translated() if desk.practice else None
        sheets: dict[str, Sequence[Sequence[Value]]] = {
            tr("Summary"): [[statement_title(day.stage), note], *facts, *totals],
            tr("Lines"): as_rows(lines, statement.lines),
            tr("Trades"): as_rows(columns, trades),
        }
        await export_sheets(parent, desk, name, sheets)
        return
    document = _document(
        desk, f"{statement_title(day.stage)} {day.day:%Y%m%d}-{statement.participant}"
    )
    document.facts([*facts, *((words, wording.number_text(eur, 2)) for words, eur in totals)])
    document.heading(tr("Energy, fees and charges"))
    document.columns(lines, statement.lines)
    for line in (each for each in statement.lines if each.working and each.memo):
        document.heading(f"{wording.named(KINDS, line.kind)}: {_memo(line)}")
        for step in line.working:
            document.paragraph(step.translated())
    if trades:
        document.heading(f"{tr('Trades')}: {facts[0][1]}, {facts[2][1]}")
        document.columns(columns, trades)
    await save_file(parent, desk, f"{name}.pdf", document.write)


async def save_invoice(parent: QWidget, desk: Desk, invoice: Invoice) -> None:
    """Its amounts are what the member pays, or else what it receives."""
    day, member = await desk.client.settlement(invoice.day), invoice.clearing_member
    known = {each["id"]: each for each in (await desk.client.registry()).participants}
    sign, payable = (-1, tr("To pay (€)")) if invoice.amount < 0 else (1, tr("To receive (€)"))
    total = wording.number_text(sign * invoice.amount, 2)
    document = _document(desk, tr("Invoice {id}", id=invoice.id))
    document.facts([
        (tr("Issued by"), tr("Clearing house")),
        (tr("Clearing member"), day.names[member]),
        ("EIC", known.get(member, {}).get("eic")),
        (tr("Delivery day"), wording.day_text(invoice.day)),
        (tr("Issued"), wording.full_time_text(invoice.issued, desk.zone)),
        (payable, total),
        (tr("Due"), wording.full_time_text(invoice.due, desk.zone)),
        (tr("State"), wording.named(INVOICE_STATES, invoice.status)),
        (tr("Bank's reference"), invoice.reference),
    ])  # fmt: skip
    document.heading(tr("The final statements that it nets"))
    rows = [[tr("Participant"), tr("Market"), tr("Item"), payable]]
    for statement in day.statements:
        own = (line for line in statement.lines if line.clearing_member == member)
        for (book, kind), lines in sorted(
            grouped(own, lambda n: (book_of(n.market), n.kind)).items()
        ):
            amount = sign * sum((line.amount for line in lines), Decimal())
            rows.append([
                day.names[statement.participant], wording.named(BOOKS, book),
                wording.named(KINDS, kind), wording.number_text(amount, 2),
            ])  # fmt: skip
    document.table([*rows, [tr("Total"), "", "", total]], numbers=[3])
    document.paragraph(tr("Give the invoice's number with the payment. No VAT is included."))
    await save_file(parent, desk, f"invoice-{invoice.id}.pdf", document.write)


def _issued(day: Settlement, now: datetime) -> datetime:
    passed = (day.gates[gate] for gate in ("final_statements", "initial_statements"))
    return next((time for time in passed if time <= now), now)


def _document(desk: Desk, title: str) -> Document:
    return Document(title, wide=True, practice=desk.practice)


def _turn(statement: Statement, trade: Trade) -> int:
    """The markets stand in the statement in the order in which they were held."""
    markets = [line.market for line in statement.lines if line.zone]
    return markets.index(trade.market) if trade.market in markets else len(markets)


def _memo(line: StatementLine) -> str | None:
    return line.memo.translated() if line.memo else None


def _line_columns() -> list[Column[StatementLine]]:
    def market(line: StatementLine) -> str:
        known = line.market in wording.MARKETS
        return wording.named(wording.MARKETS if known else BOOKS, line.market)

    return [
        Column(tr("Number"), lambda line: line.id),
        Column(tr("Market"), market),
        Column(tr("Item"), lambda line: wording.named(KINDS, line.kind)),
        Column(tr("Sold (MWh)"), lambda line: line.sold, 3),
        Column(tr("Bought (MWh)"), lambda line: line.bought, 3),
        Column(tr("Amount (€)"), lambda line: line.amount, 2),
        Column(tr("Details"), _memo),
    ]


def _trade_columns(desk: Desk, found: StatementTrades) -> list[Column[Trade]]:
    hours = tr("Hours ({zone})", zone=wording.zone_text(desk.zone))
    return [
        Column(tr("Market"), lambda trade: wording.short_market(trade.market)),
        Column(tr("Entity"), lambda trade: found.entity_names[trade.entity]),
        Column(tr("Order"), lambda trade: trade.order_id),
        Column(tr("Trade"), lambda trade: trade.id),
        Column(hours, lambda trade: trade_hours(trade, desk.zone)),
        Column(tr("Sold (MWh)"), lambda trade: energy_of(trade, Side.SELL), 3),
        Column(tr("Bought (MWh)"), lambda trade: energy_of(trade, Side.BUY), 3),
        Column(tr("Price (€/MWh)"), lambda trade: trade.price, 3),
        Column(tr("Amount (€)"), lambda trade: trade.amount, 2),
    ]
