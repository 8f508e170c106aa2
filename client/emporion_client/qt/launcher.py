"""Leads from the start window to the desk and back, and owns the session and any child exchange."""

import asyncio
import shutil
from collections.abc import Callable, Coroutine, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from emporion_client.local_exchange import DidNotStart, LocalExchange
from emporion_client.qt.classroom.hosting import ask_network, may_stop_class
from emporion_client.qt.classroom.joining import get_ticket, say_what_changed
from emporion_client.qt.desk import Tasks
from emporion_client.qt.desk_window import DeskWindow
from emporion_client.qt.dialogs import confirm
from emporion_client.qt.languages import remember_language, use_language
from emporion_client.qt.practice_bar import Controls
from emporion_client.qt.signing_in import ending_text, show_failure
from emporion_client.qt.start_window import StartWindow
from emporion_client.qt.wording import problem_text
from emporion_client.sdk import Refused, Unreachable
from emporion_client.sdk.addresses import exchange_url
from emporion_client.state.desk_client import DeskClient
from emporion_client.state.lesson import situation
from emporion_client.state.session import SECONDS_TO_LEAVE, Session
from emporion_shared.invitations import Invitation
from emporion_shared.language import spoken, tr
from emporion_shared.launch import LABEL_FILE, LOCK_FILE, Ready, Seat
from emporion_shared.refusals import Refusal
from emporion_shared.registry import Role

SECONDS_BEFORE_SHOWING_PROGRESS = 2.5


