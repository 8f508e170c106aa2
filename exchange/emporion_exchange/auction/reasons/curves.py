"""Why a curve was accepted as far as it was (4.3.3(2), (3), (9) and (10))."""

from collections import defaultdict
from typing import NamedTuple

from emporion_exchange.auction.book import Book, Entry
from emporion_exchange.auction.reasons.reason import Reason
from emporion_exchange.auction.result import Result
from emporion_shared.language import Text, text
from emporion_shared.orders import Curve, Side
from emporion_shared.priorities import CATEGORY_NAMES, priority_ranks
from emporion_shared.units import Price, Quantity, divide_rounded, price_text, quantity_text

_CURTAILMENT = "RAE 869/2020"
_ROUNDING: Quantity = 2

_Claim = tuple[int, int]  # the lesser is served first: minus the priority's rank, then the time


class _Standing(NamedTuple):
    """A curve against the price that it was judged on."""

    accepted: Quantity
    price: Price
    better: Quantity  # offered at better prices
    level: Quantity  # offered in steps at the price
    sloping: bool  # the price falls inside a linear segment
    next_price: Price | None  # where the first segment that is wholly out of the money begins


class CurveReasons:
    def __init__(self, book: Book, result: Result) -> None:
        self.entries = {entry.id: entry for entry in book.curves}
        self._rules = book.rules
        self._result = result
        self._rivals: dict[tuple[str, int, Side], list[Entry[Curve]]] = defaultdict(list)
        for entry in book.curves:
            for mtu in _mtus(entry.terms):
                self._rivals[entry.zone, mtu, entry.terms.side].append(entry)
        self._best_claims: dict[tuple[str, int, Side], _Claim | None] = {}

    def reason(self, order_id: str) -> Reason:
        entry = self.entries[order_id]
        curve, standing = entry.terms, self._standing(entry)
        is_cut = standing.level > 0 and standing.accepted < standing.better + standing.level
        if is_cut and curve.priority is not None:
            code, why, rule = "curtailed", self._curtailed(curve, curve.priority), _CURTAILMENT
        elif (mtu := self._holding_back(entry, standing)) is not None:
            code, why, rule = "held_back", _held_back(mtu), "4.3.2(3)"
        elif is_cut and (words := self._lost_tie(entry, standing)):
            code, why, rule = "cut_at_tie", words, _CURTAILMENT
        else:
            code, why, letter = _by_price(curve, standing)
            rule = f"4.3.3({2 if curve.side is Side.SELL else 3})({letter})"
        return Reason(
            code, text("{outcome} {why}", outcome=_outcome(curve, standing), why=why), rule
        )

    def _standing(self, entry: Entry[Curve]) -> _Standing:
        curve, prices = entry.terms, self._result.prices[entry.zone]
        price = divide_rounded(sum(prices[mtu] for mtu in _mtus(curve)), curve.span)
        sign, better, level, sloping, next_price = curve.side.sign, 0, 0, False, None
        for quantity, first, last in curve.segments:
            if first == last == price:
                level += quantity
            elif sign * last <= sign * price:
                better += quantity
            elif sign * first < sign * price:
                better += quantity * (price - first) // (last - first)
                sloping = True
            else:
                next_price = first
                break
        return _Standing(self._result.curves[entry.id], price, better, level, sloping, next_price)

    def _holding_back(self, entry: Entry[Curve], standing: _Standing) -> int | None:
        """The MTU at the price limit that kept an hourly curve from what its price gives."""
        curve, prices = entry.terms, self._result.prices[entry.zone]
        if curve.span == 1 or standing.accepted >= standing.better - _ROUNDING:
            return None
        against = self._rules.min_price if curve.side is Side.SELL else self._rules.max_price
        return next((mtu for mtu in _mtus(curve) if prices[mtu] == against), None)

    def _claim(self, entry: Entry[Curve]) -> _Claim:
        ranks = priority_ranks(self._rules.market, entry.terms.side)
        return -ranks.get(entry.terms.priority or "", 0), entry.entered

    def _best_served_claim(self, place: tuple[str, int, Side]) -> _Claim | None:
        if place not in self._best_claims:
            standings = ((rival, self._standing(rival)) for rival in self._rivals[place])
            self._best_claims[place] = min(
                (self._claim(rival) for rival, s in standings if s.level and s.accepted > s.better),
                default=None,
            )
        return self._best_claims[place]

    def _lost_tie(self, entry: Entry[Curve], standing: _Standing) -> Text | None:
        ahead = self._best_served_claim((entry.zone, entry.terms.mtu, entry.terms.side))
        if ahead is None or ahead >= self._claim(entry):
            return None
        cut = _share_of_step(standing)
        if ahead[0] < 0:
            return text(
                "{cut} At one price, orders without priority are cut before any with it, "
                "the last entered first.",
                cut=cut,
            )
        return text("{cut} At one price, the order entered last is cut first.", cut=cut)

    def _curtailed(self, curve: Curve, category: str) -> Text:
        ranks = priority_ranks(self._rules.market, curve.side)
        if curve.side is Side.SELL:
            cause = text("More was offered at the price floor than could be sold.")
        else:
            cause = text("More was bid for at the price cap than could be supplied.")
        return text(
            "{cause} Orders without priority are cut first, then each category in turn, the last "
            "entered first. This order's category, {category}, is number {rank} of {count}.",
            cause=cause,
            category=CATEGORY_NAMES[category],
            rank=ranks[category],
            count=max(ranks.values()),
        )


