"""The screens of those who feed the market."""

from emporion_client.qt.inputs.series_screen import SeriesScreen
from emporion_client.state.series_sheet import Line
from emporion_shared.clauses import DAY_AHEAD
from emporion_shared.language import text, tr
from emporion_shared.messages.market import Auction
from emporion_shared.tables import inputs


class AvailabilityScreen(SeriesScreen):
    NAME, TITLE, TABLES = "availability", text("Availability"), (inputs.AVAILABILITY,)


class RightsScreen(SeriesScreen):
    NAME, TITLE = "rights", text("Rights")
    TABLES = inputs.LONG_TERM_RIGHTS, inputs.DAILY_RIGHTS, inputs.INTRADAY_RIGHTS


class CapacitiesScreen(SeriesScreen):
    NAME, TITLE, TABLES = "capacities", text("Capacities"), (inputs.BORDERS, inputs.POSITION_LIMITS)


class SchedulingScreen(SeriesScreen):
    NAME, TITLE, TABLES = (
        "scheduling",
        text("Reserves"),
        (inputs.COMMITMENT, inputs.TECHNICAL_LIMITS),
    )


class PriorityScreen(SeriesScreen):
    NAME, TITLE, TABLES = "priority", text("Priority orders"), (inputs.PRIORITY_ORDERS,)

    def shows(self, line: Line, auction: Auction) -> bool:
        """The other side is for deviations."""
        return auction.market != DAY_AHEAD or line.column.name == line.subject.columns[0]


class ReferenceScreen(SeriesScreen):
    NAME, TITLE, TABLES = "reference", text("Reference values"), (inputs.REFERENCE_VALUES,)


class NetPositionsScreen(SeriesScreen):
    NAME, TITLE, TABLES, SPARSE = (
        "net_positions",
        text("Net positions"),
        (inputs.NET_POSITIONS,),
        True,
    )


class ShadowBidsScreen(SeriesScreen):
    NAME, TITLE, TABLES = "shadow_bids", text("Shadow bids"), (inputs.SHADOW_BIDS,)

    def due_text(self, time: str) -> str:
        return tr(
            "Bid ahead: once a border is decoupled, its rights may be sold at any moment before "
            "{time}.",
            time=time,
        )
