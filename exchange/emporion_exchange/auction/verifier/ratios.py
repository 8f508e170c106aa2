"""Given which blocks are accepted, their ratios must be the best at the published prices.

A lone block is partly accepted only at the money, or at its minimum. In a family or a group one
ratio limits another, so a linear program looks for a joint move that pays.
"""

from collections import defaultdict
from typing import NamedTuple

from emporion_exchange.auction.verifier import tolerances
from emporion_exchange.auction.verifier.linear_program import LinearProgram
from emporion_shared.orders import Block
from emporion_shared.units import WHOLE_RATIO, Ratio

_UNITS_PER_EURO = 10**6  # an hour of price × quantity
_LEAST_GAIN = 0.01


class Accepted(NamedTuple):
    terms: Block
    ratio: Ratio
    surplus: int  # price × quantity, if it were accepted whole
    doubt: int  # the most that rounding the prices can have changed the surplus


def improvable_ratios(accepted: dict[str, Accepted]) -> dict[str, Ratio]:
    """Better ratios for the blocks that have them."""
    if not any(_wants_to_move(block) for block in accepted.values()):
        return {}
    program = LinearProgram()
    moves = {key: _add_move(program, block) for key, block in accepted.items()}
    groups: dict[str, list[str]] = defaultdict(list)
    for key, block in accepted.items():
        if (parent := block.terms.parent) in accepted:
            against = {column: -sign for column, sign in moves[parent].items()}
            program.require(
                moves[key] | against, highest=_room(accepted[parent].ratio - block.ratio)
            )
        if block.terms.exclusive_group is not None:
            groups[block.terms.exclusive_group].append(key)
    for members in groups.values():
        together = {column: sign for key in members for column, sign in moves[key].items()}
        unused = WHOLE_RATIO - sum(accepted[key].ratio for key in members)
        program.require(together, highest=_room(unused))
    values = program.cheapest()
    changes = {
        key: sum(sign * values[column] for column, sign in move.items())
        for key, move in moves.items()
    }
    gain = sum(
        change * accepted[key].surplus - abs(change) * accepted[key].doubt
        for key, change in changes.items()
    )
    if gain <= _LEAST_GAIN * _UNITS_PER_EURO:
        return {}
    return {
        key: accepted[key].ratio + round(change * WHOLE_RATIO)
        for key, change in changes.items()
        if abs(change) * WHOLE_RATIO > tolerances.RATIO
    }


def _room(difference: Ratio) -> float:
    return difference / WHOLE_RATIO if difference > tolerances.RATIO else 0.0


def _wants_to_move(block: Accepted) -> bool:
    if block.surplus > block.doubt:
        return _room(WHOLE_RATIO - block.ratio) > 0
    return block.surplus < -block.doubt and _room(block.ratio - block.terms.min_ratio) > 0


def _add_move(program: LinearProgram, block: Accepted) -> dict[int, float]:
    """A rise and a fall, each valued at the prices least favourable to it."""
    rise = program.variable(
        highest=_room(WHOLE_RATIO - block.ratio),
        cost=(block.doubt - block.surplus) / _UNITS_PER_EURO,
    )
    fall = program.variable(
        highest=_room(block.ratio - block.terms.min_ratio),
        cost=(block.doubt + block.surplus) / _UNITS_PER_EURO,
    )
    return {rise: 1, fall: -1}
