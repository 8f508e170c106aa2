"""The tables that feed the market (4.2.2, 5.7, chapter 6)."""

from dataclasses import replace

from emporion_shared.language import text, text_as
from emporion_shared.orders import Side
from emporion_shared.registry import Role
from emporion_shared.sheets.columns import Column, Holds
from emporion_shared.tables.table import ENTITY, PARTICIPANT, ZONE, Table, megawatts

WORKING, HOLIDAY = "working", "holiday"
DIRECTIONS = {Side.SELL: "import", Side.BUY: "export"}
NOMINATED = {Side.SELL: "delivery", Side.BUY: "offtake"}
RESERVES = {
    Side.SELL: ("fcr_up", "afrr_up", "mfrr_up"),
    Side.BUY: ("fcr_down", "afrr_down", "mfrr_down"),
}

_GRID = (Role.SYSTEM_OPERATOR,)
_QUANTITY = ("mw", "quantity", "ποσότητα")
_SELL = megawatts("sell", text_as("quantity", "Sell"), "sold", "sales", "πώληση")
_BUY = megawatts("buy", text_as("quantity", "Buy"), "bought", "purchases", "αγορά")
_RIGHTS = (
    megawatts("import", text_as("energy", "Import"), "imports", "εισαγωγή", "εισαγωγές"),
    megawatts("export", text_as("energy", "Export"), "exports", "εξαγωγή", "εξαγωγές"),
)
_INTERCONNECTION = (replace(ENTITY, aliases=("interconnection", "διασύνδεση", *ENTITY.aliases)),)

AVAILABILITY = Table(
    "available-capacity", text("Available capacity"), _GRID, (ENTITY,),
    (
        megawatts(
            "available", text("Available"), "available capacity", "capacity", "διαθέσιμη ισχύς",
            *_QUANTITY,
        ),
    ),
    text("It bounds a unit's orders and nominations. Orders over a new value are cut at once."),
    daily=True, timed=True,
)  # fmt: skip
LONG_TERM_RIGHTS = Table(
    "long-term-rights", text("Long-term rights"), _GRID, _INTERCONNECTION, _RIGHTS,
    text("Confirmed rights. All become priority orders, whether they are nominated or not."),
    daily=True, timed=True,
)  # fmt: skip
DAILY_RIGHTS = Table(
    "daily-rights", text("Daily rights"), _GRID, _INTERCONNECTION, _RIGHTS,
    text("The most that each holder may offer day-ahead on a border that is not coupled."),
    daily=True, timed=True,
)  # fmt: skip
INTRADAY_RIGHTS = Table(
    "intraday-rights", text("Intra-day rights"), _GRID, _INTERCONNECTION, _RIGHTS,
    text("The most that each holder may trade in all intra-day markets together."),
    daily=True, timed=True,
)  # fmt: skip
BORDERS = Table(
    "border-capacities", text("Border capacities"), _GRID,
    (
        Column("from_zone", text("From zone"), required=True, aliases=("from", "από", "από ζώνη")),
        Column("to_zone", text("To zone"), required=True, aliases=("to", "προς", "προς ζώνη")),
    ),
    (
        megawatts("capacity", text("Capacity"), "ntc", "δυναμικότητα", *_QUANTITY),
        megawatts("ramp", text("Ramp limit")),
    ),
    text("What all markets together may use. A ramp limit binds the day-ahead auction."),
    daily=True, timed=True,
)  # fmt: skip
POSITION_LIMITS = Table(
    "position-limits", text("Net position limits"), _GRID, (ZONE,), _RIGHTS,
    text("The most that a zone may import or export, net, in the day-ahead auction."),
    daily=True, timed=True,
)  # fmt: skip
TECHNICAL_LIMITS = Table(
    "technical-limits", text("Technical limits"), _GRID, (ENTITY,),
    (
        megawatts("minimum", text("Minimum"), "technical minimum", "τεχνικό ελάχιστο"),
        megawatts("agc_minimum", text("AGC minimum")),
        megawatts("agc_maximum", text("AGC maximum")),
    ),
    text("The minimum binds a committed unit intra-day; the AGC limits, one with aFRR."),
    daily=True, timed=True,
)  # fmt: skip
COMMITMENT = Table(
    "commitment", text("Commitment and reserves"), _GRID, (ENTITY,),
    (
        Column("committed", text("Committed"), Holds.FLAG, aliases=("synchronised", "ένταξη")),
        megawatts("schedule", text("Binding schedule")),
        megawatts("fcr_up", text("FCR up")),
        megawatts("afrr_up", text("aFRR up")),
        megawatts("mfrr_up", text("mFRR up")),
        megawatts("fcr_down", text("FCR down")),
        megawatts("afrr_down", text("aFRR down")),
        megawatts("mfrr_down", text("mFRR down")),
    ),
    text("The scheduling process's results. Awarded reserves cannot be traded away intra-day."),
    daily=True, timed=True,
)  # fmt: skip
PRIORITY_ORDERS = Table(
    "priority-orders", text("Priority orders"),
    (Role.SYSTEM_OPERATOR, Role.RES_OPERATOR, Role.LAST_RESORT_AGGREGATOR),
    (ENTITY,), (_SELL, _BUY),
    text("Price-taking orders: the forecast day-ahead, and its deviations intra-day."),
    daily=True, timed=True, whole_mtus=True,
    scope=(Column("market", text("Market"), required=True, aliases=("auction", "δημοπρασία")),),
)  # fmt: skip

