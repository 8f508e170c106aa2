"""The steps before the day-ahead gate: nominating, offering, and letting the gate close."""

from datetime import datetime
from decimal import Decimal

from emporion_client.state.drafts import RowKey
from emporion_client.state.lesson.situation import Situation
from emporion_client.state.lesson.step import MISSED, Ending, Move, Pointer, Step
from emporion_shared.clauses import DAY_AHEAD
from emporion_shared.language import text, tr
from emporion_shared.locales import local_number
from emporion_shared.messages.market import Phase
from emporion_shared.orders import Side
from emporion_shared.sheets.numbers import local_plain


class Nominate(Step):
    TITLE = text("Nominate what is already sold")
    TERMS = ("forward", "nomination", "mtu", "gate")

    def ending(self) -> Ending | None:
        forward = self.seen.record.forward
        if not any(forward.to_deliver) and forward.phase != "registration":
            return Ending()
        if any(forward.to_deliver) and not any(forward.left_to_deliver):
            return Ending(tr("Nominated. The exchange will put that energy into the auction."))
        if forward.phase != "closed":
            return None
        charge = self.seen.charge("delivery_mismatch")
        words = tr(
            "Nominations closed with some of your position left, which cost {amount} €. "
            "The lesson goes on.",
            amount=local_number(charge.amount if charge else 0, 0),
        )
        return Ending(words, MISSED)

    def why(self) -> str:
        return tr(
            "You trade for {company}, which owns two gas units. Today you sell tomorrow's "
            "electricity.\n\nWeeks ago the company sold {quantity} MW for every hour of tomorrow. "
            "By {time} the exchange must know which unit will deliver them, or there is a penalty. "
            "Take your time: the clock moves only when you say so.",
            company=own.name if (own := self.seen.mirror.account.participant) else "",
            quantity=local_plain(max(self.seen.record.forward.to_deliver, default=Decimal())),
            time=self.seen.clock(self.seen.gates["nominations_close"]),
        )

    def how(self) -> str:
        if self.seen.glance.unsent_nominations:
            return tr("Amber cells are only a draft. Press Send, at the bottom right.")
        return tr("On Nominations, press “Propose an allocation”. It fills the large unit first.")

    def pointer(self) -> Pointer:
        return Pointer("nominations", "send" if self.seen.glance.unsent_nominations else "propose")

    def hint(self) -> str:
        forward = self.seen.record.forward
        if "nominations" in self.seen.glance.complaining:
            return tr(
                "The exchange will not take that; the red line says why. In each hour your units "
                "must add up to the position, and neither may be over its capacity."
            )
        left = [mtu for mtu, quantity in enumerate(forward.left_to_deliver, 1) if quantity]
        begun = forward.left_to_deliver != forward.to_deliver
        if left and begun and not self.seen.glance.unsent_nominations:
            return tr(
                "A start. The first gap is in {hours}, where {quantity} MW are still to nominate.",
                quantity=local_plain(forward.left_to_deliver[left[0] - 1]),
                hours=self.seen.hours(left[:1]),
            )
        if forward.phase == "extra_time":
            return tr(
                "You missed the gate, but there is extra time until {time}, at no cost.",
                time=self.seen.clock(self.seen.gates["extra_time_closes"]),
            )
        return ""

    def deadline(self) -> datetime:
        late = self.seen.record.forward.phase == "extra_time"
        return self.seen.gates["extra_time_closes" if late else "nominations_close"]


