"""What a user sees of their session: the wait after wrong passwords, its nearing end, its end."""

import math
import time

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QLineEdit, QMainWindow, QStatusBar, QWidget

from emporion_client.qt import dialogs
from emporion_client.qt.desk import Desk
from emporion_client.qt.widgets import Banner, button, label, set_tone
from emporion_client.qt.wording import failure_text
from emporion_client.sdk import Refused, Unreachable
from emporion_shared.language import Text, tr, tr_count
from emporion_shared.refusals import try_again_in

SECONDS_OF_WARNING = 3600
MILLISECONDS_PER_TICK = 200


def show_failure(banner: Banner, error: Refused | Unreachable) -> None:
    """A wait counts down, until the banner has something else to say."""
    problem = error.problem if isinstance(error, Refused) else None
    cause = problem and problem.text and problem.text.values.get("cause")
    if not (problem and problem.retry_after and isinstance(cause, Text)):
        banner.say(failure_text(error), "bad")
        return
    over = time.monotonic() + problem.retry_after

    def count(said: str) -> None:
        if banner.text() != said:
            return
        if (left := math.ceil(over - time.monotonic())) <= 0:
            banner.say(tr("You can try again now."))
            return
        banner.say(words := try_again_in(cause, left).translated(), "bad")
        QTimer.singleShot(MILLISECONDS_PER_TICK, banner, lambda: count(words))

    count(banner.text())


def ending_text(error: BaseException) -> str:
    return tr("{cause}. Your drafts are kept.", cause=failure_text(error))


def password_field() -> QLineEdit:
    field = QLineEdit(maxLength=1024, echoMode=QLineEdit.EchoMode.Password)
    field.setAccessibleName(tr("Password"))
    return field


def show_password_failure(banner: Banner, error: Refused | Unreachable) -> None:
    if isinstance(error, Refused) and error.problem.code == "wrong_login":
        banner.say(tr("Wrong password."), "bad")
    else:
        show_failure(banner, error)


class SessionStrip(QStatusBar):
    """At the window's foot in a session's last hour. It takes no focus: a gate may be closing."""

    def __init__(self, window: QMainWindow, desk: Desk) -> None:
        super().__init__(window)
        self._desk = desk
        self.words = label("", "strong")
        set_tone(self.words, "warning")
        self.stay = button(tr("Stay logged in…"), lambda: desk.tasks.start(_renew(window, desk)))
        self.setSizeGripEnabled(False)
        self.setContentsMargins(8, 2, 8, 2)
        self.addWidget(self.words)
        self.addWidget(self.stay)
        window.setStatusBar(self)
        desk.ticked.connect(self._tick)
        self._tick()

    def _tick(self) -> None:
        desk, left = self._desk, self._desk.client.seconds_left
        renews_itself = desk.practice and not desk.mirror.account.access_point
        self.setVisible(ending := left < SECONDS_OF_WARNING and not renews_itself)
        if ending:
            self.words.setText(
                tr_count(
                    "Your session ends in {count} minute.",
                    "Your session ends in {count} minutes.",
                    max(1, math.ceil(left / 60)),
                )
            )


async def _renew(parent: QWidget, desk: Desk) -> None:
    failure: Refused | Unreachable | None = None
    while True:
        password, banner = password_field(), Banner()
        if failure:
            show_password_failure(banner, failure)
        words = label(tr("Type your password. Your orders and drafts stay as they are."), wrap=True)
        answers = [(True, tr("Stay logged in"))]
        if not await dialogs.ask(parent, tr("Stay logged in"), [words, password, banner], answers):
            return
        try:
            await desk.client.unlock(password.text())
            return
        except (Refused, Unreachable) as error:
            failure = error
