"""What every step of the lesson has."""

from datetime import datetime
from typing import ClassVar, NamedTuple

from emporion_client.state.lesson.situation import Situation
from emporion_shared.language import Text

MISSED = "bad"  # the tone of a step whose gate has passed


class Ending(NamedTuple):
    words: str = ""
    tone: str = "good"


class Pointer(NamedTuple):
    screen: str
    control: str
    target: object = None  # a row of curves, or a contract


class Move(NamedTuple):
    """Of the clock, made only when the learner asks."""

    words: str
    to: datetime
    then_show: str = ""


class Step:
    TITLE: ClassVar[Text]
    TERMS: ClassVar[tuple[str, ...]]  # in the glossary
    IN_THE_AUCTION: ClassVar[bool] = True  # it needs the day-ahead auction chosen in the header

    def __init__(self, situation: Situation) -> None:
        self.seen = situation

    def ending(self) -> Ending | None:
        """None until the step is done, or can no longer be."""
        raise NotImplementedError

    def why(self) -> str:
        raise NotImplementedError

    def how(self) -> str:
        raise NotImplementedError

    def pointer(self) -> Pointer | None:
        return None

    def move(self) -> Move | None:
        return None

    def hint(self) -> str:
        """About something that the learner has just done."""
        return ""

    def nudge(self) -> str:
        """After a long pause."""
        return ""

    def deadline(self) -> datetime | None:
        return None
