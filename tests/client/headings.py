"""The headings, statuses and abbreviations that the source can put on a screen."""

import ast
import re
from functools import cache

from tests.catalogue import forms_of, source_strings
from tests.reference import ROOT

_TRANSLATING = {"tr": 0, "text": 0, "tr_as": 1, "text_as": 1}
_HEADED = {"Column", "Figure", "Figures", "DayPlot", "CrossingPlot", "Series", "addTab", "addRow"}
# Whatever these files name is a status, a gate, a role, a kind or a column.
_VOCABULARIES = (
    "client/emporion_client/qt/wording.py",
    "client/emporion_client/qt/continuous/contract_grid.py",
    "client/emporion_client/qt/screens/curve_model.py",
    "shared/emporion_shared/priorities.py",
    "shared/emporion_shared/registry_words.py",
    "shared/emporion_shared/settlement.py",
    "shared/emporion_shared/tables/inputs.py",
    "shared/emporion_shared/tables/registry.py",
)
MOST_WORDS = 4


@cache
def headings():
    """Each with the place where it is first used."""
    found = {}
    desk = sorted((ROOT / "client/emporion_client/qt").rglob("*.py"))
    for path in [*desk, *(ROOT / each for each in _VOCABULARIES)]:
        name = path.relative_to(ROOT).as_posix()
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            for part in [node] if name in _VOCABULARIES else _headings_of(node):
                words = _template(part)
                if words and len(words.split()) <= MOST_WORDS and not words.endswith("."):
                    found.setdefault(words, f"{name}:{part.lineno}")
    return found


def abbreviations():
    return {
        found: place
        for (_, english), place in source_strings().items()
        for found in re.findall(r"\b[a-z]?[A-Z]{2,}[a-z]?\b", " ".join(forms_of(english)))
    }


def _headings_of(node):
    match node:
        case ast.Call(func=ast.Name(id=name) | ast.Attribute(attr=name)) if name in _HEADED:
            return node.args
        case ast.Call(func=ast.Subscript(value=ast.Name(id="Column"))):
            return node.args
        case ast.Assign(value=ast.Dict(values=values), col_offset=0):
            return values
        case ast.Assign(targets=[target]) if "TITLE" in ast.dump(target):
            return ast.walk(node.value)
    return ()


def _template(node):
    match node:
        case ast.Call(func=ast.Name(id=name)) if name in _TRANSLATING:
            return node.args[_TRANSLATING[name]].value
    return None
