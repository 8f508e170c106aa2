"""Every file, function and test that docs/clauses.md names exists."""

import ast
import re
from functools import cache

from tests.reference import ROOT


@cache
def defined_in(path):
    nodes = ast.walk(ast.parse(path.read_text("utf-8")))
    kinds = ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef
    return {node.name for node in nodes if isinstance(node, kinds)}


def code_file(name):
    if name.startswith("shared/"):
        return ROOT / "shared" / "emporion_shared" / name.removeprefix("shared/")
    return ROOT / "exchange" / "emporion_exchange" / name


def file_of_test(name):
    return ROOT / "tests" / (name if "/" in name else f"exchange/{name}")


def test_the_table_names_only_what_exists():
    page = (ROOT / "docs" / "clauses.md").read_text("utf-8")
    table = page.split("| Code | Test |\n|---|---|---|---|\n")[1].split("\n\n")[0].splitlines()
    assert len(table) > 70
    for row in table:
        _, clause, _, code, tests, _ = row.split("|")
        for cell, file_of in ((code, code_file), (tests, file_of_test)):
            for entry in cell.strip().split("<br>"):
                file, name = re.fullmatch(r"`(\S+)` `(\w+)`", entry).groups()
                assert name in defined_in(file_of(file)), (clause, entry)
