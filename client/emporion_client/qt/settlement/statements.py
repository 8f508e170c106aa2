"""The Statements screen: a participant's own, a clearing member's clients', or everyone's."""

from functools import partial

from PySide6.QtWidgets import QLayout

from emporion_client.qt import wording
from emporion_client.qt.console.acting import action_button, perform
from emporion_client.qt.screens.screen import Fetched, Screen
from emporion_client.qt.settlement import papers
from emporion_client.qt.settlement.breakdown import Breakdown, grouped, line_title
from emporion_client.qt.settlement.matters import MattersView
from emporion_client.qt.settlement.outline import Node, Outline, total_of
from emporion_client.qt.widgets import button, column, label, row, split
from emporion_shared.console import ACTIONS
from emporion_shared.language import Text, text, tr
from emporion_shared.messages.market import Auction
from emporion_shared.messages.settlement import Matters, Settlement, Statement, StatementLine
from emporion_shared.settlement import BOOKS, Stage, book_of

# What comes next at each stage, and the gate that tells when.
_NEXT = {
    Stage.RUNNING: ("initial_statements", text("So far. The initial statement comes on {time}.")),
    Stage.INITIAL: ("objections_close", text("A line can be objected to until {time}.")),
    Stage.OBJECTIONS_CLOSED: ("final_statements", text("It becomes final on {time}.")),
    Stage.FINAL: ("payments_in", text("Debits are due by {time}.")),
    Stage.PAYMENTS_DUE: ("payments_out", text("Credits are paid by {time}.")),
}


class StatementsScreen(Screen):
    NAME, TITLE, TOPICS = "statements", text("Statements"), ("tables", "trades")

    def build(self) -> QLayout:
        desk = self.desk
        self._settlement: Fetched[Settlement] = Fetched(self)
        self._open: Fetched[Matters] = Fetched(self)
        self._breakdown = Breakdown(self)
        self._day: Settlement | None = None
        self.outline, self.matters = Outline(), MattersView(desk)
        self.outline.hint = tr("There is nothing to settle for this day.")
        self.outline.selection_changed.connect(self._offer)
        self.setFocusProxy(self.outline)
        self.stage, self.next = label("", "strong"), label("", "muted")
        self.buttons = {
            name: action_button(name, self._act)
            for name in ("object", "post-correction")
            if desk.mirror.account.role in ACTIONS[name].roles
        }
        self.buttons["pdf"] = button(tr("PDF…"), partial(self._save, as_pdf=True))
        self.buttons["xlsx"] = button(tr("Excel…"), partial(self._save, as_pdf=False))
        tools = row(self.stage, self.next, None, *self.buttons.values())
        body = split((self.outline, 5), (self.matters, 2), vertical=True)
        return column(tools, body, margin=10)

    def reveal(self, target: object) -> None:
        super().reveal(target)
        if target in ("invoices", "objections"):
            self.matters.setCurrentIndex(int(target == "objections"))

    def refresh(self, auction: Auction) -> str | None:
        client, changes = self.desk.client, self.desk.mirror.changes
        self._breakdown.version = version = changes["tables"], changes["trades"], auction.phase
        day = self._settlement.get(auction.day, partial(client.settlement, auction.day), version)
        elsewhere = self._open.get("open", client.open_matters, changes["tables"])
        if day is None:
            return self._settlement.status
        self._day = day
        self.stage.setText(papers.statement_title(day.stage))
        self.next.setText(self._coming(day))
        self.outline.show_nodes(self._nodes(day))
        self.matters.show_matters(*filter(None, [elsewhere]), day)
        self._offer()
        return None

    def _coming(self, day: Settlement) -> str:
        if len(day.statements) == 1 and (states := papers.payment_text(day.statements[0])):
            return states
        for stage, (gate, words) in _NEXT.items():
            if stage == day.stage:
                time = wording.time_text(day.gates[gate], self.desk.zone)
                return Text(words.template, {"time": time}).translated()
        return ""

    def _nodes(self, day: Settlement) -> list[Node]:
        if len(day.statements) == 1:
            return [self._participant(day, day.statements[0].participant, day.statements[0].lines)]
        lines = ((each.participant, line) for each in day.statements for line in each.lines)
        members = []
        for member, cleared in grouped(lines, lambda pair: pair[1].clearing_member).items():
            clients = [
                self._participant(day, key, [line for _, line in own], starts_open=False)
                for key, own in grouped(cleared, lambda pair: pair[0]).items()
            ]
            title = tr("{name}, clearing for others", name=day.names[member])
            direct = [each.key for each in clients] == [member]
            members.append(clients[0] if direct else total_of(member, title, clients, True))
        members.sort(key=lambda each: each.title.casefold())
        return [total_of("all", tr("All statements"), members, True)] if members else []

    def _participant(
        self, day: Settlement, key: str, lines: list[StatementLine], starts_open: bool = True
    ) -> Node:
        books = grouped(lines, lambda line: book_of(line.market))
        parts = [
            total_of(
                book, words.translated(),
                self._breakdown.nodes(day.day, ((line, key) for line in books[book])), True,
            )
            for book, words in BOOKS.items()
            if book in books
        ]  # fmt: skip
        return total_of(key, day.names[key], parts, starts_open, key)

    def _statement(self) -> Statement | None:
        statements, chosen = self._day.statements if self._day else [], self.outline.chosen
        wanted = (
            s
            for s in statements
            if len(statements) == 1 or (chosen and chosen.participant == s.participant)
        )
        return next(wanted, None)

    def _offer(self) -> None:
        chosen = self.outline.chosen
        posted = bool(chosen and chosen.line and chosen.line.id)
        objecting = posted and self._day is not None and self._day.stage == Stage.INITIAL
        for name, each in self.buttons.items():
            possible = {
                "object": objecting,
                "post-correction": posted,
                "xlsx": bool(self.outline.items),
            }
            each.setEnabled(possible.get(name, self._statement() is not None))

    def _act(self, name: str) -> None:
        if (chosen := self.outline.chosen) and (line := chosen.line) and line.id:
            subject = f"{line_title(line)}, {wording.number_text(line.amount, 2)} €"
            trade = chosen.node.price is not None
            usual = {"reason": f"{chosen.node.details}: "} if trade else {}
            self.desk.tasks.start(perform(self, self.desk, name, subject, {"id": line.id}, usual))

    def _save(self, as_pdf: bool) -> None:
        if self._day and (statement := self._statement()):
            self.desk.tasks.start(
                papers.save_statement(self, self.desk, self._day, statement, as_pdf)
            )
        elif self._day:
            self.desk.tasks.start(papers.save_all_lines(self, self.desk, self._day))
