"""The contracts that a REMIT report names: one for each market, zone and time of delivery."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta

from emporion_exchange.core.day import Day
from emporion_exchange.documents.markup import group, leaf, section
from emporion_shared.clauses import CONTINUOUS
from emporion_shared.contracts import Contract
from emporion_shared.delivery import CET, mtu_start, period_label


@dataclass(frozen=True, slots=True)
class Listed:
    reference: str  # the element that names it in a record
    remarks: str  # for `Extra`, since clock times are ambiguous in October
    description: str


class Contracts:
    def __init__(self, day: Day) -> None:
        self._day = day
        self._listed: dict[tuple[str, str, Contract], Listed] = {}
        self.marketplace = group(
            "organisedMarketPlaceIdentifier", leaf("ace", day.profile.identity.acer_code)
        )

    def named(self, market: str, zone: str, contract: Contract) -> Listed:
        if (key := (market, zone, contract)) not in self._listed:
            self._listed[key] = self._list(*key)
        return self._listed[key]

    def descriptions(self) -> list[str]:
        return [self._listed[key].description for key in sorted(self._listed)]

    def _list(self, market: str, zone: str, contract: Contract) -> Listed:
        day, during = self._day.date, contract.quarters
        contract_id = leaf("contractId", f"{zone}_{market}_{day:%Y%m%d}_{contract.code}")
        hours = period_label(day, 15, during[0], during[-1]).replace("–", "-")
        starts, ends = clock_times(day, during)
        description = section(
            "contract",
            contract_id,
            leaf("contractName", f"{zone} {market} {day} {hours} CET"),
            leaf("contractType", "CO" if market == CONTINUOUS else "AU"),
            leaf("energyCommodity", "EL"),
            leaf("settlementMethod", "P"),
            self.marketplace,
            leaf("lastTradingDateTime", timestamp(self._gate(market, contract))),
            leaf("deliveryPointOrZone", self._day.profile.zones[zone]),
            leaf("deliveryStartDate", day),
            leaf("deliveryEndDate", day),
            leaf("loadType", "BH"),
            group(
                "deliveryProfile",
                leaf("loadDeliveryStartTime", starts),
                leaf("loadDeliveryEndTime", ends),
            ),
        )
        start = mtu_start(day, 15, during[0])
        remarks = f"DeliveryStartUTC=={start:%Y%m%d%H%M};DeliveryMinutes=={contract.duration}"
        return Listed(group("contractInfo", contract_id), remarks, description)

    def _gate(self, market: str, contract: Contract) -> datetime:
        if market != CONTINUOUS:
            return self._day.auctions[market].gates.closes
        assert self._day.continuous.rules
        return self._day.continuous.rules.closes(contract)


def clock_times(day: date, during: range) -> tuple[str, str]:
    """In CET. The end is read off the last quarter-hour's clock, which may change just then."""
    first, last = (mtu_start(day, 15, q).astimezone(CET) for q in (during[0], during[-1]))
    return f"{first:%H:%M:%S}", f"{last + timedelta(minutes=15):%H:%M:%S}"


def timestamp(moment: datetime) -> str:
    return moment.astimezone(CET).isoformat(timespec="milliseconds")
