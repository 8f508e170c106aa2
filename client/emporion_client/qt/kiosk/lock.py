"""The idle lock. The desk is hidden, and stays connected, so no order notices it."""

import time

from PySide6.QtCore import QEvent, QObject, Qt, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QGuiApplication, QWindow
from PySide6.QtWidgets import QLineEdit, QWidget

from emporion_client.qt.desk_window import DeskWindow
from emporion_client.qt.kiosk.leaving import clear_clipboard
from emporion_client.qt.signing_in import show_password_failure
from emporion_client.qt.widgets import Banner, button, centred_card, label, row
from emporion_client.sdk import Refused, Unreachable
from emporion_shared.language import tr

MILLISECONDS_BETWEEN_LOOKS = 250
_SIGNS_OF_LIFE = frozenset({
    QEvent.Type.KeyPress, QEvent.Type.MouseButtonPress, QEvent.Type.MouseMove, QEvent.Type.Wheel,
    QEvent.Type.TouchBegin,
})  # fmt: skip


class LockScreen(QWidget):
    """It names nobody: the next person has no business knowing who was here."""

    def __init__(self, lock: "IdleLock") -> None:
        super().__init__()
        self.setWindowTitle("Emporion")
        self.password = QLineEdit(
            maxLength=1024, echoMode=QLineEdit.EchoMode.Password, placeholderText=tr("Password")
        )
        self.password.returnPressed.connect(lock.try_password)
        self.banner = Banner()
        self.leave = button(tr("Log out, for another trader"), lock.logout_wanted.emit)
        words = tr("A trader is still logged in, and their orders are live.")
        self.setLayout(
            centred_card(
                tr("Locked"), label(words, wrap=True), self.password, self.banner,
                row(self.leave, None, button(tr("Unlock"), lock.try_password, "primary")),
            )
        )  # fmt: skip
        self.password.setFocus()

    def closeEvent(self, event: QCloseEvent) -> None:
        event.ignore()


class IdleLock(QObject):
    logout_wanted = Signal()

    def __init__(self, window: DeskWindow, seconds: float) -> None:
        super().__init__(window)
        self._window, self.seconds = window, seconds
        self.screen: LockScreen | None = None
        self._hidden: list[QWidget] = []
        self._active_at = time.monotonic()
        # On each window that gets the focus: one on the application would see every repaint.
        self._watch(window.windowHandle())
        application = QGuiApplication.instance()
        assert isinstance(application, QGuiApplication)
        application.focusWindowChanged.connect(self._watch)
        self._timer = QTimer(self, interval=MILLISECONDS_BETWEEN_LOOKS)
        self._timer.timeout.connect(self._look)
        self._timer.start()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in _SIGNS_OF_LIFE:
            self._active_at = time.monotonic()
        return False

    def lock(self) -> None:
        if self.screen is None:
            clear_clipboard()
            self.screen = LockScreen(self)
            self.screen.setWindowState(Qt.WindowState.WindowFullScreen)
            self.screen.show()
        self._hide_all()

    def try_password(self) -> None:
        if (screen := self.screen) and (password := screen.password.text()):
            screen.password.clear()
            self._window.desk.tasks.start(self._unlock(screen, password))

    def end(self) -> None:
        self._timer.stop()
        self._drop_screen()

    async def _unlock(self, screen: LockScreen, password: str) -> None:
        try:
            await self._window.desk.client.unlock(password)
        except (Refused, Unreachable) as error:
            if self.screen is screen:
                show_password_failure(screen.banner, error)
            return
        self._active_at = time.monotonic()
        self._drop_screen()
        own = [self._window, *self._window.findChildren(QWidget)]  # some are gone by now
        hidden, self._hidden = self._hidden, []
        for each in hidden:
            if any(each is known for known in own):
                each.show()

    def _drop_screen(self) -> None:
        if self.screen:
            self.screen.hide()
            self.screen.deleteLater()
            self.screen = None

    def _watch(self, window: QWindow | None) -> None:
        if window:
            window.installEventFilter(self)
        if self.screen:
            self._hide_all()

    def _look(self) -> None:
        if self.screen or time.monotonic() - self._active_at >= self.seconds:
            self.lock()

    def _hide_all(self) -> None:
        """Dialogs and floating screens too, and any that opens while it is locked."""
        for each in [self._window, *self._window.findChildren(QWidget)]:
            if each.isWindow() and each.isVisible():
                if each.windowType() not in (Qt.WindowType.Popup, Qt.WindowType.ToolTip):
                    self._hidden.append(each)
                each.hide()
