"""Which of a scenario's objectives are a user's."""

from emporion_exchange.practice.assets import Load, Renewable, Rights, Trading
from emporion_exchange.practice.scenario import STAFF, Company, Scenario, Words
from emporion_shared.registry import Role

_BY_ASSET = {
    Load: "supplier",
    Renewable: "renewables",
    Rights: "importer",
    Trading: "trading-house",
}


def role_of(company: Company) -> str:
    return _BY_ASSET.get(type(company.assets[0]), "producer")


def objectives_of(scenario: Scenario, role: Role, participant: str | None) -> Words | None:
    """A company's own come before its seat's, and those before its kind's."""
    keys = [name for name, held in STAFF.items() if held is role]
    for company in scenario.companies if not keys else ():
        if company.id == participant:
            keys = [company.id, company.seat or "", role_of(company)]
    return next((scenario.objectives[key] for key in keys if key in scenario.objectives), None)
