"""The spreadsheets from which `emporion init` builds a registry."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from emporion_exchange.core.decisions import Caller, Decision
from emporion_exchange.core.state import State
from emporion_exchange.core.tables import registry
from emporion_shared.messages.common import Problem
from emporion_shared.refusals import BadInput, Refusal, WrongRows, with_clause
from emporion_shared.registry import Registry, Role, User
from emporion_shared.sheets.files import read_sheets
from emporion_shared.tables.importing import Flaw, Imported, import_registry, registry_tables

OPERATOR = User("operator", Role.OPERATOR)


def read_registry(state: State, paths: Sequence[Path]) -> Decision[Registry]:
    try:
        tables = registry_tables(each for path in paths for each in _tables_in(path))
    except Refusal as refusal:
        raise BadInput(str(refusal)) from None
    decision = Decision([], Registry())
    try:
        rows = {name: each.rows for name, each in tables.items()}
        decision = registry.change(state, Caller(OPERATOR.name, OPERATOR.role), rows)
    except WrongRows as wrong:
        for name, each in tables.items():
            each.blame(Problem.of(wrong).faults or (), name)
    if lines := [_line(each, flaw) for each in tables.values() for flaw in each.flaws]:
        raise BadInput("\n".join(lines))
    return decision


def _tables_in(path: Path) -> list[Imported]:
    try:
        found = list(import_registry(read_sheets(path)))
    except Refusal as refusal:
        raise BadInput(f"{path}: {refusal}") from None
    if not found:
        raise BadInput(f"{path}: it has no sheet of participants, entities or users")
    return [replace(each, sheet=f"{path}, {each.sheet}".removesuffix(", ")) for each in found]


def _line(found: Imported, flaw: Flaw) -> str:
    place = found.sheet, f"row {flaw.line}" if flaw.line else "", found.heading(flaw.column)
    return f"{', '.join(filter(None, place))}: {with_clause(str(flaw.text), flaw.rule)}"
