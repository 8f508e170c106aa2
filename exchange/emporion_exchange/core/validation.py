"""Whether an order fits its entity's margin and its participant's financial limit (4.2.5, 5.9)."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date

from emporion_exchange.core.exposure import Claim, Exposure
from emporion_exchange.core.facts import Note, OrderPlaced
from emporion_exchange.core.margins import Margins
from emporion_exchange.core.state import State
from emporion_exchange.core.valuations import valued
from emporion_shared.clauses import clause_in
from emporion_shared.language import text
from emporion_shared.orders import Curve, Segment
from emporion_shared.refusals import Refusal
from emporion_shared.units import Money, Quantity, divide_rounded, money_text, quantity_text


class Rehearsal:
    """One participant's exposure, with changes tried on it that the state has not seen."""

    def __init__(self, state: State, participant: str) -> None:
        self._state, self._participant = state, participant
        self._limit = state.financial_limit(participant) or 0
        self._exposures: dict[date, Exposure] = {}
        self.money = state.money_used(participant)
        self._tolerated: Money = 0

    def tolerate_present_use(self) -> None:
        """A participant whose trades took it past its limit may swap orders for cheaper ones."""
        self._tolerated = self.money

    def add(self, claim: Claim) -> None:
        self.money += self._exposure(claim.day).add(claim)

    def remove(self, claim: Claim) -> None:
        self.money += self._exposure(claim.day).remove(claim)

    def try_adding(self, claim: Claim, ahead_of_others: bool = False) -> Refusal | None:
        """Add the order if it fits, or say why it does not."""
        before = self.money
        self.add(claim)
        refusal = self._margins(claim.day).breach(claim, ahead_of_others)
        if refusal := refusal or self._over_limit(before, claim.market):
            self.remove(claim)
        return refusal

    def fits(self, claim: Claim, fitting: set[object]) -> bool:
        """For a counted order. `fitting` remembers the periods that had room."""
        place = claim.day, claim.market, claim.entity, claim.side, claim.priority, *claim.power
        if place not in fitting:
            if self.money > self._limit or self._margins(claim.day).breach(claim, False):
                return False
            fitting.add(place)
        return True

    def add_most_of(
        self, claim_for: Callable[[Quantity], Claim], too_much: Quantity, ahead: bool = False
    ) -> Quantity:
        """Add the largest part of an order that fits, which may be none, and give its size."""
        fits = 0
        while too_much - fits > 1:
            claim = claim_for(middle := (fits + too_much) // 2 if fits else 1)  # often none fits
            if self.try_adding(claim, ahead):
                too_much = middle
            else:
                self.remove(claim)
                fits = middle
        if fits:
            self.add(claim_for(fits))
        return fits

    def add_trimmed(
        self, placed: OrderPlaced, refusal: Refusal, ahead: bool = False
    ) -> tuple[OrderPlaced, Note] | None:
        """What fits of a refused curve, and why it was cut. A block is never cut."""
        curve, day = placed.terms, self._state.days[placed.day]
        if not isinstance(curve, Curve):
            return None

        def part(quantity: Quantity) -> OrderPlaced:
            return valued(self._state, replace(placed, terms=_trimmed(curve, quantity)))

        fits = self.add_most_of(lambda size: day.claim_of(part(size)), curve.quantity, ahead)
        return (part(fits), cut_note(refusal, fits)) if fits else None

    def _exposure(self, day: date) -> Exposure:
        if day not in self._exposures:
            real = self._state.days[day].holdings[self._participant].exposure
            self._exposures[day] = Exposure(real)
        return self._exposures[day]

    def _margins(self, day: date) -> Margins:
        return Margins(self._state, self._state.days[day].inputs, self._exposure(day))

    def _over_limit(self, before: Money, market: str) -> Refusal | None:
        if (after := self.money) <= max(self._limit, before, self._tolerated):
            return None
        words = text(
            "The order is valued at {value} €, and only {room} € of the financial limit of "
            "{limit} € is left",
            value=money_text(after - before),
            room=money_text(max(0, self._limit - before)),
            limit=money_text(self._limit),
        )
        return Refusal("over_financial_limit", words, clause_in(market, "4.2.5(3)"))


def _trimmed(curve: Curve, quantity: Quantity) -> Curve:
    """Cut from the last segment. A linear one keeps its slope, to the cent."""
    kept: list[Segment] = []
    for size, first, last in curve.segments:
        if quantity > 0:
            part = min(size, quantity)
            cents = divide_rounded((last - first) * part, 10 * size)
            kept.append(Segment(part, first, first + 10 * cents))
        quantity -= size
    return replace(curve, segments=tuple(kept))


def cut_note(refusal: Refusal, quantity: Quantity) -> Note:
    words = text(
        "Cut to {quantity} MW. {cause}", quantity=quantity_text(quantity), cause=refusal.text
    )
    return Note("order_cut", words, refusal.rule)
