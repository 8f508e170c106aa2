"""What people call the registry's values."""

from emporion_shared.language import Text, text, text_as
from emporion_shared.registry import (
    Admission,
    Capacity,
    EntityKind,
    Role,
    Standing,
    Technology,
    VoltageLevel,
)

ROLES: dict[str, Text] = {
    Role.TRADER: text("Certified trader"),
    Role.READ_ONLY: text("Read-only user"),
    Role.SYSTEM_OPERATOR: text("System operator"),
    Role.RES_OPERATOR: text("RES operator"),
    Role.LAST_RESORT_AGGREGATOR: text("Last-resort aggregator"),
    Role.CLEARING_MEMBER: text("Clearing member"),
    Role.CLEARING_HOUSE: text("Clearing house"),
    Role.COUNTERPARTY: text("Derivatives counterparty"),
    Role.ON_BEHALF: text("Trading on behalf"),
    Role.OPERATOR: text("Exchange operator"),
    Role.REGULATOR: text("Regulator"),
}
CAPACITIES: dict[str, Text] = {
    Capacity.PRODUCER: text("Producer"),
    Capacity.SUPPLIER: text("Supplier"),
    Capacity.TRADER: text_as("company", "Trader"),
    Capacity.RES_PRODUCER: text("RES producer"),
    Capacity.AGGREGATOR: text("RES aggregator"),
    Capacity.SELF_SUPPLIER: text("Self-supplying consumer"),
    Capacity.SYSTEM_OPERATOR: text("System operator"),
    Capacity.RES_OPERATOR: text("RES operator"),
    Capacity.LAST_RESORT_SUPPLIER: text("Last-resort supplier"),
    Capacity.UNIVERSAL_SUPPLIER: text("Universal service supplier"),
    Capacity.LAST_RESORT_AGGREGATOR: text("Last-resort aggregator"),
    Capacity.CLEARING_MEMBER: text("General clearing member"),
}
ADMISSIONS: dict[str, Text] = {
    Admission.DAY_AHEAD: text("Day-ahead"),
    Admission.INTRADAY: text("Intra-day"),
}
STANDINGS: dict[str, Text] = {
    Standing.APPLIED: text("Applied"),
    Standing.APPROVED: text_as("participant", "Approved"),
    Standing.REFUSED: text("Refused"),
    Standing.ACTIVE: text_as("participant", "Active"),
    Standing.RESIGNING: text("Resigning"),
    Standing.RESIGNED: text("Resigned"),
    Standing.TERMINATED: text("Terminated"),
}
KINDS: dict[str, Text] = {
    EntityKind.GENERATING_UNIT: text("Generating unit"),
    EntityKind.UNIT_UNDER_TEST: text("Unit under test"),
    EntityKind.PUMPING_UNIT: text("Pumping unit"),
    EntityKind.DISPATCHABLE_RES: text("Dispatchable RES portfolio"),
    EntityKind.RES_PORTFOLIO: text("Non-dispatchable RES portfolio"),
    EntityKind.RES_UNDER_TEST: text("RES under test"),
    EntityKind.FEED_IN: text("Feed-in portfolio"),
    EntityKind.ROOFTOP: text("Rooftop portfolio"),
    EntityKind.CHP_UNIT: text("CHP unit"),
    EntityKind.LOAD_PORTFOLIO: text("Load portfolio"),
    EntityKind.AUXILIARY_LOAD: text("Auxiliary load"),
    EntityKind.LOSSES: text("Transmission losses"),
    EntityKind.INTERCONNECTION: text("Interconnection"),
    EntityKind.TRADING_PORTFOLIO: text("Trading portfolio"),
}
TECHNOLOGIES: dict[str, Text] = {
    Technology.GAS: text("Gas"),
    Technology.LIGNITE: text("Lignite"),
    Technology.HYDRO: text("Hydro"),
    Technology.NUCLEAR: text("Nuclear"),
    Technology.WIND: text("Wind"),
    Technology.SOLAR: text("Solar"),
    Technology.OTHER: text("Other"),
}
VOLTAGES: dict[str, Text] = {
    VoltageLevel.LOW: text("Low"),
    VoltageLevel.MEDIUM: text("Medium"),
    VoltageLevel.HIGH: text("High"),
}
