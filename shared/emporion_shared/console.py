"""What can be done from the operator's console, and what each action asks for."""

from dataclasses import dataclass

from emporion_shared.language import Text, text
from emporion_shared.participation import ROLE_CAPACITIES
from emporion_shared.practice_events import FORECASTS
from emporion_shared.registry import Role
from emporion_shared.registry_words import ADMISSIONS
from emporion_shared.sheets.columns import Column, Holds

ORDER_TYPES = {
    "curve": text("Curves"),
    "hourly_curve": text("Hourly curves among shorter MTUs"),
    "block": text("Auction blocks"),
    "linked_block": text("Linked blocks"),
    "exclusive_group": text("Exclusive groups"),
    "60": text("Hourly contracts"),
    "30": text("Half-hourly contracts"),
    "15": text("Quarter-hour contracts"),
    "AON": text("User-defined blocks"),
    "iceberg": text("Icebergs"),
    "IOC": text("Immediate or cancel"),
    "FOK": text("Fill or kill, and linked orders"),
}
MEASURES = {
    "reprimand": text("Written reprimand"),
    "restriction": text("Restriction"),
    "prohibition": text("Prohibition"),
    "penalty": text("Penalty"),
    "suspension": text("Suspension"),
    "trader_suspension": text("Suspension of a trader"),
    "termination": text("Termination"),
    "product": text("Suspended product or order type"),
}
FORWARD_GATES = {
    "registration_closes": text("Registration closes"),
    "nominations_close": text("Nominations close"),
    "extra_time_closes": text("Extra time ends"),
}
GROUNDS = {  # 2.8.2(2), (3)
    "error": text("A manifest error"),
    "clearing": text("It violates the clearing rulebook"),
    "rulebook": text("It violates the rulebook"),
    "exchange": text("The exchange's own fault"),
}
VERDICTS = {"cleared": text("No concern"), "reported": text("To be reported to the regulator")}
# The codes of the alarms that stay before the operator, and of the notice that ends them.
STANDING_ALARMS, ACKNOWLEDGED = ("exchange_outage", "clock_put_back"), "acknowledge"


def gate_text(gate: str) -> Text:
    """Of a nomination gate by its name, or of an auction's closure by its market."""
    return FORWARD_GATES.get(gate) or text("{market} closes", market=gate)


@dataclass(frozen=True, slots=True)
class Action:
    name: str
    title: Text
    columns: tuple[Column, ...]
    roles: tuple[Role, ...] = (Role.OPERATOR,)
    practice_only: bool = False


def _text(name: str, title: Text, required: bool = True) -> Column:
    return Column(name, title, required=required)


_DAY = Column("day", text("Delivery day"), Holds.DAY, True)
_MARKET = _text("market", text("Market"))
_AUCTION = _DAY, _MARKET
_ID = _text("id", text("Number"))
_REASON = _text("reason", text("Reason"))
_MINUTES = Column("minutes", text("Minutes"), Holds.NUMBER, True)
_OPEN_FOR = Column("minutes", text("Keep the book open for (minutes)"), Holds.NUMBER, True)
_PARTICIPANT = _text("participant", text("Participant"))
_USER = _text("user", text("User"))
_FIRST_DAY = Column("first_day", text("From delivery day"), Holds.DAY, True)
_LAST_DAY = Column("last_day", text("Last day, if any"), Holds.DAY)
_UNTIL = Column("last_day", text("Last day"), Holds.DAY, True)
_MARKETS = Column("markets", text("Markets"), Holds.CHOICES, True, choices=ADMISSIONS)
_TYPES = Column("types", text("Products and order types"), Holds.CHOICES, True, choices=ORDER_TYPES)
_GATE = Column("gate", text("Gate"), Holds.CHOICE, True, choices=FORWARD_GATES)
_CREDIT = Column(
    "amount", text("Change, in the participant's favour"), Holds.NUMBER, True, unit="€"
)
_HOURS = _text("hours", text("Hours in CET, such as 17:00-24:00"), required=False)
_JUDGES = Role.OPERATOR, Role.SYSTEM_OPERATOR
_HOUSE = (Role.CLEARING_HOUSE,)
_BILLED = Role.TRADER, *ROLE_CAPACITIES

