"""What every message shares."""

from contextvars import ContextVar
from decimal import Decimal
from typing import Annotated, Generic, Self, TypeVar

from pydantic import BaseModel, ConfigDict, Field

from emporion_shared.language import Text
from emporion_shared.refusals import Refusal, TooMany, WrongRows

T = TypeVar("T")

Number = Decimal  # a string in JSON
Name = Annotated[str, Field(min_length=1, max_length=128, pattern=r"^[^\x00-\x1f\x7f]*$")]


# What the caller's Accept-Language asks for. Only `message` follows it, never what is stored.
message_language: ContextVar[str] = ContextVar("message_language", default="en")


def message_of(text: Text) -> str:
    language = message_language.get()
    return str(text) if language == "en" else text.in_language(language)


def at_most(count: int) -> object:
    """For a list. It stops at its first wrong item: a million errors would take a gigabyte."""
    return Field(max_length=count, fail_fast=True)


class Request(BaseModel):
    """Unknown fields are refused: a misspelt one would silently change an order."""

    model_config = ConfigDict(extra="forbid", frozen=True)


class Answer(BaseModel):
    """Unknown fields are ignored, and open sets of values are strings, so that both can grow."""

    model_config = ConfigDict(frozen=True, defer_build=True)


class Page(Answer, Generic[T]):
    items: list[T]
    next: str | None = None


class Problem(Answer):
    """A refusal, a warning or a reason. `text` is `message` in a form that can be translated."""

    code: str
    message: str
    rule: str | None = None
    text: Text | None = None
    field: str | None = None
    item: str | None = None
    faults: list["Problem"] | None = None  # of a table: every one, with an `item` like "rows.3"
    retry_after: int | None = None  # in seconds, with a 429

    @classmethod
    def saying(cls, code: str, text: Text, rule: str | None = None) -> Self:
        return cls(code=code, message=message_of(text), rule=rule, text=text)

    @classmethod
    def of(cls, refusal: Refusal) -> Self:
        problem = cls.saying(refusal.code, refusal.text, refusal.rule)
        place: dict[str, object] = {"field": refusal.field, "item": refusal.item}
        if isinstance(refusal, TooMany):
            place["retry_after"] = refusal.seconds
        if isinstance(refusal, WrongRows):
            place["faults"] = [
                cls.of(each.refusal).model_copy(update={"item": f"{each.table}.{each.row}"})
                for each in refusal.faults
            ]
        return problem.model_copy(update=place)
