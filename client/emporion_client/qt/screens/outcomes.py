"""The table of what became of each of my orders, and why."""

from decimal import Decimal

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QWidget

from emporion_client.qt import wording
from emporion_client.qt.desk import Desk
from emporion_client.qt.tables import Column, Table, side_column
from emporion_client.qt.widgets import Banner, column
from emporion_shared.language import tr
from emporion_shared.messages.market import Auction
from emporion_shared.messages.results import Outcome


def energy(quantities: dict[int, Decimal], auction: Auction) -> Decimal:
    return Decimal(sum(quantities.values())) * auction.mtu_minutes / 60


class Outcomes(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk = desk
        self.table: Table[Outcome] = Table(lambda outcome: outcome.order_id)
        self.table.setSelectionMode(Table.SelectionMode.SingleSelection)
        self.table.selection_changed.connect(self._show_reason)
        self.reason = Banner()
        self.setLayout(column(self.table, self.reason, spacing=4))

    @property
    def chosen(self) -> Outcome | None:
        return self.table.chosen

    def show_outcomes(self, auction: Auction, outcomes: list[Outcome], hint: str) -> None:
        """Blocks come first: they are the few, and the ones that people ask about."""
        desk = self._desk
        self.table.hint = hint
        self.table.show_rows(
            sorted(outcomes, key=lambda outcome: (outcome.name is None, min(outcome.offered))),
            [
                Column(
                    tr("Hours ({zone})", zone=wording.zone_text(desk.zone)),
                    lambda outcome: desk.hours(auction, outcome.offered),
                    order=lambda outcome: min(outcome.offered),
                ),
                Column(tr("Order"), lambda o: o.name or desk.entity_name(o.entity)),
                side_column(lambda outcome: outcome.side),
                Column(tr("Offered (MWh)"), lambda o: energy(o.offered, auction), 3),
                Column(tr("Accepted (MWh)"), lambda o: energy(o.accepted, auction), 3),
                Column(tr("Amount (€)"), lambda outcome: outcome.amount, 2),
                Column(tr("Reason"), lambda outcome: wording.problem_text(outcome.reason)),
            ],
        )
        if not self.chosen:
            with QSignalBlocker(self.table):
                self.table.select(outcome.order_id for outcome in self.table.items[:1])
        self._show_reason()

    def _show_reason(self) -> None:
        self.reason.say(wording.problem_text(self.chosen.reason) if self.chosen else "")