FINANCIAL_LIMITS = Table(
    "financial-limits", text("Financial limits"), (Role.CLEARING_HOUSE,), (PARTICIPANT,),
    (
        Column(
            "limit", text("Limit"), Holds.NUMBER,
            aliases=("financial limit", "credit limit", "όριο", "πιστωτικό όριο"), unit="€",
        ),
    ),
    text("Without a limit a participant cannot trade. Orders over a new one are cut at once."),
)  # fmt: skip
LOWER_LIMITS = replace(
    FINANCIAL_LIMITS,
    name="lower-limits",
    title=text("Lower limits"),
    senders=(Role.TRADER, Role.CLEARING_MEMBER),
    purpose=text("A limit below the clearing house's. The lowest of all limits counts."),
)
REFERENCE_VALUES = Table(
    "reference-values", text("Reference values"), (Role.CLEARING_HOUSE,),
    (
        ZONE,
        Column(
            "day_type", text("Type of day"), Holds.CHOICE, True, ("τύπος ημέρας",),
            {WORKING: text("Working day"), HOLIDAY: text("Holiday")},
            {"weekday": WORKING, "weekend": HOLIDAY, "εργάσιμη": WORKING, "αργία": HOLIDAY},
        ),
    ),
    (replace(_BUY, unit="€/MWh"), replace(_SELL, unit="€/MWh")),
    text("Priority orders count against the financial limit at these prices."),
    timed=True,
)  # fmt: skip

NET_POSITIONS = Table(
    "net-positions", text("Net positions"), (Role.COUNTERPARTY,), (PARTICIPANT,),
    (megawatts("position", text("Position"), "net position", "καθαρή θέση", *_QUANTITY),),
    text("Sales less purchases on the derivatives market, for physical settlement."),
    daily=True, timed=True, whole_mtus=True,
)  # fmt: skip
BILATERAL_TRADES = Table(
    "bilateral-trades", text("Bilateral trades"), (Role.TRADER, Role.SYSTEM_OPERATOR),
    (
        Column(
            "counterparty", text("Counterparty"), required=True,
            aliases=("with", "αντισυμβαλλόμενος"),
        ),
    ),
    (_SELL, _BUY),
    text(
        "Enter what you sell to, or buy from, each counterparty. A trade counts once both sides "
        "have registered the same quantities."
    ),
    daily=True, timed=True, whole_mtus=True,
)  # fmt: skip
NOMINATIONS = Table(
    "nominations", text("Nominations"), (Role.TRADER, Role.SYSTEM_OPERATOR), (ENTITY,),
    (
        megawatts("delivery", text("Delivery"), "παράδοση"),
        megawatts("offtake", text("Offtake"), "απόληψη"),
    ),
    text("Allocate your forward position to your entities. Each becomes a priority order."),
    daily=True, timed=True, whole_mtus=True, replaces=True,
)  # fmt: skip

SHADOW_BIDS = Table(
    "shadow-bids", text("Shadow bids"), (Role.TRADER,), _INTERCONNECTION,
    (
        _RIGHTS[0], Column("import_price", text("Import price"), Holds.NUMBER, unit="€/MWh"),
        _RIGHTS[1], Column("export_price", text("Export price"), Holds.NUMBER, unit="€/MWh"),
    ),
    text("Bids for a coupled border's rights. They count only if it is decoupled."),
    daily=True, timed=True, whole_mtus=True,
)  # fmt: skip

# What the operator may enter for its sender (6.9).
EMERGENCY_TABLES = tuple(
    table.name
    for table in (
        AVAILABILITY,
        LONG_TERM_RIGHTS,
        DAILY_RIGHTS,
        NET_POSITIONS,
        BILATERAL_TRADES,
        NOMINATIONS,
    )
)
INPUTS = {
    table.name: table
    for table in (
        AVAILABILITY, LONG_TERM_RIGHTS, DAILY_RIGHTS, INTRADAY_RIGHTS, BORDERS, POSITION_LIMITS,
        TECHNICAL_LIMITS, COMMITMENT, PRIORITY_ORDERS, FINANCIAL_LIMITS, LOWER_LIMITS,
        REFERENCE_VALUES, NET_POSITIONS, BILATERAL_TRADES, NOMINATIONS, SHADOW_BIDS,
    )
}  # fmt: skip
