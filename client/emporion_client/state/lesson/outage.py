"""The intra-day steps: a unit fails, and what it can no longer deliver is bought back."""

from datetime import datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

from emporion_client.state.lesson.situation import Situation
from emporion_client.state.lesson.step import MISSED, Ending, Move, Pointer, Step
from emporion_client.state.ticket import continuous_rules_of
from emporion_shared.clauses import CONTINUOUS
from emporion_shared.contracts import Contract
from emporion_shared.delivery import DayTime
from emporion_shared.language import text, tr
from emporion_shared.locales import local_number
from emporion_shared.messages.orders import Status, Trade
from emporion_shared.orders import Side
from emporion_shared.sheets.numbers import local_plain

OUTAGE_AT = DayTime.parse("D-1 16:00")  # as in the scenario's file
A_WHILE = timedelta(minutes=5)


class Gap(NamedTuple):
    unit: str
    contract: Contract
    available: Decimal
    short: Decimal  # what is sold beyond that; below zero, what is spare


def gaps(seen: Situation) -> list[Gap]:
    """One for each MTU of the outage."""
    forward, found = seen.record.forward, []
    for each in forward.allocations:
        most = each.most or [] if each.side is Side.SELL else []
        for mtu, available in enumerate(most, 1):
            if available < max(most):
                contract = Contract(forward.minutes, mtu, mtu)
                sold = max(
                    seen.mirror.positions.sold(seen.day, [each.entity], range(q, q + 1))
                    for q in contract.quarters
                )
                found.append(Gap(each.entity, contract, available, sold - available))
    return found


class Wait(Step):
    TITLE = text("Go on to the afternoon")
    TERMS = ("intra-day", "crida", "continuous", "schedule")
    IN_THE_AUCTION = False

    def ending(self) -> Ending | None:
        if not (found := gaps(self.seen)):
            return Ending() if self.seen.record.time > OUTAGE_AT.on(self.seen.day) else None
        words = tr(
            "A fault: tomorrow {unit} can give only {available} MW in {hours}.",
            unit=self.seen.name(found[0].unit),
            available=local_plain(found[0].available),
            hours=self.seen.hours(gap.contract.first for gap in found),
        )
        return Ending(words, "warning")

    def why(self) -> str:
        return tr(
            "What you sold is now a promise to deliver. But forecasts change and machines break, "
            "so the intra-day market lets everyone correct their position, until an hour before "
            "delivery.\n\nThe market goes on for later days too. Their warnings are no part of the "
            "lesson."
        )

    def how(self) -> str:
        return tr("When you are ready, move the clock on with the button below.")

    def move(self) -> Move:
        due = OUTAGE_AT.on(self.seen.day)
        words = tr("Go to {time}", time=self.seen.clock(due))
        return Move(words, max(due, self.seen.mirror.now() + timedelta(seconds=1)))


