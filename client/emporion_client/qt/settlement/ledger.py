"""The Ledger screen: a day's accounts, each of which opens down to its postings and trades."""

from dataclasses import replace
from datetime import date
from functools import partial

from PySide6.QtWidgets import QLayout

from emporion_client.qt import wording
from emporion_client.qt.saving import export_sheets
from emporion_client.qt.screens.screen import Fetched, Screen
from emporion_client.qt.settlement.breakdown import Breakdown, grouped
from emporion_client.qt.settlement.outline import Node, Outline, total_of
from emporion_client.qt.tables import Column, as_rows
from emporion_client.qt.widgets import button, column, label, row
from emporion_shared.language import text, tr
from emporion_shared.messages.market import Auction
from emporion_shared.messages.settlement import Ledger, Posting
from emporion_shared.settlement import ACCOUNTS, BOOKS, KINDS


class LedgerScreen(Screen):
    NAME, TITLE, TOPICS = "ledger", text("Ledger"), ("tables",)

    def build(self) -> QLayout:
        self._fetched: Fetched[Ledger] = Fetched(self)
        self._breakdown, self.outline = Breakdown(self), Outline()
        self.outline.hint = tr("There is nothing to settle for this day.")
        self.setFocusProxy(self.outline)
        self.export = button(tr("Export…"), lambda: self.desk.tasks.start(self._export()))
        note = label(tr("Credits are positive. Every amount is posted twice."), "muted")
        return column(row(note, None, self.export), self.outline, margin=10)

    def refresh(self, auction: Auction) -> str | None:
        self._breakdown.version = version = self.desk.mirror.changes["tables"], auction.phase
        fetch = partial(self.desk.client.ledger, auction.day)
        if (ledger := self._fetched.get(auction.day, fetch, version)) is None:
            return self._fetched.status
        self._ledger, self._day = ledger, auction.day
        books = grouped(ledger.postings, lambda each: each.book)
        parts = [
            total_of(book, words.translated(), self._accounts(auction.day, books[book]), True)
            for book, words in BOOKS.items()
            if book in books
        ] + self._accounts(auction.day, books.get(None, []))
        self.outline.show_nodes([total_of("all", tr("All accounts"), parts, True)] * bool(parts))
        return None

    def _accounts(self, day: date, postings: list[Posting]) -> list[Node]:
        accounts = grouped(postings, lambda each: each.account)
        return [
            self._account(day, name, words.translated(), accounts[name], 0)
            for name, words in ACCOUNTS.items()
            if name in accounts
        ]

    def _account(
        self, day: date, key: str, title: str, postings: list[Posting], depth: int
    ) -> Node:
        names, first = self._ledger.names, postings[0]
        if depth < len(first.holder):
            holders = grouped(postings, lambda each: each.holder[depth])
            parts = [
                self._account(day, holder, names.get(holder, holder), own, depth + 1)
                for holder, own in holders.items()
            ]
            if len(parts) == 1 and parts[0].key == key:  # a member that clears only for itself
                return parts[0]
        else:
            house = first.account != "members"
            lines = ((each.line, each.participant) for each in postings)
            parts = [
                replace(node, title=f"{names[node.participant]} · {node.title}")
                if house and node.participant
                else node
                for node in self._breakdown.nodes(day, lines, mirrored=house)
            ]
        return replace(total_of(key, title, parts), sold=None, bought=None)

    async def _export(self) -> None:
        names = self._ledger.names
        columns: list[Column[Posting]] = [
            Column(tr("Delivery day"), lambda _: self._day.isoformat()),
            Column(tr("Number"), lambda each: each.line.id),
            Column(tr("Market"), lambda each: each.line.market),
            Column(tr("Account"), lambda each: wording.named(ACCOUNTS, each.account)),
            Column(tr("Sub-account"), lambda p: " / ".join(names.get(h, h) for h in p.holder)),
            Column(tr("Participant"), lambda each: names.get(each.participant or "")),
            Column(tr("Item"), lambda each: wording.named(KINDS, each.line.kind)),
            Column(tr("Amount (€)"), lambda each: each.line.amount, 2),
            Column(tr("Details"), lambda p: p.line.memo.translated() if p.line.memo else None),
        ]
        accounts = grouped(self._ledger.postings, lambda p: (p.book or "", p.account, *p.holder))
        balances: list[Column[list[Posting]]] = [
            Column(tr("Market"), lambda own: own[0].book),
            *(each.through(lambda own: own[0]) for each in columns[3:5]),
            Column(tr("Balance (€)"), lambda own: sum(each.line.amount for each in own), 2),
        ]
        sheets = {
            tr("Ledger"): as_rows(columns, self._ledger.postings),
            tr("Balances"): as_rows(balances, [accounts[key] for key in sorted(accounts)]),
        }
        await export_sheets(self, self.desk, f"ledger-{self._day}", sheets)
