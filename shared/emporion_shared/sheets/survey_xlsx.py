"""Surveying an .xlsx file's markup. Patterns do it, as a parser would triple the reading time."""

import re
from collections import Counter
from collections.abc import Iterator
from functools import cache
from html import escape, unescape
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

from emporion_shared.sheets.cells import Uncalculated, address
from emporion_shared.sheets.limits import MOST_UNPACKED_BYTES, check_extent
from emporion_shared.sheets.survey import Place, Survey

_TAIL = 20_000  # bytes
_BUILT_IN_PERCENTAGES = {"9", "10"}
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[[^]]*]')  # in a number format, where % does not scale

_FILLED = rb'"[^>/]*+>(?!</c>)'  # a cell that is only formatted closes at once
_FILLED_COLUMN = re.compile(rb'<c r="([A-Z]+)\d+' + _FILLED)
_FILLED_ROW = re.compile(rb'<c r="[A-Z]+(\d+)' + _FILLED)
_CELL = rb'<c r="([A-Z]+)(\d+)"'
_UNUSUAL_CELL = re.compile(rb'<c(?! r="[A-Z]++\d)[\s>]')
_SHARED_TEXT = re.compile(rb"<(?:\w+:)?si[\s/>]")
_SHARED_NUMBER = re.compile(rb' t="s"[^>]*+>(?:\s*<v>(\d{1,9})<)?')
_ERROR = re.compile(
    _CELL + rb'[^>/]*? t="e"[^>/]*+>(?:\s*<f[^>]*>(?:[^<]*</f>)?)?\s*(?:<v>([^<]*))?'
)
_FORMULA = re.compile(
    _CELL + rb"([^>/]*+)>\s*<f\b[^>]*>(?:([^<]*)</f>)?\s*(<v\b[^>]*>|<is>)?([^<]*)"
)


def survey_xlsx(archive: ZipFile) -> dict[str, Survey]:
    """The visible worksheets, by name."""
    parts = {name.replace("\\", "/").lower(): name for name in archive.namelist()}
    workbook = fromstring(archive.read("xl/workbook.xml"))
    links = fromstring(archive.read(parts["xl/_rels/workbook.xml.rels"]))
    targets = {link.get("Id"): link.get("Target", "").lower() for link in links}
    styles = parts.get("xl/styles.xml")
    percent_styles = _percent_styles(fromstring(archive.read(styles))) if styles else []
    awaits_calculation = any(
        settings.get("fullCalcOnLoad") in ("1", "true")
        for settings in workbook.iterfind("{*}calcPr")
    )
    texts = parts.get("xl/sharedstrings.xml")
    lengths = list(map(len, _SHARED_TEXT.split(archive.read(texts))[1:])) if texts else []
    surveys = {}
    for sheet in workbook.iterfind("{*}sheets/{*}sheet"):
        if sheet.get("state", "visible") == "visible":
            link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
            part = parts["xl/" + targets[link].removeprefix("/").removeprefix("xl/")]
            markup = _as_excel_writes_it(archive, part)
            _check_last_rows(sheet.get("name", ""), markup)
            survey = _survey(markup, percent_styles, awaits_calculation)
            survey.text_bytes = _text_bytes(markup, lengths)
            surveys[sheet.get("name", "")] = survey
    return surveys


def _check_last_rows(name: str, markup: bytes) -> None:
    """A worksheet that is too long shows it at its end, without a survey of the rest."""
    if lines := _FILLED_ROW.findall(tail := markup[-_TAIL:]):
        check_extent(name, int(lines[-1]), max(map(_position, _FILLED_COLUMN.findall(tail))) + 1)


def _percent_styles(styles: Element) -> list[int]:
    formats = _BUILT_IN_PERCENTAGES | {
        custom.get("numFmtId", "")
        for custom in styles.iterfind("{*}numFmts/{*}numFmt")
        if "%" in _LITERALS.sub("", custom.get("formatCode", ""))
    }
    cell_styles = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
    return [number for number, style in cell_styles if style.get("numFmtId") in formats]


