"""The front page: one auction's prices and curves, or the day's continuous trading."""

from datetime import date
from statistics import fmean

from emporion_exchange.publications.listing import publications_of
from emporion_exchange.publications.page import notices
from emporion_exchange.publications.page.charts import Line, Plot, Point, Scale, Tick
from emporion_exchange.publications.page.crossing import Record, crossing_chart, curves_at
from emporion_exchange.publications.page.frame import Visit, address, time_text
from emporion_exchange.publications.page.markup import Node, tag
from emporion_exchange.publications.page.parts import (
    card,
    day_heading,
    downloads,
    hidden,
    note,
    sheet_table,
    tabs,
)
from emporion_exchange.publications.sheets import Item, Sheet, day_period
from emporion_exchange.publications.vocabulary import MARKETS, in_words
from emporion_shared.clauses import CONTINUOUS
from emporion_shared.contracts import Contract
from emporion_shared.delivery import clock_quarters, mtu_count, period_label
from emporion_shared.language import text, tr
from emporion_shared.locales import local_day, local_number
from emporion_shared.refusals import NotFound

_PRICED = "PrelimResults", "Prices", "Trades"


def page(visit: Visit) -> list[Node]:
    days = visit.library.days(*_PRICED)
    day = visit.day(days)
    entries = visit.library.of_day(day_period(day))
    markets = list(dict.fromkeys(entry.market for entry in entries if entry.kind in _PRICED))
    title = tr("Delivery on {day}", day=local_day(day))
    parts = [day_heading(title, "market", day, days)]
    if not markets:
        files = tag(
            "a",
            tr("See what has been published so far"),
            href=address("archive", day=day if entries else None),
        )
        parts.append(card(tr("No prices have been published for this day"), tag("p", files)))
        return [*parts, notices.latest(visit)]
    market = asked if (asked := visit.query.get("market")) in markets else markets[0]
    parts.append(
        tabs(
            (in_words(MARKETS, m), address("market", day=day, market=m), m == market)
            for m in markets
        )
    )
    shown = _Market(visit, day, market)
    parts += shown.continuous() if market == CONTINUOUS else shown.auction()
    return [*parts, notices.latest(visit)]


