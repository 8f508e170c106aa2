"""Invoices and objections: the chosen day's, and any other day's that are still open."""

from PySide6.QtWidgets import QTabWidget, QWidget

from emporion_client.qt import wording
from emporion_client.qt.console.acting import action_button, perform
from emporion_client.qt.desk import Desk
from emporion_client.qt.settlement.papers import INVOICE_STATES, save_invoice
from emporion_client.qt.tables import Column, Table
from emporion_client.qt.theme import theme
from emporion_client.qt.widgets import button, panel, row
from emporion_shared.console import ACTIONS
from emporion_shared.language import text, tr
from emporion_shared.messages.settlement import Invoice, Matters, Objection
from emporion_shared.sheets.numbers import plain

_OBJECTION_STATES = {
    "open": text("Awaits a decision"),
    "upheld": text("Upheld"),
    "rejected": text("Not upheld"),
}
_FOR_INVOICES = "pay", "record-payment", "declare-default"
_FOR_OBJECTIONS = "reject-objection", "uphold-objection"


class MattersView(QTabWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk = desk
        self._names: dict[str, str] = {}
        hint = tr("Invoices come with the final statements, and go to the clearing members.")
        self.invoices: Table[Invoice] = Table(lambda each: each.id, hint)
        self.objections: Table[Objection] = Table(lambda each: each.id, tr("Nobody has objected."))
        self.objections.setSelectionMode(Table.SelectionMode.SingleSelection)
        self.buttons = {
            name: action_button(name, self._act)
            for name in (*_FOR_INVOICES, *_FOR_OBJECTIONS)
            if desk.mirror.account.role in ACTIONS[name].roles and (desk.practice or name != "pay")
        }
        self.buttons["invoice"] = button(tr("Invoice as PDF…"), self._save)
        self.setCornerWidget(panel(row(*self.buttons.values(), margin=0)))
        self.tabBar().setStyleSheet("::tab { padding: 6px 11px; }")  # as high as the buttons
        table: QWidget
        for table in (self.invoices, self.objections):
            self.addTab(table, "")
        self.invoices.selection_changed.connect(self._offer)
        self.objections.selection_changed.connect(self._offer)
        self.currentChanged.connect(self._offer)

    def show_matters(self, *matters: Matters) -> None:
        self._names = {key: name for each in matters for key, name in each.names.items()}
        invoices = {invoice.id: invoice for each in matters for invoice in each.invoices}
        objections = {made.id: made for each in matters for made in each.objections}
        self.invoices.show_rows(
            sorted(invoices.values(), key=lambda each: (each.status == "paid", each.due)),
            self._invoice_columns(),
        )
        self.objections.show_rows(objections.values(), self._objection_columns())
        self.setTabText(0, tr("Invoices ({count})", count=len(invoices)))
        self.setTabText(1, tr("Objections ({count})", count=len(objections)))
        for table in (self.invoices, self.objections):
            if len(table.items) == 1:
                table.selectRow(0)
        self._offer()

    def _offer(self) -> None:
        invoices, own = self.invoices.selected(), self._desk.mirror.account.participant
        unpaid = bool(invoices) and all(each.status != "paid" for each in invoices)
        debt = invoices[0] if unpaid and len(invoices) == 1 and invoices[0].amount < 0 else None
        undecided = any(each.status == "open" for each in self.objections.selected())
        possible = {
            "invoice": len(invoices) == 1,
            "pay": debt is not None and own is not None and debt.clearing_member == own.id,
            "record-payment": unpaid,
            "declare-default": debt is not None
            and (debt.status == "overdue" or (debt.status == "open" and self._desk.practice)),
        }
        for name, each in self.buttons.items():
            each.setVisible((name in _FOR_OBJECTIONS) == (self.currentWidget() is self.objections))
            each.setEnabled(possible.get(name, undecided))

    def _act(self, name: str) -> None:
        usual = {}
        if name in _FOR_OBJECTIONS:
            objection = self.objections.selected()[0]
            ids, subject = [objection.id], self._names[objection.participant]
            usual["amount"] = plain(objection.claimed)
        else:
            chosen = self.invoices.selected()
            ids = [each.id for each in chosen]
            subject = self._names[chosen[0].clearing_member] if len(chosen) == 1 else ""
        self._desk.tasks.start(
            perform(self, self._desk, name, subject, {"id": " ".join(ids)}, usual)
        )

    def _save(self) -> None:
        invoice = self.invoices.selected()[0]
        self._desk.tasks.start(save_invoice(self, self._desk, invoice))

    def _invoice_columns(self) -> list[Column[Invoice]]:
        zone, colours = self._desk.zone, theme()
        tones = {"paid": colours.good, "overdue": colours.bad, "in_default": colours.bad}
        return [
            Column(tr("Invoice"), lambda each: each.id),
            Column(tr("Clearing member"), lambda each: self._names[each.clearing_member]),
            Column(tr("To pay (€)"), lambda each: -each.amount if each.amount < 0 else None, 2),
            Column(tr("To receive (€)"), lambda each: each.amount if each.amount > 0 else None, 2),
            Column(tr("Due"), lambda i: wording.time_text(i.due, zone), order=lambda i: i.due),
            Column(
                tr("State"),
                lambda each: wording.named(INVOICE_STATES, each.status),
                colour=lambda each: tones.get(each.status),
            ),
            Column(tr("Bank's reference"), lambda each: each.reference),
        ]

    def _objection_columns(self) -> list[Column[Objection]]:
        def story(objection: Objection) -> str:
            said = [objection.subject.translated(), objection.reason, objection.decision]
            return " — ".join(filter(None, said))

        return [
            Column(tr("Day"), lambda o: wording.day_text(o.day, "d MMM"), order=lambda o: o.day),
            Column(tr("Participant"), lambda each: self._names[each.participant]),
            Column(tr("Claimed (€)"), lambda each: each.claimed, 2),
            Column(tr("Awarded (€)"), lambda each: each.awarded or None, 2),
            Column(
                tr("State"),
                lambda each: (
                    tr("Partly upheld")
                    if each.awarded and abs(each.awarded) < abs(each.claimed)
                    else wording.named(_OBJECTION_STATES, each.status)
                ),
                colour=lambda each: theme().warning if each.status == "open" else None,
            ),
            Column(tr("Line, reason and decision"), story, wraps=True),
        ]
