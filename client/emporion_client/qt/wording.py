"""How the desk words the exchange's values. No enum name reaches a screen."""

from collections.abc import Iterable
from datetime import date, datetime, timedelta
from decimal import Decimal
from itertools import groupby
from zoneinfo import ZoneInfo

from PySide6.QtCore import QDate

from emporion_client.qt.languages import qt_locale
from emporion_client.sdk import Refused, Unconfirmed, Unreachable
from emporion_client.state.mirror import AuctionKey
from emporion_shared.clauses import CONTINUOUS
from emporion_shared.continuous_orders import Execution, Offer
from emporion_shared.contracts import Contract
from emporion_shared.delivery import ATHENS, CET, period_label
from emporion_shared.language import DATE, Localised, Text, text, text_as, tr, tr_as
from emporion_shared.locales import local_number
from emporion_shared.messages.common import Problem
from emporion_shared.messages.market import Auction
from emporion_shared.messages.orders import Order
from emporion_shared.orders import Curve, Side, Terms
from emporion_shared.refusals import Refusal, with_clause
from emporion_shared.sheets.numbers import local_plain
from emporion_shared.units import WHOLE_RATIO, price_text, quantity_text

MARKETS = {"DAM": text("Day-ahead"), CONTINUOUS: text("Continuous")} | {
    f"{kind}{number}": text("Intra-day {number} ({kind})", number=number, kind=kind)
    for kind in ("LIDA", "CRIDA", "IDA")
    for number in (1, 2, 3)
}
SIDES = {Side.BUY: text("▲ Buy"), Side.SELL: text("▼ Sell")}
STATUSES = {
    "pending": text("Pending"),
    "valid": text("Valid"),
    "rejected": text("Rejected"),
    "cancelled": text("Cancelled"),
    "executed": text("Executed"),
    "partly_executed": text("Partly executed"),
    "not_executed": text("Not executed"),
    "active": text("Active"),
    "inactive": text("Inactive"),
    "killed": text("Killed"),
    "expired": text("Expired"),
}
PHASES = {
    "listed": text("to come"),
    "open": text("open"),
    "validating": text("open"),
    "closed": text("closed"),
    "preliminary": text("preliminary"),
    "final": text("final"),
    "published": text("final"),
    "cancelled": text("cancelled"),
}
GATES = {
    "opens": text("Gate opens"),
    "registration_closes": text("Registration closes"),
    "nominations_close": text("Nominations close"),
    "extra_time_closes": text("Extra time ends"),
    "priority_due": text("Priority orders due"),
    "capacities_due": text("Capacities due"),
    "validation": text("Validation starts"),
    "closes": text("Gate closes"),
    "preliminary": text_as("narrow", "Preliminary results"),
    "final": text("Final results"),
}
SETTLEMENT_GATES = {
    "initial_statements": text("Initial statements"),
    "objections_close": text("Objections close"),
    "final_statements": text("Final statements"),
    "payments_in": text("Debits due"),
    "payments_out": text("Credits paid"),
}
FORWARD_GATES = ("registration_closes", "nominations_close", "extra_time_closes")
# Of two at one time, the first is named.
MAIN_GATES = ("closes", "final", "preliminary", "opens", *FORWARD_GATES)


def named(names: dict[str, Text], value: str) -> str:
    """A value that a newer exchange sends is shown as it is."""
    return names[value].translated() if value in names else value.replace("_", " ")


def side_text(side: Side) -> str:
    return SIDES[side].translated()


def day_text(day: date, pattern: str = "ddd d MMM yyyy") -> str:
    return qt_locale().toString(QDate(day.year, day.month, day.day), pattern)


def auction_text(key: AuctionKey) -> str:
    return f"{named(MARKETS, key.market)} · {day_text(key.day)}"


def phase_text(auction: Auction) -> str:
    return tr("held") if "closes" in auction.held else named(PHASES, auction.phase)


def zone_text(zone: ZoneInfo) -> str:
    return tr("Athens") if zone is ATHENS else tr("CET")


def time_text(moment: datetime, zone: ZoneInfo, seconds: bool = False) -> str:
    local = moment.astimezone(zone)
    return f"{day_text(local.date(), 'ddd d')} {local:{'%H:%M:%S' if seconds else '%H:%M'}}"


def full_time_text(moment: datetime, zone: ZoneInfo) -> str:
    return Localised(f"{moment.astimezone(zone):%Y-%m-%d %H:%M:%S} {zone_text(zone)}", DATE)


def author_text(order: Order) -> str:
    if order.on_behalf_of:
        return tr("{user}, for {trader}", user=order.entered_by, trader=order.on_behalf_of)
    return order.entered_by or tr("the exchange")


