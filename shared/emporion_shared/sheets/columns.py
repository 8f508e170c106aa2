"""What a table's columns are called, and what they hold."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, auto

from emporion_shared.language import Text

YES, NO = "yes", "no"


class Holds(Enum):
    """Each has one plain form, in which the reader gives it and the API takes it."""

    TEXT = auto()
    NUMBER = auto()  # -1234.5
    DAY = auto()  # 2026-06-10
    PERIOD = auto()  # 7, or 06:00, or 06:00-09:00; in the repeated hour 3A, or 02:15B
    CHOICE = auto()  # a key of `choices`
    CHOICES = auto()  # several, with spaces between
    FLAG = auto()  # yes or no


@dataclass(frozen=True, slots=True)
class Column:
    name: str
    title: Text
    holds: Holds = Holds.TEXT
    required: bool = False
    aliases: tuple[str, ...] = ()  # other headings, in English and Greek
    choices: Mapping[str, Text] = field(default_factory=dict)
    choice_aliases: Mapping[str, str] = field(default_factory=dict)  # other words, to their keys
    unit: str = ""
