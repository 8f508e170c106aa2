"""What the Curves and Blocks screens share: undo, copying a day, and the way to the exchange."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import ClassVar

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QApplication, QLayout, QMenu, QPushButton

from emporion_client.qt.bids.files import BidFiles
from emporion_client.qt.desk import has_reached
from emporion_client.qt.fates import is_outdated
from emporion_client.qt.screens.screen import Margins, Screen
from emporion_client.qt.screens.sending import before_text, preview, receipt_text
from emporion_client.qt.widgets import Banner, action, button, label, row, tooltip
from emporion_client.qt.wording import auction_text, failure_text, time_text
from emporion_client.sdk import Refused, Unreachable
from emporion_client.state.changes import Change, batch_of, signature
from emporion_client.state.drafts import RowKey, Source
from emporion_client.state.mirror import AuctionKey, key_of
from emporion_client.state.room import UNBOUNDED, RoomAfter
from emporion_client.state.templates import edits_from
from emporion_shared.bid_sheets.setting import KnownEntity
from emporion_shared.bid_sheets.writing import Rows
from emporion_shared.language import tr, tr_count
from emporion_shared.messages.market import Auction, Phase
from emporion_shared.messages.orders import BatchReceipt, Order
from emporion_shared.orders import Bid, Side


class Editor(Screen):
    TOPICS = ("orders", "drafts", "limit", "tables", "sendings")
    ORDER_TYPE: ClassVar[str]

    def edited(self) -> Sequence[Source]:
        raise NotImplementedError

    def changes(self) -> list[Change]:
        raise NotImplementedError

    def show_first_fault(self) -> bool:
        """False if there is none."""
        raise NotImplementedError

    def bids_shown(self) -> list[Bid]:
        """For all entities, with what is not sent yet."""
        raise NotImplementedError

    def template(self, entities: Sequence[KnownEntity], auction: Auction) -> dict[str, Rows]:
        raise NotImplementedError

    def assumed_bidder(self) -> tuple[str | None, Side | None]:
        """The entity and the side of a bid sheet that names none."""
        entities = self.desk.mirror.tradable
        return entities[0].id if len(entities) == 1 else None, None

    def copies(self, order: Order) -> bool:
        return order.type == self.ORDER_TYPE

    def editable(self, auction: Auction) -> bool:
        return not has_reached(auction, Phase.CLOSED) or self.desk.offers_what_if(auction)

    def room_after(self, auction: Auction) -> RoomAfter:
        """If this screen's changes were sent. Once the gate has closed, nothing is shown."""
        key, closed = key_of(auction), has_reached(auction, Phase.CLOSED)
        room = UNBOUNDED if closed else self._margins.room(*key)
        return RoomAfter(room, auction.mtu_minutes, self.desk.mirror.book(key), self.changes())

    def build_footer(self) -> QLayout:
        self.banner, self.summary = Banner(), label("", "muted", wrap=True)
        self._margins = Margins(self)
        self.files = BidFiles(self)
        self._sending = False
        self._said_of: AuctionKey | None = None
        self.discard = button(tr("Discard changes"), self._discard)
        self.send = button("", self._send_or_try, "primary")
        self.send.setToolTip(tooltip("Ctrl+Enter"))
        action(self, tr("Send"), self._send_or_try, "Ctrl+Return Ctrl+Enter")
        drafts = self.desk.drafts
        self.undo = action(
            self, tr("Undo"), partial(self._step, drafts.undo), QKeySequence.StandardKey.Undo
        )
        self.redo = action(
            self, tr("Redo"), partial(self._step, drafts.redo), "Ctrl+Y Ctrl+Shift+Z"
        )
        footer = row(self.summary, self.discard, self.send)
        footer.setStretch(0, 1)
        return footer

    def build_copy_button(self) -> QPushButton:
        self.copy_day = button(tr("Copy a day"))
        self.copy_day.setProperty("menu", True)
        menu = QMenu(self.copy_day)
        menu.aboutToShow.connect(lambda: self._list_days(menu))
        self.copy_day.setMenu(menu)
        return self.copy_day

    def refresh_footer(self, auction: Auction, summary: str) -> None:
        desk, count = self.desk, len(self.edited())
        if self._said_of != key_of(auction) or is_outdated(self.banner, desk):
            self._said_of = key_of(auction)
            self.banner.say()
        if desk.offers_what_if(auction):
            self.send.setText(tr("What if…"))
            summary = tr(
                "This auction is over. Change your orders to see what would have followed."
            )
        else:
            words = tr_count("Send {count} change…", "Send {count} changes…", count)
            self.send.setText(words if count else tr("Send…"))
            if has_reached(auction, Phase.CLOSED):
                summary = tr("The gate has closed. Choose another day above to go on bidding.")
            elif not desk.is_open(auction):
                opens = time_text(auction.gates["opens"], desk.zone)
                summary = tr("You can prepare now, and send from {time}.", time=opens)
        ready = desk.offers_what_if(auction) or (desk.is_open(auction) and count > 0)
        self.send.setEnabled(ready and not self._sending)
        self.discard.setEnabled(count > 0)
        self.copy_day.setEnabled(self.editable(auction))
        self.files.importing.setEnabled(self.editable(auction))
        # A floating screen has no header to say which auction it is for.
        place = auction_text(key_of(auction))
        self.summary.setText(f"{tr('Practice') + ' · ' if desk.practice else ''}{place}. {summary}")

    def copy_from(self, source: AuctionKey) -> None:
        desk = self.desk
        if auction := desk.auction:
            orders = filter(self.copies, desk.mirror.book(source))
            edits = edits_from(orders, desk.curve_sheet(auction), desk.block_list(auction))
            desk.edit(auction, *edits)
            self.catch_up()
            self.banner.say(
                tr("Copied from {auction}. Nothing is sent yet.", auction=auction_text(source))
            )

    def _list_days(self, menu: QMenu) -> None:
        menu.clear()
        mirror, auction = self.desk.mirror, self.desk.auction
        for key, other in sorted(mirror.auctions.items(), reverse=True):
            alike = auction and other is not auction and other.mtu_minutes == auction.mtu_minutes
            if alike and any(map(self.copies, mirror.book(key))):
                menu.addAction(auction_text(key), partial(self.copy_from, key))
        if menu.isEmpty():
            menu.addAction(tr("No other day has such orders")).setEnabled(False)

    def _step(self, step: Callable[[AuctionKey], None]) -> None:
        if self.desk.key:
            self.banner.say()
            step(self.desk.key)

    def _discard(self) -> None:
        if self.desk.key:
            self._drop(self.desk.key, self.edited())
            self.banner.say(tr("Your changes were discarded. Ctrl+Z brings them back."))

    def _drop(self, key: AuctionKey, sources: Sequence[Source]) -> None:
        rows = dict.fromkeys(source for source in sources if isinstance(source, RowKey))
        blocks = dict.fromkeys(source for source in sources if isinstance(source, str))
        self.desk.drafts.edit(key, rows, blocks)

    def _send_or_try(self) -> None:
        if typing := QApplication.focusWidget():
            typing.clearFocus()  # so that the cell being typed in counts
            (typing if typing.isVisible() else self).setFocus()
        self.catch_up()
        auction = self.desk.auction
        if auction is None or not self.send.isEnabled() or self.show_first_fault():
            return
        if self.desk.offers_what_if(auction):
            self.desk.screen_wanted.emit("what_if", "run")
        elif not self._refuse_stale(auction, changes := self.changes()):
            self.desk.tasks.start(self._send(auction, changes))

    def _refuse_stale(self, auction: Auction, changes: list[Change]) -> bool:
        drafts, key = self.desk.drafts, key_of(auction)
        now = {change.source: signature(change.before) for change in changes}
        stale = [
            c for c in changes if drafts[key].seen.get(c.source, now[c.source]) != now[c.source]
        ]
        if stale:
            drafts.look_again(key, now)
            self.reveal(stale[0].source)
            words = tr(
                "Nothing was sent. The book has changed under your edit of {hours}: it now has "
                "{orders}. Send again to replace that.",
                hours=self.desk.hours(auction, {m for c in stale for m in c.bid.terms.quantities}),
                orders=before_text(stale[0]) or tr("no order"),
            )
            self.banner.say(words, "bad")
        return bool(stale)

    async def _send(self, auction: Auction, changes: list[Change]) -> None:
        desk, key = self.desk, key_of(auction)
        if not await preview(self, desk, auction, changes, self.room_after(auction).excesses()):
            return
        batch, items = batch_of(changes, key)
        sent = desk.drafts[key]
        self._sending = True
        self.send.setEnabled(False)
        self.banner.say(tr("Sending…"))
        try:
            carried = desk.drafts.entries(key, [change.source for change in changes])
            receipt = await desk.session.send(batch, carried)
        except Refused as refused:
            if change := items.get(refused.problem.item or ""):
                self.reveal(change.source)
            self.banner.say(tr("Nothing was sent. {cause}", cause=failure_text(refused)), "bad")
        except Unreachable as error:
            self.banner.say(failure_text(error), "warning")
        else:
            # What was typed while the answer was on its way is still a draft.
            now = desk.drafts[key]
            self._drop(
                key, [c.source for c in changes if now.entry(c.source) == sent.entry(c.source)]
            )
            desk.drafts.forget_history(key)
            self._say_sent(auction, receipt)
        finally:
            self._sending = False
        self.invalidate()

    def _say_sent(self, auction: Auction, receipt: BatchReceipt) -> None:
        """Curves and blocks are sent apart, so the other screen's are easily forgotten."""
        words, tone = receipt_text(receipt)
        curves, blocks = self.desk.curve_sheet(auction), self.desk.block_list(auction)
        if self.ORDER_TYPE == "curve" and any(map(blocks.edited, blocks.forms)):
            words, tone = f"{words} {tr('Your changes on Blocks are not sent yet.')}", "warning"
        elif self.ORDER_TYPE == "block" and curves.edited_rows():
            words, tone = f"{words} {tr('Your changes on Curves are not sent yet.')}", "warning"
        self.banner.say(words, tone)
