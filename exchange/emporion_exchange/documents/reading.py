"""Reading XML from outside into a small tree whose elements know their lines.

A document with a DOCTYPE is refused, so there is never an entity or an outside file to resolve.
"""

import codecs
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.parsers import expat

from emporion_shared.language import Text, quoted, text
from emporion_shared.messages.documents import MOST_DOCUMENT_BYTES, too_large
from emporion_shared.refusals import Refusal

MOST_DEPTH = 16
MOST_ELEMENTS = 300_000

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (b"<\0", "utf-16-le"),
    (b"\0<", "utf-16-be"),
)
_BLANK = " \t\r\n"


@dataclass(slots=True)
class Element:
    name: str  # without its prefix
    namespace: str  # if it declares its own, as a root does
    line: int
    content: str = ""
    children: list["Element"] = field(default_factory=list)

    def every(self, name: str) -> list["Element"]:
        return [child for child in self.children if child.name == name]

    def optional(self, *names: str) -> "Element | None":
        found = [child for child in self.children if child.name in names]
        if len(found) > 1:
            raise found[1].wrong(text("{name} comes twice", name=found[1].name))
        return found[0] if found else None

    def one(self, *names: str) -> "Element":
        if (found := self.optional(*names)) is None:
            raise self.wrong(text("{parent} has no {name}", parent=self.name, name=names[0]))
        return found

    def descendants(self) -> Iterator["Element"]:
        for child in self.children:
            yield child
            if child.children:
                yield from child.descendants()

    @property
    def value(self) -> str:
        if self.children:
            raise self.wrong(text("{name} must hold a value, not other elements", name=self.name))
        return self.content.strip()

    def wrong(self, cause: Text, code: str = "bad_document") -> Refusal:
        return on_line(self.line, Refusal(code, cause))


def on_line(line: int, refusal: Refusal) -> Refusal:
    words = text("Line {line}: {cause}", line=line, cause=refusal.text)
    return Refusal(refusal.code, words, refusal.rule, field=refusal.field)


def read_xml(data: bytes) -> Element:
    if len(data) > MOST_DOCUMENT_BYTES:
        raise too_large()
    content = _decoded(data)
    markup = content.lstrip(_BLANK)  # a pasted document often starts with an empty line
    if not markup.startswith("<"):
        words = text("The file is not XML") if markup else text("The file is empty")
        raise Refusal("not_xml", words)
    if markup.count("<") - markup.count("</") > MOST_ELEMENTS:
        words = text(
            "A document may have {most} elements at most; send it in parts", most=MOST_ELEMENTS
        )
        raise Refusal("document_too_large", words)
    return _Builder(content.count("\n", 0, len(content) - len(markup))).build(markup)


def _decoded(data: bytes) -> str:
    """The declared encoding is often wrong, and all that is read of a document is ASCII."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    return data.decode(encoding, "replace").lstrip("\ufeff").rstrip("\0\x1a")


class _Builder:
    def __init__(self, lines_before: int) -> None:
        self._lines_before = lines_before
        self._open = [Element("", "", 0)]
        self._texts: list[list[str]] = [[]]
        # Without namespace processing, which would copy a long namespace into every name.
        self._parser = expat.ParserCreate()
        self._parser.buffer_text = True
        self._parser.StartDoctypeDeclHandler = self._refuse_doctype
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._parser.CharacterDataHandler = lambda data: self._texts[-1].append(data)

    def build(self, markup: str) -> Element:
        try:
            self._parser.Parse(markup, True)
        except expat.ExpatError as error:
            refusal = Refusal("not_xml", self._cause(error))
            raise on_line(error.lineno + self._lines_before, refusal) from None
        return self._open[0].children[0]

    def _cause(self, error: expat.ExpatError) -> Text:
        cause, last = expat.ErrorString(error.code), self._open[-1]
        if last.name and cause in (
            expat.errors.XML_ERROR_TAG_MISMATCH,
            expat.errors.XML_ERROR_NO_ELEMENTS,
        ):
            return text(
                "The element {name} of line {line} is not closed",
                name=quoted(last.name, 60), line=last.line,
            )  # fmt: skip
        return text(
            "This is not well-formed XML, at character {column} ({cause})",
            column=error.offset + 1, cause=cause,
        )  # fmt: skip

    def _refuse(self, code: str, cause: Text) -> Refusal:
        return on_line(self._parser.CurrentLineNumber + self._lines_before, Refusal(code, cause))

    def _refuse_doctype(self, *_: object) -> None:
        words = text("A DOCTYPE is not taken: entities and outside references are never resolved")
        raise self._refuse("doctype_refused", words)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if len(self._open) > MOST_DEPTH:
            words = text("Elements are nested more than {most} deep", most=MOST_DEPTH)
            raise self._refuse("document_too_deep", words)
        prefix, _, name = tag.rpartition(":")
        namespace = attributes.get(f"xmlns:{prefix}" if prefix else "xmlns", "")
        line = self._parser.CurrentLineNumber + self._lines_before
        element = Element(name, namespace, line)
        self._open[-1].children.append(element)
        self._open.append(element)
        self._texts.append([])

    def _end(self, _: str) -> None:
        element, texts = self._open.pop(), self._texts.pop()
        if not element.children:
            element.content = "".join(texts)
