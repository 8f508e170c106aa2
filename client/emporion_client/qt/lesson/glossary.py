"""The glossary's window. It floats, so that what was asked about stays in view."""

import html
from collections.abc import Callable, Iterable

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLabel, QLineEdit, QListWidget, QWidget

from emporion_client.qt.theme import theme
from emporion_client.qt.widgets import Banner, action, button, column, label, panel, row, split
from emporion_client.state.glossary import Term, glossary, related, search
from emporion_shared.language import quoted, spoken, tr

SIZE, MOST_QUOTED = (680, 380), 90


class TermLinks(QLabel):
    def __init__(self, clicked: Callable[[Term], object]) -> None:
        super().__init__(wordWrap=True, textFormat=Qt.TextFormat.RichText)
        self.setProperty("look", "muted")
        flag = Qt.TextInteractionFlag
        self.setTextInteractionFlags(flag.LinksAccessibleByMouse | flag.LinksAccessibleByKeyboard)
        self.linkActivated.connect(lambda key: clicked(glossary()[key]))

    def offer(self, caption: str, terms: Iterable[Term]) -> None:
        link = f'<a href="{{}}" style="color: {theme().buy}">{{}}</a>'
        links = [link.format(term.key, html.escape(term.name)) for term in terms]
        self.setText(f"{html.escape(caption)} {' · '.join(links)}" if links else "")


class GlossaryWindow(QWidget):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Tool)
        self.setWindowTitle(tr("Glossary"))
        self.terms: list[Term] = []
        self.query = QLineEdit(clearButtonEnabled=True, maxLength=80)
        self.query.setPlaceholderText(tr("Search for a term, an abbreviation or a clause"))
        self.query.setAccessibleName(tr("Search"))
        self.query.textEdited.connect(self.show_search)
        self.asked = Banner()
        self.list = QListWidget()
        self.list.setWordWrap(True)
        self.list.setAccessibleName(tr("Glossary"))
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.currentRowChanged.connect(self._show_current)
        self.name, self._english = label("", "title", wrap=True), label("", "muted", wrap=True)
        self.meaning, self.clause = label(wrap=True), label("", "strong")
        self.meaning.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.links = TermLinks(self.show_term)
        entry = column(self.name, self._english, self.meaning, self.clause, self.links, None)
        how = label(tr("Right-click anything on the desk, or point and press Shift+F1."), "muted")
        body = split((self.list, 40), (panel(entry), 60))
        footer = row(how, None, button(tr("Close"), self.close))
        self.setLayout(column(self.query, self.asked, body, footer, spacing=8, margin=12))
        action(self, tr("Close"), self.close, "Esc")
        self.resize(*SIZE)

    @property
    def current(self) -> Term | None:
        return self.terms[self.list.currentRow()] if self.terms else None

    def show_search(self, typed: str = "") -> None:
        found = search(typed)
        if self.query.text() != typed:
            self.query.setText(typed)
        self._list(found, "" if found else tr("No entry matches {words}.", words=quoted(typed)))

    def show_term(self, term: Term) -> None:
        self.show_search()
        self.list.setCurrentRow(self.terms.index(term))

    def show_found(self, words: str, terms: list[Term]) -> None:
        shown = quoted(" ".join(words.split()), MOST_QUOTED)
        self.query.clear()
        if terms:
            self._list(terms, tr("You asked about {words}.", words=shown))
        else:
            none = tr("{words} is not a market term. Here are all the entries.", words=shown)
            self._list(search(""), none if words else "")

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """The arrows go through the list while one types."""
        if event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down) and self.query.hasFocus():
            next_row = self.list.currentRow() + (1 if event.key() == Qt.Key.Key_Down else -1)
            self.list.setCurrentRow(max(0, min(next_row, self.list.count() - 1)))
        else:
            super().keyPressEvent(event)

    def _list(self, terms: list[Term], note: str) -> None:
        self.asked.say(note)
        self.terms = []
        self.list.clear()
        self.terms = terms
        self.list.addItems([term.name for term in terms])
        self.list.setCurrentRow(0)
        self._show_current()

    def _show_current(self) -> None:
        term = self.current
        self.name.setText(term.name if term else "")
        self._english.setText(term.names["en"] if term else "")
        self._english.setVisible(spoken() != "en")
        self.meaning.setText(term.meaning if term else "")
        self.clause.setText(tr("Rulebook, {clause}", clause=term.clause) if term else "")
        self.clause.setVisible(bool(term and term.clause))
        self.links.offer(tr("See also:"), related(term) if term else ())