class _Market:
    def __init__(self, visit: Visit, day: date, market: str) -> None:
        self._visit, self._day, self._market = visit, day, market
        entries = [e for e in visit.library.of_day(day_period(day)) if e.market == market]
        self._files = dict(zip((e.kind for e in entries), publications_of(entries), strict=True))

    def auction(self) -> list[Node]:
        kind = "Prices" if "Prices" in self._files else "PrelimResults"
        sheet, zones = self._sheet(kind), dict[str, list[Record]]()
        for row in sheet.records():
            zones.setdefault(row.get("ZONE", ""), []).append(row)
        home = next(iter(zones.values()))
        chosen = self._chosen(home) if "AggrCurves" in self._files else None
        caveat = note(tr("These results are preliminary, and may still be voided."))
        prices = card(
            tr("Clearing prices") if kind == "Prices" else tr("Preliminary results"),
            None if kind == "Prices" else caveat,
            self._price_chart(zones, chosen),
            _details(sheet),
            beside=downloads(self._files[kind]),
        )
        return [self._tiles(home), prices, self._curves(home, chosen)]

    def continuous(self) -> list[Node]:
        sheet, title = self._sheet("Trades"), tr("Mean price of each contract")
        products: dict[str, list[Record]] = {}
        for row in sheet.records():
            if not Contract.parse(row["CONTRACT"]).is_block:
                name = tr("{minutes} minutes", minutes=row["DELIVERY_DURATION"])
                products.setdefault(name, []).append(row | {"MCP": row["MEAN_PRICE"]})
        chart = self._price_chart(dict(reversed(products.items())), None)
        return [card(title, chart, _details(sheet), beside=downloads(self._files["Trades"]))]

    def _sheet(self, kind: str) -> Sheet:
        edition = self._visit.library.edition(Item(day_period(self._day), self._market, kind))
        assert edition
        return edition.content[0]

    def _chosen(self, home: list[Record]) -> Record:
        """At first, the dearest."""
        if (mtu := self._visit.number("mtu")) is None:
            return max(home, key=lambda row: (row["MCP"] is not None, row["MCP"] or 0))
        if found := [row for row in home if row["SORT"] == mtu]:
            return found[0]
        raise NotFound("unknown_mtu", text("That auction has no MTU {mtu}", mtu=mtu), field="mtu")

    def _tiles(self, home: list[Record]) -> Node:
        priced = [row for row in home if row["MCP"] is not None]
        tiles = []
        if priced:
            mean = local_number(fmean(row["MCP"] for row in priced), 2)
            tiles.append((tr("Mean price"), mean, "€/MWh"))
            for words, pick in ((tr("Lowest"), min), (tr("Highest"), max)):
                row = pick(priced, key=lambda row: row["MCP"])
                tiles.append((words, local_number(row["MCP"], 2), f"€/MWh · {self._hours(row)}"))
        if "BOUGHT_MW" in home[0]:
            energy = sum(_volume(row) * row["DELIVERY_DURATION"] / 60 for row in home)
            tiles.append((tr("Volume"), local_number(energy, 0), "MWh"))
        return tag(
            "dl.tiles",
            (tag("div", tag("dt", a), tag("dd", b, tag("small", c))) for a, b, c in tiles),
        )

    def _price_chart(self, series: dict[str, list[Record]], chosen: Record | None) -> Node:
        prices = [r["MCP"] for rows in series.values() for r in rows if r["MCP"] is not None]
        if not prices:
            return note(tr("Nothing was traded."))
        first = next(iter(series.values()))
        start = 0 if self._market == CONTINUOUS else _span(first[0])[0]
        across = Scale(start, mtu_count(self._day, 60))
        plot = Plot(tr("Prices"), across, Scale.around([0, *prices]), ("CET", "€/MWh"))
        lines = [
            Line(name, f"s{n % 5}", _steps(rows)) for n, (name, rows) in enumerate(series.items())
        ]
        bands = []
        for index, row in enumerate(first):
            told = series.items() if self._market != CONTINUOUS else [("", first)]
            figures = (f"{name} {_price(rows[index])}".strip() for name, rows in told)
            link = self._address(mtu=row["SORT"]) + "#curves" if chosen else None
            words = "\n".join([self._hours(row), *figures])
            bands.append(plot.band(*_span(row), words, link, row is chosen))
        return plot.drawn(lines, self._clock_ticks(across), bands)

    def _curves(self, home: list[Record], chosen: Record | None) -> Node:
        title = tr("Aggregated curves")
        if chosen is None or "BLKORDRs" not in self._files:
            live = self._visit.state.days.get(self._day)
            words = tr("They have not been published yet.")
            if live and self._market in live.auctions:
                due = time_text(live.auctions[self._market].gates.curves_published)
                words = tr("They will be published on {time} CET.", time=due)
            return card(title, note(words), id="curves")
        whole, mtu = self._visit.query.get("range") == "all", chosen["SORT"]
        options = (
            tag(
                "option",
                self._hours(row),
                value=row["SORT"],
                selected="" if row is chosen else None,
            )
            for row in home
        )
        form = tag(
            "form", hidden(day=self._day, market=self._market, range="all" * whole),
            tag("select", options, name="mtu", aria_label=tr("MTU")), tag("button", tr("Show")),
            action=address("market") + "#curves",
        )  # fmt: skip
        ranges = tabs(
            (words, self._address(mtu=mtu, range="all" if on else None) + "#curves", on == whole)
            for on, words in ((False, tr("Near the price")), (True, tr("Whole curves")))
        )
        crossed = tr(
            "{hours}: {volume} MW at {price}.",
            hours=self._hours(chosen), volume=local_number(_volume(chosen), 1),
            price=_price(chosen),
        )  # fmt: skip
        curves = curves_at(self._sheet("AggrCurves"), self._sheet("BLKORDRs"), chosen)
        added = tr(
            "The chart adds accepted blocks, accepted hourly curves among shorter MTUs, and the "
            "net import or export, as if they took any price. The file has the curves alone."
        )
        return card(
            title, tag("div.heading", form, ranges),
            tag("p.crossed", tr("Nothing was traded.") if chosen["MCP"] is None else crossed),
            crossing_chart(curves, chosen, whole), note(added),
            beside=downloads(self._files["AggrCurves"]), id="curves",
        )  # fmt: skip

    def _address(self, **more: object) -> str:
        return address("market", day=self._day, market=self._market, **more)

    def _hours(self, row: Record) -> str:
        return period_label(self._day, row["DELIVERY_DURATION"], row["SORT"], row["SORT"])

    def _clock_ticks(self, across: Scale) -> list[Tick]:
        hours = [*(place // 4 for place in clock_quarters(self._day)[::4]), 24]
        return [(n, f"{h:02}:00") for n, h in enumerate(hours) if h % 3 == 0 and n >= across.low]


def _details(sheet: Sheet) -> Node:
    without = "TARGET", "DDAY", "DELIVERY_DURATION", "BIDDING_ZONE_DESCR", "BIDDING_ZONE_EIC"
    return tag("details", tag("summary", tr("As a table")), sheet_table(sheet, without))


def _span(row: Record) -> tuple[float, float]:
    """In hours from the day's start."""
    hours = row["DELIVERY_DURATION"] / 60
    return (row["SORT"] - 1) * hours, row["SORT"] * hours


def _steps(rows: list[Record]) -> list[list[Point]]:
    runs: list[list[Point]] = []
    for row in rows:
        if row["MCP"] is not None:
            start, end = _span(row)
            if not runs or runs[-1][-1][0] != start:
                runs.append([])
            runs[-1] += (start, row["MCP"]), (end, row["MCP"])
    return runs


def _price(row: Record) -> str:
    return tr("no trade") if row["MCP"] is None else f"{local_number(row['MCP'], 2)} €/MWh"


def _volume(row: Record) -> float:
    return float(max(row["BOUGHT_MW"], row["SOLD_MW"]))