class BuyBack(Step):
    """A learner whose unit was not dispatched has nothing to buy back, and sells instead."""

    TITLE = text("Trade after the outage")
    TERMS = ("outage", "imbalance", "contract", "bid-ask", "ticket")
    IN_THE_AUCTION = False

    def __init__(self, situation: Situation) -> None:
        super().__init__(situation)
        trading, now = situation.mirror.continuous.get(situation.day), situation.mirror.now()
        self._closes = continuous_rules_of(trading).closes if trading else lambda contract: now
        self._paused = bool(trading and trading.paused_quarters)
        self._gaps = gaps(situation)
        self._open = [gap for gap in self._gaps if now < self._closes(gap.contract)]
        self._short = [gap for gap in self._open if gap.short > 0]
        self._side = Side.BUY if self._short else Side.SELL

    def ending(self) -> Ending | None:
        trades = self._trades()
        if self._short or (self._open and not trades):
            return None
        if left := sum(g.short * g.contract.minutes / 60 for g in self._gaps if g.short > 0):
            words = tr(
                "Trading closed with {energy} MWh sold that you cannot deliver. That is an "
                "imbalance, and the debrief shows what it cost.",
                energy=local_number(left, 1),
            )
            return Ending(words, MISSED)
        if not trades:
            return Ending()
        amount = sum(trade.amount for trade in trades)
        if amount >= 0:
            return Ending(
                tr("You traded continuously, and your unit can deliver all that it has sold.")
            )
        words = tr(
            "Covered, for {amount} €. Your unit can again deliver all that it has sold, and it "
            "saves the fuel for what you bought.",
            amount=local_number(-amount, 0),
        )
        return Ending(words)

    def why(self) -> str:
        if not self._short:
            return tr(
                "You were lucky: the unit had not sold that much, so there is nothing to buy back. "
                "Use the same market to sell some of what is spare. Here an order trades as soon "
                "as it meets another."
            )
        lines = [
            tr(
                "{hours}: {quantity} MW short",
                hours=self.seen.hours([gap.contract.first]),
                quantity=local_plain(gap.short),
            )
            for gap in self._short
        ]
        words = tr(
            "You have sold more than that. What you fail to deliver is an imbalance, at a price "
            "that is unknown and often worse. So buy it from someone else now. Here an order "
            "trades as soon as it meets another."
        )
        return "\n".join([words, "", *lines])

    def how(self) -> str:
        gap = self._next()
        values = {"hours": self.seen.hours([gap.contract.first]), "unit": self.seen.name(gap.unit)}
        if not self._short:
            return tr(
                "On Continuous, click the bid price of {hours}, which fills the ticket. Check that "
                "it is for {unit}, and press Sell.",
                **values,
            )
        words = tr(
            "On Continuous, choose {hours}. On the ticket choose {unit} and Buy, type {quantity} "
            "MW and the most that you will pay, and press Buy.",
            quantity=local_plain(gap.short),
            **values,
        )
        if price := self._price_that_fills(gap):
            return f"{words} {tr('Enough is on offer up to {price} €/MWh.', price=price)}"
        return words

    def pointer(self) -> Pointer:
        gap, ticket = self._next(), self.seen.glance.ticket
        if ticket is None or ticket.contract != gap.contract.code:
            control = "contracts"
        elif (ticket.entity, ticket.side) != (gap.unit, self._side):
            control = "side" if ticket.entity == gap.unit else "entity"
        else:
            control = "ticket" if self._short or ticket.filled else "contracts"
        return Pointer("continuous", control, gap.contract)

    def move(self) -> Move | None:
        gap = self._next()
        book = self.seen.mirror.market.book(self.seen.day, gap.contract.code)
        stuck = not (self._price_that_fills(gap) if self._short else book.bids) or self._paused
        later = self.seen.mirror.now() + A_WHILE
        return Move(tr("Let five minutes pass"), later) if stuck else None

    def hint(self) -> str:
        seen, gap, ticket = self.seen, self._next(), self.seen.glance.ticket
        if self._paused:
            return tr("Trading is paused for an intra-day auction. Let the clock go on a little.")
        if "continuous" in seen.glance.complaining:
            return tr(
                "It was not sent; the red line says why. A unit can buy back only what it has "
                "sold, and sell only what it has spare."
            )
        if ticket and ticket.filled and self._short:
            if ticket.side is Side.SELL:
                return tr("The ticket would sell, which makes you shorter still. Choose Buy.")
            if ticket.entity != gap.unit:
                return tr(
                    "The ticket is for your other unit. Choose {unit}.", unit=seen.name(gap.unit)
                )
            if "-" not in ticket.contract and not self._helps(ticket.contract):
                return tr("You are not short in that contract. Buying there will not help.")
        if any(order.status == Status.ACTIVE for order in seen.live_orders(CONTINUOUS)):
            return tr(
                "Your order is waiting in the book, since nobody meets its price. An order that "
                "waits covers nothing. In My orders, amend its price or cancel it."
            )
        return tr("Too little is on offer just now. More comes with time.") if self.move() else ""

    def deadline(self) -> datetime:
        return self._closes((self._short or self._open)[0].contract)

    def _next(self) -> Gap:
        """The one on the ticket, if the learner began with another than the first."""
        wanted, ticket = self._short or self._open, self.seen.glance.ticket
        return next((g for g in wanted if ticket and g.contract.code == ticket.contract), wanted[0])

    def _helps(self, code: str) -> bool:
        trading = continuous_rules_of(self.seen.mirror.continuous[self.seen.day])
        during = {q for each in trading.contracts() if each.code == code for q in each.quarters}
        return any(during.intersection(gap.contract.quarters) for gap in self._short)

    def _price_that_fills(self, gap: Gap) -> str:
        left = gap.short
        for price, quantity in self.seen.mirror.market.book(self.seen.day, gap.contract.code).asks:
            if (left := left - quantity) <= 0:
                return local_number(price, 2)
        return ""

    def _trades(self) -> list[Trade]:
        return [
            t for t in self.seen.mirror.trades.values() if t.day == self.seen.day and t.contract
        ]