class Launcher:
    def __init__(self, command: Sequence[str], quit: Callable[[int], None]) -> None:
        self._command, self._quit = command, quit
        self.tasks = Tasks(self._report)
        self.start: StartWindow | None = None
        self.window: DeskWindow | None = None
        self._url: str | None = None
        self._typed_url = ""
        self._session: Session | None = None
        self._exchange: LocalExchange | None = None
        self._operator: DeskClient | None = None
        self._turn = asyncio.Lock()
        self._enter_again: Callable[[], Coroutine[Any, Any, None]] | None = None
        self._language = ""  # if it was chosen in the start window, and so outranks the stored one

    def show_start(self, url: str | None = None) -> StartWindow:
        self._url = url
        start = self.start = StartWindow(url)
        start.practice_wanted.connect(lambda wish, user: self._practise([*wish, "--port=0"], user))
        start.class_wanted.connect(lambda *wish: self.tasks.start(self._host(start, *wish)))
        start.joining_wanted.connect(lambda typed: self._join(start, typed))
        start.deletion_wanted.connect(lambda folder: self.tasks.start(self._delete(start, folder)))
        start.login_wanted.connect(self._log_in)
        start.language_chosen.connect(lambda language: self._switch_language(start, language))
        start.cancelled.connect(self.tasks.cancel_all)
        start.closed.connect(lambda: self._quit(0))
        start.show()
        return start

    def practise_on_command(
        self, exchange: LocalExchange, on_ready: Callable[[str], None] | None = None
    ) -> None:
        self.tasks.start(self._open_started(exchange, on_ready))

    async def shut_down(self) -> None:
        self.tasks.cancel_all()
        self._close_start()
        await self._leave()

    def _switch_language(self, before: StartWindow, language: str) -> None:
        self._language = language
        remember_language(language)
        use_language(language)
        self._close_start()
        self.show_start(self._url).take_over(before)

    async def _open_started(
        self, exchange: LocalExchange, on_ready: Callable[[str], None] | None
    ) -> None:
        """A wrong option ends the command with the exchange's own message and exit code."""
        self._exchange = exchange
        ready = asyncio.wrap_future(exchange.ready_line)
        await asyncio.wait([ready], timeout=SECONDS_BEFORE_SHOWING_PROGRESS)
        if not ready.done():
            self.show_start()

        async def enter() -> None:
            try:
                line = await ready
            except DidNotStart as failure:
                self._quit(failure.code)
                return
            if on_ready:
                on_ready(line)
            await self._enter_practice(line, user="")  # the seat that the scenario suggests

        await self._with_progress(tr("Starting the practice market…"), enter())

    def _practise(self, options: list[str], user: str) -> None:
        async def enter() -> None:
            self._exchange = LocalExchange(self._command, options)
            await self._enter_practice(await asyncio.wrap_future(self._exchange.ready_line), user)

        self.tasks.start(self._with_progress(tr("Starting the practice market…"), enter()))

    async def _host(self, start: StartWindow, options: list[str], earlier: str) -> None:
        if host := await ask_network(start, earlier):
            self._practise([*options, f"--host={host}"], user="")

    def _join(self, start: StartWindow, typed: str) -> None:
        async def enter(invitation: Invitation) -> None:
            if ticket := await get_ticket(start, invitation):
                await self._enter(invitation.url, ticket.user, ticket.password)

        try:
            invitation = Invitation.parse(typed)
        except Refusal as refusal:
            self._report(problem_text(refusal))
        else:
            self.tasks.start(self._with_progress(tr("Joining the class…"), enter(invitation)))

    async def _enter(self, url: str, user: str, password: str) -> None:
        session = await Session.open(url, user, password)
        operating = session.mirror.account.role == Role.OPERATOR
        self._enter_again, self._typed_url = partial(self._enter, url, user, password), url
        await self._show_desk(session, Controls(session.client) if operating else None)

    def _log_in(self, url: str, user: str, password: str) -> None:
        try:
            exchange_url(url)
        except ValueError:
            self._report(tr("That is not an address such as http://127.0.0.1:8750"))
        else:
            self.tasks.start(
                self._with_progress(tr("Logging in…"), self._enter(url, user, password))
            )

    async def _with_progress(self, words: str, work: Coroutine[Any, Any, None]) -> None:
        if self.start:
            self.start.show_progress(words)
        try:
            await work
        except DidNotStart as failure:
            self._report(str(failure))
        except Refused as refused:
            show_failure((self.start or self.show_start(self._url)).banner, refused)
        finally:
            if self.window is None:
                await self._leave()
            if self.start:
                self.start.show_progress("")

    async def _enter_practice(self, ready_line: str, user: str) -> None:
        ready = Ready.model_validate_json(ready_line)
        seats = {seat.user: seat for seat in ready.accounts}
        operator = self._operator = DeskClient(ready.url)

        async def log_operator_in() -> None:
            """For the clock. One session serves every seat, for as long as it lasts."""
            try:
                await operator.account()
            except Refused:
                await operator.log_in("operator", seats["operator"].password)

        async def sit(seat: Seat) -> None:
            async with self._turn:
                opening = Session.open(ready.url, seat.user, seat.password)
                session, _ = await asyncio.gather(opening, log_operator_in())
                self._enter_again = partial(sit, seat)
                await self._show_desk(session, controls)

        lesson = ready.scenario == situation.SCENARIO and not ready.invitation
        user = situation.SEAT if lesson else user
        controls = Controls(
            operator, ready.accounts, lambda seat: self.tasks.start(sit(seat)), lesson
        )
        await sit(seats.get("operator" if ready.invitation else user, ready.accounts[0]))

    async def _show_desk(self, session: Session, controls: Controls | None) -> None:
        before, self._session = self._session, session
        # In a practice market one person takes every seat.
        if self._language or self._exchange:
            session.keep_language(spoken())
        self._language = ""
        session.following.add_done_callback(self._session_ended)
        if self.window:
            self.window.take_session(session, controls)
        else:
            self.window = DeskWindow(session, controls)
            self.window.closed.connect(lambda: self._end(lambda: self._quit(0)))
            self.window.logout_wanted.connect(
                lambda: self._end(lambda: self.tasks.start(self._log_out()))
            )
            self.window.show()
        self._close_start()
        if before:
            await before.close()

    def _end(self, leave: Callable[[], object]) -> None:
        async def ask(window: DeskWindow) -> None:
            if await may_stop_class(window, self._operator):
                leave()

        if self.window and self._exchange and self.window.desk.mirror.clock.classroom:
            self.tasks.start(ask(self.window))
        else:
            leave()

    def _session_ended(self, following: asyncio.Task[None]) -> None:
        if not following.cancelled() and (error := following.exception()):
            self.tasks.start(self._after_session(ending_text(error)))

    async def _after_session(self, why: str) -> None:
        """The desk goes on after a class's change of seat or rewind, and a long practice."""
        before, again = self._session, self._enter_again
        in_class = before is not None and before.mirror.clock.classroom
        outlasted = before and before.mirror.clock.practice and before.client.seconds_left <= 0
        if not (before and again and (in_class or outlasted)):
            await self._log_out(why)
            return
        layout = self.window.workspace.saved_layout() if self.window else ""
        while self._session is before:
            try:
                await again()
            except Unreachable:
                await asyncio.sleep(1)
            except Refused:
                left = tr("You are no longer in the class, or joined it elsewhere.")
                await self._log_out(left if in_class else why)
        if self.window:
            self.window.workspace.restore_layout(layout)
            if not outlasted:
                say_what_changed(self.window.desk, before.mirror.account)

    async def _log_out(self, why: str = "") -> None:
        """After an ending that they did not ask for, the user has only the password to type."""
        session = self._session if why and not self._exchange else None
        await self._leave()
        start = self.show_start(self._url)
        start.banner.say(why, "warning")
        if session and not session.mirror.clock.classroom:
            start.url.setText(self._typed_url)
            start.user.setText(session.mirror.account.user)
            start.password.setFocus()

    async def _leave(self) -> None:
        window, session, operator, exchange = (
            self.window, self._session, self._operator, self._exchange,
        )  # fmt: skip
        self.window = self._session = self._operator = self._exchange = self._enter_again = None
        try:
            if window:
                window.release()
                window.hide()
                window.deleteLater()
            if session:
                await session.close()
            if operator:
                with suppress(Refused, Unreachable, TimeoutError):
                    await asyncio.wait_for(operator.log_out(), SECONDS_TO_LEAVE)
                await operator.close()
        finally:
            if exchange:
                exchange.stop()

    async def _delete(self, start: StartWindow, folder: Path) -> None:
        words = tr("Its orders, trades and drafts will be gone for good.")
        if await confirm(start, tr("Delete this practice market?"), words, tr("Delete")):
            try:
                with FileLock(folder / LOCK_FILE, timeout=0):
                    (folder / LABEL_FILE).unlink()
            except Timeout:
                self._report(tr("That practice market is running; close it first."))
            else:
                try:
                    shutil.rmtree(folder)
                except OSError as error:  # Windows keeps a file that another program has open
                    words = tr(
                        "{path} could not be deleted: {cause}", path=folder, cause=error.strerror
                    )
                    self._report(words)
                start.list_saved()

    def _close_start(self) -> None:
        if self.start:
            self.start.hide()
            self.start.deleteLater()
            self.start = None

    def _report(self, words: str) -> None:
        if self.window:
            self.window.desk.alerted.emit(words, "bad")
        else:
            (self.start or self.show_start(self._url)).banner.say(words, "bad")
