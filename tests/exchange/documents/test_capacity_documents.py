"""Capacity documents: the forms that read alike, and those that are refused."""

import re
from datetime import date, timedelta

import pytest

from emporion_exchange.documents import entsoe
from emporion_exchange.documents.capacities import capacity_rows
from emporion_shared.delivery import day_start
from emporion_shared.profiles import parse_profile
from emporion_shared.refusals import Refusal
from tests.exchange.documents.inspecting import schema_errors
from tests.exchange.model_market import profile_source
from tests.reference import ROOT, needs_schemas

SAMPLE = (ROOT / "tests/cases/documents/capacities.xml").read_text("utf-8")
PROFILE = parse_profile(profile_source("rulebook"))
ROWS = [
    "BG GR 2026-06-10 1 32 15 700", "BG GR 2026-06-10 33 96 15 1250.5",
    "BG GR 2026-06-11 1 96 15 1250.5", "GR BG 2026-06-10 33 34 15 0",
    "GR BG 2026-06-10 35 36 15 450", "GR BG 2026-06-10 37 37 15 500",
]  # fmt: skip


def changed(old, new, count=1):
    assert old in SAMPLE
    return SAMPLE.replace(old, new, count)


def rows_of(document):
    data = document.encode() if isinstance(document, str) else document
    return [" ".join(row.values()) for row in capacity_rows(data, PROFILE).rows]


def post(market, user, document, query=""):
    path, headers = f"/documents/capacities{query}", market.headers(user)
    return market.run(market.http.post(path, content=document.encode(), headers=headers))


def points(*quantities):
    return "".join(
        f"<Point><position>{position}</position><quantity>{quantity}</quantity></Point>"
        for position, quantity in enumerate(quantities, 1)
    )


def with_first_points(document, *quantities):
    every = document.replace("A03", "A01")
    return re.sub(r"<Point>.*?(?=</Period>)", points(*quantities), every, count=1, flags=re.S)


ALIKE = {
    "as it is": SAMPLE,
    "prefixed": re.sub(r"<(/?)(?=\w)", r"<\1cim:", SAMPLE).replace("xmlns=", "xmlns:cim="),
    "no namespace": re.sub(r' xmlns="[^"]*"', "", SAMPLE),
    "version 7.1": changed(":8:0", ":7:1"),
    "version 8.3": changed(":8:0", ":8:3")
    .replace("measure_", "measurement_")
    .replace("</quantity>", "</quantity><secondaryQuantity>9</secondaryQuantity>"),
    "BOM": SAMPLE.encode("utf-8-sig"),
    "UTF-16": changed("UTF-8", "UTF-16").encode("utf-16"),
    "UTF-16, unmarked": changed("UTF-8", "UTF-16BE").encode("utf-16-be"),
    "UTF-16, called UTF-8": SAMPLE.encode("utf-16"),
    "UTF-8, called UTF-16": changed("UTF-8", "utf-16"),
    "Greek Windows": changed("UTF-8", "windows-1253").replace("\n", "\r\n").encode("cp1253"),
    "one line": re.sub(r">\s+<", "><", SAMPLE),
    "padded": "\n\n" + changed(">700<", ">\n +0700.0000 <!-- MW --><"),
    "CDATA": changed(">700<", "><![CDATA[7]]>&#48;0<"),
    "offsets": changed("2026-06-09T22:00Z", "2026-06-10T01:00:00+03:00", 2),
    "PT1H": changed("PT60M", "PT1H"),
    "every point": with_first_points(SAMPLE, *[700] * 8, *["1250.50"] * 40),
    "no curve type": changed("<curveType>A01</curveType>", ""),
    "quarter-hours": changed("PT60M", "PT15M").replace("<position>9<", "<position>33<"),
    "day-ahead ATC": changed("A27", "A26", 2),
}


@pytest.mark.parametrize("form", ALIKE)
def test_these_read_alike(form):
    assert rows_of(ALIKE[form]) == ROWS


@pytest.mark.parametrize(("day", "hours"), [("2026-03-29", 23), ("2026-10-25", 25)])
def test_a_day_of_another_length(day, hours):
    start = day_start(date.fromisoformat(day))
    document = re.sub(r"(?s)</TimeSeries>.*</TimeSeries>", "</TimeSeries>", SAMPLE)
    document = document.replace("2026-06-09T22:00Z", entsoe.time_text(start))
    document = document.replace(
        "2026-06-11T22:00Z", entsoe.time_text(start + timedelta(hours=hours))
    )
    assert rows_of(with_first_points(document, *range(hours))) == [
        f"BG GR {day} {4 * hour + 1} {4 * hour + 4} 15 {hour}" for hour in range(hours)
    ]


@needs_schemas
def test_the_sample_is_valid():
    assert schema_errors(SAMPLE.encode()) == []


def doctype(declaration):
    return changed("\n", f"\n<!DOCTYPE a {declaration}>\n").replace(">700<", ">&x;<")


