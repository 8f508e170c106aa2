"""Client ids: a command that comes again gets its first answer, and makes nothing new."""

import dataclasses
import hashlib
import json
from collections.abc import Hashable
from functools import cache
from typing import Any, cast

from emporion_exchange.core.day import Day
from emporion_exchange.core.decisions import Decision
from emporion_exchange.core.facts import NameUsed
from emporion_exchange.core.state import State
from emporion_shared.language import quoted, text
from emporion_shared.refusals import Conflict

_GIVEN_UP = "given up"  # in place of a fingerprint


def fingerprint(*content: object) -> str:
    """A digest of what a command means, so that 10 and 10.000 are the same."""
    encoded = json.dumps(content, default=_plain, sort_keys=True).encode()
    return hashlib.blake2b(encoded, digest_size=12).hexdigest()


def _plain(value: object) -> object:
    defaults = _defaults(cast(Hashable, type(value)))
    if defaults is None:
        return str(value)
    # Fields at their default are left out, so that adding one keeps stored fingerprints true.
    return {name: own for name, usual in defaults if (own := getattr(value, name)) != usual}


@cache
def _defaults(kind: Any) -> list[tuple[str, object]] | None:
    if not dataclasses.is_dataclass(kind):
        return None
    return [(field.name, field.default) for field in dataclasses.fields(kind)]


def earlier_answer(
    state: State, participant: str, client_id: str | None, digest: str
) -> tuple[str, ...] | None:
    used = state.name_used(participant, client_id) if client_id else None
    if used and used.fingerprint != digest:
        raise name_taken(used.client_id)
    return used.ids if used else None


def settle(state: State, participant: str, client_id: str, day: Day | None) -> Decision[bool]:
    """Whether the command was carried out. If not, it never is, however late it may still come.

    `day` is the one that it was for, which may have ended.
    """
    used = state.name_used(participant, client_id)
    if used := used or (day.holdings[participant].names.get(client_id) if day else None):
        return Decision([], used.fingerprint != _GIVEN_UP)
    if not state.days:
        return Decision([], False)
    return Decision([NameUsed(max(state.days), participant, client_id, _GIVEN_UP, ())], False)


def name_taken(client_id: str) -> Conflict:
    words = text("The client id {name} was already used for something else", name=quoted(client_id))
    return Conflict("client_id_reused", words, field="client_id")
