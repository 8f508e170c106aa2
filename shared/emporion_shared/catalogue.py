"""The translations: one gettext file for each language, read when it is first spoken."""

from functools import cache
from pathlib import Path

import emporion_resources

Key = tuple[str | None, str]  # the sense, if the English has several, and the English


def catalogue_file(language: str) -> Path:
    return emporion_resources.ROOT / "translations" / f"{language}.po"


@cache
def catalogue(language: str) -> dict[Key, str]:
    """A plural is kept under its English plural, since both languages count alike."""
    if language == "en":
        return {}
    from babel.messages.pofile import read_po  # not loaded for English

    found: dict[Key, str] = {}
    with catalogue_file(language).open("rb") as file:
        for message in read_po(file):
            forms = zip(_forms(message.id), _forms(message.string), strict=False)
            found |= {(message.context, english): own for english, own in forms if english and own}
    return found


def _forms(words: str | tuple[str, ...] | list[str] | None) -> tuple[str, ...]:
    return (words,) if isinstance(words, str) else tuple(words or ())