DOUBLING = "".join(f'<!ENTITY e{n + 1} "&e{n};&e{n};">' for n in range(60))
WRONG = {
    "The file is empty": " \n",
    "The file is not XML": "day,capacity",
    "Line 2: A DOCTYPE is not taken": doctype(f'[<!ENTITY e0 "1">{DOUBLING}<!ENTITY x "&e60;">]'),
    "Line 28: This is not well-formed XML": changed(">700<", ">&x;<"),
    "Line 30: The element “Point” of line 28 is not closed": changed("</Point>", ""),
    "Line 31: The element “TimeSeries” of line 17 is not": SAMPLE.partition("</TimeSeries>")[0],
    "Line 1: Elements are nested more than 16 deep": "<a>" * 100_000,
    "A document may have 300000 elements": "<a>" + "<b/>" * 300_000,
    "That is larger than the limit of 10 MB": SAMPLE + " " * 10 * 2**20,
    "Line 2: This is “Schedule_MarketDocument”, not": changed("Capacity_", "Schedule_", 2),
    "Line 2: Only versions 7 and 8": changed(":8:0", ":9:0"),
    "Line 2: Capacity_MarketDocument has no TimeSeries": re.sub(
        r"(?s)<TimeSeries>.*</TimeSeries>", "", SAMPLE
    ),
    "Line 3: A cancelled": changed("<mRID>", "<docStatus><value>A13</value></docStatus><mRID>"),
    "Line 12: The period ends before": changed("2026-06-11", "2026-06-01"),
    "Line 13: “2026-06-09T22:00” is not a usable time": changed("22:00Z", "22:00"),
    "Line 14: “9999-12-31T23:00Z” is not a usable": changed("2026-06-11T22", "9999-12-31T23"),
    "Line 13: No quarter-hour starts": changed("22:00Z", "22:05Z"),
    "Line 17: TimeSeries has no measure_Unit.name": changed("measure_", "", 2),
    "Line 17: The document makes more than 50000 rows": re.sub(
        r"(?s)<Period>.*?</Period>", r"\g<0>\g<0>", changed("2026-06-11", "2099-06-11", 2), count=1
    ),
    "Line 19: The business type must be": changed("A27", "A29"),
    "Line 19: Intra-day, send the net": changed("A27", "A26").replace("A15", "A40"),
    "Line 20: The product must be": changed("8716867000016", "8716867000023"),
    "Line 22: “10YIT-GRTN-----B” is no area": changed("10YCA-BULGARIA-R", "10YIT-GRTN-----B"),
    "Line 23: The unit must be MAW": changed("MAW", "KWT"),
    "Line 24: The curve type must be": changed("A03", "A04"),
    "Line 25: Position 2 of 48 is missing": changed("A03", "A01"),
    "Line 25: Position 1 of 48 is missing": changed("<position>1<", "<position>2<"),
    "Line 26: This period lies outside": changed("2026-06-11", "2026-06-10"),
    "Line 27: The resolution must be": changed("PT60M", "P1D"),
    "Line 28: quantity comes twice": changed("</quantity>", "</quantity><quantity>1</quantity>"),
    "Line 28: quantity must hold a value": changed(">700<", ">7<b>0</b>0<"),
    "Line 28: A quantity belongs at": changed("Point>", "point>", 2),
    "Line 29: “1.250,5” is not a quantity": changed("1250.5", "1.250,5"),
    "Line 29: There is no position “49”": changed("<position>9<", "<position>49<"),
    "Line 29: Position 1 comes twice": changed("<position>9<", "<position>1<"),
    "Line 47: This period is not a whole number": changed("PT15M", "PT30M"),
}


@pytest.mark.parametrize("cause", WRONG)
def test_a_wrong_document_is_refused_with_its_line_and_cause(cause):
    with pytest.raises(Refusal) as caught:
        rows_of(WRONG[cause])
    assert str(caught.value).startswith(cause)


def test_nothing_outside_the_document_is_read(tmp_path):
    (outside := tmp_path / "outside.txt").write_text("700")
    uri = outside.as_uri()
    for declaration in (f'SYSTEM "{uri}"', f'[<!ENTITY x SYSTEM "{uri}">]'):
        for encoding in ("utf-8", "utf-16"):
            with pytest.raises(Refusal, match="Line 2: A DOCTYPE"):
                rows_of(doctype(declaration).encode(encoding))
    include = f'<xi:include xmlns:xi="http://www.w3.org/2001/XInclude" href="{uri}"/>'
    with pytest.raises(Refusal, match="Line 30: Outside references are never resolved"):
        rows_of(changed("</Period>", f"{include}</Period>"))


def test_the_route_feeds_the_table_whole_or_not_at_all(open_model):
    market = open_model()

    def stored():
        rows = market.table("tso", "border-capacities")["rows"]
        return [(row["from_zone"], row["capacity"]) for row in rows]

    assert post(market, "gen", "<").json()["code"] == "not_your_table"
    assert post(market, "tso", SAMPLE, "?check=true").json()["changed"] == 3
    wrong = changed(">1250.5<", ">-1<").replace("T07:00Z</start>", "T06:45Z</start>")
    wrong = wrong.replace("07:15Z", "07:00Z")
    faults = post(market, "tso", wrong).json()["faults"]
    assert [(each["item"], each["code"]) for each in faults] == [
        ("line.29", "negative"),
        ("line.49", "given_twice"),
    ]
    albania = post(market, "tso", changed("10YCA-BULGARIA-R", "10YAL-KESH-----5")).json()
    assert "Line 28: “AL/GR” is not a border between two coupled zones" in albania["message"]
    assert stored() == []

    assert [post(market, "tso", SAMPLE).json()["changed"] for _ in range(2)] == [3, 0]
    market.restart()
    assert stored() == [("GR", "0"), ("GR", "450"), ("GR", "500"), ("BG", "700"), ("BG", "1250.5")]
    market.enter("BOOK-BG", "sell", 2000, 5)
    market.enter("BOOK-GR", "buy", 2000, 90)
    market.go("D-1 13:30")
    assert {trade["quantity"] for trade in market.trades("maker")} == {"1250.500"}
