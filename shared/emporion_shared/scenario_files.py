"""Reads a scenario file and those that it extends, and says on which line a fault is."""

import re
import tomllib
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

from emporion_shared.language import quoted
from emporion_shared.refusals import BadInput
from emporion_shared.settings_files import parse_toml, place_text, read_source, shipped_names

MOST_EXTENDED = 8
LESSONS = (
    "normal", "forward-nomination", "unit-outage", "wind-forecast-miss", "congestion",
    "paradox-block", "scarcity", "solar-surplus", "decoupling", "on-behalf-rush", "clock-change",
)  # fmt: skip

Settings = dict[str, Any]
Place = Sequence[str | int]  # keys, and places in lists from 0

_CLOSERS = "", "]", '"""', "'''", "]}", "]}]"  # of what may be open at a line's end


@dataclass(frozen=True, slots=True)
class ScenarioFile:
    origin: str
    source: str
    own: Settings
    whole: Settings  # laid over all that it extends

    @classmethod
    def of(cls, source: str, origin: str) -> "ScenarioFile":
        try:
            settings = _parsed(source)
        except ValueError as error:
            found = re.search(r"at line (\d+)", str(error))
            line = found[1] if found else len(source.splitlines())
            raise BadInput(f"{origin}: line {line}: not valid TOML: {error}") from None
        return cls(origin, source, settings, settings)

    def fault(self, place: Place, cause: str) -> str:
        """`place` is in the whole, and is given as it is in this file, if it is there."""
        own, known = self._own_place(place)
        return f"{self.origin}: line {self._line_of(own[:known])}: {place_text(own)}: {cause}"

    def _own_place(self, place: Place) -> tuple[list[str | int], int]:
        """With how many of its parts this file has."""
        found: list[str | int] = []
        own: Any = self.own
        whole: Any = self.whole
        for part in place:
            mine = part
            if not _has(whole, [part]):
                break
            if isinstance(part, int):
                mine = next((n for n, each in enumerate(own) if _same(each, whole[part])), -1)
            if not _has(own, [mine]):
                break
            found.append(mine)
            own, whole = own[mine], whole[part]
        return [*found, *place[len(found) :]], len(found)

    def _line_of(self, place: Place) -> int:
        """The TOML reader tells no lines, so find the shortest start of the file that has it."""
        lines = self.source.split("\n")

        def reaches(count: int) -> bool:
            for end in range(count, min(count + 20, len(lines)) + 1):
                for closer in _CLOSERS:
                    try:
                        return _has(tomllib.loads("\n".join([*lines[:end], closer])), place)
                    except (ValueError, RecursionError):
                        continue
            return True

        return max(1, bisect_left(range(len(lines)), True, key=reaches))


@lru_cache(maxsize=4)
def _parsed(source: str) -> Settings:
    """Shared between callers, since most scenarios extend the same one."""
    return parse_toml(source)


def read_scenario_files(name_or_file: str, depth: int = 0) -> list[ScenarioFile]:
    """What it extends comes before it."""
    file = ScenarioFile.of(read_source("scenario", name_or_file), name_or_file)
    if (base := file.own.get("extends")) is None:
        return [file]
    if not isinstance(base, str) or depth == MOST_EXTENDED:
        cause = "the files go round in a circle" if isinstance(base, str) else "needs quotes"
        raise BadInput(file.fault(["extends"], cause))
    if base not in (names := shipped_names("scenario")):
        beside = Path(name_or_file).parent / base
        if "\0" in base or len(base) > 200 or not beside.is_file():
            cause = f"{quoted(base)} is neither a file nor a scenario ({', '.join(names)})"
            raise BadInput(file.fault(["extends"], cause))
        base = str(beside)
    earlier = read_scenario_files(base, depth + 1)
    own = {key: value for key, value in file.own.items() if key != "extends"}
    whole = _laid_over(earlier[-1].whole, {"name": Path(name_or_file).stem[:64]} | own)
    return [*earlier, ScenarioFile(file.origin, file.source, file.own, whole)]


def _laid_over(base: Any, own: Any, key: str = "") -> Any:
    """Tables merge by key, companies and assets by id, and events add up. Words are replaced."""
    if isinstance(base, dict) and isinstance(own, dict) and "en" not in base:
        return base | {name: _laid_over(base.get(name), each, name) for name, each in own.items()}
    if isinstance(base, list) and isinstance(own, list):
        if key == "events":
            return base + own
        if key in ("companies", "assets"):
            merged, left = [], list(own)
            for old in base:
                new = next((n for n, each in enumerate(left) if _same(each, old)), None)
                merged.append(old if new is None else _laid_over(old, left.pop(new)))
            return merged + left
    return own


def _same(one: Any, other: Any) -> bool:
    named = isinstance(one, dict) and isinstance(other, dict) and "id" in one
    return one is other or (named and one["id"] == other.get("id"))


def _has(settings: Any, place: Place) -> bool:
    for part in place:
        listed = isinstance(settings, list) and part in range(len(settings))
        if not (listed or (isinstance(settings, dict) and part in settings)):
            return False
        settings = settings[part]
    return True
