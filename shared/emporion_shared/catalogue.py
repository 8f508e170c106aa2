"""The translations: one gettext file for each language, read when it is first spoken."""

import json
import re
from functools import cache
from pathlib import Path

import emporion_resources

Key = tuple[str | None, str]  # the sense, if the English has several, and the English

# Babel writes the file, but reads it ten times slower than this, and the exchange would wait.
_FIELD = re.compile(r'^(msg\S+) (".*"(?:\n".*")*)', re.MULTILINE)
_FORMS = ("msgid", "msgstr"), ("msgid", "msgstr[0]"), ("msgid_plural", "msgstr[1]")


def catalogue_file(language: str) -> Path:
    return emporion_resources.ROOT / "translations" / f"{language}.po"


@cache
def catalogue(language: str) -> dict[Key, str]:
    """A plural is kept under its English plural, since both languages count alike."""
    if language == "en":
        return {}
    found: dict[Key, str] = {}
    for entry in catalogue_file(language).read_text(encoding="utf-8").split("\n\n"):
        fields = {name: _unquoted(words) for name, words in _FIELD.findall(entry)}
        for english, own in _FORMS:
            if fields.get(english) and fields.get(own):
                found[fields.get("msgctxt"), fields[english]] = fields[own]
    return found


def _unquoted(lines: str) -> str:
    joined = lines.replace('"\n"', "")
    return str(json.loads(joined)) if "\\" in joined else joined[1:-1]
