"""The archive and the regulator's named data, as the desk reads them. Internal."""

from datetime import datetime

from emporion_shared.language import Text, text
from emporion_shared.messages.common import Answer

NAMED_TABLES = {
    "Orders": text("Orders"),
    "Trades": text("Trades"),
    "Schedules": text("Market schedules"),
    "Nominations": text("Nominations"),
    "Positions": text("Net delivery positions"),
}
NAMED_BY_MARKET = "Orders", "Trades"  # the others are about the whole day


class Publication(Answer):
    """One version."""

    id: str  # the file's name, with `{LANGUAGE}` and `{suffix}` to fill in
    title: Text
    subject: Text  # its market, month or quarter
    version: int
    newest: bool
    published: datetime

    def file_name(self, language: str, suffix: str) -> str:
        return self.id.replace("{LANGUAGE}", language.upper()).replace("{suffix}", suffix)


class NamedTable(Answer):
    """In the language that was asked for."""

    headings: list[str]
    rows: list[list[str | int | float | None]]
    count: int  # of all rows; an export has those that are left out here
