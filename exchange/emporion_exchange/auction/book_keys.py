"""The keys of a book file, and telling a misspelt key from a harmless extra one.

Only optional keys need this: a misspelt required key is missed anyway, but a misspelt `min_ratio`
would silently make a block all-or-nothing.
"""

import re
from functools import lru_cache

from emporion_exchange.auction.json_values import JsonObject, WrongValue, resembles
from emporion_shared.language import quoted

_OTHER_NAMES = {
    "min_ratio": ("mar", "ratio", "minacceptanceratio", "minimumacceptanceratio", "minimumratio"),
    "parent": ("parentid", "parentblock", "parents", "linkedto", "link", "linked"),
    "exclusive_group": ("exclusive", "group", "groupid", "exclgroup"),
    "priority": ("prio", "prioritycategory"),
    "span": ("spam", "hourly", "duration"),
    "capacities": ("capacity", "atc", "ntc", "borders"),
    "blocks": ("blockorders",),
    "ramp_limits": ("ramp", "ramps", "ramping"),
    "max_export": ("export", "exports"),
    "max_import": ("import", "imports"),
    "initial": ("initialflow",),
}


class Keys:
    def __init__(self, noun: str, required: str, optional: str, foreign: str = "") -> None:
        self._noun = noun
        self._optional = tuple(optional.split())
        self._foreign = frozenset(foreign.split())
        self._known = frozenset((*required.split(), *self._optional))

    def check(self, fields: JsonObject) -> None:
        if self._known.issuperset(fields):
            return
        for key, value in fields.items():
            if key in self._known or value is None:
                continue
            if key in self._foreign:
                raise WrongValue(f"{self._noun} takes no {quoted(key)}")
            meant = _meant_by(key, self._optional)
            if meant is not None and fields.get(meant) is None:
                raise WrongValue(f"the key {quoted(key)} is unknown; write {quoted(meant)}")


@lru_cache(maxsize=1024)
def _meant_by(key: str, candidates: tuple[str, ...]) -> str | None:
    letters = re.sub(r"[\W_]", "", key).casefold()
    for known in candidates:
        if letters in _OTHER_NAMES.get(known, ()):
            return known
    return next((known for known in candidates if resembles(key, known)), None)


BOOK = Keys(
    "a book",
    "format market delivery_day mtu_minutes min_price max_price zones",
    "capacities curves blocks position_limits ramp_limits",
)
CURVE = Keys(
    "a curve",
    "id entered zone side mtu segments",
    "priority span",
    foreign="min_ratio parent exclusive_group quantities",
)
BLOCK = Keys(
    "a block",
    "id entered zone side price quantities",
    "min_ratio parent exclusive_group",
    foreign="priority span segments",
)
POSITION_LIMIT = Keys("a position limit", "zone", "max_export max_import")
RAMP_LIMIT = Keys("a ramp limit", "from to quantities", "initial")
