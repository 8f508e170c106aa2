"""Comparing words however they were typed."""

import re
import unicodedata

BRACKETED = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")

_ACCENTS = re.compile(r"[\u0300-\u036f]")
_WORD = re.compile(r"[^\W_]+")
# Capitals that look alike on Greek and Latin keyboards.
_LOOKALIKES = str.maketrans("αβεζηικμνορτυχ", "abezhikmnoptyx")


def folded(words: str) -> str:
    """Without case, accents, punctuation, stray spaces or anything in brackets."""
    return " ".join(_words(BRACKETED.sub(" ", words)))


def spelling(words: str) -> str:
    """The letters and digits alone, those in brackets too: a key for looking words up."""
    letters = "".join(_words(words))
    return (letters if letters.isascii() else letters.translate(_LOOKALIKES)) or words.strip()


def _words(words: str) -> list[str]:
    if not words.isascii():
        words = _ACCENTS.sub("", unicodedata.normalize("NFKD", words))
    return _WORD.findall(words.casefold())
