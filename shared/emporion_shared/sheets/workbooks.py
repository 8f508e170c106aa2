"""Workbooks, read with calamine and corrected where it is silent."""

import io
import zipfile
from collections.abc import Iterable
from functools import cache
from typing import cast

from python_calamine import (
    CalamineSheet,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from emporion_shared.language import text
from emporion_shared.refusals import Refusal
from emporion_shared.sheets.cells import Cell, Sheet
from emporion_shared.sheets.damage import is_damage
from emporion_shared.sheets.limits import check_extent, check_unpacked_bytes, check_workbook_cells
from emporion_shared.sheets.survey import Survey
from emporion_shared.sheets.survey_ods import survey_ods
from emporion_shared.sheets.survey_xlsx import survey_xlsx
from emporion_shared.sheets.xls_errors import check_no_errors


def read_workbook(data: bytes) -> list[Sheet]:
    try:
        sheets = _visible_sheets(data, _surveys(data))
    except PasswordError:
        words = text("The workbook has a password; save a copy without one")
        raise Refusal("sheet_unreadable", words) from None
    except BaseException as error:
        if not is_damage(error):
            raise
        words = text("The workbook is damaged or incomplete; open it in Excel and save a new copy")
        raise Refusal("sheet_unreadable", words) from error
    if not sheets:
        raise Refusal("sheet_unreadable", text("The workbook has no visible worksheet"))
    return sheets


def _surveys(data: bytes) -> dict[str, Survey] | None:
    """By worksheet; None for .xls, which has no markup to survey."""
    if not data.startswith(b"PK"):
        check_no_errors(data)
        return None
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        check_unpacked_bytes(sum(member.file_size for member in archive.infolist()))
        if "xl/workbook.xml" in archive.namelist():
            surveys = survey_xlsx(archive)
        elif "content.xml" in archive.namelist():
            surveys = survey_ods(archive)
        else:
            words = text("The file is not an .xlsx, .xls or .ods workbook; save it as .xlsx")
            raise Refusal("sheet_unreadable", words)
    for name, survey in surveys.items():
        check_extent(name, survey.rows, survey.columns)
    check_workbook_cells(sum(survey.rows * survey.columns for survey in surveys.values()))
    check_unpacked_bytes(sum(survey.text_bytes for survey in surveys.values()))
    return surveys


def _visible_sheets(data: bytes, surveys: dict[str, Survey] | None) -> list[Sheet]:
    sheets = []
    with CalamineWorkbook.from_filelike(io.BytesIO(data)) as workbook:
        for about in workbook.sheets_metadata:
            if about.visible == SheetVisibleEnum.Visible and about.typ == SheetTypeEnum.WorkSheet:
                survey = Survey() if surveys is None else surveys[about.name]
                rows = _rows(workbook.get_sheet_by_name(about.name), survey)
                sheets.append(Sheet(about.name, rows, hides_percentages=surveys is None))
    return sheets


def _rows(worksheet: CalamineSheet, survey: Survey) -> list[list[Cell]]:
    if worksheet.end:
        check_extent(worksheet.name, worksheet.end[0] + 1, worksheet.end[1] + 1)
    rows = cast(list[list[Cell]], worksheet.to_python(skip_empty_area=False))
    survey.correct(rows)
    _fill_merged(rows, worksheet.merged_cell_ranges or ())
    # One stray cell far below pads every row above it, and the readers would look at each cell.
    return [row if row.count("") < len(row) else [] for row in rows]


def _fill_merged(
    rows: list[list[Cell]], ranges: Iterable[tuple[tuple[int, int], tuple[int, int]]]
) -> None:
    """A cell that is merged downwards is seen in each of its rows, and stored only in the first."""
    is_used = cache(lambda line: any(cell != "" for cell in rows[line]))
    reached: dict[int, int] = {}  # by column; only a damaged file's ranges overlap
    for (top, left), (bottom, _) in sorted(ranges):
        if reached.get(left, -1) < top < len(rows) and left < len(rows[top]):
            reached[left] = bottom
            for line in range(top + 1, min(bottom + 1, len(rows))):
                if left < len(rows[line]) and is_used(line):
                    rows[line][left] = rows[top][left]