def _survey(markup: bytes, percent_styles: list[int], awaits_calculation: bool) -> Survey:
    survey = Survey(*_extent(markup))
    if b"<f>" in markup or b"<f " in markup:
        survey.valueless.update(_uncalculated(markup, awaits_calculation))
    if b' t="e"' in markup:
        for letters, line, error in _ERROR.findall(markup):
            survey.valueless[_place(letters, line)] = error.decode() or "#VALUE!"
    if percent_styles:
        numbers = "|".join(map(str, percent_styles)).encode()
        styled = re.findall(_CELL + rb'[^>/]*? s="(?:' + numbers + rb")" + _FILLED, markup)
        survey.percentages = [_place(letters, line) for letters, line in styled]
    return survey


def _text_bytes(markup: bytes, lengths: list[int]) -> int:
    """At most. Only a worksheet that may be near the limit is worth counting cell by cell."""
    longest = max(lengths, default=0)
    if (bound := longest * markup.count(b' t="s"')) < MOST_UNPACKED_BYTES // 4:
        return bound
    uses = Counter(_SHARED_NUMBER.findall(markup))
    return sum(count * (lengths[int(n)] if n else longest) for n, count in uses.items())


def _extent(markup: bytes) -> tuple[int, int]:
    """The end of a worksheet nearly always shows it; only cells beyond that are collected."""
    tail = markup[-_TAIL:]
    rows = max(map(int, _FILLED_ROW.findall(tail)), default=0)
    letters = set(_FILLED_COLUMN.findall(tail))
    digits = str(rows)
    # A higher number is longer, or starts alike and then has a higher digit.
    higher = [rf"\d{{{len(digits) + 1}}}"] + [
        rf"{digits[:at]}[{int(digit) + 1}-9]\d{{{len(digits) - at - 1}}}"
        for at, digit in enumerate(digits)
        if digit != "9"
    ]
    within = (
        rb"(?:" + b"|".join(letters or [b"-"]) + rb")(?=\d)(?!" + "|".join(higher).encode() + rb")"
    )
    beyond = re.findall(rb'<c r="(?!' + within + rb")([A-Z]+)(\d+)" + _FILLED, markup)
    rows = max(rows, max((int(line) for _, line in beyond), default=0))
    letters.update(column for column, _ in beyond)
    return rows, max(map(_position, letters), default=-1) + 1


def _uncalculated(markup: bytes, awaits_calculation: bool) -> Iterator[tuple[Place, Uncalculated]]:
    formulas = _FORMULA.findall(markup)
    # Libraries that cannot calculate store 0 for every formula, and ask Excel to do it.
    placeholders = awaits_calculation and all(found[-1] in (b"0", b"") for found in formulas)
    for letters, line, attributes, formula, opening, value in formulas:
        is_text = opening == b"<is>" or (opening and b't="str"' in attributes)
        if not is_text and (placeholders or not value.strip()):
            yield _place(letters, line), Uncalculated(unescape(formula.decode()))


def _place(letters: bytes, line: bytes) -> Place:
    return int(line) - 1, _position(letters)


@cache
def _position(letters: bytes) -> int:
    number = 0
    for letter in letters[:8]:
        number = number * 26 + letter - ord("A") + 1
    return number - 1


def _as_excel_writes_it(archive: ZipFile, part: str) -> bytes:
    """Other programs may prefix the tags, reorder the attributes or leave out the addresses."""
    markup = archive.read(part)
    if b"<sheetData" in markup and not _UNUSUAL_CELL.search(markup) and b" t='" not in markup:
        return markup
    cells, line = [], 0
    with archive.open(part) as file:
        for _, row in iterparse(file):
            if row.tag.rpartition("}")[2] == "row":
                line, position = int(row.get("r", line + 1)), -1
                for cell in row.iterfind("{*}c"):
                    name = cell.get("r", address(line, position + 1)).upper()
                    position = _position(name.rstrip("0123456789").encode())
                    cells.append(_cell_markup(name, cell))
                row.clear()
    return "".join(cells).encode()


def _cell_markup(name: str, cell: Element) -> str:
    inside = "".join(
        f"<{tag}>{escape(child.text or '')}</{tag}>"
        for tag in ("f", "v", "is")
        for child in cell.iterfind("{*}" + tag)
    )
    return f'<c r="{name}" s="{cell.get("s", "0")}" t="{cell.get("t", "n")}">{inside}</c>'
