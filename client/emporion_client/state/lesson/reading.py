"""The steps that read a result. The market has the answer, and the learner points at it."""

from decimal import Decimal

from emporion_client.state.lesson.step import Ending, Pointer, Step
from emporion_shared.language import text, tr
from emporion_shared.locales import local_number
from emporion_shared.messages.results import Outcome
from emporion_shared.sheets.numbers import local_plain


class FindThePeak(Step):
    TITLE = text("Find the dearest hour")
    TERMS = ("clearing-price", "crossing", "zone", "coupling")

    def ending(self) -> Ending | None:
        seen, record = self.seen, self.seen.record
        if not record.prices:
            return Ending()
        picked = seen.glance.mtu
        if picked and record.prices.get(picked) == max(record.prices.values()):
            seen.notes.mtu = seen.notes.mtu or picked
        if (mtu := seen.notes.mtu) not in record.prices:
            return None
        sold = sum(each.side.sign * each.accepted.get(mtu, 0) for each in record.outcomes)
        values = {"hours": seen.hours([mtu]), "price": local_number(record.prices[mtu], 2)}
        if not sold:
            return Ending(tr("Yes: {hours} cleared at {price} €/MWh.", **values))
        words = tr(
            "Yes: {hours} cleared at {price} €/MWh. You sold {quantity} MW, all at that price, "
            "however little you had asked.",
            quantity=local_plain(Decimal(sold)),
            **values,
        )
        return Ending(words)

    def why(self) -> str:
        return tr(
            "The left chart has each hour's price; Greece is GR. Sunshine makes midday cheap, and "
            "after sunset dearer units must run. The right chart shows where supply met demand in "
            "the chosen hour, with your orders marked."
        )

    def how(self) -> str:
        return tr("On Results, click the hour in which the Greek price is highest.")

    def pointer(self) -> Pointer:
        return Pointer("results", "prices")

    def hint(self) -> str:
        prices, mtu = self.seen.record.prices, self.seen.glance.mtu
        if mtu is None or mtu not in prices or mtu == min(prices):
            return ""
        return tr(
            "{hours} cleared at {price} €/MWh. Another hour is dearer.",
            hours=self.seen.hours([mtu]),
            price=local_number(prices[mtu], 2),
        )

    def nudge(self) -> str:
        prices = self.seen.record.prices
        return tr(
            "Look at {hours}. You can also choose it in the MTU list, at the top right.",
            hours=self.seen.hours([max(prices, key=prices.__getitem__)]),
        )


class AskWhy(Step):
    TITLE = text("Find out why an order did not sell")
    TERMS = ("executed", "in-the-money", "paradox", "what-if")

    def ending(self) -> Ending | None:
        seen, unsold = self.seen, self._unsold()
        if not unsold:
            return Ending()
        if seen.glance.order in unsold:
            seen.notes.order = seen.notes.order or seen.glance.order
        if seen.notes.order not in unsold:
            return None
        reason = unsold[seen.notes.order].reason
        words = reason.text.translated() if reason.text else reason.message
        return Ending(tr("The exchange's reason: {reason}", reason=words))

    def why(self) -> str:
        return tr(
            "Not selling is often right: below its cost a unit is better off idle. The exchange "
            "gives the reason for what became of each order, so that you can bid better next time."
        )

    def how(self) -> str:
        return tr(
            "In My orders, under the charts, click a row in which less was accepted than offered."
        )

    def pointer(self) -> Pointer:
        return Pointer("results", "outcomes")

    def hint(self) -> str:
        if self.seen.glance.order:
            return tr(
                "That one was accepted in full. Try an hour around midday, when prices are low."
            )
        return ""

    def _unsold(self) -> dict[str, Outcome]:
        return {
            each.order_id: each
            for each in self.seen.record.outcomes
            if sum(each.accepted.values()) < sum(each.offered.values())
        }
