"""What the reports' charts show, for the workbook and the page alike."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from emporion_exchange.publications.sheets import Content, Item, Sheet
from emporion_exchange.publications.tables.reports import MONTH
from emporion_exchange.publications.tables.schedules import WHOLE_DAY
from emporion_exchange.publications.vocabulary import WORDS, in_words
from emporion_shared.clauses import DAY_AHEAD
from emporion_shared.language import text, tr
from emporion_shared.locales import local_number

_SPELT_OUT = {
    "LV": text("Low voltage"),
    "MV": text("Medium voltage"),
    "HV": text("High voltage"),
    "PUMP": text("Pumping"),
    "LOSSES": text("Transmission losses"),
}


@dataclass(frozen=True, slots=True)
class Chart:
    title: str
    unit: str
    labels: list[str]
    series: dict[str, list[float]]
    bars: bool = False


def charts_of(item: Item, content: Content) -> list[Chart]:
    sheets = {each.name: each for each in content}
    charts = _monthly(sheets) if item.market == MONTH else _quarterly(sheets)
    return [chart for chart in charts if chart.labels]


def _monthly(sheets: dict[str, Sheet]) -> Iterator[Chart]:
    days, hours = list(sheets["DAYS"].records()), list(sheets["HOURS"].records())
    figures = {tr("Mean"): "MEAN_PRICE", tr("Highest"): "MAX_PRICE", tr("Lowest"): "MIN_PRICE"}
    yield Chart(
        tr("Day-ahead price, day by day"), "€/MWh", [str(int(day["DDAY"][6:])) for day in days],
        {name: [day[column] for day in days] for name, column in figures.items()},
    )  # fmt: skip
    yield Chart(
        tr("Day-ahead price by hour of the day (CET)"), "€/MWh",
        [f"{hour['HOUR']:02}" for hour in hours],
        {tr("Mean"): [hour["MEAN_PRICE"] for hour in hours]},
    )  # fmt: skip
    for side, title in (("Sell", tr("Where the energy came from")), ("Buy", tr("Where it went"))):
        energy: Counter[str] = Counter()
        for row in sheets["ENERGY"].records():
            if (row["TARGET"], row["SIDE_DESCR"]) == (WHOLE_DAY, side):
                energy[in_words(WORDS | _SPELT_OUT, row["CLASSIFICATION"])] += row["ENERGY_MWH"]
        names = [name for name, _ in energy.most_common()]
        yield Chart(title, "MWh", names, {tr("Energy"): [energy[n] for n in names]}, bars=True)
    offers = [row for row in sheets["CURVES"].records() if row["TARGET"] == DAY_AHEAD]
    sides = {
        in_words(WORDS, side): [row["OFFERED_MWH"] for row in offers if row["SIDE_DESCR"] == side]
        for side in ("Buy", "Sell")
    }
    bands = [_band(r["PRICE_FROM"], r["PRICE_BELOW"]) for r in offers if r["SIDE_DESCR"] == "Buy"]
    yield Chart(tr("Day-ahead curves by price in €/MWh"), "MWh", bands, sides, bars=True)


def _quarterly(sheets: dict[str, Sheet]) -> Iterator[Chart]:
    products = [row for row in sheets["PRODUCTS"].records() if row["SUBMITTED_ORDERS"]]
    names = [
        tr(
            "{market}: {type}, {minutes} min", market=in_words(WORDS, row["TARGET"]),
            type=in_words(WORDS, row["ORDER_TYPE"]), minutes=row["DELIVERY_DURATION"],
        )
        for row in products
    ]  # fmt: skip
    for title, unit, column in (
        (tr("Accepted energy, bought and sold"), "MWh", "MATCHED_MWH"),
        (tr("Share of the offered energy that was accepted"), "%", "MATCHED_PERCENT"),
    ):
        yield Chart(title, unit, names, {title: [row[column] or 0 for row in products]}, bars=True)


def _band(lowest: float | None, below: float | None) -> str:
    low, high = (local_number(edge or 0, 0) for edge in (lowest, below))
    return f"< {high}" if lowest is None else f"≥ {low}" if below is None else f"{low}–{high}"
