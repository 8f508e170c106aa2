"""The day-ahead market's fallback operation (4.6)."""

from datetime import timedelta

from emporion_exchange.core import facts
from emporion_exchange.core.console.doing import Doing
from emporion_exchange.core.console_facts import Decoupled, FallbackDeclared, FallbackEnded
from emporion_exchange.core.interventions import check_results_in_time
from emporion_exchange.core.reopening import gates_closing_at, reopening, why_no_second_auction
from emporion_exchange.core.tables.rows import choice
from emporion_shared.clauses import DAY_AHEAD
from emporion_shared.delivery import moment_text
from emporion_shared.language import text
from emporion_shared.messages.market import Phase
from emporion_shared.refusals import Conflict


def declare(doing: Doing) -> None:
    day = doing.auction.rules.day
    if doing.day.conduct.in_fallback:
        raise Conflict("in_fallback", text("Fallback has been declared already"), "4.6(2)")
    doing.facts.append(FallbackDeclared(day, doing.reason))
    words = text(
        "The day-ahead market for {day} is in fallback operation, expected to last until {time}. "
        "Reason: {reason}",
        day=day, time=moment_text(doing.now + timedelta(minutes=doing.minutes)),
        reason=doing.reason,
    )  # fmt: skip
    doing.tell(words, "4.6(2)", level="alarm")


def reopen(doing: Doing, second: bool = False) -> None:
    check_fallback(doing)
    if not doing.auction.phase.reached(Phase.CLOSED):
        raise Conflict(
            "gate_open", text("The book is still open; extend its gate instead"), "4.6(3)"
        )
    auction = doing.auction
    gates = gates_closing_at(auction.gates, doing.now + timedelta(minutes=doing.minutes))
    check_results_in_time(doing.day, auction, gates)
    words = text(
        "Any result so far is void. The new one comes at {time}", time=moment_text(gates.final)
    )
    doing.effects.append(words)
    doing.adopt(reopening(doing.state, auction, gates, doing.reason, second))


def second_auction(doing: Doing) -> None:
    if words := why_no_second_auction(doing.day):
        raise Conflict("no_second_auction", words, "4.5.2")
    reopen(doing, second=True)


def decouple(doing: Doing) -> None:
    """Participants get time to bid again, knowing that the borders are out of the auction."""
    check_fallback(doing)
    day, auction = doing.day, doing.auction
    coupled = [zone for zone in list(day.profile.zones)[1:] if zone not in day.conduct.decoupled]
    zones = tuple(dict.fromkeys(choice(zone, coupled) for zone in doing["zones"].split()))
    doing.facts.append(Decoupled(day.date, zones))
    how = text("fully") if len(zones) == len(coupled) else text("in part")
    words = text(
        "The day-ahead market for {day} is decoupled {how}: the borders with {zones} carry only "
        "what transmission rights do. Reason: {reason}",
        day=day.date, how=how, zones=", ".join(zones), reason=doing.reason,
    )  # fmt: skip
    doing.tell(words, "4.6(3)(e)", level="alarm")
    doing.effects.append(text("These zones cannot be coupled again for that day"))
    closes = doing.now + timedelta(minutes=doing.minutes)
    if auction.phase.reached(Phase.CLOSED):
        reopen(doing)
    elif closes > auction.gates.closes:
        gates = gates_closing_at(auction.gates, closes)
        check_results_in_time(day, auction, gates)
        doing.facts.append(facts.AuctionDelayed(day.date, DAY_AHEAD, gates))
        doing.tell(
            text("DAM {day} now closes at {time}", day=day.date, time=moment_text(closes)),
            "4.1.2(3)",
        )


def restore(doing: Doing) -> None:
    check_fallback(doing)
    day = doing.day
    doing.facts.append(FallbackEnded(day.date, doing.reason))
    auction = day.auctions[DAY_AHEAD]
    words = text(
        "The day-ahead market for {day} is restored as of {time}. Its gate's closure is at "
        "{closes}, and its results are at {final}",
        day=day.date, time=moment_text(doing.now), closes=moment_text(auction.gates.closes),
        final=moment_text(auction.gates.final),
    )  # fmt: skip
    doing.tell(words, "4.6(7)")


def check_fallback(doing: Doing) -> None:
    if not doing.day.conduct.in_fallback:
        raise Conflict("not_in_fallback", text("Declare fallback for that day first"), "4.6(3)")
