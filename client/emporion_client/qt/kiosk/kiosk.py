"""Leads one trader after another from the login to the desk and out again."""

import asyncio
from collections.abc import Callable

from emporion_client.qt import dialogs
from emporion_client.qt.desk import Tasks
from emporion_client.qt.desk_window import DeskWindow
from emporion_client.qt.kiosk.leaving import agrees_to_leave, clear_clipboard
from emporion_client.qt.kiosk.lock import IdleLock
from emporion_client.qt.kiosk.login import KioskLogin
from emporion_client.qt.languages import use_language
from emporion_client.qt.signing_in import ending_text, show_failure
from emporion_client.qt.theme import use_theme
from emporion_client.sdk import Refused
from emporion_client.state.access_key import AccessKey
from emporion_client.state.session import Session
from emporion_shared.language import spoken


class Kiosk:
    def __init__(self, url: str, quit: Callable[[int], None]) -> None:
        self._url, self._quit, self._key = url, quit, AccessKey(url)
        self.tasks = Tasks(self._report)
        self.start: KioskLogin | None = None
        self.window: DeskWindow | None = None
        self.lock: IdleLock | None = None
        self._asking: asyncio.Task[None] | None = None
        self._language = ""  # if it was chosen at the login, and so outranks the stored one

    def show_start(self) -> KioskLogin:
        start = self.start = KioskLogin(self._url, self._key.read() is not None)
        start.login_wanted.connect(lambda: self.tasks.start(self._log_in(start)))
        start.language_chosen.connect(lambda language: self._switch_language(start, language))
        start.closed.connect(lambda: self._quit(0))
        start.show()
        return start

    async def shut_down(self) -> None:
        self.tasks.cancel_all()
        self._close_start()
        await self._leave()

    def _switch_language(self, before: KioskLogin, language: str) -> None:
        if not before.log_in.isEnabled():  # a visit is beginning or ending
            before.language.show_value(spoken())
            return
        self._language = language
        use_language(language)
        self._close_start()
        start = self.show_start()
        start.key.setText(before.key.text())
        start.user.setText(before.user.text())

    async def _log_in(self, start: KioskLogin) -> None:
        password, kept = start.password.text(), self._key.read()
        key = kept or start.key.text().strip()
        start.password.clear()
        start.log_in.setEnabled(False)
        try:
            session = await Session.open(self._url, start.user.text().strip(), password, key)
        except Refused as refused:
            if refused.problem.code == "unknown_access_point":
                self._key.drop()
                start.ask_for_key(True)
            show_failure(start.banner, refused)
            return
        finally:
            start.log_in.setEnabled(True)
        self._show_desk(session)
        if not kept:
            self._key.keep(key)

    def _show_desk(self, session: Session) -> None:
        clear_clipboard()
        if self._language:
            session.keep_language(self._language)
        self._language = ""
        session.following.add_done_callback(self._session_ended)
        window = self.window = DeskWindow(session, None)
        window.setProperty(dialogs.SHARED_WORKSTATION, True)
        window.closed.connect(self._ask_to_leave)
        window.logout_wanted.connect(self._ask_to_leave)
        window.showFullScreen()
        self.lock = IdleLock(window, 60 * (session.mirror.account.idle_minutes or 1))
        self.lock.logout_wanted.connect(lambda: self.tasks.start(self._log_out()))
        window.lock_wanted.connect(self.lock.lock)
        self._close_start()

    def _ask_to_leave(self) -> None:
        async def ask(window: DeskWindow) -> None:
            if await agrees_to_leave(window, window.desk):
                self.tasks.start(self._log_out())

        if self.window and (self._asking is None or self._asking.done()):
            self._asking = self.window.desk.tasks.start(ask(self.window))

    def _session_ended(self, following: asyncio.Task[None]) -> None:
        if not following.cancelled() and (error := following.exception()):
            self.tasks.start(self._log_out(ending_text(error)))

    async def _log_out(self, why: str = "") -> None:
        """The login covers the screen at once, but waits until the last visit has ended."""
        if self.window:
            use_language()
            start = self.show_start()
            start.log_in.setEnabled(False)
            await self._leave()
            start.log_in.setEnabled(True)
            start.banner.say(why, "warning")

    async def _leave(self) -> None:
        window, lock = self.window, self.lock
        self.window = self.lock = None
        if window and lock:
            session = window.desk.session
            lock.end()
            window.release()
            window.hide()
            window.deleteLater()
            clear_clipboard()
            use_theme()
            await session.close()

    def _close_start(self) -> None:
        if self.start:
            self.start.hide()
            self.start.deleteLater()
            self.start = None

    def _report(self, words: str) -> None:
        if self.window:
            self.window.desk.alerted.emit(words, "bad")
        elif self.start:
            self.start.banner.say(words, "bad")
