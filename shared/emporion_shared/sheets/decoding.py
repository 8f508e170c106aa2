"""A text file's bytes, in the encodings that spreadsheets save."""

import codecs
import re

from emporion_shared.language import text
from emporion_shared.refusals import Refusal

_SAMPLE = 100_000
_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_UTF8_GREEK = re.compile(rb"(?:[\xce\xcf][\x80-\xbf]){3}")
_GREEK_WORD = re.compile(rb"[\xc0-\xff]{3}")
_ACCENT_IN_LATIN_WORD = re.compile(rb"[a-z][\xdf-\xff]|[\xc0-\xff][a-z]{2}")
_BINARY = re.compile(r"[\x00-\x08]")
_MARKUP = re.compile(r"\s*<(\?xml|!doctype|html|table|head|meta)", re.IGNORECASE)


def decoded(data: bytes) -> str:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    encoding = encoding or _unmarked_encoding(data)
    try:
        content = data.decode(encoding)
    except UnicodeDecodeError as error:
        _check_is_table(data.decode(encoding, "replace"))
        words = text(
            "Line {line} is in an unknown encoding; save the file as CSV UTF-8 or as .xlsx",
            line=data[: error.start].decode(encoding, "replace").count("\n") + 1,
        )
        raise Refusal("sheet_unreadable", words) from None
    content = content.lstrip("\ufeff").rstrip("\x00\x1a")  # old programs end a file with these
    _check_is_table(content)
    return content


def _unmarked_encoding(data: bytes) -> str:
    start = data[:_SAMPLE].rstrip(b"\0")
    if start.count(0) > len(start) // 10:
        return "utf-16-be" if start[::2].count(0) > start[1::2].count(0) else "utf-16-le"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        if not _UTF8_GREEK.search(data):  # else it is damaged, and Windows-1253 would garble it
            western = _ACCENT_IN_LATIN_WORD.search(data) and not _GREEK_WORD.search(data)
            return "cp1252" if western else "cp1253"
    return "utf-8"


def _check_is_table(content: str) -> None:
    if content.startswith("%PDF"):
        raise Refusal("sheet_unreadable", text("The file is a PDF, not a spreadsheet"))
    if found := _BINARY.search(content):
        words = text(
            "The file is neither a workbook nor CSV text: line {line} holds binary data",
            line=content.count("\n", 0, found.start()) + 1,
        )
        raise Refusal("sheet_unreadable", words)
    if _MARKUP.match(content):
        words = text("The file is a web page or XML; open it in Excel and save it as .xlsx")
        raise Refusal("sheet_unreadable", words)
