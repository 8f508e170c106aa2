"""The monthly report (4.7(5), 5.15(5)) and the quarterly one on liquidity (2.5.2.1(1))."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from statistics import fmean
from typing import Any

from emporion_exchange.publications.sheets import Content, Row, Sheet, sheet
from emporion_exchange.publications.tables.cells import STAMPED
from emporion_exchange.publications.tables.summary import ORDER_FIGURES
from emporion_shared.clauses import CONTINUOUS, DAY_AHEAD

MONTH, QUARTER = "MONTH", "QUARTER"

Record = dict[str, Any]

_PRODUCT = "TARGET DELIVERY_DURATION ORDER_TYPE"
_LIQUIDITY = f"{_PRODUCT} {' '.join(ORDER_FIGURES)} MATCHED_PERCENT DAYS DAYS_TRADED"


def monthly_report(summaries: Sequence[Content], suspensions: Iterable[Content]) -> Content:
    prices = list(_records(summaries, "PRICES"))
    hours = _grouped(_records(summaries, "HOURS"), "HOUR")
    energy, curves = (
        "TARGET SIDE_DESCR ASSET_DESCR CLASSIFICATION",
        "TARGET SIDE_DESCR PRICE_FROM PRICE_BELOW",
    )
    return [
        _stamped(
            "PRICES",
            "TARGET ZONE DAYS MEAN_PRICE MIN_PRICE MAX_PRICE BOUGHT_MWH SOLD_MWH",
            (
                (*key, len(days), *_price_figures(days))
                for key, days in _grouped(prices, "TARGET ZONE")
            ),
        ),
        _stamped("DAYS", "DDAY MEAN_PRICE MIN_PRICE MAX_PRICE BOUGHT_MWH SOLD_MWH", _days(prices)),
        _stamped(
            "HOURS",
            "HOUR MEAN_PRICE",
            sorted((*hour, round(fmean(d["MEAN_PRICE"] for d in days), 3)) for hour, days in hours),
        ),
        _summed(summaries, "ENERGY", energy, "ENERGY_MWH"),
        _summed(summaries, "CURVES", curves, "OFFERED_MWH"),
        _summed(summaries, "ORDERS", _PRODUCT, *ORDER_FIGURES),
        _stamped("SUSPENDED", "PARTICIPANT EIC MEASURE TAKEN_ON LAST_DAY", _suspended(suspensions)),
    ]


def liquidity_report(summaries: Sequence[Content]) -> Content:
    orders = [day | {"MONTH": day["DDAY"][:6]} for day in _records(summaries, "ORDERS")]
    return [
        _stamped("PRODUCTS", _LIQUIDITY, _liquidity(orders, _PRODUCT)),
        _stamped("MONTHS", f"MONTH {_LIQUIDITY}", _liquidity(orders, f"MONTH {_PRODUCT}")),
    ]


def _liquidity(orders: list[Record], by: str) -> Iterator[Row]:
    for key, days in _grouped(orders, by):
        submitted, offered, accepted, matched = (_total(days, name) for name in ORDER_FIGURES)
        yield (
            *key, submitted, offered, accepted, matched,
            round(100 * matched / offered, 1) if offered else None,
            len(days), sum(day["MATCHED_ORDERS"] > 0 for day in days),
        )  # fmt: skip


def _days(prices: list[Record]) -> Iterator[Row]:
    """The home zone is the first of each day."""
    for (day,), zones in _grouped((p for p in prices if p["TARGET"] == DAY_AHEAD), "DDAY"):
        yield day, *_price_figures(zones[:1])


def _price_figures(days: list[Record]) -> Row:
    """An auction's mean is weighted by time, and continuous trading's by energy."""
    weights = [
        day["BOUGHT_MWH"] + day["SOLD_MWH"] if day["TARGET"] == CONTINUOUS else day["HOURS"]
        for day in days
    ]
    return (
        round(fmean([day["MEAN_PRICE"] for day in days], weights if any(weights) else None), 3),
        min(day["MIN_PRICE"] for day in days), max(day["MAX_PRICE"] for day in days),
        _total(days, "BOUGHT_MWH"), _total(days, "SOLD_MWH"),
    )  # fmt: skip


def _suspended(lists: Iterable[Content]) -> Iterator[Row]:
    seen: list[Row] = []
    for (found,) in lists:
        seen += (row[2:] for row in found.rows if row[2:] not in seen)
    return iter(seen)


def _summed(summaries: Sequence[Content], name: str, by: str, *figures: str) -> Sheet:
    groups = _grouped(_records(summaries, name), by)
    rows = ((*key, *(_total(days, figure) for figure in figures)) for key, days in groups)
    return _stamped(name, f"{by} {' '.join(figures)}", rows)


def _stamped(name: str, columns: str, rows: Iterable[Row]) -> Sheet:
    return sheet(name, f"{columns} {STAMPED}", rows)


def _records(summaries: Sequence[Content], name: str) -> Iterator[Record]:
    return (r for content in summaries for s in content if s.name == name for r in s.records())


def _grouped(records: Iterable[Record], by: str) -> list[tuple[tuple[Any, ...], list[Record]]]:
    """In order of appearance, but with the groups of one first column together."""
    groups: defaultdict[tuple[Any, ...], list[Record]] = defaultdict(list)
    for record in records:
        groups[tuple(record[name] for name in by.split())].append(record)
    firsts = list(dict.fromkeys(key[0] for key in groups))
    return sorted(groups.items(), key=lambda group: firsts.index(group[0][0]))


def _total(days: list[Record], figure: str) -> float:
    total: float = sum(day[figure] for day in days)
    return round(total, 3)