def _mtus(curve: Curve) -> range:
    return range(curve.mtu, curve.mtu + curve.span)


def _outcome(curve: Curve, standing: _Standing) -> Text:
    if curve.span == 1:
        price = text("a price of {price} €/MWh", price=price_text(standing.price))
    else:
        price = text("the hour's mean price of {price} €/MWh", price=price_text(standing.price))
    values = {"offered": quantity_text(curve.quantity), "price": price}
    if not standing.accepted:
        return text("None of {offered} MW accepted at {price}.", **values)
    if standing.accepted == curve.quantity:
        return text("All {offered} MW accepted at {price}.", **values)
    accepted = quantity_text(standing.accepted)
    return text("{accepted} of {offered} MW accepted at {price}.", accepted=accepted, **values)


def _share_of_step(standing: _Standing) -> Text:
    return text(
        "Its step at exactly that price got {served} of {level} MW.",
        served=quantity_text(min(standing.level, max(0, standing.accepted - standing.better))),
        level=quantity_text(standing.level),
    )


def _held_back(mtu: int) -> Text:
    return text(
        "That price would give it more, but an hourly curve takes one quantity for the whole "
        "hour, and MTU {mtu} reached the price limit with no more to trade.",
        mtu=mtu,
    )


def _by_price(curve: Curve, standing: _Standing) -> tuple[str, Text, str]:
    """The code, the words, and the letter of the clause."""
    selling = curve.side is Side.SELL
    if standing.level:
        if standing.accepted >= standing.better + standing.level:
            return "marginal", text("Its step at exactly that price was served in full."), "c"
        words = text("{cut} No more could be traded at that price.", cut=_share_of_step(standing))
        return "marginal", words, "c"
    if standing.sloping:
        words = text("The price falls on one of its linear segments, which is accepted that far.")
        return "marginal", words, "b"
    if standing.next_price is None:
        worst = price_text(curve.segments[-1].last)
        if selling:
            return "in_the_money", text("It asked at most {price} €/MWh.", price=worst), "a"
        return "in_the_money", text("It bid at least {price} €/MWh.", price=worst), "a"
    values = {
        "price": price_text(standing.next_price),
        "miss": price_text(abs(standing.next_price - standing.price)),
    }
    if standing.better:
        if selling:
            words = text("The rest asked {price} €/MWh or more, {miss} above the price.", **values)
        else:
            words = text("The rest bid {price} €/MWh or less, {miss} below the price.", **values)
        return "partly_in_the_money", words, "d"
    if selling:
        words = text("It asked {price} €/MWh or more, {miss} above the price.", **values)
    else:
        words = text("It bid {price} €/MWh or less, {miss} below the price.", **values)
    return "out_of_the_money", words, "d"
