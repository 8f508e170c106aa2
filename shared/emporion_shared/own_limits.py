"""Hard limits that a participant sets against its own traders' slips, in every market."""

from collections.abc import Iterator
from dataclasses import dataclass

from emporion_shared.continuous_orders import Offer
from emporion_shared.language import Text, text
from emporion_shared.orders import Curve, Side, Terms
from emporion_shared.refusals import Refusal
from emporion_shared.units import Price, Quantity, price_text, quantity_text


@dataclass(frozen=True, slots=True)
class OwnLimits:
    """Stored in the journal."""

    max_quantity: Quantity | None = None  # of one order, in any MTU
    max_buy_price: Price | None = None
    min_sell_price: Price | None = None

    def faults(self, terms: Terms | Offer) -> Iterator[Refusal]:
        quantity = terms.quantity if isinstance(terms, Offer) else max(terms.quantities.values())
        if self.max_quantity is not None and quantity > self.max_quantity:
            words = text(
                "{quantity} MW is over your company's own limit of {most} MW for one order",
                quantity=quantity_text(quantity), most=quantity_text(self.max_quantity),
            )  # fmt: skip
            yield _refusal(words, "quantity")
        if isinstance(terms, Curve) and terms.priority:
            return
        boldest = terms.segments[0].first if isinstance(terms, Curve) else terms.price
        limit = self.max_buy_price if terms.side is Side.BUY else self.min_sell_price
        if limit is not None and terms.side.sign * boldest < terms.side.sign * limit:
            words = text(
                "The price {price} €/MWh is past your company's own limit of {limit} €/MWh",
                price=price_text(boldest), limit=price_text(limit),
            )  # fmt: skip
            yield _refusal(words, "price")


def _refusal(words: Text, field: str) -> Refusal:
    return Refusal("over_own_limit", words, field=field)
