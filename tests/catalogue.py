"""Run `python -m tests.catalogue` to bring the catalogues in step with the source.

It adds new strings with an empty translation, drops unused ones, and lists what is left to do.
"""

import ast
import io
from functools import cache

from babel.messages.catalog import Catalog
from babel.messages.pofile import read_po, write_po

from emporion_shared.catalogue import catalogue_file
from emporion_shared.language import LANGUAGES
from tests.reference import ROOT

TRANSLATED = [language for language in LANGUAGES if language != "en"]

# The places, among a call's arguments, of its sense and of its English.
_CALLS = {
    **dict.fromkeys(("tr", "text"), (None, [0])),
    **dict.fromkeys(("tr_as", "text_as"), (0, [1])),
    **dict.fromkeys(("tr_count", "text_count"), (None, [0, 1])),
}


@cache
def source_strings():
    """By sense and English, which is a pair for a plural: the place where it is first used.

    Not Babel's extractor, which misses a call inside an f-string.
    """
    found = {}
    for package in ("client", "exchange", "shared"):
        for path in sorted((ROOT / package).rglob("*.py")):
            if "emporion_shared.language" in (source := path.read_text(encoding="utf-8")):
                for call in sorted(_calls(source), key=lambda call: call.lineno):
                    place = f"{path.relative_to(ROOT).as_posix()}:{call.lineno}"
                    found.setdefault(_key(call, place), place)
    return found


def _calls(source):
    calls = (node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call))
    return (call for call in calls if isinstance(call.func, ast.Name) and call.func.id in _CALLS)


def _key(call, place):
    def literal(index):
        assert isinstance(call.args[index], ast.Constant), (
            f"{place}: the template must be a literal"
        )
        return call.args[index].value

    sense, forms = _CALLS[call.func.id]
    english = tuple(map(literal, forms))
    return None if sense is None else literal(sense), english if english[1:] else english[0]


def translations(language):
    with catalogue_file(language).open("rb") as file:
        return {(each.context, each.id): each.string for each in read_po(file) if each.id}


def write(language, known):
    """Sorted, unwrapped and without line numbers, so that changes to it merge."""
    entries = Catalog()
    for sense, english in sorted(
        source_strings(), key=lambda key: (forms_of(key[1]), key[0] or "")
    ):
        entries.add(english, known.get((sense, english)), context=sense).flags.clear()
    body, path = io.BytesIO(), catalogue_file(language)
    write_po(body, entries, width=0, omit_header=True)
    header = path.read_bytes().partition(b"\n\n")[0].rstrip()
    path.write_bytes(header + b"\n\n" + body.getvalue().rstrip() + b"\n")


def untranslated(language):
    known = translations(language)
    return [
        f"{place}: {key[1]!r}"
        for key, place in source_strings().items()
        if not all(forms_of(known.get(key, "")))
    ]


def forms_of(words):
    return (words,) if isinstance(words, str) else tuple(words)


if __name__ == "__main__":
    for language in TRANSLATED:
        write(language, translations(language))
        print(*(missing := untranslated(language)), sep="\n")
        print(f"{catalogue_file(language)}: {len(missing)} to translate")
