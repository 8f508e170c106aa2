"""All that is wrong with a request, so that its trader can mend it in one go."""

from collections.abc import Iterator
from datetime import datetime

from emporion_exchange.core.admission import admit
from emporion_exchange.core.decisions import Caller
from emporion_exchange.core.on_behalf.wishes import resolved, unmatched
from emporion_exchange.core.order_entry import submit
from emporion_exchange.core.request_facts import Wishes
from emporion_exchange.core.state import State
from emporion_exchange.core.tables.keepers import keeper_of
from emporion_shared.refusals import Refusal, WrongRows


def faults_of(
    state: State, trader: Caller, wishes: Wishes, now: datetime, whole: bool = True
) -> list[Refusal]:
    """Limits judge the orders together, so only when the request is whole and each is right."""
    participant = trader.as_trader()
    found = [*unmatched(state, participant, wishes), *_unadmitted(state, participant, wishes, now)]
    if whole and not found:
        try:
            submit(state, participant, resolved(state, participant, wishes)[0], now)
        except Refusal as refusal:
            found.append(refusal)
    return [*found, *_in_tables(state, trader, wishes, now)]


def _unadmitted(state: State, participant: str, wishes: Wishes, now: datetime) -> Iterator[Refusal]:
    for part, placements in (("orders", wishes.add), ("replace", wishes.replace)):
        for index, placement in enumerate(placements):
            try:
                admit(state, participant, placement, now)
            except Refusal as refusal:
                refusal.item = f"{part}.{index}"
                yield refusal


def _in_tables(state: State, trader: Caller, wishes: Wishes, now: datetime) -> Iterator[Refusal]:
    for name, rows in wishes.tables.items():
        try:
            keeper_of(name, state, trader, now).take(rows)
        except WrongRows as wrong:
            for fault in wrong.faults:
                fault.refusal.item = f"{name.replace('-', '_')}.{fault.row}"
                yield fault.refusal
        except Refusal as refusal:
            yield refusal
