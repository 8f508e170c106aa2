"""The clearing house's reference values, at which priority orders count against a limit."""

from emporion_exchange.practice.feeding.filing import Filing, Subjects
from emporion_exchange.practice.market import Market
from emporion_shared.registry import Role
from emporion_shared.tables.inputs import HOLIDAY, REFERENCE_VALUES, WORKING

HIGHEST_REFERENCE_VALUE = 180  # €/MWh

_MIDDAY, _EVENING = range(9, 16), range(17, 22)
_BUYING = {WORKING: (90, 130, HIGHEST_REFERENCE_VALUE), HOLIDAY: (60, 120, 160)}
_SELLING = {WORKING: (-5, 0, 0), HOLIDAY: (-15, 0, 0)}  # a seller pays only below zero


def reference_values(market: Market) -> Filing:
    subjects: Subjects = {
        (zone, kind): {"buy": _by_hour(*_BUYING[kind]), "sell": _by_hour(*_SELLING[kind])}
        for zone in (market.home, *market.coupled)
        for kind in (WORKING, HOLIDAY)
    }
    return Filing(REFERENCE_VALUES, Role.CLEARING_HOUSE, subjects)


def _by_hour(midday: int, usual: int, evening: int) -> list[int]:
    return [
        1000 * (midday if hour in _MIDDAY else evening if hour in _EVENING else usual)
        for hour in range(24)
    ]
