"""What a ledger's postings and accounts are called, and the stages of a day's settlement."""

from enum import StrEnum

from emporion_shared.clauses import DAY_AHEAD
from emporion_shared.language import Text, text

INTRADAY = "IDM"  # the intra-day market as a whole, which has accounts of its own (3.12(2))


class Kind(StrEnum):
    ENERGY = "energy"
    TRADING_FEE = "trading_fee"
    APPLICATION_FEE = "application_fee"
    REGISTRATION_FEE = "registration_fee"
    SUBSCRIPTION = "subscription"
    ON_BEHALF = "on_behalf_commission"
    ACCESS_POINT = "access_point_commission"
    CHARGE = "charge"
    RIGHTS = "rights"
    PREPAYMENT = "prepayment"
    CORRECTION = "correction"
    SHIPPING = "shipping"
    CONGESTION_RENT = "congestion_rent"
    ROUNDING = "rounding"
    PAYMENT = "payment"


class Stage(StrEnum):
    RUNNING = "running"
    INITIAL = "initial"
    OBJECTIONS_CLOSED = "objections_closed"
    FINAL = "final"
    PAYMENTS_DUE = "payments_due"
    CLOSED = "closed"

    def reached(self, other: "Stage") -> bool:
        return _TURNS[self] >= _TURNS[other]


_TURNS = {stage: turn for turn, stage in enumerate(Stage)}
KINDS: dict[str, Text] = {
    Kind.ENERGY: text("Energy"),
    Kind.TRADING_FEE: text("Trading fee"),
    Kind.APPLICATION_FEE: text("Application fee"),
    Kind.REGISTRATION_FEE: text("Initial registration fee"),
    Kind.SUBSCRIPTION: text("Annual subscription"),
    Kind.ON_BEHALF: text("Commission for trading on behalf"),
    Kind.ACCESS_POINT: text("Commission for an access point"),
    Kind.CHARGE: text("Non-compliance charge"),
    Kind.RIGHTS: text("Rights from a shadow auction"),
    Kind.PREPAYMENT: text("Paid in advance"),
    Kind.CORRECTION: text("Correction"),
    Kind.SHIPPING: text("Cross-border shipping"),
    Kind.CONGESTION_RENT: text("Congestion rent"),
    Kind.ROUNDING: text("Rounding"),
    Kind.PAYMENT: text("Payment"),
}
ACCOUNTS = {
    "members": text("Clearing members"),
    "settlement": text("Settlement account"),
    "shipping": KINDS[Kind.SHIPPING],
    "congestion_rent": KINDS[Kind.CONGESTION_RENT],
    "rounding": KINDS[Kind.ROUNDING],
    "fees": text("Fees"),
    "application_fees": text("Application fees"),
    "corrections": text("Corrections of energy"),
    "reserve": text("Special reserve"),
    "bank": text("Bank (a credit is money paid out)"),
}
BOOKS = {DAY_AHEAD: text("Day-ahead market"), INTRADAY: text("Intra-day market")}
# By the gate that begins each.
STAGES = {
    "initial_statements": Stage.INITIAL,
    "objections_close": Stage.OBJECTIONS_CLOSED,
    "final_statements": Stage.FINAL,
    "payments_in": Stage.PAYMENTS_DUE,
    "payments_out": Stage.CLOSED,
}


def book_of(market: str) -> str:
    return DAY_AHEAD if market == DAY_AHEAD else INTRADAY
