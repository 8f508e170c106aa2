"""Final auction prices, as ENTSO-E's price document (A44, `Publication_MarketDocument` 7.3)."""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from itertools import groupby

from emporion_exchange.core.day import Day
from emporion_exchange.documents import entsoe
from emporion_exchange.documents.markup import document, leaf, section
from emporion_shared.clauses import DAY_AHEAD, clause_in
from emporion_shared.delivery import mtu_start, quarters
from emporion_shared.language import quoted, text
from emporion_shared.messages.market import Phase
from emporion_shared.refusals import Conflict, NotFound
from emporion_shared.units import Price, from_price

PRICE_DOCUMENT, SPOT_PRICE = "A44", "A62"
DAILY, INTRADAY = "A01", "A07"  # contract types


@dataclass(frozen=True, slots=True)
class ZonePrices:
    """Of one auction. An MTU in which nobody bid has none."""

    day: date
    market: str
    area: str  # the zone's EIC
    minutes: int
    by_mtu: dict[int, Price]
    published: datetime

    @property
    def contract_type(self) -> str:
        return DAILY if self.market == DAY_AHEAD else INTRADAY

    @property
    def sequence(self) -> int:
        return 1 if self.market == DAY_AHEAD else int(self.market[-1])

    @property
    def start(self) -> datetime:
        return mtu_start(self.day, self.minutes, min(self.by_mtu))

    @property
    def end(self) -> datetime:
        return mtu_start(self.day, self.minutes, max(self.by_mtu) + 1)

    def by_quarter(self) -> "ZonePrices":
        prices = {q: p for mtu, p in self.by_mtu.items() for q in quarters(mtu, self.minutes)}
        return replace(self, minutes=15, by_mtu=prices)


def final_prices(day: Day) -> Iterator[ZonePrices]:
    for market, auction in day.auctions.items():
        if auction.result and auction.phase.reached(Phase.FINAL):
            for zone, prices in auction.result.prices.items():
                if prices:
                    yield ZonePrices(
                        day.date, market, day.profile.zones[zone], auction.rules.mtu_minutes,
                        prices, auction.gates.final,
                    )  # fmt: skip


def price_document(day: Day, market: str, zone: str) -> bytes:
    day.auction(market)
    if (area := day.profile.zones.get(zone)) is None:
        words = text("This market has no zone {zone}", zone=quoted(zone))
        raise NotFound("unknown_zone", words, field="zone")
    found = [each for each in final_prices(day) if (each.market, each.area) == (market, area)]
    if not found:
        words = text("That auction has no final prices")
        raise Conflict("no_results_yet", words, clause_in(market, "4.3.4(9)"))
    return publication(found, day.profile.identity.eic)


def publication(prices: Sequence[ZonePrices], sender: str) -> bytes:
    """The same prices always give the same bytes."""
    series = [_series(number, each) for number, each in enumerate(prices, 1)]
    return document(
        "Publication_MarketDocument",
        f"{entsoe.URN}:451-3:publicationdocument:7:3",
        leaf("mRID", hashlib.sha256("".join(series).encode()).hexdigest()[:32]),
        leaf("revisionNumber", 1),
        leaf("type", PRICE_DOCUMENT),
        *entsoe.party("sender", sender, entsoe.MARKET_OPERATOR),
        entsoe.created(max(each.published for each in prices)),
        entsoe.interval(
            "period.timeInterval",
            min(each.start for each in prices),
            max(each.end for each in prices),
        ),
        *series,
    )


def _series(number: int, prices: ZonePrices) -> str:
    intraday = prices.contract_type == INTRADAY
    return section(
        "TimeSeries",
        leaf("mRID", number),
        leaf("auction.mRID", f"{prices.market}-{prices.day:%Y%m%d}"),
        leaf("auction.type", "A01"),  # implicit
        leaf("businessType", SPOT_PRICE),
        entsoe.coded("in_Domain", prices.area),
        entsoe.coded("out_Domain", prices.area),
        leaf("contract_MarketAgreement.type", prices.contract_type),
        leaf("currency_Unit.name", "EUR"),
        leaf("price_Measure_Unit.name", "MWH"),
        leaf(
            "classificationSequence_AttributeInstanceComponent.position",
            prices.sequence if intraday else None,
        ),
        leaf("curveType", entsoe.EVERY_POINT),
        *_periods(prices),
    )


def _periods(prices: ZonePrices) -> Iterator[str]:
    """A period may have no hole, so an MTU without a price ends one."""
    for _, run in groupby(enumerate(sorted(prices.by_mtu)), lambda pair: pair[1] - pair[0]):
        mtus = [mtu for _, mtu in run]
        yield entsoe.period(
            mtu_start(prices.day, prices.minutes, mtus[0]),
            prices.minutes,
            "price.amount",
            [from_price(prices.by_mtu[mtu]) for mtu in mtus],
        )
