"""The workbooks that HEnEx publishes for a day-ahead auction, found by their names."""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import NamedTuple

from emporion_shared.refusals import BadInput

KINDS = ("AggrCurves", "BLKORDRs", "PrelimResults")

_NAME = re.compile(r"(\d{8})_EL-DAM_([a-z]+)_EN_v(\d+)\.xlsx", re.IGNORECASE | re.ASCII)
_Newest = dict[tuple[str, str], Path]  # by the day's digits and the kind in lower case


class Workbooks(NamedTuple):
    curves: Path
    blocks: Path
    results: Path


def find_workbooks(folder: Path, day: date) -> Workbooks:
    """The highest version of each kind."""
    newest, stamp = _newest(folder), f"{day:%Y%m%d}"
    if missing := [kind for kind in KINDS if (stamp, kind.lower()) not in newest]:
        files = ", ".join(f"{stamp}_EL-DAM_{kind}_EN_vNN.xlsx" for kind in missing)
        days = ", ".join(map(str, list(_complete(newest))[-5:]))
        hint = f". Days that are complete here include {days}" if days else ""
        raise BadInput(f"{folder}: to replay {day}, it also needs {files}{hint}")
    return Workbooks(*(newest[stamp, kind.lower()] for kind in KINDS))


def complete_days(folder: Path) -> list[date]:
    """Those that have every kind, oldest first."""
    return list(_complete(_newest(folder)))


def _complete(newest: _Newest) -> Iterator[date]:
    for stamp in sorted({stamp for stamp, _ in newest}):
        if all((stamp, kind.lower()) in newest for kind in KINDS):
            with suppress(ValueError):  # eight digits that are no date
                yield date.fromisoformat(stamp)


def _newest(folder: Path) -> _Newest:
    try:
        named = [
            (found, path) for path in folder.iterdir() if (found := _NAME.fullmatch(path.name))
        ]
    except OSError as error:
        raise BadInput(f"{folder}: cannot be read as a folder: {error.strerror}") from None
    named.sort(key=lambda pair: (int(pair[0][3]), pair[1]))
    return {(found[1], found[2].lower()): path for found, path in named}
