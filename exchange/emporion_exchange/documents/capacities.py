"""A `Capacity_MarketDocument`, read as rows of the table of border capacities (4.2.2.4)."""

import re
from collections.abc import Iterator, Mapping
from datetime import timedelta

from emporion_exchange.documents import entsoe
from emporion_exchange.documents.reading import Element, on_line, read_xml
from emporion_exchange.documents.time_series import Run, interval_of, runs_of
from emporion_shared.delivery import day_of, day_start
from emporion_shared.language import quoted, text
from emporion_shared.messages.documents import DocumentRows
from emporion_shared.messages.tables import MOST_ROWS
from emporion_shared.profiles import Profile
from emporion_shared.refusals import RowFault, WrongRows
from emporion_shared.tables.table import Cells

ROOT = "Capacity_MarketDocument"
NET, AVAILABLE, OFFERED = "A27", "A26", "A31"  # business types

_NAMESPACE = re.compile(rf"{re.escape(entsoe.URN)}:451-3:capacitydocument:[78]:\d+")
_VOID = ("A09", "A13", "A34")  # cancelled, withdrawn, rejected
_INTRADAY = ("A02", "A18", "A19", "A40")  # process types
_QUARTER = timedelta(minutes=15)


def capacity_rows(data: bytes, profile: Profile) -> DocumentRows:
    """The table's own rules, such as which borders there are, are its keeper's to check."""
    root = read_xml(data)
    _check_header(root)
    whole, process = interval_of(root.one("period.timeInterval")), root.one("process.processType")
    zones = {eic: zone for zone, eic in entsoe.area_codes(profile).items()}
    _check_nothing_is_lost(root)
    rows: list[Cells] = []
    lines: list[int] = []
    for series in root.every("TimeSeries"):
        _check_series(series, process.value in _INTRADAY)
        border = {
            "from_zone": _zone(series.one("out_Domain.mRID"), zones),
            "to_zone": _zone(series.one("in_Domain.mRID"), zones),
        }
        for run in runs_of(series, whole):
            for cells in _by_day(run):
                rows.append(border | cells)
                lines.append(run.line)
            if len(rows) > MOST_ROWS:
                words = text(
                    "The document makes more than {most} rows; send it in parts", most=MOST_ROWS
                )
                raise series.wrong(words, "document_too_large")
    if not rows:
        root.one("TimeSeries")
    return DocumentRows(rows=rows, lines=lines)


def with_lines(wrong: WrongRows, read: DocumentRows) -> WrongRows:
    """The keeper's faults, each at its line of the document, and each only once."""
    faults: dict[tuple[int, str], RowFault] = {}
    for fault in wrong.faults:
        line = read.lines[fault.row]
        located = RowFault("line", line, on_line(line, fault.refusal))
        faults.setdefault((line, fault.refusal.code), located)
    return WrongRows(list(faults.values()))


def _check_header(root: Element) -> None:
    if root.name != ROOT:
        words = text("This is {name}, not a {expected}", name=quoted(root.name), expected=ROOT)
        raise root.wrong(words)
    if root.namespace and not _NAMESPACE.fullmatch(root.namespace):
        words = text(
            "Only versions 7 and 8 of the capacity document are read, and this is {namespace}",
            namespace=quoted(root.namespace, 80),
        )
        raise root.wrong(words)
    if (status := root.optional("docStatus")) and status.one("value").value in _VOID:
        words = text("A cancelled, withdrawn or rejected document is not taken; send new values")
        raise status.wrong(words)


def _check_nothing_is_lost(root: Element) -> None:
    """Other versions add elements, which are passed over. A misspelt Point must not be."""
    read = {
        id(quantity)
        for series in root.every("TimeSeries")
        for period in series.every("Period")
        for point in period.every("Point")
        for quantity in point.every("quantity")
    }
    for element in root.descendants():
        if element.name.lower() == "quantity" and id(element) not in read:
            words = text("A quantity belongs at {path}", path="TimeSeries/Period/Point/quantity")
            raise element.wrong(words)
        if element.name == "include":  # XInclude
            raise element.wrong(text("Outside references are never resolved"))


def _check_series(series: Element, intraday: bool) -> None:
    business = series.one("businessType")
    if business.value not in (NET, AVAILABLE, OFFERED):
        words = text(
            "The business type must be A27, A26 or A31 (net, available or offered capacity), "
            "not {value}",
            value=quoted(business.value),
        )
        raise business.wrong(words)
    if intraday and business.value != NET:
        words = text(
            "Intra-day, send the net transfer capacity (A27): the exchange itself takes off "
            "what earlier markets have used"
        )
        raise business.wrong(words)
    unit = series.one("measure_Unit.name", "measurement_Unit.name")
    if unit.value != entsoe.MEGAWATTS:
        raise unit.wrong(text("The unit must be MAW (MW), not {value}", value=quoted(unit.value)))
    if (product := series.optional("product")) and product.value != entsoe.ACTIVE_POWER:
        words = text(
            "The product must be active power, {code}, not {value}",
            code=entsoe.ACTIVE_POWER, value=quoted(product.value),
        )  # fmt: skip
        raise product.wrong(words)


def _zone(domain: Element, zones: Mapping[str, str]) -> str:
    if domain.value not in zones:
        words = text(
            "{value} is no area that this market knows; it knows {known}",
            value=quoted(domain.value),
            known=", ".join(f"{eic} ({zone})" for eic, zone in zones.items()),
        )
        raise domain.wrong(words)
    return zones[domain.value]


def _by_day(run: Run) -> Iterator[Cells]:
    start, capacity = run.start, f"{run.quantity.normalize():f}"
    while start < run.end:
        day = day_of(start)
        midnight, end = day_start(day), min(run.end, day_start(day + timedelta(days=1)))
        yield {
            "day": day.isoformat(),
            "mtu": str((start - midnight) // _QUARTER + 1),
            "to_mtu": str((end - midnight) // _QUARTER),
            "minutes": "15",
            "capacity": capacity,
        }
        start = end
