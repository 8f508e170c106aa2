"""A report's workbook: its tables, behind a sheet of Excel's own charts."""

import io
from collections.abc import Mapping
from typing import Any

from emporion_exchange.publications.figures import Chart, charts_of
from emporion_exchange.publications.sheets import Edition
from emporion_exchange.publications.xlsx import Grid, width_of
from emporion_shared.language import tr
from emporion_shared.sheets.writing import write_text

_ROWS_A_CHART, _ROW_PIXELS, _FIRST_DATA_COLUMN = 18, 20, 13


def charted_workbook(edition: Edition, grids: Mapping[str, Grid]) -> bytes:
    import xlsxwriter  # type: ignore[import-untyped,unused-ignore]

    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as workbook:
        workbook.set_properties({"created": edition.published.replace(tzinfo=None)})
        front, top = workbook.add_worksheet(tr("Charts")), 0
        front.set_column(_FIRST_DATA_COLUMN, _FIRST_DATA_COLUMN, 40)
        front.set_column(_FIRST_DATA_COLUMN + 1, _FIRST_DATA_COLUMN + 3, 14)
        for chart in charts_of(edition.item, edition.content):
            top += _draw(workbook, front, top, chart) + 2
        bold = workbook.add_format({"bold": True})
        for name, grid in grids.items():
            worksheet = workbook.add_worksheet(name)
            worksheet.freeze_panes(1, 0)
            worksheet.set_row(0, None, bold)
            for column in range(len(grid[0])):
                worksheet.set_column(column, column, width_of(grid, column))
            _write(worksheet, 0, 0, grid)
    return buffer.getvalue()


def _draw(workbook: Any, worksheet: Any, top: int, chart: Chart) -> int:
    """The chart, with its numbers beside it. Gives the rows that it takes."""
    left, count = _FIRST_DATA_COLUMN, len(chart.labels)
    rows = zip(chart.labels, *chart.series.values(), strict=True)
    _write(worksheet, top, left, [[chart.unit, *chart.series], *rows])
    drawn = workbook.add_chart({"type": "bar" if chart.bars else "line"})
    for column in range(left + 1, left + 1 + len(chart.series)):
        series = {
            "name": [worksheet.name, top, column],
            "categories": [worksheet.name, top + 1, left, top + count, left],
            "values": [worksheet.name, top + 1, column, top + count, column],
        }
        drawn.add_series(series | ({} if chart.bars else {"marker": {"type": "circle", "size": 4}}))
    height = max(_ROWS_A_CHART, count + 1)
    drawn.set_title({"name": f"{chart.title} ({chart.unit})", "name_font": {"size": 12}})
    drawn.set_legend({"position": "bottom"} if len(chart.series) > 1 else {"none": True})
    drawn.set_x_axis({"label_position": "low"})
    drawn.set_y_axis({"reverse": chart.bars, "label_position": "low"})
    drawn.set_size({"width": 780, "height": height * _ROW_PIXELS})
    worksheet.insert_chart(top, 0, drawn)
    return height


def _write(worksheet: Any, top: int, left: int, grid: Grid) -> None:
    for down, row in enumerate(grid, top):
        for across, value in enumerate(row, left):
            if isinstance(value, str):
                write_text(worksheet, down, across, value, None)
            elif value is not None:
                worksheet.write_number(down, across, value)
