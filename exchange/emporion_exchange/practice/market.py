"""A scenario as it stands under one profile's zones."""

from dataclasses import dataclass, replace

from emporion_exchange.practice.assets import Asset, Rights
from emporion_exchange.practice.scenario import Company, Neighbour, Scenario


@dataclass(frozen=True, slots=True)
class Market:
    scenario: Scenario
    home: str
    coupled: dict[str, Neighbour]
    companies: tuple[Company, ...]
    dormant: tuple[tuple[Company, Rights], ...]  # on coupled borders, until a shadow auction
    real_forecast: tuple[float, ...] = ()  # on a real day, the prices expected in each hour

    @classmethod
    def of(cls, scenario: Scenario, zones: tuple[str, ...]) -> "Market":
        coupled = {zone: border for zone, border in scenario.borders.items() if zone in zones[1:]}

        def exists(asset: Asset) -> bool:
            """Nobody holds rights on a coupled border: the auction allocates its capacity."""
            return not (isinstance(asset, Rights) and asset.border in zones)

        present = (
            company.model_copy(update={"assets": tuple(filter(exists, company.assets))})
            for company in scenario.companies
            if company.zone is None or company.zone in coupled
        )
        companies = {company.id: company for company in present if company.assets or company.seat}
        dormant = tuple(
            (companies[company.id], asset)
            for company in scenario.companies
            for asset in company.assets
            if company.id in companies and isinstance(asset, Rights) and asset.border in coupled
        )
        return cls(scenario, zones[0], coupled, tuple(companies.values()), dormant)

    def without_coupling(self, zones: tuple[str, ...]) -> "Market":
        """Those zones stand alone, and traders carry power over their borders."""
        if not zones:
            return self
        shut = {"imports": 0, "exports": 0}
        coupled = {
            z: b.model_copy(update=shut) if z in zones else b for z, b in self.coupled.items()
        }
        rest = Market.of(self.scenario, (self.home, *(z for z in self.coupled if z not in zones)))
        alone = (company for company in self.companies if company.zone in zones)
        return replace(rest, coupled=coupled, companies=(*rest.companies, *alone))

    def zone_of(self, company: Company) -> str:
        return company.zone or self.home

    def assets_in(self, zone: str) -> list[Asset]:
        return [a for c in self.companies if self.zone_of(c) == zone for a in c.assets]

    def usable_rights(self, rights: Rights) -> tuple[float, float]:
        """MW in and out. Where more rights are held than a border carries, all shrink alike."""
        border = self.scenario.borders[rights.border]
        held = sum(
            asset.capacity
            for company in self.companies
            for asset in company.assets
            if isinstance(asset, Rights) and asset.border == rights.border
        )
        share = rights.capacity / held
        return share * min(held, border.imports), share * min(held, border.exports)
