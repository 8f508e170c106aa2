"""Measures against participants (3.7.2), and suspended products (2.5.2.1)."""

from dataclasses import replace

from emporion_exchange.core import audiences, charges, facts
from emporion_exchange.core.bans import bars_order
from emporion_exchange.core.console.doing import REGULATOR, Doing
from emporion_exchange.core.console.succession import hand_over
from emporion_exchange.core.console_facts import MeasureLifted, MeasureTaken
from emporion_exchange.core.measure_terms import described
from emporion_exchange.core.oversight import Measure
from emporion_exchange.core.records import Order
from emporion_exchange.core.removals import can_be_cancelled, cancelling, removing
from emporion_exchange.core.tables.rows import number
from emporion_shared.console import MEASURES
from emporion_shared.delivery import day_of
from emporion_shared.language import Text, text
from emporion_shared.refusals import Conflict, NotFound, Refusal
from emporion_shared.registry import Admission, Participant, Role, Standing
from emporion_shared.units import money_text, to_money

LEAST_PENALTY, MOST_PENALTY = 300_00, 150_000_00  # 3.7.2(1)(d)


def reprimand(doing: Doing) -> None:
    _take(doing, _measure(doing))


def bar(doing: Doing) -> None:
    """A restriction, a prohibition, a suspension, or a product's suspension."""
    markets = tuple(doing["markets"].split()) or tuple(Admission)
    taken = replace(_measure(doing), markets=markets, types=tuple(doing["types"].split()))
    _take(doing, taken)
    _cancel(doing, taken)


def penalty(doing: Doing) -> None:
    if not LEAST_PENALTY <= (amount := to_money(number(doing["amount"]), "amount")) <= MOST_PENALTY:
        words = text(
            "A penalty is from {least} to {most} €",
            least=money_text(LEAST_PENALTY),
            most=money_text(MOST_PENALTY),
        )
        raise Refusal("bad_amount", words, "3.7.2(1)(d)", field="amount")
    _take(doing, taken := replace(_measure(doing), amount=amount))
    why = text("{reason}", reason=doing.reason)
    charged = facts.Charged(
        max(doing.state.days), doing.participant.id, f"penalty {taken.id}", "3.7.2(1)(d)", amount,
        text("a penalty"), (why,),
    )  # fmt: skip
    doing.facts += charges.levied([charged])


def suspend_trader(doing: Doing) -> None:
    if (user := doing.user).role is not Role.TRADER:
        raise Refusal(
            "not_a_trader", text("That user is no certified trader"), "3.7.2(1)(e)", field="user"
        )
    doing.concerned = user.participant
    _take(doing, replace(_measure(doing), participant=user.participant, user=user.name))
    doing.effects.append(
        text("{user} can only look on until then. Their orders stand", user=user.name)
    )


def terminate(doing: Doing) -> None:
    participant = doing.participant
    _take(doing, taken := _measure(doing))
    doing.facts.append(facts.StandingChanged(participant.id, Standing.TERMINATED, doing.reason))
    _cancel(doing, taken)
    hand_over(doing, participant)
    for client in doing.state.participants.values():
        if client.active and client.clearing_member == participant.id != client.id:
            _leave_uncleared(doing, client)
    doing.effects.append(
        text("Its trades stand. This cannot be undone: it would have to apply again")
    )


def _leave_uncleared(doing: Doing, client: Participant) -> None:
    """Nobody would stand behind its trades. Its priority orders are duties, and stay."""
    state = doing.state
    orders = (
        order
        for day in state.days.values()
        for order in day.holdings[client.id].orders
        if can_be_cancelled(state, order)
        if not (isinstance(order, Order) and order.placed.priority)
    )
    words = text(
        "{name} is left without a clearing member. Its orders are cancelled, and it can enter "
        "none until it has another",
        name=client.name,
    )
    rule = "3.7.2.1(1)(c)"
    doing.facts += cancelling(state, orders, facts.Note("no_clearing_member", words, rule))[0]
    doing.tell(words, rule, audiences.of_participant(client.id))


def lift(doing: Doing) -> None:
    if (measure := doing.state.oversight.measures.get(doing["id"])) is None:
        raise NotFound("unknown_measure", text("There is no such measure"), field="id")
    if not measure.in_force:
        raise Conflict(
            "cannot_lift", text("Only a restriction or a suspension in force can be lifted")
        )
    end(doing, measure)


def end(doing: Doing, measure: Measure, why: Text | None = None) -> None:
    doing.facts.append(MeasureLifted(measure.taken.id))
    doing.concerned = measure.taken.participant
    words = text("Lifted: {measure}", measure=described(doing.state, measure.taken))
    _announce(doing, words, words, "3.7.3.4(2)", why)


def suspend(doing: Doing, participant: str) -> str:
    """From all markets, until it is lifted. Gives the measure's id."""
    taken = MeasureTaken(
        _next_id(doing), "suspension", doing.reason, participant, markets=tuple(Admission)
    )
    doing.concerned = participant
    _take(doing, taken)
    _cancel(doing, taken)
    return taken.id


def _next_id(doing: Doing) -> str:
    now = sum(isinstance(fact, MeasureTaken) for fact in doing.facts)
    return str(len(doing.state.oversight.measures) + now + 1)


def _measure(doing: Doing) -> MeasureTaken:
    first, last = doing.date("first_day"), doing.date("last_day")
    if last and last < max(first or last, day_of(doing.now)):
        raise Refusal(
            "bad_day", text("The last day is past, or before the first"), field="last_day"
        )
    if doing["participant"] and not doing.participant.active:
        raise Conflict("not_active", text("That is not an active participant"), field="participant")
    kind = doing.action.name if doing.action.name in MEASURES else "product"
    return MeasureTaken(
        _next_id(doing),
        kind,
        doing.reason,
        doing["participant"] or None,
        first_day=first,
        last_day=last,
    )


def _take(doing: Doing, taken: MeasureTaken) -> None:
    doing.facts.append(taken)
    words = described(doing.state, taken)
    _announce(doing, text("Measure taken: {measure}", measure=words), words, "3.7.3(4)")


def _announce(doing: Doing, public: Text, words: Text, rule: str, why: Text | None = None) -> None:
    """3.7.3.4(2): a measure is public. Its reason is for the participant and the regulator."""
    reasoned = text("{news}. Reason: {reason}", news=words, reason=why or doing.reason)
    if doing.concerned:
        doing.tell(public, "3.7.3.4(2)", level="info")
        doing.tell(reasoned, rule, audiences.of_participant(doing.concerned), REGULATOR)
    else:
        doing.tell(reasoned, "2.5.2.2")


def _cancel(doing: Doing, taken: MeasureTaken) -> None:
    """Orders in a closed auction stand."""
    state, measure = doing.state, Measure(taken, doing.now)
    orders = (
        order
        for day in state.days.values()
        if measure.holds_on(day.date) or not measure.lasts
        for holdings in day.holdings.values()
        for order in holdings.orders
        if can_be_cancelled(state, order)
    )
    made, count = removing(state, orders, lambda o: taken if bars_order(taken, o) else None)
    doing.facts += made
    doing.effects.append(text("Live orders that are cancelled for good: {count}", count=count))
