"""The Requests screen: the staff's queue in order of receipt, or a company's own requests."""

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QCheckBox, QLayout

from emporion_client.qt import dialogs, wording
from emporion_client.qt.file_drops import FileDrops
from emporion_client.qt.header import NEAR, VERY_NEAR
from emporion_client.qt.on_behalf import papers
from emporion_client.qt.on_behalf.contents import OPEN, state_text
from emporion_client.qt.on_behalf.intake import take_in
from emporion_client.qt.on_behalf.request_view import (
    RequestView,
    limit_text,
    markets_text,
    totals_text,
    warning_text,
)
from emporion_client.qt.screens.screen import Fetched, Screen
from emporion_client.qt.tables import Column, Table
from emporion_client.qt.theme import theme
from emporion_client.qt.tool_row import ToolRow
from emporion_client.qt.widgets import (
    Banner,
    Choice,
    action,
    button,
    column,
    label,
    panel,
    row,
    split,
)
from emporion_client.sdk import Refused, Unreachable
from emporion_shared.language import text, tr
from emporion_shared.messages.market import Auction
from emporion_shared.messages.requests import OnBehalfRequest, RequestDetail
from emporion_shared.refusals import Refusal

NEEDING_A_REASON = "out_of_turn", "request_claimed"
_USUAL = "execute", "next"  # never offered together


