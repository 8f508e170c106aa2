"""Orders that a suspension or a measure bars (2.5.2.1, 3.7.2, 5.14(6))."""

from datetime import date

from emporion_exchange.core.console_facts import MeasureTaken
from emporion_exchange.core.records import AnyOrder, ContinuousOrder
from emporion_exchange.core.state import State
from emporion_shared.clauses import CONTINUOUS, DAY_AHEAD
from emporion_shared.console import MEASURES
from emporion_shared.continuous_orders import Offer
from emporion_shared.contracts import Contract
from emporion_shared.language import text
from emporion_shared.orders import Curve, Terms
from emporion_shared.refusals import Conflict, Forbidden
from emporion_shared.registry import Admission, Standing


def admission_for(market: str) -> Admission:
    return Admission.DAY_AHEAD if market == DAY_AHEAD else Admission.INTRADAY


def bars(measure: MeasureTaken, participant: str, market: str, terms: Terms | Offer | None) -> bool:
    """On a day on which it holds. Without `terms`, whether it bars all orders."""
    if (
        measure.participant not in (None, participant)
        or admission_for(market) not in measure.markets
    ):
        return False
    return not measure.types or (
        terms is not None and not _types_of(terms).isdisjoint(measure.types)
    )


def ban_on(
    state: State, participant: str, day: date, market: str, terms: Terms | Offer | None = None
) -> MeasureTaken | None:
    holding = (each.taken for each in state.oversight.measures.values() if each.holds_on(day))
    return next((each for each in holding if bars(each, participant, market, terms)), None)


def bars_order(measure: MeasureTaken, order: AnyOrder) -> bool:
    """Priority orders are duties, which only a termination ends (3.7.2(2), 3.7.2.1(2))."""
    participant = order.placed.participant
    if measure.kind == "termination":
        return measure.participant == participant
    if isinstance(order, ContinuousOrder):
        return bars(measure, participant, CONTINUOUS, order.placed.offer)
    placed = order.placed
    return not placed.priority and bars(measure, participant, placed.market, placed.terms)


def measure_against(state: State, order: AnyOrder) -> MeasureTaken | None:
    placed = order.placed
    gone = state.participants[placed.participant].status is Standing.TERMINATED
    for measure in state.oversight.measures.values():
        holds = gone if measure.taken.kind == "termination" else measure.holds_on(placed.day)
        if holds and bars_order(measure.taken, order):
            return measure.taken
    return None


def check_not_suspended(state: State) -> None:
    if reason := state.oversight.suspended:
        words = text("All trading is suspended: {reason}", reason=reason)
        raise Conflict("trading_suspended", words, "5.14(6)")


def check_not_barred(
    state: State, participant: str, day: date, market: str, terms: Terms | Offer | None = None
) -> None:
    if terms is not None:
        check_not_suspended(state)
    if measure := ban_on(state, participant, day, market, terms):
        words = text("{measure}: {reason}", measure=MEASURES[measure.kind], reason=measure.reason)
        raise Forbidden("barred", words, "3.7.2(1)" if measure.participant else "2.5.2.1(3)")


def _types_of(terms: Terms | Offer) -> set[str]:
    if isinstance(terms, Offer):
        length = str(Contract.parse(terms.contract).minutes)
        return {length, terms.execution, *["iceberg"] * bool(terms.peak)}
    if isinstance(terms, Curve):
        return {"curve", *["hourly_curve"] * (terms.span > 1)}
    return {
        "block",
        *["linked_block"] * bool(terms.parent),
        *["exclusive_group"] * bool(terms.exclusive_group),
    }
