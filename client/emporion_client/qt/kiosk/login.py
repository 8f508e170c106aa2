"""An access point's login. It offers one exchange, and remembers nobody."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QFormLayout, QLineEdit, QWidget

from emporion_client.qt.languages import language_choice
from emporion_client.qt.widgets import Banner, button, centred_card, label, panel, row
from emporion_shared.language import tr


class KioskLogin(QWidget):
    login_wanted = Signal()
    language_chosen = Signal(str)
    closed = Signal()

    def __init__(self, url: str, enrolled: bool) -> None:
        super().__init__()
        self.setWindowTitle("Emporion")
        self.setWindowState(Qt.WindowState.WindowFullScreen)
        hidden = QLineEdit.EchoMode.Password
        self.key = QLineEdit(maxLength=128, placeholderText=tr("From the operator; asked once"))
        self.user = QLineEdit(maxLength=128)
        self.password = QLineEdit(maxLength=1024, echoMode=hidden)
        self._form, self.banner = QFormLayout(), Banner()
        for words, field in (
            (tr("Workstation's key"), self.key),
            (tr("User"), self.user),
            (tr("Password"), self.password),
        ):
            self._form.addRow(words, field)
            field.returnPressed.connect(self._log_in)
        self.log_in = button(tr("Log in"), self._log_in, "primary")
        words = tr(
            "{url}\nFor certified traders. Each hour that is begun is charged (3.12.6).", url=url
        )
        parts = label(words, "muted", wrap=True), panel(self._form), self.banner
        self.language = language_choice(self.language_chosen.emit)
        buttons = row(self.language, None, self.log_in)
        self.setLayout(centred_card(tr("Common access point"), *parts, buttons))
        self.ask_for_key(not enrolled)

    def ask_for_key(self, wanted: bool) -> None:
        self._form.setRowVisible(self.key, wanted)
        (self.key if wanted else self.user).setFocus()

    def closeEvent(self, event: QCloseEvent) -> None:
        self.closed.emit()

    def _log_in(self) -> None:
        for field in (self.key, self.user, self.password):
            if not field.isHidden() and not field.text().strip():
                field.setFocus()
                return
        if self.log_in.isEnabled():
            self.login_wanted.emit()
