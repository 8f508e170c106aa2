"""A worksheet's cells, and how Excel names and shows them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, time, timedelta
from decimal import Decimal
from math import isfinite

from emporion_shared.language import Text

# An export puts an apostrophe before such text, so that Excel does not run it.
LOOKS_LIKE_FORMULA = re.compile(r"'*\s*[=+\-@]")

# Text that was copied from a web page or a PDF brings these along unseen.
_INVISIBLE = str.maketrans("\xa0\u202f", "  ", "\ufeff\u200b\u200e\u200f\u2060\u202a\u202c\xad")


@dataclass(frozen=True, slots=True)
class Percentage:
    """A number that is formatted as one: 50% has the fraction 0.5."""

    fraction: float


@dataclass(frozen=True, slots=True)
class Uncalculated:
    """A formula whose value the file does not hold."""

    formula: str


# An error cell is its text, such as "#N/A", as it is in a CSV file.
Cell = str | int | float | bool | date | time | timedelta | Percentage | Uncalculated


@dataclass(frozen=True, slots=True)
class Sheet:
    name: str  # "" for CSV and pasted text
    rows: Sequence[Sequence[Cell]]  # from A1; they may differ in length
    separator: str = ""  # of CSV and pasted text
    hides_percentages: bool = False  # an .xls file gives 50% as a bare 0.5


class WrongCell(Exception):
    def __init__(self, text: Text) -> None:
        super().__init__(text)
        self.text = text


def address(line: int, position: int) -> str:
    """Lines count from 1 and positions from 0, so (7, 2) is C7."""
    letters = ""
    while position >= 0:
        position, letter = divmod(position, 26)
        letters = chr(ord("A") + letter) + letters
        position -= 1
    return f"{letters}{line}"


def shown(cell: Cell) -> str:
    """A cell as text, without stray spaces or an export's apostrophe."""
    if isinstance(cell, str):
        words = (cell if cell.isprintable() else cell.translate(_INVISIBLE)).strip()
        return words[1:].strip() if words[:1] == "'" and LOOKS_LIKE_FORMULA.match(words) else words
    if isinstance(cell, bool):
        return "TRUE" if cell else "FALSE"
    if isinstance(cell, float):
        return without_noise(cell)
    if isinstance(cell, Percentage):
        return f"{without_noise(cell.fraction * 100)}%"
    if isinstance(cell, Uncalculated):
        return f"={cell.formula}"
    return str(cell)


def without_noise(number: float) -> str:
    """Excel's 15 digits, and at most ten decimals, since subtraction leaves noise further left."""
    digits = f"{number:.15g}"
    if (len(digits) <= 12 and "e" not in digits and number) or not isfinite(number):
        return digits
    digits = f"{round(number, 10) + 0.0:.15g}"  # adding zero takes the sign off -0.0
    return f"{Decimal(digits):f}" if "e" in digits else digits
