"""A saved state, from which a start goes on instead of reading every fact of the open days.

It is only a short cut: the journal alone is binding. So it holds the state as this very code
lays it out, and one that is damaged or another release's is made again from the journal.
"""

import gc
import hashlib
import io
import logging
import os
import pickle
import sys
from collections.abc import Hashable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import fields, is_dataclass
from functools import cache
from pathlib import Path
from typing import Any, BinaryIO, cast

from pydantic import BaseModel, ValidationError

import emporion_exchange
import emporion_shared
from emporion_exchange.core.state import State
from emporion_exchange.storage.database import Damaged
from emporion_exchange.storage.journal import Head, Journal
from emporion_exchange.storage.replica import Replica

SNAPSHOT, UNFINISHED = "snapshot", "snapshot.part"

_MOST_HEADER_BYTES = 1000
_OUR_MODULES = (
    "emporion_exchange.auction.", "emporion_exchange.continuous.", "emporion_exchange.core.",
    "emporion_shared.",
)  # fmt: skip
_OTHER_CLASSES = {
    "builtins": {"dict", "int", "list", "range", "set"},
    "collections": {"Counter", "defaultdict", "deque"},
    "datetime": {"date", "datetime", "time", "timedelta", "timezone"},
    "decimal": {"Decimal"},
    "fractions": {"Fraction"},
    "pydantic_core._pydantic_core": {"TzInfo"},
}

log = logging.getLogger(__name__)


class _Header(BaseModel):
    head: Head
    code: str
    content: str  # the hash of all that follows


class Unusable(Exception):
    pass


class Snapshot:
    def __init__(self, folder: Path) -> None:
        self.path = folder / SNAPSHOT

    def number(self) -> int:
        """Of the last fact that it stands for, or 0 if this release has saved none."""
        with suppress(OSError, ValidationError), self.path.open("rb") as file:
            header = _header_of(file)
            return header.head.number if header.code == _code() else 0
        return 0

    def replica(self, journal: Journal) -> Replica:
        """The saved one; or an empty one, if that cannot be used."""
        try:
            return self.read(journal) or Replica()
        except Unusable as cause:
            log.warning("%s; the journal is read instead", cause)
            return Replica()

    def check_held_by(self, journal: Journal) -> None:
        with suppress(OSError, ValidationError), self.path.open("rb") as file:
            self._check_held(_header_of(file).head, journal)

    def read(self, journal: Journal) -> Replica | None:
        """None if this release has saved none."""
        try:
            with self.path.open("rb") as file:
                header = _header_of(file)
                self._check_held(header.head, journal)
                if header.code != _code():
                    return None
                content = file.read()
            if hashlib.sha256(content).hexdigest() != header.content:
                raise Unusable(f"{self.path} is damaged")
            with _uncollected():
                state: State = _OnlyState(io.BytesIO(content)).load()
        except FileNotFoundError:
            return None
        except OSError as error:
            raise Unusable(f"{self.path} cannot be read: {error.strerror}") from None
        except ValidationError:
            raise Unusable(f"{self.path} is damaged") from None
        except pickle.UnpicklingError as error:
            raise Unusable(f"{self.path} is refused: {error}") from None
        return Replica(state, header.head.number)

    def renew(self, journal: Journal) -> None:
        """The old one stays until the new one is whole on the disk."""
        head = journal.head()
        with _uncollected():
            state = self.replica(journal).catch_up(journal, head.number).state
            _QuickToLoad(pickled := io.BytesIO(), pickle.HIGHEST_PROTOCOL).dump(state)
        content = pickled.getbuffer()
        header = _Header(head=head, code=_code(), content=hashlib.sha256(content).hexdigest())
        unfinished = self.path.with_name(UNFINISHED)
        try:
            unfinished.touch(mode=0o600)
            with unfinished.open("wb") as file:
                file.write(header.model_dump_json().encode() + b"\n")
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            unfinished.replace(self.path)
        finally:
            unfinished.unlink(missing_ok=True)

    def _check_held(self, head: Head, journal: Journal) -> None:
        """A chain of hashes cannot show that its own end is missing, but this can."""
        if not journal.holds(head):
            raise Damaged(
                f"{journal.place} lacks fact {head.number}, which it held when {self.path} was "
                "saved: it has been cut short, or replaced by another copy. If that is meant, "
                f"delete {self.path}"
            )


class _QuickToLoad(pickle.Pickler):
    """A frozen dataclass is made again by a call, far faster than pickle sets its fields."""

    def reducer_override(self, thing: Any) -> Any:
        names = _arguments_of(cast(Hashable, type(thing)))
        return (type(thing), tuple([getattr(thing, n) for n in names])) if names else NotImplemented


@cache
def _arguments_of(kind: Any) -> list[str]:
    if not is_dataclass(kind) or hasattr(kind, "__post_init__"):
        return []
    plain = all(field.init and not field.kw_only for field in fields(kind))
    frozen = cast(Any, kind).__dataclass_params__.frozen
    return [field.name for field in fields(kind)] if plain and frozen else []


class _OnlyState(pickle.Unpickler):
    """A folder may come from someone else, and an ordinary pickle can run any code."""

    def find_class(self, module: str, name: str) -> Any:
        if name in _OTHER_CLASSES.get(module, ()):
            return super().find_class(module, name)
        if module.startswith(_OUR_MODULES):
            found = getattr(sys.modules.get(module), name, None)
            if isinstance(found, type) and found.__module__ == module:
                return found
        raise pickle.UnpicklingError(f"{module}.{name} is no part of a state")


def _header_of(file: BinaryIO) -> _Header:
    return _Header.model_validate_json(file.readline(_MOST_HEADER_BYTES))


@cache
def _code() -> str:
    """Stands for all that decides what a state looks like."""
    digest = hashlib.sha256(sys.version.encode())
    for package in (emporion_exchange, emporion_shared):
        for source in sorted(Path(package.__path__[0]).rglob("*.py")):
            digest.update(source.read_bytes())
    return digest.hexdigest()


@contextmanager
def _uncollected() -> Iterator[None]:
    """Nothing that is made here is garbage."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
