"""Nothing is sent unseen: the preview of a batch, and what is said of its answer."""

from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import timedelta
from decimal import Decimal

from PySide6.QtWidgets import QWidget

from emporion_client.qt.desk import Desk
from emporion_client.qt.dialogs import ask
from emporion_client.qt.tables import Column, Table, side_column
from emporion_client.qt.theme import theme
from emporion_client.qt.widgets import Banner, label
from emporion_client.qt.wording import (
    auction_text,
    number_text,
    problem_text,
    terms_text,
    zone_text,
)
from emporion_client.state.changes import Change, most_of, slips
from emporion_client.state.mirror import AuctionKey, key_of
from emporion_shared.language import text, tr, tr_count
from emporion_shared.messages.market import Auction
from emporion_shared.messages.orders import BatchReceipt, Status
from emporion_shared.messages.terms import terms_of
from emporion_shared.orders import Side
from emporion_shared.units import from_money, money_text
from emporion_shared.valuation import valuation

_ADD, _CHANGE, _REMOVE = text("Add"), text("Change"), text("Remove")


async def preview(
    parent: QWidget,
    desk: Desk,
    auction: Auction,
    changes: Sequence[Change],
    excesses: Iterable[tuple[Change, Decimal]] = (),
) -> bool:
    day_before = AuctionKey(auction.day - timedelta(days=1), auction.market)
    queried = slips(changes, desk.mirror.book(day_before))
    over = {change.source: excess for change, excess in excesses}
    columns: list[Column[Change]] = [
        Column(tr("Action"), _action),
        Column(tr("Entity"), lambda change: desk.entity_name(change.bid.entity)),
        side_column(lambda change: change.bid.terms.side),
        Column(
            tr("Hours ({zone})", zone=zone_text(desk.zone)),
            lambda change: desk.hours(auction, change.bid.terms.quantities),
        ),
        Column(
            tr("Query"),
            lambda change: queried[change.source].translated() if change.source in queried else "",
            colour=lambda _: theme().warning,
        ),
        Column(
            tr("Over the margin (MW)"),
            lambda c: over.get(c.source),
            3,
            colour=lambda _: theme().bad,
        ),
        Column(tr("Now (MW @ €/MWh)"), before_text, colour=lambda _: theme().muted),
        Column(tr("After (MW @ €/MWh)"), lambda c: terms_text(c.after.terms) if c.after else ""),
    ]
    table: Table[Change] = Table(lambda change: change.source)
    table.show_rows(changes, [each for each in columns if any(map(each.value, changes))])
    warning = Banner()
    if queried:
        words = tr_count(
            "{count} curve is far from the day before's. Check it before you send.",
            "{count} curves are far from the day before's. Check them before you send.",
            len(queried),
        )
        warning.say(words, "warning")
    if over:
        words = tr_count(
            "{count} order is over its margin.", "{count} orders are over their margins.", len(over)
        )
        warning.say(f"{words} {warning.text()}", "bad")
    answer = await ask(
        parent,
        tr("Send to {auction}", auction=auction_text(key_of(auction))),
        [label(_summary(desk, auction, changes), wrap=True), warning, table],
        [(True, tr("Send"))],
        enter_accepts=not queried,
        size=(1040, min(600, 250 + 24 * len(changes))),
    )
    return bool(answer)


def receipt_text(receipt: BatchReceipt) -> tuple[str, str]:
    """Words, and their tone."""
    entered = [*receipt.added, *receipt.changed]
    words = tr(
        "Accepted: {added} added, {changed} changed, {removed} removed.",
        added=len(receipt.added), changed=len(receipt.changed), removed=len(receipt.cancelled),
    )  # fmt: skip
    if cuts := [
        each.warning for each in entered if each.warning and each.warning.code == "order_cut"
    ]:
        caution = tr_count(
            "{count} order did not fit whole. {cause}",
            "{count} orders did not fit whole. The first: {cause}",
            len(cuts),
            cause=problem_text(cuts[0]),
        )
        return f"{words} {caution}", "warning"
    if warnings := [each.warning for each in entered if each.warning]:
        caution = tr_count(
            "{count} order would fail at the validation gate: {cause}",
            "{count} orders would fail at the validation gate. The first: {cause}",
            len(warnings),
            cause=problem_text(warnings[0]),
        )
        return f"{words} {caution}", "warning"
    if any(each.status == Status.PENDING for each in entered):
        words += " " + tr("They are pending until validation starts.")
    return words, "good"


def _action(change: Change) -> str:
    return (_REMOVE if not change.after else _CHANGE if change.before else _ADD).translated()


def before_text(change: Change) -> str:
    return " + ".join(terms_text(terms_of(order)) for order in change.before)


def _summary(desk: Desk, auction: Auction, changes: Sequence[Change]) -> str:
    actions = ", ".join(f"{name} {n}" for name, n in Counter(map(_action, changes)).items())
    after = [change.after.terms for change in changes if change.after]
    energy = {
        side: most_of((t for t in after if t.side is side), lambda t: sum(t.quantities.values()))
        * auction.mtu_minutes
        / 60_000
        for side in Side
    }
    value = most_of(after, lambda terms: valuation(terms, auction.mtu_minutes))
    lines = [tr("{actions}. All of it is taken, or none.", actions=actions)]
    if energy[Side.BUY]:
        lines.append(tr("Buy up to {energy} MWh.", energy=number_text(energy[Side.BUY], 1)))
    if energy[Side.SELL]:
        lines.append(tr("Sell up to {energy} MWh.", energy=number_text(energy[Side.SELL], 1)))
    if value and (limit := desk.mirror.limit):
        freed = sum(order.valuation for change in changes for order in change.before)
        room = limit.limit - limit.used + freed
        words = tr(
            "Valued at {value} €, of the {room} € that the financial limit leaves.",
            value=money_text(value), room=number_text(room, 2),
        )  # fmt: skip
        lines.append(words if from_money(value) <= room else f"⚠ {words}")
    return " ".join(lines)
