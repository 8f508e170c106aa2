"""The desk's window and its menus. A change of role, theme or language replaces its workspace."""

from collections.abc import Callable
from datetime import timedelta
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction, QCloseEvent, QGuiApplication
from PySide6.QtWidgets import QGridLayout, QMainWindow, QMenu

from emporion_client.qt import dialogs, safety
from emporion_client.qt.api_keys import show_keys
from emporion_client.qt.desk import Desk
from emporion_client.qt.inputs.membership import show_membership
from emporion_client.qt.languages import remember_language, use_language
from emporion_client.qt.practice_bar import Controls
from emporion_client.qt.signing_in import SessionStrip
from emporion_client.qt.theme import THEMES, theme, use_theme
from emporion_client.qt.widgets import action, button, label, panel, row
from emporion_client.qt.wording import day_text
from emporion_client.qt.workspace import Workspace
from emporion_client.state.mirror import key_of
from emporion_client.state.session import Session
from emporion_shared.language import LANGUAGES, spoken, text, tr

USUAL_SIZE = (1600, 950)
SHORTCUTS = (
    ("Ctrl+1 … Ctrl+0", text("Go to a screen")),
    ("Ctrl+Enter", text("Preview and send the changes of this screen")),
    ("Ctrl+V, Ctrl+C", text("Paste from a spreadsheet, or copy to one")),
    ("Ctrl+D", text("Fill down: through the selection, or from one row to the day's end")),
    ("Ctrl+Z, Ctrl+Y", text("Undo or redo an edit that is not sent")),
    ("Delete", text("Empty cells, remove a block, or cancel orders")),
    ("Ctrl+N", text("New block, record or request")),
    ("F2, F3", text("Continuous: to the ticket, to buy or to sell")),
    ("Ctrl+B", text("Continuous: put the ticket in the basket")),
    ("Ctrl+L", text("Continuous: send the basket, linked")),
    ("Esc", text("Continuous: back to the contracts, and out of an amendment")),
    ("F12, Shift+F12", text("Deactivate my continuous orders, or all the company's")),
    ("F6, F7, F8", text("In a practice market: pause, next gate, results")),
    ("Shift+F1, Ctrl+G", text("Look up what is under the pointer; open the glossary")),
)


