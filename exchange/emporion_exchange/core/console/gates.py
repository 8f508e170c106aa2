"""Extending gates, and judging preliminary results (4.1.2(3), 4.3.4, 5.14, 6.9(2)(a))."""

from dataclasses import asdict, replace
from datetime import timedelta

from emporion_exchange.core import capacities, facts, held_gates, interventions
from emporion_exchange.core.console.doing import Doing
from emporion_exchange.core.console_facts import AuctionReopened, ForwardGatesMoved, ResultsJudged
from emporion_exchange.core.records import Auction
from emporion_exchange.core.reopening import LEAST_TIME_TO_NOMINATE, gates_closing_at
from emporion_shared.auction_rules import ForwardGates
from emporion_shared.clauses import DAY_AHEAD
from emporion_shared.console import FORWARD_GATES
from emporion_shared.delivery import moment_text
from emporion_shared.language import text
from emporion_shared.messages.market import Phase
from emporion_shared.refusals import Conflict
from emporion_shared.registry_words import ROLES


def delay(doing: Doing) -> None:
    rules = doing.auction.rules
    moved = interventions.delay(
        doing.state, doing.caller, rules.day, rules.market, doing.minutes, doing.reason, doing.now
    )
    doing.adopt(moved.facts)


def cancel_auction(doing: Doing) -> None:
    rules, count = doing.auction.rules, len(doing.auction.book)
    doing.adopt(
        interventions.cancel(doing.state, doing.caller, rules.day, rules.market, doing.reason).facts
    )
    doing.effects.append(text("Orders that are cancelled for good: {count}", count=count))


def extend_forward(doing: Doing) -> None:
    """The extra time follows the nominations' gate."""
    day, gate, later = doing.day, doing["gate"], timedelta(minutes=doing.minutes)
    if gate in day.deadlines:
        raise Conflict("gate_closed", text("That gate has closed"), "6.9(2)(a)", field="gate")
    if gate in day.holds.gates:
        doing.adopt(held_gates.extension(day, gate, later, doing.reason, doing.now))
        return
    times = asdict(day.forward_gates)
    for name in {gate, "extra_time_closes"} if gate == "nominations_close" else {gate}:
        times[name] += later
    gates, closes = ForwardGates(**times), day.auctions[DAY_AHEAD].gates.closes
    if gate == "registration_closes":
        moved, latest = gates.registration_closes, gates.nominations_close - LEAST_TIME_TO_NOMINATE
    else:
        moved, latest = gates.extra_time_closes, closes
    if moved > latest:
        words = text("It must be over by {time}, for what follows", time=moment_text(latest))
        raise Conflict("delay_too_long", words, "6.9(2)", field="minutes")
    doing.facts.append(ForwardGatesMoved(day.date, gates))
    words = text(
        "{day}: {gate} at {time}. Reason: {reason}",
        day=day.date, gate=FORWARD_GATES[gate], time=moment_text(times[gate]), reason=doing.reason,
    )  # fmt: skip
    doing.tell(words, "6.9(2)(a)")


def let_close(doing: Doing) -> None:
    day, gate = doing.day, doing["gate"]
    if gate not in day.holds.gates:
        raise Conflict("not_held", text("That gate is not held"), "2.3.1(1)", field="gate")
    doing.adopt(held_gates.closure_as_it_stood(day, gate, doing.reason, doing.now))
    if gate in (DAY_AHEAD, "extra_time_closes"):
        doing.effects.append(text("What was not offered or nominated by then is charged as usual"))


def confirm(doing: Doing) -> None:
    auction, role = _judged(doing, confirmed=True), doing.caller.role
    others = [auction.judgements.get(each) for each in doing.action.roles if each is not role]
    if not all(others):
        doing.effects.append(
            text("Your confirmation is recorded. If both confirm, the results are final at once")
        )
        if False not in others:
            words = text(
                "Unless they are rejected first, they become final at {time}, for good",
                time=moment_text(max(doing.now, auction.gates.final)),
            )
            doing.effects.append(words)
        return
    gates = replace(auction.gates, final=min(doing.now, auction.gates.final))
    doing.facts.append(facts.AuctionDelayed(auction.rules.day, auction.rules.market, gates))
    doing.effects.append(
        text("Both have now confirmed. The results become final, and cannot be undone")
    )


def reject(doing: Doing) -> None:
    rules = _judged(doing, confirmed=False).rules
    words = text(
        "{market} {day}: the preliminary results are rejected, and do not become final. {role}: "
        "{reason}",
        market=rules.market, day=rules.day, role=ROLES[doing.caller.role], reason=doing.reason,
    )  # fmt: skip
    doing.tell(words, "4.3.4(8)", level="alarm")


def rerun(doing: Doing) -> None:
    """With the same orders, and the capacities as they are now."""
    day, auction = doing.day, doing.auction
    if not (auction.failure or auction.rejected):
        words = text(
            "Only an auction whose solver failed, or whose results were rejected, is run again"
        )
        raise Conflict("auction_not_failed", words, "2.8.2(1)")
    gates = replace(gates_closing_at(auction.gates, doing.now), closes=auction.gates.closes)
    doing.facts.append(
        AuctionReopened(day.date, auction.rules.market, auction.run + 1, gates, False)
    )
    doing.facts.append(capacities.at_closure(day, auction))
    words = text(
        "{market} {day} is cleared again with the same orders. The results come at {time}. "
        "Reason: {reason}",
        market=auction.rules.market, day=day.date, time=moment_text(gates.final),
        reason=doing.reason,
    )  # fmt: skip
    doing.tell(words, "4.3.4(10)")


def _judged(doing: Doing, confirmed: bool) -> Auction:
    if (auction := doing.auction).phase is not Phase.PRELIMINARY:
        raise Conflict(
            "no_results_yet", text("There are no preliminary results to judge"), "4.3.4(5)"
        )
    doing.facts.append(
        ResultsJudged(auction.rules.day, auction.rules.market, doing.caller.role, confirmed)
    )
    return auction
