"""A capacity document (XML), which the exchange reads and the desk shows like any import."""

import asyncio
import re
from pathlib import Path

from emporion_client.qt.desk import Desk
from emporion_client.qt.inputs.importer import Tables
from emporion_client.sdk import Refused
from emporion_shared.language import Text
from emporion_shared.messages.documents import MOST_DOCUMENT_BYTES, too_large
from emporion_shared.refusals import Refusal
from emporion_shared.sheets.results import Reading
from emporion_shared.tables.importing import Imported
from emporion_shared.tables.inputs import BORDERS

_MARKUP = re.compile(rb"[\0\s\xef\xbb\xbf\xfe\xff]*<")  # in any encoding, after any BOM


async def read_capacity_document(desk: Desk, path: Path) -> Tables | None:
    """None if the file is no XML, and so is for the spreadsheet reader."""
    if (content := await asyncio.to_thread(_markup_in, path)) is None:
        return None
    if len(content) > MOST_DOCUMENT_BYTES:
        raise too_large()
    try:
        read = await desk.client.capacity_rows(content)
    except Refused as refused:
        problem = refused.problem
        raise Refusal(problem.code, problem.text or Text(problem.message), problem.rule) from None
    numbers = list(range(1, len(read.rows) + 1))
    return {"rows": Imported(BORDERS, "", Reading(), read.rows, numbers, document_lines=read.lines)}


def _markup_in(path: Path) -> bytes | None:
    try:
        with path.open("rb") as file:
            content = file.read(MOST_DOCUMENT_BYTES + 1)
    except OSError:
        return None  # the spreadsheet reader says why
    return content if path.suffix.lower() == ".xml" or _MARKUP.match(content) else None
