"""The Charges screen: what was levied and what can still be avoided, each with its working."""

from datetime import date
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLayout, QPlainTextEdit

from emporion_client.qt import wording
from emporion_client.qt.desk import Desk
from emporion_client.qt.screens.listing import Listing
from emporion_client.qt.screens.screen import Fetched
from emporion_client.qt.tables import Column
from emporion_client.qt.theme import theme
from emporion_client.qt.widgets import button, column, label, panel, row, split
from emporion_client.state.drafts import RowKey
from emporion_client.state.mirror import AuctionKey
from emporion_shared.clauses import DAY_AHEAD
from emporion_shared.language import text, tr
from emporion_shared.messages.market import Auction
from emporion_shared.messages.positions import Charge
from emporion_shared.orders import Side

KINDS = {
    "must_offer": text("Capacity not offered"),
    "forward_share": text("Too much bought forward"),
    "delivery_mismatch": text("Delivery not nominated"),
    "offtake_mismatch": text("Offtake not nominated"),
}


def go_to_avoid(desk: Desk, charge: Charge) -> None:
    desk.select(AuctionKey(charge.day, DAY_AHEAD))
    if charge.entity and charge.mtu:
        side = Side.SELL if charge.kind == "must_offer" else Side.BUY
        desk.screen_wanted.emit("curves", RowKey(charge.entity, side, 1, charge.mtu))
    else:
        desk.screen_wanted.emit("nominations", None)


class ChargesScreen(Listing[Charge]):
    NAME, TITLE, TOPICS = "charges", text("Charges"), ("tables", "orders")

    def key_of_row(self, item: Charge) -> tuple[object, ...]:
        return item.day, item.participant, item.kind

    def build(self) -> QLayout:
        self._charges: Fetched[list[Charge]] = Fetched(self)
        self.avoid = button(
            tr("Avoid it"), lambda: go_to_avoid(self.desk, self.table.selected()[0])
        )
        self.working = QPlainTextEdit(readOnly=True)
        self.working.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        listing = self.build_listing([], [])
        self.table.selection_changed.connect(self._show_working)
        below = column(
            row(label(tr("Working"), "strong"), None, self.avoid), self.working, margin=10
        )
        return column(split((panel(listing), 1), (panel(below), 1), vertical=True))

    def refresh(self, auction: Auction) -> str | None:
        mirror = self.desk.mirror
        charges = self._charges.get(auction.day, partial(self._fetch, auction.day), mirror.version)
        if charges is None:
            return self._charges.status
        columns: list[Column[Charge]] = [
            Column(
                tr("Delivery day"), lambda each: wording.day_text(each.day), order=lambda c: c.day
            ),
            Column(tr("Charge"), lambda each: wording.named(KINDS, each.kind)),
            Column(tr("Clause"), lambda each: each.rule),
            Column(tr("Amount (€)"), lambda each: each.amount, 2),
            Column(
                tr("State"),
                self._state,
                colour=lambda each: theme().warning if each.avoidable_until else theme().bad,
            ),
        ]
        if mirror.account.participant is None:
            columns.insert(1, Column(tr("Participant"), lambda each: each.participant_name))
        shown = self.show_matching(charges, columns, tr("There is no charge, and none is looming."))
        levied = sum(each.amount for each in shown if not each.avoidable_until)
        self.summary.setText(tr("Charged: {amount} €.", amount=wording.number_text(levied, 2)))
        if not self.table.selected():
            self.table.select(map(self.key_of_row, shown[:1]))
        self._show_working()
        return None

    async def _fetch(self, chosen: date) -> list[Charge]:
        """Of the open days, and of the chosen one even if it has ended."""
        client = self.desk.client
        both = await client.charges(chosen) + await client.charges()
        return list({self.key_of_row(each): each for each in both}.values())

    def _state(self, charge: Charge) -> str:
        if charge.avoidable_until is None:
            return tr("Charged")
        return tr(
            "Avoidable until {time}", time=wording.time_text(charge.avoidable_until, self.desk.zone)
        )

    def _show_working(self) -> None:
        chosen = self.table.selected()[:1]
        lines = [line.translated() for charge in chosen for line in charge.working]
        if (words := "\n\n".join(lines)) != self.working.toPlainText():
            self.working.setPlainText(words)
        self.avoid.setVisible(self.desk.trades and any(each.avoidable_until for each in chosen))