class RequestsScreen(Screen):
    NAME, TITLE, TOPICS = "requests", text("Requests"), ("requests", "orders", "tables")

    def build(self) -> QLayout:
        self._staff = not self.desk.trades
        self._detail: Fetched[RequestDetail] = Fetched(self)
        self._previewed: RequestDetail | None = None
        self._looks = 0
        hint = (
            tr("No requests are open. Drop a trader's file here to log one.")
            if self._staff
            else tr(
                "If your systems fail, the exchange's staff can trade for you (2.3.2). Keep a "
                "blank request workbook at hand: it needs no connection."
            )
        )
        self.queue: Table[OnBehalfRequest] = Table(lambda request: request.id, hint, sortable=False)
        self.queue.setSelectionMode(Table.SelectionMode.SingleSelection)
        self.queue.selection_changed.connect(self.invalidate)
        self.desk.ticked.connect(self.queue.viewport().update)  # the countdowns
        self.setFocusProxy(self.queue)
        self.view, self.for_whom, self.banner = RequestView(self.desk), Banner(), Banner()
        self.for_whom.setProperty("large", True)
        self.with_ended = QCheckBox(tr("Show ended requests"))
        self.with_ended.setChecked(True)
        self.with_ended.toggled.connect(self.invalidate)
        words = tr("Log a request…") if self._staff else tr("Send a file…")
        self.log = button(words, self.take_file)
        FileDrops(self, self.take_file)
        action(self, words, self.take_file, "Ctrl+N")
        blank = button(tr("Blank workbook…"), lambda: self.desk.tasks.start(self._save_blank()))
        self.standing = button(
            tr("Orders and results…"), lambda: self.desk.tasks.start(self._save_standing())
        )
        tools = ToolRow(self.log, blank, *[self.standing] * self._staff, None, self.with_ended)
        lower = panel(column(self.for_whom, self.view, self._buttons()))
        body = split((self.queue, 2), (lower, 5), vertical=True)
        return column(tools, body, self.banner, margin=10)

    def _buttons(self) -> QLayout:
        self.buttons = {
            name: button(words, partial(self._start, name), "primary" * (name in _USUAL))
            for name, words in (
                ("receipt", tr("Receipt…")),
                ("file", tr("Original file…")),
                ("withdraw", tr("Withdraw…")),
                ("return", tr("Return…")),
                ("release", tr("Release")),
                ("claim", tr("Claim")),
                ("approve", tr("Approve…")),
                ("execute", tr("Execute…")),
                ("next", tr("Next request")),
            )
        }
        action(self, tr("Execute…"), self._press_usual, "Ctrl+Return Ctrl+Enter")
        made = list(self.buttons.values())
        return row(*made[:2], None, *made[2:])

    def _press_usual(self) -> None:
        for name in _USUAL:
            if self.buttons[name].isVisible():
                self.buttons[name].click()
                return

    def _next_waiting(self) -> OnBehalfRequest | None:
        """The first in the queue that no colleague has claimed."""
        free = None, self.desk.mirror.account.user
        return next(
            (r for r in self.queue.items if r.status in OPEN and r.claimed_by in free), None
        )

    @property
    def chosen(self) -> OnBehalfRequest | None:
        return self.queue.chosen

    def refresh(self, auction: Auction) -> None:
        before = self.chosen
        known = sorted(self.desk.mirror.requests.values(), key=lambda each: (each.time, each.id))
        waiting = [each for each in known if each.status in OPEN]
        ended = [
            each
            for each in reversed(known)
            if each.status not in OPEN
            and (self.with_ended.isChecked() or (before and before.id == each.id))
        ]
        self.queue.show_rows(waiting + ended, self._columns())
        if self.chosen is None:
            self.queue.select(each.id for each in waiting[:1])
        self._show(self.chosen)

    def take_file(self, path: Path | None = None) -> None:
        async def run() -> None:
            if not (file := path or await dialogs.ask_sheet_to_open(self)):
                return
            self.banner.say()
            try:
                request = await take_in(self, self.desk, file)
            except Refusal as refusal:
                self.banner.say(f"{file.name}: {wording.problem_text(refusal)}", "bad")
                return
            if request:
                self.desk.mirror.requests.setdefault(request.id, request)  # ahead of its push
                self.invalidate()
                self.catch_up()
                self.queue.select([request.id])

        self.desk.tasks.start(run())

    def _columns(self) -> list[Column[OnBehalfRequest]]:
        zone, mirror, colours = self.desk.zone, self.desk.mirror, theme()
        tones = {"executed": colours.good, "expired": colours.bad, "returned": colours.warning}

        def left(request: OnBehalfRequest) -> str | None:
            time = wording.countdown_text(request.closes - mirror.now())
            return time if request.status in OPEN else None

        def urgency(request: OnBehalfRequest) -> str | None:
            time = request.closes - mirror.now()
            return colours.bad if time <= VERY_NEAR else colours.warning if time <= NEAR else None

        return [
            Column(tr("Received"), lambda r: wording.time_text(r.time, zone, seconds=True)),
            Column(tr("Gate"), lambda r: wording.time_text(r.closes, zone)),
            Column(tr("Time left"), left, right=True, colour=urgency),
            Column(tr("State"), state_text, colour=lambda r: tones.get(r.status)),
            Column(tr("Participant"), lambda r: r.participant_name),
            Column(tr("Trader"), lambda r: r.requested_by),
            Column(tr("Asks for"), lambda r: r.summary.translated()),
            Column(tr("Sent from"), lambda r: r.sender or tr("their own login")),
        ]

    def _show(self, request: OnBehalfRequest | None) -> None:
        detail, hint, mirror = None, tr("Choose a request to see what it does."), self.desk.mirror
        if request:
            fetch = partial(self.desk.client.request, request.id)
            version = mirror.changes["requests"], mirror.version, self._looks
            detail = self._detail.get(request.id, fetch, version)
            hint = self._detail.status
        self._previewed = detail
        self.view.show_detail(detail, hint)
        self.for_whom.say(_for_whom(request) if request and self._staff else "", "warning")
        possible = self._possible(request) if request else set()
        for name, each in self.buttons.items():
            each.setVisible(name in possible)
        self.buttons["execute"].setEnabled(
            "execute" in possible and detail is not None and detail.problem is None
        )

    def _possible(self, request: OnBehalfRequest) -> set[str]:
        user, live = self.desk.mirror.account.user, request.status in OPEN
        mine, working = request.claimed_by == user, live and self._staff
        awaits_approval = request.needs_approval and request.approved_by in (None, user)
        offered = {
            "receipt": not live,
            "file": request.file_name is not None,
            "withdraw": live and not self._staff,
            "return": working,
            "release": working and mine,
            "claim": working and not mine,
            "approve": working and request.needs_approval and not request.approved_by
            and request.claimed_by not in (None, user),
            "execute": working and not awaits_approval,
            "next": self._staff and not live and self._next_waiting() is not None,
        }  # fmt: skip
        return {name for name, possible in offered.items() if possible}

    def _start(self, name: str) -> None:
        desk = self.desk
        if not (request := self.chosen):
            return
        if name == "next":
            self.queue.select(each.id for each in [self._next_waiting()] if each)
        elif name == "receipt":
            desk.tasks.start(papers.save_receipt(self, desk, request.id))
        elif name == "file":
            desk.tasks.start(papers.save_original(self, desk, request))
        else:
            desk.tasks.start(self._take(name, request))

    async def _save_blank(self) -> None:
        if auction := self.desk.auction:
            await papers.save_blank(self, self.desk, auction)

    async def _save_standing(self) -> None:
        """Only a participant that has asked, which the exchange checks too (3.6.3)."""
        mirror, title = self.desk.mirror, tr("Export a participant's orders and results")
        asked = sorted(mirror.requests.values(), key=lambda each: each.closes)
        latest = {each.participant: each for each in asked if each.status != "withdrawn"}
        if not latest:
            words = tr("Staff see a participant's orders only once it has sent a request.")
            await dialogs.tell(self, title, label(words, wrap=True))
            return
        whose: Choice[str] = Choice(tr("Participant"))
        whose.offer((each.id, each.participant_name) for each in latest.values())
        if self.chosen and self.chosen.participant in latest:
            whose.show_value(latest[self.chosen.participant].id)
        words = tr("For which delivery day? The participant is told of the export.")
        days = sorted({key.day for key in mirror.auctions})
        answers = [(day, wording.day_text(day, "ddd d MMM")) for day in days[-5:]]
        parts = whose, label(words, wrap=True)
        if day := await dialogs.ask(self, title, parts, answers, enter_accepts=False):
            await papers.save_standing(self, self.desk, whose.value, day)

    async def _take(self, step: str, request: OnBehalfRequest) -> None:
        self.banner.say()
        reason = await self._agree(step, request)
        while reason is not None:
            try:
                await self.desk.client.handle_request(request.id, step, reason)
                break
            except (Refused, Unreachable) as error:
                words = wording.failure_text(error)
                if reason or not (
                    isinstance(error, Refused) and error.problem.code in NEEDING_A_REASON
                ):
                    self.banner.say(words, "bad")
                    break
            reason = await dialogs.ask_reason(self, _for_whom(request), words, tr("Go on"))
        self._looks += 1
        self.invalidate()

    async def _agree(self, step: str, request: OnBehalfRequest) -> str | None:
        """Gives the reason, which may be empty, or None to do nothing."""
        title, detail = _for_whom(request), self._previewed
        if step == "return":
            words = tr("Nothing is entered. The trader is told why, and must send a new request.")
            cause = wording.problem_text(detail.problem) if detail and detail.problem else ""
            return await dialogs.ask_reason(self, title, words, tr("Return it"), cause)
        facts = [totals_text(self.desk, detail), limit_text(detail)] if detail else []
        what = " ".join([f"{request.summary.translated()}.", *facts])
        if detail:
            what = "\n\n".join(filter(None, [markets_text(detail), what, warning_text(detail)]))
        if step == "withdraw":
            title, words, yes = tr("Withdraw it?"), tr("Staff will not enter it."), tr("Withdraw")
        elif step == "approve":
            words, yes = what, tr("Approve")
        elif step == "execute":
            words = tr("{what}\n\nAll of it is entered, and binds the participant.", what=what)
            yes = tr("Execute anyway") if detail and warning_text(detail) else tr("Execute")
        else:
            return ""
        return "" if await dialogs.confirm(self, title, words, yes) else None


def _for_whom(request: OnBehalfRequest) -> str:
    return tr(
        "On behalf of {name}, for {trader}",
        name=request.participant_name,
        trader=request.requested_by,
    )