class Offer(Step):
    TITLE = text("Offer the rest in the auction")
    TERMS = ("day-ahead", "must-offer", "variable-cost", "curve", "block", "margin")

    def ending(self) -> Ending | None:
        charge = self.seen.charge("must_offer")
        if charge is None:
            return Ending(tr("All your capacity is offered, in every hour."))
        if charge.avoidable_until:
            return None
        words = tr(
            "The gate closed with capacity not offered, which cost {amount} €. What you did not "
            "offer could not be sold. The lesson goes on.",
            amount=local_number(charge.amount, 0),
        )
        return Ending(words, MISSED)

    def why(self) -> str:
        return tr(
            "At {time} one auction sets a price for each hour of tomorrow. You must offer all the "
            "capacity that you have left, but the prices are yours to choose.\n\nEvery seller gets "
            "the hour's price, whatever it asked. So ask roughly what running costs you: ask less "
            "and you may run at a loss, ask more and you may miss a profit.",
            time=self.seen.clock(self.seen.gates["closes"]),
        )

    def how(self) -> str:
        glance = self.seen.glance
        if glance.unsent_curves:
            return tr(
                "On Curves, each row offers an hour in steps of rising price. Change any that you "
                "like, then press Send and confirm."
            )
        if glance.unsent_blocks:
            return tr(
                "Now send the drafts on Blocks. A block sells a run of hours whole or not at all, "
                "so that a unit never starts for too short a time."
            )
        if self.seen.live_orders(DAY_AHEAD):
            return tr(
                "On Curves, make the Room column zero for both units. Or start again from the "
                "suggested bid on My company."
            )
        return tr("On My company, see your units' costs, and press “Start from a suggested bid”.")

    def pointer(self) -> Pointer:
        glance, charge = self.seen.glance, self.seen.charge("must_offer")
        if glance.unsent_curves or glance.unsent_blocks:
            return Pointer("curves" if glance.unsent_curves else "blocks", "send")
        if self.seen.live_orders(DAY_AHEAD) and charge and charge.entity and charge.mtu:
            return Pointer("curves", "grid", RowKey(charge.entity, Side.SELL, 1, charge.mtu))
        return Pointer("company", "suggest")

    def hint(self) -> str:
        seen, glance = self.seen, self.seen.glance
        orders, charge = seen.live_orders(DAY_AHEAD), seen.charge("must_offer")
        if fault := _fault_in_orders(seen):
            return fault
        unsent = glance.unsent_curves or glance.unsent_blocks
        if orders and not unsent and charge and charge.entity and charge.mtu:
            return tr(
                "{unit} is not fully offered, first in {hours}. At the gate that would cost "
                "{amount} €. If you would rather not run it, offer it at a high price.",
                unit=seen.name(charge.entity),
                hours=seen.hours([charge.mtu]),
                amount=local_number(charge.amount, 0),
            )
        return ""

    def deadline(self) -> datetime:
        return self.seen.gates["closes"]


class Close(Step):
    TITLE = text("Let the auction clear")
    TERMS = ("auction", "pending", "clearing-price", "results")

    def ending(self) -> Ending | None:
        record = self.seen.record
        if record.auction.phase == Phase.CANCELLED:
            return Ending(tr("This auction was cancelled. Messages has the reason."), MISSED)
        if not self.seen.reached(Phase.FINAL):
            return None
        sold = sum(each.side.sign * sum(each.accepted.values()) for each in record.outcomes)
        if not sold:
            return Ending(tr("The auction has cleared, and you sold nothing in it."))
        words = tr(
            "The auction has cleared. You sold {energy} MWh, for {amount} €.",
            energy=local_number(Decimal(sold) * record.auction.mtu_minutes / 60, 0),
            amount=local_number(sum(each.amount for each in record.outcomes), 0),
        )
        return Ending(words)

    def why(self) -> str:
        return tr(
            "Your orders are pending until the exchange checks them at {checked}. No rival sees "
            "them, and you can change them until the gate closes at {closes}.\n\n"
            "Then the exchange lines up all sellers from the cheapest and all buyers from the "
            "dearest. Where they meet is the hour's price. The results are final at {final}.",
            checked=self.seen.clock(self.seen.gates["validation"]),
            closes=self.seen.clock(self.seen.gates["closes"]),
            final=self.seen.clock(self.seen.gates["final"]),
        )

    def how(self) -> str:
        return tr("When you are ready, move the clock on with the button below.")

    def move(self) -> Move:
        final = self.seen.gates["final"]
        return Move(
            tr("Go to the results, at {time}", time=self.seen.clock(final)), final, "results"
        )

    def hint(self) -> str:
        glance = self.seen.glance
        if self.seen.reached(Phase.CLOSED):
            return ""
        if fault := _fault_in_orders(self.seen):
            return fault
        if glance.unsent_curves or glance.unsent_blocks:
            return tr("You have changes that are not sent. The auction will not see them.")
        return ""


def _fault_in_orders(seen: Situation) -> str:
    glance, orders = seen.glance, seen.live_orders(DAY_AHEAD)
    sides = [key.side for key, cells in glance.draft.rows.items() if any(cells)]
    sides += [each.side for each in glance.draft.blocks.values() if not each.removed]
    if Side.BUY in sides + [order.side for order in orders]:
        return tr(
            "That is a bid to buy, and a producer sells. Discard it, or cancel it on Orders if "
            "it is sent, and choose Sell above the grid."
        )
    refused = glance.complaining & {"curves", "blocks"}
    codes = {order.note.code for order in orders if order.note}
    if "over_margin" in codes or (refused and seen.latest_refusal() == "over_margin"):
        return tr(
            "That is more than the unit has left. Its curve, its blocks and its nomination "
            "together must fit its capacity: keep the Room column from going below zero."
        )
    if refused:
        return tr("It was not sent; the red line says why. Your draft is kept, to be mended.")
    return ""
