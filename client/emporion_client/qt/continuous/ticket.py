"""The ticket. Clicks elsewhere only fill it; it sends on its own button, or on Ctrl+Enter."""

from dataclasses import replace
from decimal import Decimal
from itertools import pairwise

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFormLayout, QLineEdit, QWidget

from emporion_client.qt.desk import Desk
from emporion_client.qt.tables import RIGHT
from emporion_client.qt.widgets import Choice, button, column, label, row, set_tone, tooltip
from emporion_client.qt.wording import offer_text, problem_text, room_text, side_text
from emporion_client.state.room import UNBOUNDED
from emporion_client.state.ticket import Ticket, continuous_rules_of, read_ticket
from emporion_shared.clauses import CONTINUOUS
from emporion_shared.continuous_orders import Execution, Offer
from emporion_shared.contracts import Contract
from emporion_shared.language import tr, tr_as
from emporion_shared.messages.orders import Order, OrderEntry, Status
from emporion_shared.messages.terms import fields_of, offer_of
from emporion_shared.orders import Side
from emporion_shared.participation import usual_sides
from emporion_shared.refusals import Refusal
from emporion_shared.sheets.numbers import local_plain
from emporion_shared.units import from_quantity

ICEBERG = "iceberg"


class TicketForm(QWidget):
    contract_typed = Signal(str)
    entity_chosen = Signal()

    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk = desk
        self.room = UNBOUNDED
        self.amending: Order | None = None
        self.entity: Choice[str] = Choice(tr("Entity"), self.entity_chosen.emit)
        self.entity.offer((each.id, each.name) for each in desk.mirror.tradable)
        self.side: Choice[Side] = Choice(tr("Side"), self.review)
        self.side.offer((side, side_text(side)) for side in Side)
        for first in desk.mirror.tradable[:1]:
            self.side.show_value(usual_sides(first.kind)[0])
        self.kind: Choice[str] = Choice(tr("Type"), self.review)
        self._single_kind = Execution.NON.value  # kept while a block is on the ticket
        self._kinds = [
            (Execution.NON.value, tr_as("order type", "Limit")),
            (ICEBERG, tr("Iceberg")),
            (Execution.IOC.value, tr("Immediate or cancel")),
            (Execution.FOK.value, tr("Fill or kill")),
        ]
        for choice in (self.entity, self.kind):
            choice.setSizeAdjustPolicy(
                Choice.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
            )
        self.contract = self._field(tr("Contract"), "H10, H09-H12")
        self.contract.textEdited.connect(self.contract_typed)
        self.quantity, self.price = (
            self._field(tr("Quantity (MW)")),
            self._field(tr("Price (€/MWh)")),
        )
        self.peak, self.delta = (
            self._field(tr("Peak (MW)"), tr("MW")),
            self._field(tr("Peak price delta"), local_plain(Decimal(), 2)),
        )
        self.until = self._field(tr("Valid till"), tr("its gate"))
        self.until.setToolTip(
            tooltip(tr("A time such as 17:30, or nothing for the whole session."))
        )
        self.contract.textEdited.connect(self.price.clear)
        self._fields = {
            "contract": self.contract, "quantity": self.quantity, "price": self.price,
            "peak": self.peak, "peak_delta": self.delta, "valid_until": self.until,
        }  # fmt: skip
        self.verdict = label("", wrap=True)
        self.send, self.to_basket = button("", look="primary"), button(tr("To basket"))
        self.send.setToolTip(tooltip("Ctrl+Enter"))
        self.to_basket.setToolTip(tooltip("Ctrl+B"))
        self._lines, self._slices = QFormLayout(), row(self.peak, self.delta, spacing=4)
        self._lines.setVerticalSpacing(3)
        self._lines.addRow(self.entity)
        self._lines.addRow(self.side, self.contract)
        self._lines.addRow(tr("MW"), self.quantity)
        self._lines.addRow(tr("€/MWh"), self.price)
        self._lines.addRow(tr("Type"), self.kind)
        self._lines.addRow(tr("Peak, delta"), self._slices)
        self._lines.addRow(tr("Valid till"), self.until)
        self.setLayout(
            column(self._lines, self.verdict, None, row(self.to_basket, self.send), spacing=4)
        )
        in_turn: list[QWidget] = [self.entity, self.side, self.contract, self.quantity, self.price]
        in_turn += self.kind, self.peak, self.delta, self.until, self.send
        for before, after in pairwise(in_turn):
            self.setTabOrder(before, after)

    def fill(self, contract: str) -> None:
        """A price never outlives the contract that it was meant for."""
        self.stop_amending()
        if contract != self.contract.text():
            self.contract.setText(contract)
            self.price.clear()

    def take(self, contract: str, side: Side, price: Decimal, quantity: Decimal) -> None:
        """From a click on a price. In an amendment of that contract, only the price is meant."""
        if not (self.amending and self.amending.contract == contract):
            self.fill(contract)
            self.side.choose(side)
            self.quantity.setText(local_plain(quantity))
        self.price.setText(local_plain(price, 2))

    def begin(self, side: Side) -> None:
        self.stop_amending()
        self.side.choose(side)
        self.quantity.setFocus()
        self.quantity.selectAll()

    def amend(self, order: Order) -> None:
        assert order.contract and order.price is not None and order.remaining is not None
        self.stop_amending()
        self.take(order.contract, order.side, order.price, order.remaining)
        self.entity.choose(order.entity)
        self.amending = order
        self.review()
        self.price.setFocus()
        self.price.selectAll()

    def take_over(self, other: "TicketForm") -> None:
        if other.amending:
            self.amend(other.amending)
        self.entity.choose(other.entity.value)
        self.side.choose(other.side.value)
        for name, field in self._fields.items():
            field.setText(other._fields[name].text())
        self.kind.choose(other.kind.value)

    def sent(self) -> None:
        """So that a repeated key cannot send it twice, nor the next order inherit its terms."""
        for field in (self.quantity, self.peak, self.delta, self.until):
            field.clear()
        if self.kind.value == ICEBERG:
            self.kind.choose(Execution.NON.value)

    def stop_amending(self) -> None:
        if self.amending:
            self.amending = None
            self.price.clear()
            self.sent()

    def entry(self) -> OrderEntry | None:
        """None if the ticket is wrong, which it then shows."""
        offer, trading = self.review(insist=True), self._desk.continuous
        if offer is None or trading is None:
            return None
        return OrderEntry(
            market=CONTINUOUS, day=trading.day, entity=self.entity.value, **fields_of(offer)
        )

    def review(self, insist: bool = False) -> Offer | None:
        """Say in words what would be sent. An empty field is a fault only on `insist`."""
        self._fit_to_order()
        offer, fault = None, None
        try:
            offer = self._read()
        except Refusal as refusal:
            fault = refusal
        field = self._fields.get(fault.field or "") if fault else None
        unfinished = field is not None and not field.text() and not insist
        for each in self._fields.values():
            set_tone(each, "bad" if each is field and not unfinished else "")
        set_tone(self.verdict, "bad" if fault and not unfinished else "")
        if offer and self._desk.key:
            words, left = offer_text(self._desk.key.day, offer, self._desk.zone), self._left(offer)
            self.verdict.setText(f"{words}. {room_text(left)}".strip())
            set_tone(self.verdict, "bad" if left is not None and left < 0 else "")
        elif fault and not unfinished:
            self.verdict.setText(problem_text(fault))
        else:
            self.verdict.setText(tr("Click a price, or press F2 to buy or F3 to sell."))
        if insist and field:
            field.setFocus()
        return offer

    def _left(self, offer: Offer) -> Decimal | None:
        left = self.room.left(
            self.entity.value, offer.side, Contract.parse(offer.contract).quarters
        )
        old = self.amending
        freed = old.remaining if old and old.remaining and old.status == Status.ACTIVE else 0
        return None if left is None else left + freed - from_quantity(offer.quantity)

    def _field(self, name: str, placeholder: str = "") -> QLineEdit:
        field = QLineEdit(alignment=RIGHT, placeholderText=placeholder, maxLength=40)
        field.setAccessibleName(name)
        field.textChanged.connect(lambda: self.review())
        field.returnPressed.connect(self.focusNextChild)
        return field

    def _fit_to_order(self) -> None:
        self.entity.offer((each.id, each.name) for each in self._desk.mirror.tradable)
        block, amending = "-" in self.contract.text(), self.amending is not None
        if self.kind.count() > 1:
            self._single_kind = self.kind.value
        self.kind.offer([(Execution.AON.value, tr("All or none"))] if block else self._kinds)
        self.kind.show_value(self._single_kind)
        rests = self.kind.value not in (Execution.IOC, Execution.FOK)
        self._lines.setRowVisible(self.kind, not amending)
        self._lines.setRowVisible(self._slices, self.kind.value == ICEBERG and not amending)
        self._lines.setRowVisible(self.until, rests and not amending)
        for fixed in (self.entity, self.side, self.contract, self.to_basket):
            fixed.setEnabled(not amending)
        self.send.setText(tr("Amend") if amending else side_text(self.side.value))
        set_tone(self.send, self.side.value.value)

    def _read(self) -> Offer | None:
        desk, kind = self._desk, self.kind.value
        if desk.continuous is None:
            return None
        ticket = Ticket(
            self.side.value, self.contract.text(), self.quantity.text(), self.price.text()
        )
        if not self.amending:
            ticket = replace(
                ticket,
                execution=Execution.NON if kind == ICEBERG else Execution(kind),
                peak=self.peak.text() if kind == ICEBERG else None,
                peak_delta=self.delta.text(),
                valid_until="" if kind in (Execution.IOC, Execution.FOK) else self.until.text(),
            )
        offer = read_ticket(
            ticket, continuous_rules_of(desk.continuous), desk.mirror.now(), desk.zone
        )
        if self.amending:
            return replace(offer_of(self.amending), price=offer.price, quantity=offer.quantity)
        return offer
