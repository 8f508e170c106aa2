"""One request: for whom, what it would do or did, and what it takes of their limit."""

from collections import defaultdict
from decimal import Decimal

from PySide6.QtWidgets import QTabWidget, QWidget

from emporion_client.qt import wording
from emporion_client.qt.desk import Desk
from emporion_client.qt.on_behalf.contents import OPEN, STEPS, line_columns
from emporion_client.qt.on_behalf.papers import table_rows
from emporion_client.qt.tables import Column, Table
from emporion_client.qt.widgets import Banner, column, label
from emporion_client.state.mirror import AuctionKey
from emporion_shared.contracts import Contract
from emporion_shared.delivery import parse_day
from emporion_shared.language import tr, tr_count
from emporion_shared.messages.common import Problem
from emporion_shared.messages.orders import OrderContent, Status
from emporion_shared.messages.requests import RequestDetail, RequestLine
from emporion_shared.messages.terms import terms_of
from emporion_shared.orders import Side
from emporion_shared.sheets.writing import Value
from emporion_shared.tables.inputs import INPUTS
from emporion_shared.units import from_quantity

MOST_CAUSES_SHOWN = 5


class RequestView(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk = desk
        self._shown: object = None
        self.lines: Table[RequestLine] = Table(id, sortable=False)
        self._tabs = QTabWidget(tabBarAutoHide=True, documentMode=True)
        self._tabs.addTab(self.lines, tr("Orders"))
        self.verdict, self.notes = Banner(), label("", "muted", wrap=True)
        self.setLayout(column(self.verdict, self._tabs, self.notes))

    def show_detail(self, detail: RequestDetail | None, hint: str) -> None:
        self.lines.hint = hint
        if (shown := (detail, hint, self._desk.zone)) == self._shown:
            return
        self._shown = shown
        while extra := self._tabs.widget(1):
            self._tabs.removeTab(1)
            extra.deleteLater()
        if detail is None:
            self.lines.show_rows([])
            self.verdict.say()
            self.notes.clear()
            return
        self.lines.hint = tr("It has no orders.")
        markets = {AuctionKey(line.order.day, line.order.market) for line in detail.lines}
        # Room for the numbers: one market is named below, and ids matter once it is executed.
        only = f"{wording.auction_text(markets.pop())}." if len(markets) == 1 else ""
        left_out = [tr("Market")] * bool(only) + [tr("Order")] * (detail.request.status in OPEN)
        columns = [c for c in line_columns(self._desk, detail) if c.title not in left_out]
        self.lines.show_rows(detail.lines, columns)
        for title, rows in table_rows(detail).items():
            self._tabs.addTab(_plain_table(rows), title)
        self._tabs.setCurrentIndex(0 if detail.lines else 1)
        self.verdict.say(*self._verdict(detail))
        notes = [totals_text(self._desk, detail), *(note.translated() for note in detail.notes)]
        self.notes.setText(" ".join(filter(None, [only, *notes])))

    def _verdict(self, detail: RequestDetail) -> tuple[str, str]:
        request, last = detail.request, detail.request.steps[-1]
        if request.status not in OPEN:
            words = tr(
                "{step} at {time}.",
                step=wording.named(STEPS, last.step),
                time=wording.time_text(last.time, self._desk.zone, seconds=True),
            )
            if request.commission is not None:
                fee = wording.number_text(request.commission, 2)
                done = tr("By {user}, for a commission of {fee} €.", user=last.user, fee=fee)
                return f"{words} {done}", "good"
            return f"{words} {tr('Nothing was entered.')} {last.reason}", "bad"
        if detail.problem:
            faults = detail.problem.faults or [detail.problem]
            causes = list(dict.fromkeys(map(wording.problem_text, faults)))
            if (more := len(causes) - MOST_CAUSES_SHOWN) > 0:
                causes[MOST_CAUSES_SHOWN:] = [tr("And {count} more.", count=more)]
            cause = "\n".join(causes)
            return tr("It cannot be executed now: {cause}", cause=cause), "bad"
        words = limit_text(detail)
        if warning := warning_text(detail):
            return f"{warning} {words}", "bad"
        return tr("It passes the participant's checks. {limit}", limit=words), "good"


def markets_text(detail: RequestDetail) -> str:
    """The days and markets that it touches."""
    keys = dict.fromkeys(AuctionKey(line.order.day, line.order.market) for line in detail.lines)
    tables = dict.fromkeys(
        f"{INPUTS[name].title.translated()} · {wording.day_text(parse_day(row['day']))}"
        for name, rows in detail.tables.items()
        for row in rows
    )
    return "\n".join([*map(wording.auction_text, keys), *tables])


def warning_text(detail: RequestDetail) -> str:
    warned = [(line.status, line.warning) for line in detail.lines if line.warning]
    failing = [warning for status, warning in warned if status == Status.PENDING]
    if failing:
        return tr_count(
            "As things stand, {count} order will fail validation: {cause}",
            "As things stand, {count} orders will fail validation. The first: {cause}",
            len(failing), cause=_sentence(failing[0]),
        )  # fmt: skip
    if warned:
        return tr(
            "Orders with a warning: {count}. The first: {cause}",
            count=len(warned), cause=_sentence(warned[0][1]),
        )  # fmt: skip
    return ""


def _sentence(problem: Problem) -> str:
    return f"{wording.problem_text(problem).rstrip('.')}."


def limit_text(detail: RequestDetail) -> str:
    if detail.limit is None or detail.used_after is None:
        return ""
    return tr(
        "Its financial limit of {limit} €: {used} € used now, and {after} € after.",
        limit=wording.number_text(detail.limit.limit, 0),
        used=wording.number_text(detail.limit.used, 0),
        after=wording.number_text(detail.used_after, 0),
    )


def totals_text(desk: Desk, detail: RequestDetail) -> str:
    energy: defaultdict[Side, Decimal] = defaultdict(Decimal)
    for line in detail.lines:
        if line.action != "cancel":
            energy[line.order.side] += _energy(desk, line.order)
    return " ".join(
        tr(
            "{side} up to {energy} MWh.",
            side=wording.side_text(side),
            energy=wording.number_text(total, 3),
        )
        for side, total in energy.items()
        if total
    )


def _energy(desk: Desk, order: OrderContent) -> Decimal:
    if order.contract:
        return (order.quantity or Decimal()) * len(Contract.parse(order.contract).quarters) / 4
    auction = desk.mirror.auctions.get(AuctionKey(order.day, order.market))
    power = from_quantity(sum(terms_of(order).quantities.values()))
    return power * auction.mtu_minutes / 60 if auction else Decimal()


def _plain_table(rows: list[list[Value]]) -> Table[list[Value]]:
    def cells(place: int) -> Column[list[Value]]:
        return Column(str(rows[0][place]), lambda row: row[place])

    table: Table[list[Value]] = Table(id, sortable=False)
    table.show_rows(rows[1:], [cells(place) for place in range(len(rows[0]))])
    return table
