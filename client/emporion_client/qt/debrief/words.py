"""How the debrief names its lines and its entries."""

from decimal import Decimal

from emporion_client.qt import wording
from emporion_client.qt.theme import theme
from emporion_shared.language import Text, text
from emporion_shared.messages.debrief import Line

LINES = wording.MARKETS | {
    "forward": text("Forward contracts"),
    "imbalance": text("Imbalance"),
    "retail": text("Retail income"),
    "certificates": text("Green certificates"),
    "fuel": text("Fuel"),
    "co2": text("CO₂ allowances"),
    "upkeep": text("Upkeep"),
    "starts": text("Start costs"),
    "water": text("Water value"),
    "abroad": text("Trades abroad"),
    "fees": text("Fees"),
    "charges": text("Charges"),
}
ENTRIES = {
    "charge": text("Charge"),
    "refusal": text("Refusal"),
    "lost_orders": text("Orders lost"),
    "missed_gate": text("Missed gate"),
    "outage": text("Uncovered outage"),
    "imbalance": text("Imbalance"),
    "losing_run": text("Run at a loss"),
    "event": text("Event"),
    "result": text("Result"),
    "action": text("Action"),
}


def said(words: Text | None) -> str:
    return words.translated() if words else ""


def lead_of(line: Line) -> Decimal | None:
    return None if line.robot is None else line.own - line.robot


def colour_of(gain: Decimal | None) -> str | None:
    return None if not gain else theme().good if gain > 0 else theme().bad


def euros(amount: Decimal | float | None) -> str:
    return "–" if amount is None else f"{wording.number_text(amount, 0)} €"
