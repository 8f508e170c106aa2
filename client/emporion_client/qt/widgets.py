"""Small widgets. They show text as text: Qt would otherwise take a name like <b>x</b> as markup."""

import html
from collections.abc import Callable, Iterable
from typing import Generic, TypeVar

from PySide6.QtCore import QSignalBlocker, QSize, Qt
from PySide6.QtGui import QAction, QKeySequence, QWheelEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QComboBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QPushButton,
    QSplitter,
    QVBoxLayout,
    QWidget,
)

T = TypeVar("T")
Part = QWidget | QLayout | None  # None stretches

WIDEST_SURE_CHOICE = 220


def label(words: str = "", look: str = "", wrap: bool = False) -> QLabel:
    made = QLabel()
    made.setTextFormat(Qt.TextFormat.PlainText)
    made.setText(words)
    made.setProperty("look", look)
    made.setWordWrap(wrap)
    return made


def tooltip(words: str) -> str:
    return f"<qt>{html.escape(words).replace(chr(10), '<br>')}</qt>" if words else ""


def set_tone(widget: QWidget, tone: str) -> None:
    """Colour a widget as "good", "warning" or "bad", or not at all."""
    if (widget.property("tone") or "") != tone:
        widget.setProperty("tone", tone)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


def button(words: str, clicked: Callable[[], object] | None = None, look: str = "") -> QPushButton:
    made = QPushButton(words)
    made.setProperty("look", look)
    made.setAutoDefault(False)
    if clicked:
        made.clicked.connect(lambda: clicked())
    return made


def action(
    owner: QWidget,
    words: str,
    run: Callable[[], object],
    keys: str | QKeySequence.StandardKey = "",
    everywhere: bool = False,  # floating screens included
) -> QAction:
    made = QAction(words, owner)
    if isinstance(keys, str):
        made.setShortcuts([QKeySequence(each) for each in keys.split()])
    else:
        made.setShortcuts(keys)
    where = Qt.ShortcutContext
    made.setShortcutContext(
        where.ApplicationShortcut if everywhere else where.WidgetWithChildrenShortcut
    )
    made.triggered.connect(lambda: run())
    owner.addAction(made)
    return made


def row(*parts: Part, spacing: int = 6, margin: int = 0) -> QBoxLayout:
    return _filled(QHBoxLayout(), parts, spacing, margin)


def column(*parts: Part, spacing: int = 6, margin: int = 0) -> QBoxLayout:
    return _filled(QVBoxLayout(), parts, spacing, margin)


def _filled(box: QBoxLayout, parts: Iterable[Part], spacing: int, margin: int) -> QBoxLayout:
    box.setSpacing(spacing)
    box.setContentsMargins(margin, margin, margin, margin)
    for part in parts:
        if part is None:
            box.addStretch(1)
        elif isinstance(part, QLayout):
            box.addLayout(part)
        else:
            box.addWidget(part, 1 if isinstance(part, QSplitter) else 0)
    return box


def panel(layout: QLayout) -> QWidget:
    made = QWidget()
    made.setLayout(layout)
    return made


def card(title: str, *parts: Part) -> QFrame:
    made = QFrame()
    made.setProperty("look", "card")
    made.setLayout(column(label(title, "title"), *parts, spacing=9, margin=16))
    return made


def centred_card(title: str, *parts: Part) -> QBoxLayout:
    made = card(title, *parts)
    made.setFixedWidth(480)
    return column(None, row(None, made, None), None)


def split(*shares: tuple[QWidget, int], vertical: bool = False) -> QSplitter:
    made = QSplitter(Qt.Orientation.Vertical if vertical else Qt.Orientation.Horizontal)
    made.setChildrenCollapsible(False)
    made.setHandleWidth(8 if vertical else 16)
    for widget, _ in shares:
        made.addWidget(widget)
    made.setSizes([share * 1000 for _, share in shares])
    return made


class Banner(QLabel):
    """A line of news that takes no room while there is none."""

    def __init__(self) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.setProperty("look", "banner")
        self.setWordWrap(True)
        self.hide()

    def say(self, words: str = "", tone: str = "") -> None:
        self.setText(words)
        set_tone(self, tone)
        self.setVisible(bool(words))


class Figure(QWidget):
    """A value under its caption."""

    def __init__(self, caption: str = "", look: str = "figure") -> None:
        super().__init__()
        self.caption, self.value = label(caption, "caption"), label("", look)
        self.box = column(self.caption, self.value, spacing=0)
        self.setLayout(self.box)


class Choice(QComboBox, Generic[T]):
    """A combo box over Python values, which Qt's item data would turn into lists and strings."""

    def __init__(self, name: str, chosen: Callable[[], object] | None = None) -> None:
        super().__init__()
        self._options: list[tuple[T, str]] = []
        self.setAccessibleName(name)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMaxVisibleItems(26)
        if chosen:
            self.currentIndexChanged.connect(lambda: chosen())

    @property
    def value(self) -> T:
        return self._options[self.currentIndex()][0]

    def offer(self, options: Iterable[tuple[T, str]]) -> None:
        """Keeps the choice if it is still there, and tells nobody."""
        options = list(options)
        if options != self._options:
            before = [self.value] if self._options else []
            with QSignalBlocker(self):
                self._options = options
                self.clear()
                self.addItems([words for _, words in options])
            for value in before:
                self.show_value(value)

    def choose(self, value: T) -> None:
        for index, (option, _) in enumerate(self._options):
            if option == value:
                self.setCurrentIndex(index)

    def show_value(self, value: T) -> None:
        with QSignalBlocker(self):
            self.choose(value)

    def minimumSizeHint(self) -> QSize:
        """A long name gives way, so that its row fits the screen."""
        least = super().minimumSizeHint()
        return QSize(min(least.width(), WIDEST_SURE_CHOICE), least.height())

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # scrolling past must never turn a buy into a sell
