"""What waits for the operator: held gates, and alarms that have not been acknowledged."""

from emporion_exchange.core import audiences
from emporion_exchange.core.facts import Note
from emporion_exchange.core.outages import hold_note
from emporion_exchange.core.state import State
from emporion_shared.console import ACKNOWLEDGED, STANDING_ALARMS
from emporion_shared.registry import Role


def standing_alarms(state: State) -> list[Note]:
    """Their codes are `exchange_outage`, `clock_put_back` and, for each such day, `gates_held`."""
    standing: list[Note] = []
    for day in state.days.values():
        for notice in day.notices.get(audiences.of_role(Role.OPERATOR), ()):
            if notice.sent.note.code == ACKNOWLEDGED:
                standing.clear()
            elif notice.sent.note.code in STANDING_ALARMS:
                standing.append(notice.sent.note)
    holding = (day for day in state.days.values() if day.holds.gates)
    return standing + [hold_note(day.date, day.holds.gates) for day in holding]
