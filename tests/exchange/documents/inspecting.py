"""Getting a document from the exchange, and looking into it."""

from functools import cache

from lxml import etree

from tests.reference import SCHEMAS

_FILES = {
    "Publication_MarketDocument": "iec62325-451-3-publication_v7_3.xsd",
    "Schedule_MarketDocument": "iec62325-451-2-schedule_v5_2.xsd",
    "Capacity_MarketDocument": "iec62325-451-3-capacity_v8_0.xsd",
    "REMITTable1": "REMITTable1_V3.xsd",
}


@cache
def _schema(root):
    return etree.XMLSchema(file=str(SCHEMAS / _FILES[root]))


def schema_errors(content):
    root = etree.fromstring(content)
    schema = _schema(etree.QName(root).localname)
    return [] if schema.validate(root) else [str(each) for each in schema.error_log][:5]


def fetched(market, user, path):
    response = market.call(user, "GET", f"/documents/{path}")
    assert response.status_code == 200, response.text
    assert response.headers["content-type"] == "application/xml"
    return response.content


def tree(content):
    """Without its namespace."""
    root = etree.fromstring(content)
    for element in root.iter():
        element.tag = etree.QName(element).localname
    return root


def texts(element, path):
    return [each.text for each in element.iterfind(path)]


def fields(element, *paths):
    return tuple(map(element.findtext, paths))
