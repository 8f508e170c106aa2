"""One spoilt input of each kind, made from a valid one by a seeded `Random`."""

import csv
import io
import json
import re
import tomllib
from datetime import date, time
from functools import cache
from xml.sax.saxutils import escape

import tomli_w
import xlsxwriter

from emporion_shared.settings_files import read_source, shipped_names
from tests.fuzzing.mutations import (
    encoded,
    in_bytes,
    in_cells,
    in_markup,
    in_text,
    in_tree,
    in_zip,
    zipped,
)
from tests.reference import ROOT

CASES = ROOT / "tests" / "cases"


def rows_of(*lines):
    return [line.split("|") for line in lines]


@cache
def bid_sheets():
    paths = [CASES / "bids" / f"{name}.csv" for name in ("curves", "blocks", "matrix")]
    return [
        *(list(csv.reader(path.read_text("utf-8").split())) for path in paths),
        rows_of(
            "Προσφορές DAM 10/06/2026", "", "Οντότητα|Πλευρά|Ώρα|Ποσότητα (MW)|Τιμή (€/MWh)",
            "UNIT-1|Πώληση|00:00-01:00|120,5|85,50", "UNIT-1|Πώληση|01:00-02:00|1.080,25|92",
        ),
        rows_of(
            "Day|Market|Entity|Side|Hour|Quantity 1|Price 1|Quantity 2|Price 2",
            "2026-10-25|IDA1|UNIT-1|sell|02:00A|10|50|5|60",
            "2026-10-25|IDA1|UNIT-1|sell|02:00B|10|50||",
        ),
        rows_of("Entity|Side|Block|Price|Min ratio|1|2|3", "UNIT-1|sell|night|30|50%|10|20|"),
    ]  # fmt: skip


@cache
def worked(kind):
    lines = (CASES / f"{kind}-worked.jsonl").read_text("utf-8").splitlines()
    return [json.loads(line) for line in lines]


def delimited(random, rows, separator=None):
    buffer = io.StringIO()
    csv.writer(buffer, delimiter=separator or random.choice(",;\t")).writerows(rows)
    return buffer.getvalue()


def as_csv(random, rows):
    if random.random() < 0.3:
        return in_text(random, delimited(random, rows))
    return encoded(random, delimited(random, in_cells(random, rows)))


def as_xlsx(random, sheets):
    if random.random() < 0.5:
        return in_zip(random, xlsx(sheets))
    name = random.choice(list(sheets))
    return xlsx(sheets | {name: in_cells(random, sheets[name])})


def as_sheet(random, rows):
    return as_csv(random, rows) if random.random() < 0.75 else as_xlsx(random, {"Data": rows})


def as_ods(random, rows):
    return in_zip(random, ods(rows)) if random.random() < 0.7 else ods(in_cells(random, rows))


def as_xls(random):
    """Half of the file is padding, so several tries go into one input."""
    data = (CASES / "bids" / "curves.xls").read_bytes()
    for _ in range(3):
        changed = in_bytes(random, data)
        data = changed if len(changed) == len(data) or random.random() < 0.1 else data
    return data


def as_xml(random, markup):
    if random.random() < 0.2:
        return in_text(random, markup)
    return encoded(random, in_markup(random, markup))


def as_json(random, tree):
    if random.random() < 0.2:
        return in_text(random, json.dumps(tree, indent=1))
    return _with_digits(json.dumps(in_tree(random, tree, _marked))).encode()


def as_json_lines(random, items):
    if random.random() < 0.2:
        return in_text(random, "\n".join(map(json.dumps, items)))
    changed = in_tree(random, items, _marked)
    lines = map(json.dumps, changed if isinstance(changed, list) else [changed])
    return _with_digits("\n".join(lines)).encode()


def as_toml(random, source):
    changed = in_tree(random, _settings(source), _marked)
    if random.random() < 0.2 or not isinstance(changed, dict):
        return in_text(random, source)
    return _with_digits(tomli_w.dumps(changed)).encode(errors="replace")


def shipped(random, kind):
    return as_toml(random, read_source(kind, random.choice(shipped_names(kind))))


def xlsx(sheets):
    buffer = io.BytesIO()
    options = {"in_memory": True, "strings_to_urls": False}
    with xlsxwriter.Workbook(buffer, options) as book:
        book.set_properties({"created": date(2026, 6, 9)})
        day, clock, percent = (book.add_format({"num_format": n}) for n in (14, 20, "0.0%"))
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for down, row in enumerate(rows):
                for across, cell in enumerate(row):
                    cell = _typed(cell)
                    style = day if isinstance(cell, date) else isinstance(cell, time) and clock
                    sheet.write(down, across, cell, style or None)
            sheet.merge_range(len(rows) + 1, 0, len(rows) + 2, 1, "", percent)
    return buffer.getvalue()


def ods(rows):
    def markup(cell):
        kind = f'"float" office:value="{cell}"' if type(_typed(cell)) is float else '"string"'
        return (
            f'<table:table-cell table:number-columns-repeated="1" office:value-type={kind}>'
            f'<text:p>{escape(str(cell))}<text:s text:c="1"/></text:p></table:table-cell>'
        )

    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    body = "".join(
        f'<table:table-row table:number-rows-repeated="1">{"".join(map(markup, row))}'
        '<table:table-cell table:number-columns-repeated="1000"/></table:table-row>'
        for row in [*rows, []]
    )
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest/>",
            "content.xml": f'<office:document-content {spaces}><table:table table:name="Data">'
            f"{body}</table:table></office:document-content>",
        }
    )


def _typed(cell):
    """As a spreadsheet takes what is typed into it."""
    plain = isinstance(cell, str) and re.fullmatch(r"-?[0-9]{1,12}(\.[0-9]+)?", cell)
    return float(cell) if plain else cell


@cache
def _settings(source):
    return tomllib.loads(source)


def _marked(digits):
    """No writer would let all of these numbers through."""
    return f"@@{digits}@@"


def _with_digits(content):
    return re.sub(r'"@@([^@"]*)@@"', r"\1", content)
