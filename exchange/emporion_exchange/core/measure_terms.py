"""A measure's terms in words, and its end when its time is up."""

from datetime import datetime, timedelta

from emporion_exchange.core import audiences, notices
from emporion_exchange.core.console_facts import MeasureLifted, MeasureTaken
from emporion_exchange.core.facts import Fact, Note
from emporion_exchange.core.oversight import Measure
from emporion_exchange.core.state import State
from emporion_shared.console import MEASURES, ORDER_TYPES
from emporion_shared.delivery import day_start
from emporion_shared.language import Text, joined, text
from emporion_shared.registry_words import ADMISSIONS
from emporion_shared.units import money_text


def described(state: State, taken: MeasureTaken) -> Text:
    whom = [state.participants[taken.participant].name] if taken.participant else []
    return joined([MEASURES[taken.kind], *whom, *scope_of(taken)])


def scope_of(taken: MeasureTaken) -> list[Text]:
    scope = [ADMISSIONS[market] for market in taken.markets] + [ORDER_TYPES[t] for t in taken.types]
    if taken.amount:
        scope.append(text("{amount} €", amount=money_text(taken.amount)))
    if taken.first_day:
        scope.append(text("from {day}", day=taken.first_day))
    if taken.last_day:
        scope.append(text("to {day}", day=taken.last_day))
    return scope


def runs_out_at(measure: Measure) -> datetime | None:
    last = measure.taken.last_day
    return day_start(last + timedelta(days=1)) if last and measure.in_force else None


def running_out(state: State, taken: MeasureTaken, _now: datetime) -> list[Fact]:
    """3.7.3.4(2): its removal is public too."""
    words = text("No longer in force: {measure}", measure=described(state, taken))
    note = Note("measure_over", words, "3.7.3.4(2)")
    told = notices.to_all_of(state, [audiences.EVERYONE], "info", note)
    return [MeasureLifted(taken.id, ran_out=True), *told]
