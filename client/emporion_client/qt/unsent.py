"""The question before a gate passes over drafts that were never sent."""

from collections.abc import Iterable

from PySide6.QtWidgets import QWidget

from emporion_client.qt.desk import Desk
from emporion_client.qt.dialogs import confirm
from emporion_client.qt.wording import auction_text
from emporion_client.state.mirror import key_of
from emporion_shared.language import tr
from emporion_shared.messages.market import Auction


async def may_leave_unsent(
    parent: QWidget, desk: Desk, auctions: Iterable[Auction], title: str, yes: str
) -> bool:
    if (auction := next(filter(desk.unsent, auctions), None)) is None:
        return True
    words = tr(
        "You have unsent changes for {auction}. They will not be in the auction.",
        auction=auction_text(key_of(auction)),
    )
    return await confirm(parent, title, words, yes)
