"""Why a block was accepted, partly accepted or rejected (4.3.3(4) to (8))."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import cached_property

from emporion_exchange.auction.book import Book
from emporion_exchange.auction.reasons.reason import Reason
from emporion_exchange.auction.result import Result, Trial
from emporion_shared.language import Localised, Text, quoted, text
from emporion_shared.orders import Block, Side
from emporion_shared.units import (
    WHOLE_RATIO,
    Price,
    Ratio,
    divide_rounded,
    money_text,
    price_text,
)

_NEGLIGIBLE: Ratio = 1000

_Why = tuple[str, Text, str]  # code, words, clause


def _average_price(block: Block, prices: Mapping[int, Price]) -> Price:
    paid = sum(prices[mtu] * quantity for mtu, quantity in block.quantities.items())
    return divide_rounded(paid, sum(block.quantities.values()))


def _surplus(block: Block, prices: Mapping[int, Price]) -> int:
    """Price times quantity, were the block accepted whole."""
    return block.side.sign * sum(
        (prices[mtu] - block.price) * quantity for mtu, quantity in block.quantities.items()
    )


def _moneyness(block: Block, prices: Mapping[int, Price]) -> int:
    """1 in the money, -1 out of it, and 0 within the rounding of the prices."""
    surplus = _surplus(block, prices)
    return 0 if abs(surplus) < sum(block.quantities.values()) else 1 if surplus > 0 else -1


def _percent(ratio: Ratio) -> str:
    return Localised(f"{ratio * 100 / WHOLE_RATIO:.4f}".rstrip("0").rstrip("."))


def _clause(block: Block, letters: str) -> str:
    return f"4.3.3(4){letters}" if block.side is Side.SELL else "4.3.3(5)"


class BlockReasons:
    def __init__(self, book: Book, result: Result, names: Mapping[str, str] | None) -> None:
        self.entries = {entry.id: entry for entry in book.blocks}
        self._names = names
        self._minutes = book.rules.mtu_minutes
        self._ratios = {key: result.blocks[key].ratio for key in self.entries}
        self._prices = {key: result.prices[entry.zone] for key, entry in self.entries.items()}
        self._children: dict[str | None, list[str]] = defaultdict(list)
        self._accepted_in: dict[str | None, list[str]] = defaultdict(list)
        for key, entry in self.entries.items():
            self._children[entry.terms.parent].append(key)
            if self._ratios[key] and entry.terms.exclusive_group is not None:
                self._accepted_in[entry.terms.exclusive_group].append(key)

    def is_paradoxically_rejected(self, key: str) -> bool:
        return (
            not self._ratios[key]
            and self._moneyness(key) > 0
            and not self._parent_is_rejected(key)
            and not self._displacers(key)
        )

    def reason(self, key: str, trial: Trial | None) -> Reason:
        block, ratio = self.entries[key].terms, self._ratios[key]
        if not ratio:
            verdict, (code, why, rule) = text("Rejected."), self._rejected(key, trial)
        elif ratio == WHOLE_RATIO:
            verdict, (code, why, rule) = text("Accepted in full."), self._accepted(key)
        else:
            verdict = text("Accepted at {percent}%.", percent=_percent(ratio))
            code, why, rule = self._accepted(key)
        values = {
            "limit": price_text(block.price),
            "average": price_text(_average_price(block, self._prices[key])),
        }
        if block.side is Side.SELL:
            prices = text("It asked {limit} €/MWh, and its MTUs averaged {average}.", **values)
        else:
            prices = text("It bid {limit} €/MWh, and its MTUs averaged {average}.", **values)
        words = text("{verdict} {prices} {why}", verdict=verdict, prices=prices, why=why)
        shown = trial.prices if trial and code == "paradoxically_rejected" else {}
        return Reason(code, words, rule, dict(shown))

    def _accepted(self, key: str) -> _Why:
        block, ratio, moneyness = self.entries[key].terms, self._ratios[key], self._moneyness(key)
        own = self._euros(abs(self._surplus(key)), ratio)
        if moneyness < 0 and (children := [c for c in self._children[key] if self._ratios[c]]):
            words = text(
                "Alone it loses {loss} €, but it is carried by {children}: "
                "the family gains {gain} €.",
                loss=own,
                children=self._named(children),
                gain=self._euros(max(0, self._family_surplus[key])),
            )
            return "carried_by_child", words, "4.3.3(6)(c)"
        if ratio == WHOLE_RATIO and moneyness > 0:
            words = text("That is {gain} € better than its own price.", gain=own)
            return "in_the_money", words, _clause(block, "(a)")
        if ratio == WHOLE_RATIO:
            return "marginal", text("It is at the money, and breaks even."), _clause(block, "(b)")
        if moneyness > 0 and (limit := self._limit_on_ratio(key)):
            return limit
        words = text("It is at the money: a larger share would move the prices against it.")
        return "partly_accepted", words, _clause(block, "(b)")

    def _limit_on_ratio(self, key: str) -> _Why | None:
        block = self.entries[key].terms
        parent = block.parent
        if parent is not None and self._ratios[key] >= self._ratios[parent] - _NEGLIGIBLE:
            words = text(
                "It is in the money, but cannot have a larger share than its parent, {parent}.",
                parent=self._named([parent]),
            )
            return "limited_by_parent", words, "4.3.3(6)(a)"
        if others := [other for other in self._accepted_in[block.exclusive_group] if other != key]:
            words = text(
                "It is in the money, but the shares in its exclusive group may total only 100%, "
                "and the rest went to {others}.",
                others=self._named(others),
            )
            return "limited_by_group", words, "4.3.3(7)"
        return None

    def _rejected(self, key: str, trial: Trial | None) -> _Why:
        block, moneyness = self.entries[key].terms, self._moneyness(key)
        if moneyness < 0:
            return self._out_of_the_money(key)
        if block.parent is not None and self._parent_is_rejected(key):
            words = text(
                "A child is accepted only with its parent, and {parent} was rejected.",
                parent=self._named([block.parent]),
            )
            return "parent_rejected", words, "4.3.3(6)(a)"
        if displacers := self._displacers(key):
            words = text(
                "Its exclusive group was taken by {others}, "
                "and a group's shares may total only 100%.",
                others=self._named(displacers),
            )
            return "displaced_in_group", words, "4.3.3(7)"
        if self._has_earlier_twin(key):
            words = text(
                "Of identical blocks the earliest goes first, and left no room for this one."
            )
            return "identical_block_earlier", words, "4.3.3(8)"
        if moneyness == 0:
            words = text("It is at the money, so it would have gained nothing, and was not needed.")
            return "marginal", words, _clause(block, "(b)")
        words = text(
            "It is in the money, but paradoxically rejected. {cause}",
            cause=self._after_trial(block, trial),
        )
        return "paradoxically_rejected", words, _clause(block, "(c)(ii)")

    def _out_of_the_money(self, key: str) -> _Why:
        block, loss = self.entries[key].terms, self._euros(-self._surplus(key))
        if not self._children[key]:
            words = text("Accepted in full, it would lose {loss} € at these prices.", loss=loss)
        elif self._family_prospect[key] <= 0:
            words = text(
                "It would lose {loss} € at these prices, and its children would not make that up.",
                loss=loss,
            )
        else:
            words = text(
                "Alone it would lose {loss} €. Its children would make that up at these prices, "
                "but accepting them would move the prices, and no better result with the family "
                "was found.",
                loss=loss,
            )
        return "out_of_the_money", words, _clause(block, "(c)(i)")

    def _after_trial(self, block: Block, trial: Trial | None) -> Text:
        if trial is None:
            return text(
                "Accepting it would move the prices, and no better result with it was found."
            )
        if not block.quantities.keys() <= trial.prices.keys():
            return text("The market could not take its whole quantity at any price.")
        average = price_text(_average_price(block, trial.prices))
        if _moneyness(block, trial.prices) < 0:
            return text(
                "Accepting it in full would have moved that average to {average} €/MWh, where it "
                "would lose {loss} €, and no block may be accepted at a loss.",
                average=average,
                loss=self._euros(-_surplus(block, trial.prices)),
            )
        if trial.others_would_lose:
            return text(
                "Accepting it in full would have made that average {average} €/MWh, and left an "
                "accepted block at a loss, which is not allowed.",
                average=average,
            )
        if trial.welfare_change <= 0:
            return text(
                "Accepting it in full would have made that average {average} €/MWh, and added "
                "nothing to the market's welfare.",
                average=average,
            )
        return text(
            "Accepting it in full would have made that average {average} €/MWh, but the search "
            "found no better result with it that keeps every rule.",
            average=average,
        )

    def _surplus(self, key: str) -> int:
        return _surplus(self.entries[key].terms, self._prices[key])

    def _moneyness(self, key: str) -> int:
        return _moneyness(self.entries[key].terms, self._prices[key])

    def _euros(self, surplus: int, ratio: Ratio = WHOLE_RATIO) -> str:
        return money_text(divide_rounded(surplus * ratio * self._minutes, 600_000 * WHOLE_RATIO))

    def _parent_is_rejected(self, key: str) -> bool:
        parent = self.entries[key].terms.parent
        return parent is not None and not self._ratios[parent]

    def _displacers(self, key: str) -> list[str]:
        """The accepted blocks of its group, if they leave a rejected block no room."""
        block = self.entries[key].terms
        accepted = self._accepted_in[block.exclusive_group]
        room = WHOLE_RATIO - sum(self._ratios[other] for other in accepted)
        return accepted if room < max(block.min_ratio, _NEGLIGIBLE) else []

    def _is_own(self, key: str) -> bool:
        return self._names is None or key in self._names

    def _named(self, keys: Iterable[str]) -> Text:
        own = [quoted((self._names or {}).get(key, key)) for key in keys if self._is_own(key)]
        return text("{names}", names=", ".join(own)) if own else text("another block")

    def _has_earlier_twin(self, key: str) -> bool:
        """Only the reader's own count: "identical" would give away a rival's price and size."""
        earliest = self._earliest_accepted.get(self._shape(key))
        return earliest is not None and earliest < self.entries[key].entered

    def _shape(self, key: str) -> object:
        zone, block = self.entries[key].zone, self.entries[key].terms
        profile = frozenset(block.quantities.items())
        return zone, block.side, block.price, block.min_ratio, block.parent, profile

    @cached_property
    def _earliest_accepted(self) -> dict[object, int]:
        earliest: dict[object, int] = {}
        for entry in sorted(self.entries.values(), key=lambda entry: entry.entered):
            if self._ratios[entry.id] and self._is_own(entry.id):
                earliest.setdefault(self._shape(entry.id), entry.entered)
        return earliest

    @cached_property
    def _youngest_first(self) -> list[str]:
        keys = list(self._children[None])
        for key in keys:  # grows as it goes: a family may be too deep for recursion
            keys += self._children[key]
        return keys[::-1]

    @cached_property
    def _family_surplus(self) -> dict[str, int]:
        """What each block earned together with its descendants."""
        earned: dict[str, int] = {}
        for key in self._youngest_first:
            own = self._surplus(key) * self._ratios[key] // WHOLE_RATIO
            earned[key] = own + sum(earned[child] for child in self._children[key])
        return earned

    @cached_property
    def _family_prospect(self) -> dict[str, int]:
        """What each block could earn at these prices, with the descendants that pay."""
        best: dict[str, int] = {}
        for key in self._youngest_first:
            best[key] = self._surplus(key) + sum(max(0, best[c]) for c in self._children[key])
        return best
