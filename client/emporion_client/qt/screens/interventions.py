"""The operator's dialogs for delaying and cancelling an auction (5.14)."""

from PySide6.QtWidgets import QFormLayout, QLineEdit, QWidget

from emporion_client.qt.desk import Desk
from emporion_client.qt.dialogs import ask
from emporion_client.qt.widgets import Choice, label
from emporion_client.qt.wording import auction_text
from emporion_client.state.mirror import key_of
from emporion_shared.language import tr, tr_count
from emporion_shared.messages.market import Auction

DELAYS = (5, 10, 15, 20, 30, 45, 60, 90)


async def ask_delay(parent: QWidget, desk: Desk, auction: Auction) -> None:
    minutes: Choice[int] = Choice(tr("Delay"))
    minutes.offer((n, tr_count("{count} minute", "{count} minutes", n)) for n in DELAYS)
    form = QFormLayout()
    form.addRow(tr("Delay"), minutes)
    title = tr("Delay {auction}", auction=auction_text(key_of(auction)))
    effect = tr("Its results move, and its closure too if that is still to come. Everyone is told.")
    if reason := await _ask_reason(parent, desk, title, effect, form, tr("Delay it")):
        await desk.client.delay_auction(*key_of(auction), minutes.value, reason)


async def ask_cancellation(parent: QWidget, desk: Desk, auction: Auction) -> None:
    title = tr("Cancel {auction}", auction=auction_text(key_of(auction)))
    effect = tr(
        "All its orders are cancelled, and its capacity passes to the next market. Everyone is "
        "told. This cannot be undone."
    )
    if reason := await _ask_reason(parent, desk, title, effect, QFormLayout(), tr("Cancel it")):
        await desk.client.cancel_auction(*key_of(auction), reason)


async def _ask_reason(
    parent: QWidget, desk: Desk, title: str, effect: str, form: QFormLayout, yes: str
) -> str | None:
    reason = QLineEdit(maxLength=500)
    form.addRow(tr("Reason"), reason)
    if not await ask(
        parent, title, [label(effect, wrap=True), form], [(True, yes)], enter_accepts=False
    ):
        return None
    if not reason.text().strip():
        desk.alerted.emit(
            tr("Nothing was done: participants must be given a reason (5.14(1))."), "bad"
        )
    return reason.text().strip()