def countdown_text(left: timedelta) -> str:
    minutes, seconds = divmod(max(0, round(left.total_seconds())), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"


def hours_text(day: date, minutes: int, mtus: Iterable[int], zone: ZoneInfo) -> str:
    """Runs of MTUs, such as "06:00–09:00, 18:00–21:00"."""
    runs = [
        [mtu for _, mtu in run]
        for _, run in groupby(enumerate(sorted(set(mtus))), lambda pair: pair[1] - pair[0])
    ]
    return ", ".join(period_label(day, minutes, run[0], run[-1], zone) for run in runs)


def contract_hours(day: date, code: str, zone: ZoneInfo) -> str:
    return period_label(day, *Contract.parse(code), zone)


def offer_text(day: date, offer: Offer, zone: ZoneInfo) -> str:
    plain = offer.execution is Execution.NON and not (offer.peak or offer.valid_until)
    words = tr(
        "{side} {quantity} MW at {price} €/MWh for {hours} on {day}",
        side=side_text(offer.side),
        quantity=quantity_text(offer.quantity),
        price=price_text(offer.price),
        hours=contract_hours(day, offer.contract, zone),
        day=day_text(day, "ddd d MMM"),
    )
    return words if plain else f"{words} ({kind_text(offer, zone)})"


def kind_text(offer: Offer, zone: ZoneInfo) -> str:
    parts = [
        tr_as("order type", "Limit") if offer.execution is Execution.NON else str(offer.execution)
    ]
    if offer.peak:
        parts = [tr("Iceberg, peak {peak}", peak=quantity_text(offer.peak))]
    if offer.peak_delta:
        parts.append(tr("delta {delta}", delta=price_text(offer.peak_delta)))
    if offer.valid_until:
        parts.append(tr("till {time}", time=time_text(offer.valid_until, zone)))
    return ", ".join(parts)


def number_text(value: Decimal | float | None, decimals: int) -> str:
    return "" if value is None else local_number(value, decimals)


def size_text(value: Decimal | None) -> str:
    """A quantity where room is short: one decimal, or up to three if it is small and has them."""
    if value is None:
        return ""
    return Localised(
        f"{value:,.3f}".rstrip("0")
        if abs(value) < 1 and value % Decimal("0.1")
        else f"{value:,.1f}"
    )


def room_text(left: Decimal | None) -> str:
    """What the margin would leave after an order."""
    if left is None:
        return ""
    if left < 0:
        return tr("⚠ {excess} MW over the margin.", excess=local_plain(-left))
    return tr("It leaves {room} MW of the margin.", room=local_plain(left))


def lengths(minutes: Iterable[int]) -> list[tuple[int, str]]:
    names = {60: tr("Hours"), 30: tr("Half-hours"), 15: tr("Quarter-hours")}
    return [(length, names[length]) for length in minutes]


def short_market(market: str) -> str:
    return market if market[-1].isdigit() else named(MARKETS, market)


def range_text(low: str, high: str) -> str:
    return low if low == high else f"{low} … {high}"


def quantities_text(terms: Terms) -> str:
    sizes = terms.quantities.values()
    return range_text(quantity_text(min(sizes)), quantity_text(max(sizes))) if sizes else ""


def prices_text(terms: Terms) -> str:
    if isinstance(terms, Curve):
        return range_text(price_text(terms.segments[0].first), price_text(terms.segments[-1].last))
    return price_text(terms.price)


def terms_text(terms: Terms | Offer) -> str:
    if isinstance(terms, Offer):
        return (
            f"{quantity_text(terms.quantity)} @ {price_text(terms.price)}, {kind_text(terms, CET)}"
        )
    if isinstance(terms, Curve):
        return ";  ".join(
            f"{quantity_text(quantity)} @ {range_text(price_text(first), price_text(last))}"
            for quantity, first, last in terms.segments
        )
    parts = [f"{terms.name}: {quantities_text(terms)} @ {prices_text(terms)}"]
    if terms.min_ratio < WHOLE_RATIO:
        percent = Localised(f"{100 * terms.min_ratio / WHOLE_RATIO:g}")
        parts.append(tr("at least {percent}%", percent=percent))
    if terms.parent:
        parts.append(tr("child of {parent}", parent=terms.parent))
    if terms.exclusive_group:
        parts.append(tr("group {group}", group=terms.exclusive_group))
    return ", ".join(parts)


def problem_text(problem: Problem | Refusal) -> str:
    if isinstance(problem, Refusal):
        return with_clause(problem.text.translated(), problem.rule)
    return with_clause(problem.text.translated() if problem.text else problem.message, problem.rule)


def refused(words: Text, field: str) -> Refused:
    """The desk's own objection to a field, in the shape of the exchange's."""
    fault = Problem.of(Refusal("bad_field", words, field=field))
    return Refused(422, fault.model_copy(update={"faults": [fault]}))


def failure_text(error: BaseException) -> str:
    if isinstance(error, Refused):
        return problem_text(error.problem)
    if isinstance(error, Unconfirmed):
        return tr(
            "Unconfirmed: the exchange did not answer, so this may or may not have arrived. "
            "Sending it again is safe; it cannot count twice."
        )
    if isinstance(error, Unreachable):
        return tr("The exchange cannot be reached. {cause}", cause=error)
    return tr("That did not work: {cause}", cause=error)