ACTIONS = {
    action.name: action
    for action in (
        Action("delay", text("Extend the gate"), (*_AUCTION, _MINUTES, _REASON)),
        Action("delay-results", text("Delay the results"), (*_AUCTION, _MINUTES, _REASON)),
        Action(
            "extend-forward", text("Extend a nomination gate"),
            (_DAY, _GATE, _MINUTES, _REASON),
        ),
        Action(
            "let-close", text("Let it close as it stood"),
            (_DAY, _text("gate", text("Gate")), _REASON),
        ),
        Action("cancel-auction", text("Cancel the auction"), (*_AUCTION, _REASON)),
        Action("confirm", text("Confirm the results"), _AUCTION, _JUDGES),
        Action("reject", text("Reject the results"), (*_AUCTION, _REASON), _JUDGES),
        Action("rerun", text("Run it again"), (*_AUCTION, _REASON)),
        Action("declare-fallback", text("Declare fallback"), (
            _DAY, _REASON,
            Column("minutes", text("Expected to last (minutes)"), Holds.NUMBER, True),
        )),
        Action("reopen", text("Reopen the book"), (_DAY, _OPEN_FOR, _REASON)),
        Action("second-auction", text("Second auction"), (_DAY, _OPEN_FOR, _REASON)),
        Action("decouple", text("Decouple"), (
            _DAY, Column("zones", text("From the zones"), Holds.CHOICES, True), _OPEN_FOR, _REASON,
        )),
        Action("shadow-auction", text("Shadow auction"), (_DAY,)),
        Action(
            "restore", text("Restore"), (_DAY, _text("reason", text("What was found and done"))),
        ),
        Action("suspend-all", text("Suspend all trading"), (_REASON,)),
        Action("resume-all", text("Resume trading"), (_REASON,)),
        Action("suspend-product", text("Suspend a product"), (
            _MARKETS, _TYPES, _FIRST_DAY, _LAST_DAY, _REASON,
        )),
        Action("schedule-setting", text("Schedule a change"), (
            _text("setting", text("Setting")), _text("value", text("New value")), _FIRST_DAY,
            _LAST_DAY, _REASON,
        )),
        Action("change-calendar", text("Change the calendar"), (
            _MARKET, _FIRST_DAY, _UNTIL,
            _text("time", text("Closure in CET, such as D-1 11:30"), required=False),
            Column("held", text("The session is held"), Holds.FLAG), _REASON,
        )),
        Action("withdraw-setting", text("Withdraw the change"), (_ID, _REASON)),
        Action("cancel-order", text("Cancel the order"), (_ID, _REASON)),
        Action("cancel-trade", text("Cancel the trade"), (
            _ID, Column("ground", text("Ground"), Holds.CHOICE, True, choices=GROUNDS), _REASON,
        )),
        Action("reprimand", MEASURES["reprimand"], (_PARTICIPANT, _REASON)),
        Action(
            "restriction", MEASURES["restriction"],
            (_PARTICIPANT, _MARKETS, _TYPES, _LAST_DAY, _REASON),
        ),
        Action(
            "prohibition", MEASURES["prohibition"], (_PARTICIPANT, _MARKETS, _LAST_DAY, _REASON),
        ),
        Action("penalty", MEASURES["penalty"], (
            _PARTICIPANT, Column("amount", text("Amount"), Holds.NUMBER, True, unit="€"), _REASON,
        )),
        Action("suspension", MEASURES["suspension"], (_PARTICIPANT, _UNTIL, _REASON)),
        Action("trader_suspension", MEASURES["trader_suspension"], (_USER, _UNTIL, _REASON)),
        Action("termination", MEASURES["termination"], (_PARTICIPANT, _REASON)),
        Action("lift", text("Lift it"), (_ID, _REASON)),
        Action("broadcast", text("Broadcast"), (
            _text("participant", text("To one participant only"), required=False),
            _text("reason", text("Message")), Column("urgent", text("Raise an alert"), Holds.FLAG),
        )),
        Action(
            ACKNOWLEDGED, text("Acknowledge"), (_text("reason", text("What was found and done")),),
        ),
        Action("cut-off", text("Cut off"), (_USER, _REASON)),
        Action(
            "add-access-point", text("Register an access point"), (_text("name", text("Name")),),
        ),
        Action(
            "remove-access-point", text("Remove the access point"), (_text("name", text("Name")),),
        ),
        Action("review-alert", text("Review the alert"), (
            _DAY, _ID, Column("verdict", text("Finding"), Holds.CHOICE, True, choices=VERDICTS),
            _text("reason", text("Note")),
        )),
        Action("object", text("Object"), (_ID, _CREDIT, _REASON), _BILLED),
        Action("uphold-objection", text("Uphold"), (_ID, _CREDIT, _REASON), _HOUSE),
        Action("reject-objection", text("Reject"), (_ID, _REASON), _HOUSE),
        Action("post-correction", text("Post a correction"), (_ID, _CREDIT, _REASON), _HOUSE),
        Action("pay", text("Pay"), (_ID,), _BILLED),
        Action("record-payment", text("Record the payment"), (
            _ID, _text("reference", text("Bank's reference"), required=False),
        ), _HOUSE),
        Action("declare-default", text("Declare a default"), (_ID, _REASON), _HOUSE),
        Action("spring-outage", text("Unit outage"), (
            _DAY, _text("unit", text("Generating unit")), _HOURS,
            Column("available", text("Left available"), Holds.NUMBER, unit="MW"),
        ), practice_only=True),
        Action("spring-forecast", text("Forecast change"), (
            _DAY, Column("of", text("Forecast"), Holds.CHOICE, True, choices=FORECASTS), _HOURS,
            Column("percent", text("Change; a fall is negative"), Holds.NUMBER, True, unit="%"),
        ), practice_only=True),
        Action("spring-capacity-cut", text("Border capacity cut or rise"), (
            _DAY, _text("border", text("Border")), _HOURS,
            Column("capacity", text("New capacity"), Holds.NUMBER, True, unit="MW"),
        ), practice_only=True),
        Action("spring-limit-cut", text("Financial limit cut"), (
            _PARTICIPANT, Column("percent", text("Cut by"), Holds.NUMBER, True, unit="%"),
        ), practice_only=True),
    )
}  # fmt: skip
SPRINGABLE = tuple(name for name, action in ACTIONS.items() if action.practice_only)
