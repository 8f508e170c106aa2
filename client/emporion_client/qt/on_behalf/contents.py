"""A request's lines and steps as columns, for the screen, the receipt and the export alike."""

from collections.abc import Mapping

from emporion_client.qt import wording
from emporion_client.qt.desk import Desk
from emporion_client.qt.tables import Column, side_column
from emporion_client.qt.theme import theme
from emporion_client.state.mirror import AuctionKey
from emporion_shared.language import text, text_as, tr
from emporion_shared.messages.orders import OrderContent
from emporion_shared.messages.requests import OnBehalfRequest, RequestDetail, RequestLine
from emporion_shared.messages.terms import any_terms_of, terms_of
from emporion_shared.sheets.writing import value_text
from emporion_shared.units import unless_none

OPEN = "waiting", "claimed"
STEPS = {
    "logged": text("Logged"),
    "waiting": text("Waiting"),
    "claimed": text("Claimed"),
    "released": text("Released"),
    "approved": text("Approved"),
    "executed": text_as("request", "Executed"),
    "returned": text("Returned"),
    "withdrawn": text("Withdrawn"),
    "expired": text_as("request", "Expired"),
}
_ACTIONS = {"add": text("New"), "change": text("Change"), "cancel": text("Cancel")}


def state_text(request: OnBehalfRequest) -> str:
    if request.status != "claimed":
        return wording.named(STEPS, request.status)
    if request.approved_by:
        return tr("With {user}, approved", user=request.claimed_by)
    return tr("With {user}", user=request.claimed_by)


def order_columns(desk: Desk, names: Mapping[str, str]) -> list[Column[OrderContent]]:
    def hours(order: OrderContent) -> str:
        if order.contract:
            return wording.contract_hours(order.day, order.contract, desk.zone)
        auction = desk.mirror.auctions.get(AuctionKey(order.day, order.market))
        mtus = terms_of(order).quantities
        return desk.hours(auction, mtus) if auction else tr("MTU {mtu}", mtu=min(mtus))

    return [
        Column(
            tr("Market"),
            lambda o: f"{wording.short_market(o.market)} {wording.day_text(o.day, 'd MMM')}",
        ),
        Column(tr("Entity"), lambda order: names.get(order.entity, order.entity)),
        side_column(lambda order: order.side),
        Column(tr("Hours ({zone})", zone=wording.zone_text(desk.zone)), hours),
        Column(tr("MW @ €/MWh"), _terms, wraps=True),
    ]


def line_columns(desk: Desk, detail: RequestDetail) -> list[Column[RequestLine]]:
    """Only those that have something to show."""

    def outcome(line: RequestLine) -> str | None:
        if line.warning:
            return wording.problem_text(line.warning)
        return line.status and wording.named(wording.STATUSES, line.status)

    columns: list[Column[RequestLine]] = [
        Column(tr("Action"), lambda line: wording.named(_ACTIONS, line.action)),
        *(c.through(lambda line: line.order) for c in order_columns(desk, detail.entity_names)),
        Column(tr("In place of"), lambda line: unless_none(_terms, line.before), wraps=True),
        Column(
            tr("Validation"),
            outcome,
            colour=lambda n: theme().bad if n.warning else None,
            wraps=True,
        ),
        Column(tr("Order"), lambda line: line.order_id),
    ]
    used = [each for each in columns if any(each.value(line) for line in detail.lines)]
    return used or columns[:1]


def _terms(order: OrderContent) -> str:
    """All its numbers: a block's range of quantities would not do on a receipt."""
    words = wording.terms_text(any_terms_of(order))
    if order.quantities and len(set(order.quantities.values())) > 1:
        each = ", ".join(f"{mtu}: {value_text(mw)}" for mtu, mw in order.quantities.items())
        return tr("{block} (MW by MTU: {quantities})", block=words, quantities=each)
    return words
