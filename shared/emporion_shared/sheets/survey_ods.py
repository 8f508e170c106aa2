"""Surveying an .ods file's markup."""

from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from emporion_shared.sheets.cells import Uncalculated
from emporion_shared.sheets.limits import check_extent, check_workbook_cells
from emporion_shared.sheets.survey import Survey

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_TYPE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}value-type"
_STRING = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}string-value"
_SPACES = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}c"
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"


def survey_ods(archive: ZipFile) -> dict[str, Survey]:
    """Every worksheet, by name, since calamine loads even the hidden ones."""
    surveys: dict[str, Survey] = {}
    name, top = "", 0
    with archive.open("content.xml") as file:
        for event, element in iterparse(file, ("start", "end")):
            if event == "start" and element.tag == f"{_TABLE}table":
                check_workbook_cells(sum(done.rows * done.columns for done in surveys.values()))
                name, top = element.get(f"{_TABLE}name", ""), 0
                surveys[name] = Survey()
            elif event == "end" and element.tag == f"{_TABLE}table-row":
                rows = range(top, top + int(element.get(f"{_TABLE}number-rows-repeated", 1)))
                _survey_row(name, surveys[name], element, rows)
                top = rows.stop
                element.clear()
    return surveys


def _survey_row(name: str, survey: Survey, row: Element, rows: range) -> None:
    right = 0
    for cell in row:
        left, right = right, right + int(cell.get(f"{_TABLE}number-columns-repeated", 1))
        kind, formula = cell.get(_TYPE), cell.get(f"{_TABLE}formula")
        if not kind and not formula:
            continue
        survey.rows, survey.columns = rows.stop, max(survey.columns, right)
        check_extent(name, survey.rows, survey.columns)
        survey.text_bytes += len(rows) * (right - left) * _text_bytes(cell)
        places = ((down, across) for down in rows for across in range(left, right))
        if cell.get(_CALC_TYPE) == "error":
            error = "".join(cell.itertext()).strip()
            survey.valueless.update(dict.fromkeys(places, error or "#VALUE!"))
        elif formula and not kind and not len(cell):
            survey.valueless.update(dict.fromkeys(places, Uncalculated(formula.partition("=")[2])))
        elif kind == "percentage":
            survey.percentages.extend(places)


def _text_bytes(cell: Element) -> int:
    spaces = sum(abs(int(part.get(_SPACES, 0))) for part in cell.iter())
    return len(cell.get(_STRING, "")) + sum(map(len, cell.itertext())) + spaces
