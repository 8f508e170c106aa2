"""A plain workbook, written as text. XlsxWriter takes seconds over one day's curves."""

import io
import re
import zipfile
from collections.abc import Mapping, Sequence
from xml.sax.saxutils import escape, quoteattr

Value = str | int | float | None
Grid = Sequence[Sequence[Value]]  # the header first

_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f'xmlns="{_SCHEMAS}/spreadsheetml/2006/main"'
_RELATIONSHIPS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"
_STYLES = (
    f'<styleSheet {_MAIN}><fonts count="2"><font><sz val="11"/><name val="Calibri"/></font>'
    '<font><b/><sz val="11"/><name val="Calibri"/></font></fonts><fills count="2">'
    '<fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/>'
    '</fill></fills><borders count="1"><border/></borders><cellStyleXfs count="1"><xf/>'
    '</cellStyleXfs><cellXfs count="2"><xf xfId="0"/><xf xfId="0" fontId="1" applyFont="1"/>'
    '</cellXfs><cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/>'
    "</cellStyles></styleSheet>"
)
# What XML cannot hold is written as _xHHHH_, and so is the start of text that looks like that.
_UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_NARROWEST, _WIDEST = 8, 60  # characters
_ROWS_MEASURED = 500


class _Cells(dict[Value, str]):
    """The end of each value's element. Text is only ever a shared string, never a formula."""

    def __init__(self) -> None:
        super().__init__({None: "/>"})
        self.strings: list[str] = []

    def __missing__(self, value: Value) -> str:
        if isinstance(value, str):
            self[value] = f' t="s"><v>{len(self.strings)}</v></c>'
            self.strings.append(escape(_UNWRITABLE.sub(lambda c: f"_x{ord(c[0]):04X}_", value)))
        else:
            self[value] = f"><v>{value!r}</v></c>"
        return self[value]


def workbook(sheets: Mapping[str, Grid]) -> bytes:
    """The same sheets always give the same bytes."""
    cells = _Cells()
    parts = {
        f"worksheets/sheet{number}.xml": ("worksheet", _worksheet(grid, cells))
        for number, grid in enumerate(sheets.values(), 1)
    }
    strings = "".join(f'<si><t xml:space="preserve">{each}</t></si>' for each in cells.strings)
    parts["sharedStrings.xml"] = "sharedStrings", f"<sst {_MAIN}>{strings}</sst>"
    parts["styles.xml"] = "styles", _STYLES
    listed = "".join(
        f'<sheet name={quoteattr(name)} sheetId="{number}" r:id="rId{number}"/>'
        for number, name in enumerate(sheets, 1)
    )
    kinds = {name: kind for name, (kind, _) in parts.items()}
    files = {
        "[Content_Types].xml": _content_types({"workbook.xml": "sheet.main", **kinds}),
        "_rels/.rels": _relationships({"xl/workbook.xml": "officeDocument"}),
        "xl/workbook.xml": (
            f'<workbook {_MAIN} xmlns:r="{_RELATIONSHIPS}"><bookViews><workbookView/></bookViews>'
            f"<sheets>{listed}</sheets></workbook>"
        ),
        "xl/_rels/workbook.xml.rels": _relationships(kinds),
        **{f"xl/{name}": xml for name, (_, xml) in parts.items()},
    }
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, xml in files.items():
            content = f'<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n{xml}'
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED, 1)
    return buffer.getvalue()


def width_of(grid: Grid, column: int) -> int:
    longest = max(len(str(row[column] or "")) for row in grid[:_ROWS_MEASURED])
    return max(_NARROWEST, min(longest + 3, _WIDEST))


def _worksheet(grid: Grid, cells: _Cells) -> str:
    letters = [chr(ord("A") + index) for index in range(len(grid[0]))]
    assert letters[-1] <= "Z"
    starts = [f'<c r="{letter}{{0}}"' for letter in letters]
    header = '<row r="{0}">' + "".join(f'{c} s="1"{{{n}}}' for n, c in enumerate(starts, 1))
    plain = '<row r="{0}">' + "".join(f"{c}{{{n}}}" for n, c in enumerate(starts, 1))
    rows = "</row>".join(
        (plain if number > 1 else header).format(str(number), *map(cells.__getitem__, row))
        for number, row in enumerate(grid, 1)
    )
    widths = "".join(
        f'<col min="{n + 1}" max="{n + 1}" width="{width_of(grid, n)}" customWidth="1"/>'
        for n in range(len(letters))
    )
    return (
        f'<worksheet {_MAIN}><dimension ref="A1:{letters[-1]}{len(grid)}"/><sheetViews>'
        '<sheetView workbookViewId="0"><pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" '
        f'state="frozen"/></sheetView></sheetViews><cols>{widths}</cols>'
        f"<sheetData>{rows}</row></sheetData></worksheet>"
    )


def _content_types(kinds: Mapping[str, str]) -> str:
    parts = "".join(
        f'<Override PartName="/xl/{name}" ContentType="{_TYPE}.{kind}+xml"/>'
        for name, kind in kinds.items()
    )
    return (
        f'<Types xmlns="{_SCHEMAS}/package/2006/content-types"><Default Extension="rels" '
        'ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        f'<Default Extension="xml" ContentType="application/xml"/>{parts}</Types>'
    )


def _relationships(kinds: Mapping[str, str]) -> str:
    links = "".join(
        f'<Relationship Id="rId{number}" Type="{_RELATIONSHIPS}/{kind}" Target="{name}"/>'
        for number, (name, kind) in enumerate(kinds.items(), 1)
    )
    return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{links}</Relationships>'
