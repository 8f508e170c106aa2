"""Logging out at an access point: what stays live is listed, and nothing else stays."""

from PySide6.QtGui import QClipboard, QGuiApplication
from PySide6.QtWidgets import QWidget

from emporion_client.qt import dialogs
from emporion_client.qt.desk import Desk
from emporion_client.qt.on_behalf.contents import order_columns
from emporion_client.qt.tables import Table
from emporion_client.qt.widgets import Banner, Part, label
from emporion_shared.language import tr, tr_count
from emporion_shared.messages.orders import LIVE, OrderContent, Status


def clear_clipboard() -> None:
    clipboard = QGuiApplication.clipboard()
    clipboard.clear()
    if clipboard.supportsSelection():
        clipboard.clear(QClipboard.Mode.Selection)
    if clipboard.supportsFindBuffer():
        clipboard.clear(QClipboard.Mode.FindBuffer)


async def agrees_to_leave(parent: QWidget, desk: Desk) -> bool:
    mirror = desk.mirror
    live = [order for order in mirror.orders.values() if order.status in LIVE]
    words = tr_count(
        "{count} order of your company stays live, and can trade after you have left.",
        "{count} orders of your company stay live, and can trade after you have left.",
        len(live),
    )
    parts: list[Part] = [label(words if live else tr("No order is live."), wrap=True)]
    if live:
        table: Table[OrderContent] = Table(id)
        table.show_rows(live, order_columns(desk, {e.id: e.name for e in mirror.account.entities}))
        parts.append(table)
    answers = [("leave", tr("Log out"))]
    if any(o.status == Status.ACTIVE and o.entered_by == mirror.account.user for o in live):
        if desk.session.preferences.deactivate_on_disconnect:
            parts.append(label(tr("Your own continuous orders are deactivated, as you chose.")))
        else:
            answers.insert(0, ("deactivate", tr("Deactivate my continuous orders, and log out")))
    parts.append(drafts := Banner())
    if not mirror.live:
        drafts.say(tr("The exchange cannot be reached: your latest drafts will be lost."), "bad")
    elif any(desk.is_open(each) and desk.unsent(each) for each in mirror.auctions.values()):
        drafts.say(tr("You have unsent changes. They wait for your next login."), "warning")
    size = (900, 480) if live else None
    answer = await dialogs.ask(parent, tr("Log out?"), parts, answers, size=size)
    if answer == "deactivate":
        await desk.client.deactivate_all()
    return answer is not None