class DeskWindow(QMainWindow):
    closed = Signal()
    logout_wanted = Signal()
    lock_wanted = Signal()

    desk: Desk
    workspace: Workspace

    def __init__(self, session: Session, controls: Controls | None) -> None:
        super().__init__()
        room = QGuiApplication.primaryScreen().availableGeometry()
        self.resize(min(USUAL_SIZE[0], room.width()), min(USUAL_SIZE[1], room.height()))
        if room.width() <= USUAL_SIZE[0] or room.height() <= USUAL_SIZE[1]:
            self.setWindowState(Qt.WindowState.WindowMaximized)
        self._build(session, controls)

    def take_session(self, session: Session, controls: Controls | None) -> None:
        session.preferences.chosen = self.desk.key
        self.release()
        self._build(session, controls)

    def release(self) -> None:
        """Hand the layout to the session, and let go of it."""
        self.desk.session.preferences.layout = self.workspace.saved_layout()
        self.desk.close()
        self.workspace.hide()
        self.workspace.deleteLater()
        self.desk.deleteLater()

    def closeEvent(self, event: QCloseEvent) -> None:
        event.ignore()  # the application saves first, and then deletes the window
        self.closed.emit()

    def _build(self, session: Session, controls: Controls | None) -> None:
        self._controls = controls
        use_theme(session.preferences.theme)
        use_language(session.preferences.language or spoken())
        self.desk = Desk(session, self)
        self.workspace = Workspace(self.desk, controls)
        self.setCentralWidget(self.workspace)
        self.session_strip = SessionStrip(self, self.desk)
        self.workspace.restore_layout(session.preferences.layout)
        kind = tr("Practice market") if self.desk.practice else session.client.url
        self.setWindowTitle(f"{session.mirror.account.user} · {kind} · Emporion")
        self.workspace.focus_current()
        self.menuBar().clear()
        self._fill_desk_menu(self._menu(tr("&Desk")))
        self._fill_view_menu(self._menu(tr("&View")))
        self._fill_help_menu(self._menu(tr("&Help")))
        if point := session.mirror.account.access_point:  # full screen, with no title bar to close
            self._fill_corner(point)

    def _fill_corner(self, point: str) -> None:
        lock = button(tr("Lock"), self.lock_wanted.emit)
        leave = button(tr("Log out"), self.logout_wanted.emit)
        self._corner = panel(row(label(point, "muted"), lock, leave, margin=2))
        self.workspace.destroyed.connect(self._corner.deleteLater)
        self.menuBar().setCornerWidget(self._corner)
        self._corner.show()

    def _menu(self, title: str) -> QMenu:
        menu = QMenu(title, self.workspace)
        self.menuBar().addMenu(menu)
        return menu

    def _item(self, menu: QMenu, words: str, run: Callable[[], object], keys: str = "") -> QAction:
        menu.addAction(made := action(self.workspace, words, run, keys, everywhere=True))
        return made

    def _fill_desk_menu(self, menu: QMenu) -> None:
        self._item(
            menu, tr("Open an earlier day…"), lambda: self.desk.tasks.start(self._open_day())
        )
        if self.desk.mirror.account.participant:
            self._item(
                menu,
                tr("Membership and limits…"),
                lambda: self.desk.tasks.start(show_membership(self, self.desk)),
            )
        if self.desk.mirror.account.participant or self.desk.operates:
            self._item(
                menu, tr("API keys…"), lambda: self.desk.tasks.start(show_keys(self, self.desk))
            )
        if self.desk.trades:
            self._fill_safety_menu(menu)
        menu.addSeparator()
        if self.desk.mirror.account.access_point:
            lock = self._item(menu, tr("Lock"), self.lock_wanted.emit, "Ctrl+Shift+L")
            lock.setObjectName(dialogs.EVEN_IN_DIALOGS)
            self._item(menu, tr("Log out"), self.logout_wanted.emit, "Ctrl+Q")
        else:
            self._item(menu, tr("Log out"), self.logout_wanted.emit)
            self._item(menu, tr("Quit"), self.close, "Ctrl+Q")

    def _fill_safety_menu(self, menu: QMenu) -> None:
        desk = self.desk
        menu.addSeparator()
        for words, company, keys in (
            (tr("Deactivate my continuous orders"), False, "F12"),
            (tr("Deactivate all the company's"), True, "Shift+F12"),
        ):
            brake = self._item(menu, words, partial(safety.deactivate_all, desk, company), keys)
            brake.setObjectName(dialogs.EVEN_IN_DIALOGS)
        guard = self._item(
            menu, tr("Deactivate mine on disconnect"), partial(safety.switch_disconnect_guard, desk)
        )
        guard.setCheckable(True)
        guard.setChecked(desk.session.preferences.deactivate_on_disconnect)
        self._item(
            menu, tr("Slip limits…"), lambda: desk.tasks.start(safety.edit_limits(self, desk))
        )

    def _fill_view_menu(self, menu: QMenu) -> None:
        workspace, preferences = self.workspace, self.desk.session.preferences
        for number, (name, dock) in enumerate(workspace.docks.items(), 1):
            show = partial(workspace.show_screen, name)
            self._item(
                menu, dock.windowTitle(), show, f"Ctrl+{number % 10}" if number <= 10 else ""
            )
        self._item(menu, tr("Reset the layout"), workspace.reset_layout)
        menu.addSeparator()
        for words, on, switch in (
            (tr("Dark theme"), theme() is THEMES["dark"], self._switch_theme),
            (tr("Athens time"), preferences.athens_time, self._switch_time_zone),
            (tr("Sound with alerts"), preferences.sound, self._switch_sound),
        ):
            item = self._item(menu, words, switch)
            item.setCheckable(True)
            item.setChecked(on)
        menu.addSeparator()
        for language, name in LANGUAGES.items():
            item = self._item(menu, name, partial(self._switch_language, language))
            item.setCheckable(True)
            item.setChecked(language == spoken())

    def _fill_help_menu(self, menu: QMenu) -> None:
        look_up = self.workspace.look_up
        self._item(menu, tr("Glossary"), look_up.show_all, "Ctrl+G")
        explain = self._item(menu, tr("What is this?"), look_up.explain, "Shift+F1")
        explain.setObjectName(dialogs.EVEN_IN_DIALOGS)
        self._item(menu, tr("Keyboard shortcuts"), self._list_shortcuts, "F1")

    def _switch_language(self, language: str) -> None:
        session = self.desk.session
        use_language(language)
        session.keep_language(language)
        if not session.mirror.account.access_point:
            remember_language(language)
        self.take_session(session, self._controls)

    def _switch_theme(self) -> None:
        session = self.desk.session
        session.preferences.theme = "light" if theme() is THEMES["dark"] else "dark"
        before = self.workspace
        self.take_session(session, self._controls)
        self.workspace.take_over(before)
        session.save_soon()

    def _switch_time_zone(self) -> None:
        self.desk.session.preferences.athens_time ^= True
        self.desk.session.save_soon()
        self.desk.changed.emit("selection")

    def _switch_sound(self) -> None:
        self.desk.session.preferences.sound ^= True
        self.desk.session.save_soon()

    def _list_shortcuts(self) -> None:
        grid = QGridLayout()
        for line, (keys, purpose) in enumerate(SHORTCUTS):
            grid.addWidget(label(keys, "strong"), line, 0)
            grid.addWidget(label(purpose.translated()), line, 1)
        self.desk.tasks.start(dialogs.tell(self, tr("Keyboard shortcuts"), grid))

    async def _open_day(self) -> None:
        desk = self.desk
        yesterday = desk.mirror.now().date() - timedelta(days=1)
        if day := await dialogs.ask_day(self, tr("Open a delivery day"), yesterday):
            if auctions := await desk.mirror.load_day(day):
                desk.select(key_of(auctions[0]))
            else:
                words = tr("This exchange has no auction for {day}.", day=day_text(day))
                desk.alerted.emit(words, "warning")
