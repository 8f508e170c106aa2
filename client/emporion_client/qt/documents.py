"""A printable document of facts, paragraphs and tables. All that is given is text, never markup."""

from collections.abc import Container, Iterable, Sequence
from html import escape
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF
from PySide6.QtGui import QFont, QPageLayout, QPageSize, QPdfWriter, QTextDocument

from emporion_client.qt.tables import RIGHT, Column
from emporion_shared.language import text
from emporion_shared.sheets.writing import Value, value_text

R = TypeVar("R")

PRACTICE_NOTE = text("From a practice market. Nothing in it is binding.")

_STYLE = """
body { color: #000; }
h1 { font-size: x-large; margin-bottom: 8px; }
h2 { font-size: large; margin-top: 14px; margin-bottom: 4px; }
th, td { padding-left: 7px; padding-right: 7px; }
th { background-color: #e9edf2; }
.caption { color: #555; }
"""


class Document:
    def __init__(self, title: str, wide: bool = False, practice: bool = False) -> None:
        self._title, self._wide = title, wide
        self._parts = [f"<h1>{escape(title)}</h1>"]
        if practice:
            self.paragraph(PRACTICE_NOTE.translated())

    def heading(self, words: str) -> None:
        self._parts.append(f"<p></p><h2>{escape(words)}</h2>")

    def paragraph(self, words: str) -> None:
        self._parts.append(f"<p>{escape(words)}</p>")

    def facts(self, facts: Iterable[tuple[str, str | None]]) -> None:
        """Those without a value are left out."""
        rows = (
            f'<tr><td class="caption">{escape(name)}</td><td>{escape(value)}</td></tr>'
            for name, value in facts
            if value
        )
        self._parts.append(f'<table cellpadding="2">{"".join(rows)}</table>')

    def columns(self, columns: Sequence[Column[R]], items: Iterable[R]) -> None:
        rows = ([each.text(item) for each in columns] for item in items)
        numbers = {place for place, each in enumerate(columns) if each.alignment == RIGHT}
        self.table([[each.title for each in columns], *rows], numbers)

    def table(self, rows: Sequence[Sequence[Value]], numbers: Container[int] = ()) -> None:
        """The first row has the headings, which are repeated on each page."""

        def line(cells: Sequence[Value], tag: str) -> str:
            texts = (escape(value_text(cell)) for cell in cells)
            made = (
                f'<{tag} align="{"right" if place in numbers else "left"}">{each}</{tag}>'
                for place, each in enumerate(texts)
            )
            return f"<tr>{''.join(made)}</tr>"

        self._parts.append(
            '<table width="100%" cellpadding="3" border="0.5" style="border-collapse: collapse; '
            f'border-color: #c3cbd5"><thead>{line(rows[0], "th")}</thead>'
            f"{''.join(line(row, 'td') for row in rows[1:])}</table>"
        )

    def write(self, path: Path) -> None:
        pages, font, buffer = QTextDocument(), QFont(), QBuffer()
        font.setPointSize(8)
        pages.setDefaultFont(font)
        pages.setDefaultStyleSheet(_STYLE)
        pages.setHtml(f"<body>{''.join(self._parts)}</body>")
        buffer.open(QIODevice.OpenModeFlag.WriteOnly)
        writer = QPdfWriter(buffer)
        writer.setTitle(self._title)
        writer.setCreator("Emporion")
        page = QPageSize(QPageSize.PageSizeId.A4)
        turn = QPageLayout.Orientation.Landscape if self._wide else QPageLayout.Orientation.Portrait
        writer.setPageLayout(QPageLayout(page, turn, QMarginsF()))
        pages.print_(writer)
        path.write_bytes(bytes(buffer.data().data()))
