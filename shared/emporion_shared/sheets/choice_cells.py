"""Cells that hold one of a few words, or several of them, or a yes or a no."""

import re

from emporion_shared.language import quoted, text
from emporion_shared.sheets.cells import WrongCell
from emporion_shared.sheets.columns import NO, YES, Column
from emporion_shared.sheets.words import spelling

_FLAGS = {
    **{spelling(word): YES for word in ("yes", "y", "true", "x", "✓", "✔", "ναι", "αληθές")},
    **{spelling(word): NO for word in ("no", "false", "όχι", "ψευδές")},
}
_BETWEEN_CHOICES = re.compile(r"([,;/+|&\n])")
_MOST_PARTS = 100


def read_flag(typed: str) -> str:
    # A Greek Ν stands for yes and looks like a Latin N, so it is left out.
    exact = {"1": YES, "0": NO, "n": NO}
    if flag := exact.get(typed.lower()) or _FLAGS.get(spelling(typed)):
        return flag
    raise WrongCell(text("{typed} is neither yes nor no", typed=quoted(typed)))


class ChoiceReader:
    def __init__(self, column: Column) -> None:
        self._choices = column.choices
        known = [
            *column.choice_aliases.items(),
            *(
                (words, k)
                for k, title in column.choices.items()
                for words in title.in_every_language()
            ),
            *((key, key) for key in column.choices),  # last, so that a key always means itself
        ]
        self._exact = dict(known)
        self._spelled = {spelling(words): key for words, key in known if _has_letters(words)}

    def one(self, typed: str) -> str:
        if key := self._find(typed):
            return key
        raise self._unknown(typed)

    def several(self, typed: str) -> str:
        # A title may itself hold a separator, so the longest run of parts that is known wins.
        parts = _BETWEEN_CHOICES.split(typed, _MOST_PARTS)
        keys, start = [], 0
        while start < len(parts):
            for end in range(len(parts), start, -2):
                if key := self._find("".join(parts[start:end])):
                    keys.append(key)
                    break
            else:
                end = start + 1
                spaced = [self._find(word) for word in parts[start].split()]
                if not all(spaced):
                    raise self._unknown(parts[start].strip())
                keys += spaced
            start = end + 1
        if not keys:
            raise self._unknown(typed)
        return " ".join(dict.fromkeys(keys))

    def _find(self, typed: str) -> str:
        return self._exact.get(typed.strip()) or self._spelled.get(spelling(typed), "")

    def _unknown(self, typed: str) -> WrongCell:
        choices = ", ".join(list(self._choices)[:20]) + (", …" if len(self._choices) > 20 else "")
        return WrongCell(
            text("{typed} is not one of: {choices}", typed=quoted(typed), choices=choices)
        )


def _has_letters(words: str) -> bool:
    """Others must match exactly, or -1 would be taken for 1."""
    return any(map(str.isalpha, words))
