"""A statement as a PDF or a workbook, and an invoice as a PDF."""

from collections.abc import Mapping, Sequence

from PySide6.QtWidgets import QWidget

from emporion_client.qt import wording
from emporion_client.qt.desk import Desk
from emporion_client.qt.documents import Document
from emporion_client.qt.inputs.files import export_sheets, save_file
from emporion_client.qt.on_behalf.contents import as_rows
from emporion_client.qt.screens.trades import trade_hours
from emporion_client.qt.settlement.breakdown import energy_of
from emporion_client.qt.tables import Column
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
        (tr("Made"), wording.full_time_text(desk.mirror.now(), desk.zone)),
    ]
    totals = [
        (words.translated(), sum(n.amount for n in statement.lines if book_of(n.market) == book))
        for book, words in BOOKS.items()
    ] + [(tr("Total (€; a debit is negative)"), statement.total)]
    if not as_pdf:
        sheets: dict[str, Sequence[Sequence[Value]]] = {
            tr("Summary"): [[statement_title(day.stage), None], *facts, *totals],
            tr("Lines"): as_rows(lines, statement.lines),
            tr("Trades"): as_rows(columns, trades),
        }
        await export_sheets(parent, desk, name, sheets)
        return
    document = _document(desk, statement_title(day.stage))
    document.facts([*facts, *((words, wording.number_text(eur, 2)) for words, eur in totals)])
    document.heading(tr("Energy, fees and charges"))
    document.columns(lines, statement.lines)
    for line in (each for each in statement.lines if each.working and each.memo):
        document.heading(f"{wording.named(KINDS, line.kind)}: {_memo(line)}")
        for step in line.working:
            document.paragraph(step.translated())
    if trades:
        document.heading(tr("Trades"))
        document.columns(columns, trades)
    await save_file(parent, desk, f"{name}.pdf", document.write)


async def save_invoice(
    parent: QWidget, desk: Desk, invoice: Invoice, names: Mapping[str, str]
) -> None:
    document = _document(desk, tr("Invoice {id}", id=invoice.id))
    payable = tr("To pay (€)") if invoice.amount < 0 else tr("To receive (€)")
    document.facts([
        (tr("Clearing member"), names[invoice.clearing_member]),
        (tr("Delivery day"), wording.day_text(invoice.day)),
        (tr("Issued"), wording.full_time_text(invoice.issued, desk.zone)),
        (payable, wording.number_text(abs(invoice.amount), 2)),
        (tr("Due"), wording.full_time_text(invoice.due, desk.zone)),
        (tr("State"), wording.named(INVOICE_STATES, invoice.status)),
        (tr("Bank's reference"), invoice.reference),
    ])  # fmt: skip
    document.heading(tr("The final statements that it nets"))
    columns: list[Column[str]] = [
        Column(tr("Participant"), names.get),
        Column(tr("Total (€; a debit is negative)"), invoice.shares.get, 2),
    ]
    document.columns(columns, list(invoice.shares))
    await save_file(parent, desk, f"invoice-{invoice.id}.pdf", document.write)


def _document(desk: Desk, title: str) -> Document:
    document = Document(title, wide=True)
    if desk.practice:
        document.paragraph(tr("From a practice market. Nothing in it is binding."))
    return document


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
        Column(hours, lambda trade: trade_hours(trade, desk.zone)),
        Column(tr("Sold (MWh)"), lambda trade: energy_of(trade, Side.SELL), 3),
        Column(tr("Bought (MWh)"), lambda trade: energy_of(trade, Side.BUY), 3),
        Column(tr("Price (€/MWh)"), lambda trade: trade.price, 3),
        Column(tr("Amount (€)"), lambda trade: trade.amount, 2),
    ]
