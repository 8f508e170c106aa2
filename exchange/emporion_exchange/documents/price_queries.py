"""Questions about prices, asked and answered as at ENTSO-E's Transparency Platform."""

import hashlib
import re
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta

from emporion_exchange.documents import entsoe
from emporion_exchange.documents.markup import document, leaf, section
from emporion_exchange.documents.prices import DAILY, INTRADAY, PRICE_DOCUMENT, ZonePrices
from emporion_shared.delivery import day_of
from emporion_shared.language import Text, quoted, text
from emporion_shared.refusals import Refusal

PAGE_SIZE = 100  # time series; entsoe-py asks for the next page at this offset
LONGEST = timedelta(days=370)  # it asks for a year at a time

CONTRACT_TYPE = "contract_MarketAgreement.type"
SEQUENCE = "classificationSequence_AttributeInstanceComponent.position"
PARAMETERS = {
    "documentType": PRICE_DOCUMENT,
    "in_Domain": "The zone's EIC code",
    "out_Domain": "The same",
    "periodStart": "YYYYMMDDHHMM, in UTC",
    "periodEnd": f"At most {LONGEST.days} days later",
    CONTRACT_TYPE: f"{DAILY} for day-ahead, which is the default, or {INTRADAY} for intra-day",
    SEQUENCE: "Which intra-day auction: 1, 2 or 3",
    "offset": f"How many time series to skip; an answer has up to {PAGE_SIZE}",
    "securityToken": "Ignored",
}
# Readers look for these very words, so they are never translated.
NO_DATA = "No matching data found"


@dataclass(frozen=True, slots=True)
class PriceQuery:
    area: str
    start: datetime
    end: datetime
    contract_type: str
    sequence: int | None
    offset: int

    def days(self, first: date, stop: date) -> Iterator[date]:
        """Those that it touches, from `first` and before `stop`."""
        first, last = max(first, day_of(self.start)), day_of(self.end - timedelta(seconds=1))
        count = min((last - first).days + 1, (stop - first).days)
        return (first + timedelta(days=index) for index in range(count))

    def wants(self, prices: ZonePrices) -> bool:
        return (
            (prices.area, prices.contract_type) == (self.area, self.contract_type)
            and self.sequence in (None, prices.sequence)
            and prices.start < self.end
            and prices.end > self.start
        )

    def page(self, found: list[ZonePrices]) -> list[ZonePrices]:
        """entsoe-py reads intra-day prices only by quarter-hour, so an hour's is repeated."""
        page = found[self.offset : self.offset + PAGE_SIZE]
        return [each.by_quarter() for each in page] if self.contract_type == INTRADAY else page


def parse_query(sent: Mapping[str, str], areas: Collection[str]) -> PriceQuery:
    names = {name.lower(): name for name in PARAMETERS}
    given: dict[str, str] = {}
    for name, value in sent.items():
        if name.lower() not in names:
            raise _wrong(text("There is no parameter {name}", name=quoted(name, 80)))
        given[names[name.lower()]] = value
    _one_of(given, "documentType", [PRICE_DOCUMENT])
    area = _one_of(given, "in_Domain", areas)
    _one_of({"out_Domain": area} | given, "out_Domain", [area])
    start, end = _moment(given, "periodStart"), _moment(given, "periodEnd")
    if not timedelta() < end - start <= LONGEST:
        raise _wrong(
            text("periodEnd must be after periodStart, by {most} days at most", most=LONGEST.days)
        )
    contract_type = _one_of({CONTRACT_TYPE: DAILY} | given, CONTRACT_TYPE, [DAILY, INTRADAY])
    sequence = _count(given, SEQUENCE) if SEQUENCE in given else None
    return PriceQuery(area, start, end, contract_type, sequence, _count(given, "offset"))


def acknowledgement(sender: str, now: datetime, words: str) -> bytes:
    return document(
        "Acknowledgement_MarketDocument",
        f"{entsoe.URN}:451-1:acknowledgementdocument:7:0",
        leaf("mRID", hashlib.sha256(f"{now}{words}".encode()).hexdigest()[:32]),
        entsoe.created(now),
        *entsoe.party("sender", sender, entsoe.MARKET_OPERATOR),
        *entsoe.party("receiver", sender, entsoe.INFORMATION_RECEIVER),  # callers have no code
        section("Reason", leaf("code", 999), leaf("text", words)),
    )


def _wrong(words: Text) -> Refusal:
    return Refusal("bad_query", words)


def _not_as_expected(given: Mapping[str, str], name: str, expected: Text | str) -> Refusal:
    if name not in given:
        return _wrong(text("{name} is missing; give {expected}", name=name, expected=expected))
    words = text(
        "{name} cannot be {value}; give {expected}",
        name=name, value=quoted(given[name]), expected=expected,
    )  # fmt: skip
    return _wrong(words)


def _one_of(given: Mapping[str, str], name: str, choices: Collection[str]) -> str:
    if given.get(name) not in choices:
        raise _not_as_expected(given, name, " / ".join(choices))
    return given[name]


def _count(given: Mapping[str, str], name: str) -> int:
    if not re.fullmatch(r"[0-9]{1,9}", given.get(name, "0")):
        raise _not_as_expected(given, name, text("a whole number"))
    return int(given.get(name, "0"))


def _moment(given: Mapping[str, str], name: str) -> datetime:
    if re.fullmatch(r"(19|2[0-9])[0-9]{10}", given.get(name, "")):
        with suppress(ValueError):
            return datetime.fromisoformat(f"{given[name][:8]}T{given[name][8:]}").replace(
                tzinfo=UTC
            )
    raise _not_as_expected(given, name, text("a UTC time such as 202606092200"))
