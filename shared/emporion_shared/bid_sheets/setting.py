"""What the caller knows before a bid sheet is read, and the answers to the reader's questions."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date

from emporion_shared.auction_rules import AuctionRules
from emporion_shared.language import quoted, text
from emporion_shared.orders import Block, Side
from emporion_shared.refusals import Refusal
from emporion_shared.sheets.columns import Column
from emporion_shared.sheets.words import spelling


@dataclass(frozen=True, slots=True)
class KnownEntity:
    id: str
    name: str = ""
    eic: str = ""
    sides: tuple[Side, ...] = tuple(Side)  # on which it may bid
    usual_sides: tuple[Side, ...] = tuple(Side)  # a bid on another gets a warning


@dataclass(frozen=True, slots=True)
class Setting:
    rules: AuctionRules | None = None
    # Without rules: what the sheet must not contradict, and a way from what it names to them.
    day: date | None = None
    market: str | None = None
    find_rules: Callable[[date | None, str | None], AuctionRules] | None = None  # may refuse

    entities: Sequence[KnownEntity] | None = None  # with them, a bid has its entity's id
    entity: str | None = None  # for a sheet that names none
    side: Side | None = None  # likewise; a matrix takes its sides from its signs
    other_blocks: Mapping[str, Block] | None = field(default_factory=dict)  # None: not known
    extra: Sequence[Column] = ()  # more columns, whose cells each bid carries

    mark: str | None = None  # the decimal mark
    positive: Side | None = None  # what a positive volume of a matrix does
    minutes: int | None = None  # of a row's period, where the sheet does not tell

    @property
    def wanted_day(self) -> date | None:
        return self.rules.day if self.rules else self.day


class Directory:
    """Finds an entity by its code, its EIC or its name."""

    def __init__(self, entities: Iterable[KnownEntity]) -> None:
        self.by_id = {entity.id: entity for entity in entities}
        self._by_words: dict[str, set[str]] = {}
        for entity in self.by_id.values():
            for words in filter(None, (entity.id, entity.eic, entity.name)):
                self._by_words.setdefault(_key(words), set()).add(entity.id)

    def knows(self, typed: str) -> bool:
        return _key(typed) in self._by_words

    def id_of(self, typed: str) -> str:
        found = [typed] if typed in self.by_id else sorted(self._by_words.get(_key(typed), ()))
        if len(found) == 1:
            return found[0]
        if found:
            words = text(
                "{typed} could be {entities}; give the code",
                typed=quoted(typed), entities=", ".join(found),
            )  # fmt: skip
        else:
            words = text(
                "{typed} is not the code, EIC or name of one of these entities: {entities}",
                typed=quoted(typed),
                entities=", ".join(list(self.by_id)[:6]) + (", …" if len(self.by_id) > 6 else ""),
            )
        raise Refusal("unknown_entity", words)


def _key(words: str) -> str:
    """Word by word, so that U-1-1 is not U-11."""
    return " ".join(map(spelling, re.findall(r"[^\s_.,/-]+", words)))
