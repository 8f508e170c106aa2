"""From anything on the desk to its entry in the glossary: a right-click, or Shift+F1."""

from collections.abc import Iterator
from functools import partial

import PySide6QtAds as ads
from PySide6.QtCore import QEvent, QObject, QPoint, Qt, QTimer
from PySide6.QtGui import QContextMenuEvent, QCursor, QTextDocumentFragment, QWindow
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QApplication,
    QComboBox,
    QGraphicsTextItem,
    QGraphicsView,
    QHeaderView,
    QLabel,
    QLineEdit,
    QMenu,
    QTabBar,
    QTextEdit,
    QWidget,
)

from emporion_client.qt.lesson.glossary import GlossaryWindow
from emporion_client.qt.screens.screen import Screen
from emporion_client.state.glossary import Term, terms_in
from emporion_shared.language import tr

Found = tuple[str, list[Term]]  # words on the screen, and their terms


class LookUp(QObject):
    """It watches whole windows: a filter on every widget would slow the busy screens."""

    def __init__(self, workspace: QWidget) -> None:
        super().__init__(workspace)
        self._workspace = workspace
        app = QApplication.instance()
        assert isinstance(app, QApplication)
        app.focusWindowChanged.connect(self._watch)  # dialogs and floating screens
        QTimer.singleShot(0, self, lambda: self._watch(workspace.window().windowHandle()))

    def open(self) -> GlossaryWindow:
        """Over an open dialog it must be that dialog's, or it would be blocked."""
        owner = QApplication.activeModalWidget() or self._workspace
        direct = Qt.FindChildOption.FindDirectChildrenOnly
        window = owner.findChild(GlossaryWindow, options=direct)
        if window is None:
            window = GlossaryWindow(owner)
            window.move(self._workspace.window().geometry().center() - window.rect().center())
        window.show()
        window.raise_()
        window.activateWindow()
        window.query.setFocus()
        return window

    def show_all(self) -> None:
        self.open().show_search()

    def show_term(self, term: Term) -> None:
        self.open().show_term(term)

    def explain(self) -> None:
        """What is under the pointer; or, if that says nothing, what has the keyboard's focus."""
        words, terms = found_at(QCursor.pos())
        if not terms and (focused := QApplication.focusWidget()):
            words, terms = _found_in(focused, _focal_point(focused))
        self._show((words, terms))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QContextMenuEvent) and not QApplication.activePopupWidget():
            place, focused = event.globalPos(), QApplication.focusWidget()
            by_key = event.reason() == QContextMenuEvent.Reason.Keyboard
            found = _found_in(focused, _focal_point(focused)) if by_key and focused else None
            # Later, to join the widget's own menu if it opens one.
            QTimer.singleShot(0, self, partial(self._offer, place, found or found_at(place)))
        return False

    def _watch(self, window: QWindow | None) -> None:
        widget = QWidget.find(window.winId()) if window else None
        if window and widget and self._workspace.window() in _lineage(widget):
            window.installEventFilter(self)

    def _offer(self, place: QPoint, found: Found) -> None:
        if not self._workspace.isVisible():
            return
        menu = QApplication.activePopupWidget()
        if not isinstance(menu, QMenu):
            menu = QMenu(QApplication.activeModalWidget() or self._workspace)
            menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        line, item = menu.addSeparator(), menu.addAction(tr("What is this?"))
        item.triggered.connect(lambda: QTimer.singleShot(0, self, partial(self._show, found)))
        for added in (line, item):  # the menu may be one that is kept
            menu.aboutToHide.connect(added.deleteLater)
        if not menu.isVisible():
            menu.popup(place)

    def _show(self, found: Found) -> None:
        self.open().show_found(*found)


def found_at(place: QPoint) -> Found:
    widget = QApplication.widgetAt(place)
    return _found_in(widget, place) if widget else ("", [])


def _found_in(widget: QWidget, place: QPoint) -> Found:
    """The nearest words that have a term: a cell's, then its column's, then its screen's."""
    lineage = list(_lineage(widget))
    screen = next((each.NAME for each in lineage if isinstance(each, Screen)), "")
    nearest, terms = "", list[Term]()
    for each in lineage:
        for words in filter(None, _words_of(each, place)):
            if found := terms_in(words, screen):
                nearest = nearest or words
                terms += [term for term in found if term not in terms]
        if terms or each.isWindow():
            break
    return nearest, terms


def _lineage(widget: QWidget | None) -> Iterator[QWidget]:
    while widget:
        yield widget
        widget = widget.parentWidget()


def _focal_point(widget: QWidget) -> QPoint:
    if isinstance(widget, QAbstractItemView):
        return widget.viewport().mapToGlobal(widget.visualRect(widget.currentIndex()).center())
    return widget.mapToGlobal(widget.rect().center())


def _words_of(widget: QWidget, place: QPoint) -> Iterator[str]:
    across = Qt.Orientation.Horizontal
    match widget:
        case QHeaderView():
            section = widget.logicalIndexAt(widget.viewport().mapFromGlobal(place))
            yield str(widget.model().headerData(section, widget.orientation()) or "")
            if widget.orientation() != across:
                yield tr("MTU")
        case QAbstractItemView():
            index = widget.indexAt(widget.viewport().mapFromGlobal(place))
            if index.isValid():
                yield str(index.data() or "")
                if widget.findChild(QHeaderView):
                    yield str(widget.model().headerData(index.column(), across) or "")
        case QTextEdit():
            yield widget.cursorForPosition(widget.viewport().mapFromGlobal(place)).block().text()
        case QGraphicsView():
            items = widget.items(widget.viewport().mapFromGlobal(place))
            yield from (each.toPlainText() for each in items if isinstance(each, QGraphicsTextItem))
            yield widget.accessibleName()
        case QTabBar():
            yield widget.tabText(widget.tabAt(widget.mapFromGlobal(place)))
        case QLabel() if widget.textFormat() == Qt.TextFormat.RichText:
            yield QTextDocumentFragment.fromHtml(widget.text()).toPlainText()
        case QLabel() | QAbstractButton() | ads.CDockWidgetTab():
            yield widget.text()
        case QComboBox():
            yield from (widget.currentText(), widget.accessibleName())
        case QLineEdit():
            yield widget.accessibleName()
        case Screen():
            yield widget.TITLE.translated()
        case _ if isinstance(caption := getattr(widget, "caption", None), QLabel):
            yield caption.text()  # of a figure
