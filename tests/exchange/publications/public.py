"""Reading a market's publications as an outsider does: without a login, from the files."""

import io
from datetime import datetime

from python_calamine import CalamineWorkbook

from emporion_shared.delivery import CET
from tests.exchange.market import INTERNAL

PUBLIC = "http://exchange/public"


def fetch(market, path):
    return market.call(None, "GET", f"{PUBLIC}/{path}")


def download(market, name):
    response = fetch(market, f"files/{name}")
    assert response.status_code == 200, response.text
    return response.content


def grids(content):
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    return {name: workbook.get_sheet_by_name(name).to_python() for name in workbook.sheet_names}


def file_name(market, what, version=1, language="EN", suffix="xlsx"):
    """`what` is like DAM_Results, or has its period in front."""
    start = what if "_EL-" in what else f"{market.day.replace('-', '')}_EL-{what}"
    return f"{start}_{language}_v{version:02}.{suffix}"


def records(market, what, sheet=None, version=1, **wanted):
    found = grids(download(market, file_name(market, what, version)))
    header, *rows = found[sheet] if sheet else next(iter(found.values()))
    named = (dict(zip(header, row, strict=True)) for row in rows)
    return [row for row in named if wanted.items() <= row.items()]


def cells(rows, columns):
    return [tuple(row[name] for name in columns.split()) for row in rows]


def listed(market, daily=True):
    asked = f"?day={market.day}" if daily else ""
    return market.items("operator", f"{INTERNAL}/publications{asked}")


def names(market, daily=True, language="EN", suffix="xlsx"):
    return [e["id"].format(LANGUAGE=language, suffix=suffix) for e in listed(market, daily)]


def times(market):
    """Such as {"DAM_Results v1": "29 12:55"}: the day of the month, and the time in CET."""
    return {
        f"{'_'.join(each['id'].split('_')[1:3])[3:]} v{each['version']}": (
            f"{datetime.fromisoformat(each['published']).astimezone(CET):%d %H:%M}"
        )
        for each in listed(market)
    }
