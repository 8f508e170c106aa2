"""The glossary: searching it, and finding its terms among the words on a screen."""

import re
import tomllib
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

import emporion_resources
from emporion_shared.catalogue import catalogue
from emporion_shared.language import LANGUAGES, spoken

LEAST_LETTERS_OF_A_SENTENCE = 14  # a shorter template could stand in any message by chance

_PLACEHOLDER = re.compile(r"\{\w+\}")
_BRACKETS = re.compile(r"\([^)]*\)")
# So many messages have these that they are the last thing that was meant.
_COMMON = (
    "mtu", "book", "order", "trade", "entity", "unit", "producer", "supplier", "trader",
    "participant", "exchange", "cet", "mwh", "mw",
)  # fmt: skip
_ALSO_PLAIN_VERBS = ("rejected", "executed", "cancelled", "trade", "flow")


@dataclass(frozen=True, slots=True)
class Term:
    key: str
    names: dict[str, str]
    meanings: dict[str, str]
    clause: str
    words: tuple[str, ...]  # which mean it wherever they stand
    headings: tuple[str, ...]  # which mean it only alone, and after a screen's name only there

    @property
    def name(self) -> str:
        return self.names[spoken()]

    @property
    def meaning(self) -> str:
        return self.meanings[spoken()]


@cache
def glossary() -> dict[str, Term]:
    return {
        key: Term(
            key,
            {language: entry[language][0] for language in LANGUAGES},
            {language: entry[language][1] for language in LANGUAGES},
            entry.get("clause", ""),
            tuple(entry.get("words", ())),
            tuple(entry.get("headings", ())),
        )
        for path in sorted((emporion_resources.ROOT / "glossary").glob("*.toml"))
        for key, entry in tomllib.loads(path.read_text(encoding="utf-8")).items()
    }


def search(typed: str) -> list[Term]:
    """In either language, or by clause; the best first. Nothing typed gives all, by name."""
    wanted = _folded(typed).split()
    named = [term.key for term in terms_in(typed)[:1] + terms_in(typed.upper())[:1]]

    def rank(term: Term) -> int | None:
        names = " ".join([*term.names.values(), *term.words, term.clause])
        places = (term.name, names, " ".join([names, *term.headings, *term.meanings.values()]))
        for nearness, place in enumerate(map(_folded, places)):
            if all(re.search(rf"(?<![\w.]){re.escape(word)}", place) for word in wanted):
                return -1 if term.key in named else nearness
        return len(places) if term.key in named else None

    ranked = [(r, _folded(t.name), t) for t in glossary().values() if (r := rank(t)) is not None]
    return [term for *_, term in sorted(ranked, key=lambda each: each[:2])]


def terms_in(shown: str, screen: str = "") -> list[Term]:
    """Those that a heading, a cell or a message uses; the one most likely meant comes first."""
    shown = " ".join(shown.replace("-\n", "-").replace("&", "").split())
    exact, partial = _in_english(shown)
    whole = [key for english in [*exact, shown] for key in _as_heading(english, screen)]
    used = [key for words in [*exact, shown] for key in _mentioned(words, "en")]
    if not exact and spoken() != "en":
        used += [key for english in partial for key in _mentioned(english, "en")]
        used += _mentioned(shown, spoken())
    used.sort(key=lambda key: _COMMON.index(key) if key in _COMMON else -1)
    return [glossary()[key] for key in dict.fromkeys(whole + used)]


def related(term: Term) -> list[Term]:
    """Those that its definition uses."""
    keys = dict.fromkeys(_mentioned(term.meanings["en"], "en"))
    return [glossary()[key] for key in keys if key not in (term.key, *_ALSO_PLAIN_VERBS)]


def _unaccented(words: str) -> str:
    apart = unicodedata.normalize("NFD", words)
    return "".join(each for each in apart if not unicodedata.combining(each))


def _folded(words: str) -> str:
    return _unaccented(words).casefold()


def _as_heading(english: str, screen: str) -> Iterator[str]:
    whole = _PLACEHOLDER.sub("", english)
    bare = re.sub(r"€/MWh|\bMWh?\b|[\d▲▼…:]", "", _BRACKETS.sub("", whole))
    for words in (whole, bare):
        heading = " ".join(words.casefold().split())
        for form in (f"{screen}: {heading}", heading, heading.removesuffix("s")):
            if key := _headings().get(form):
                yield key
                return


@cache
def _headings() -> dict[str, str]:
    return {each.casefold(): term.key for term in glossary().values() for each in term.headings}


def _mentioned(words: str, language: str) -> list[str]:
    """In their order. Where two overlap the longer counts: "block order" is not "order"."""
    words = _unaccented(_PLACEHOLDER.sub("…", words))
    found = [
        (match.start(), match.end(), key)
        for pattern, key in _patterns(language)
        for match in pattern.finditer(words)
    ]
    return [
        key
        for start, end, key in sorted(found)
        if not any(s <= start and end <= e and e - s > end - start for s, e, _ in found)
    ]


@cache
def _patterns(language: str) -> list[tuple[re.Pattern[str], str]]:
    patterns = []
    for term in glossary().values():
        name = term.names[language]
        forms = [each.strip(" )") for each in re.split("[(,]", name)]
        for form in [*forms, *(term.words if language == "en" else ())]:
            patterns.append((_pattern(_unaccented(form), language), term.key))
    return patterns


def _pattern(form: str, language: str) -> re.Pattern[str]:
    if (form[1:] != form[1:].lower() and " " not in form) or form.isupper():
        return re.compile(rf"(?<!\w){re.escape(form)}(s|\d+)?(?!\w)")  # an abbreviation
    if language == "en":
        spelled = "[ -]".join(map(re.escape, re.split("[ -]", form))) + "s?"
    else:  # whatever their case and number
        stems = (re.sub("(?<=...)[αεηιουω]+[ςν]?$", "", word) for word in form.lower().split())
        spelled = " ".join(rf"{re.escape(stem)}\w{{0,3}}" for stem in stems)
    return re.compile(rf"(?<!\w){spelled}(?!\w)", re.IGNORECASE)


def _in_english(shown: str) -> tuple[list[str], list[str]]:
    """The templates that give just these words, and those that give a part of them.

    Going back to the English spares the glossary a list of every translated heading.
    """
    exact, partial = [], []
    for english, pieces in _templates(spoken()):
        if all(map(shown.__contains__, pieces)):
            letters = sum(map(str.isalpha, "".join(pieces)))
            short = len(shown) - len("".join(pieces)) <= 8 * (len(pieces) - 1)
            if short and letters and re.fullmatch(".+".join(map(re.escape, pieces)), shown):
                exact.append(english)
            elif letters >= LEAST_LETTERS_OF_A_SENTENCE:
                partial.append(english)
    return exact, partial


@cache
def _templates(language: str) -> list[tuple[str, list[str]]]:
    def line(words: str) -> str:
        return " ".join(words.replace("-\n", "-").replace("&", "").split())

    return [
        (line(english), _PLACEHOLDER.split(line(own)))
        for (_, english), own in catalogue(language).items()
    ]
