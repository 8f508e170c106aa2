"""Coming back from an outage (2.3.1): no gate closes on a book that people could not reach.

A running exchange stores each gate as it passes, so one that lies after the last fact was missed.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import date, datetime, timedelta

from emporion_exchange.core import audiences, facts, notices
from emporion_exchange.core.day import Day
from emporion_exchange.core.facts import Fact, Note
from emporion_exchange.core.held_gates import auction_at, closures_ahead
from emporion_exchange.core.outage_facts import GateLetClose, GatesHeld
from emporion_exchange.core.reopening import LEAST_TIME_TO_BID
from emporion_exchange.core.state import State
from emporion_exchange.core.timeline import next_step
from emporion_shared.clauses import clause_in
from emporion_shared.console import FORWARD_GATES, gate_text
from emporion_shared.delivery import moment_text
from emporion_shared.language import joined, text
from emporion_shared.messages.market import Phase
from emporion_shared.registry import Role

TIME_TO_DECIDE = timedelta(minutes=5)
RULE = "2.3.1(1)"


def coming_back(state: State, since: datetime, now: datetime) -> Iterator[list[Fact]]:
    """Holds the missed gates, and takes all other steps that are due.

    Each list must be applied before the next is asked for: a long outage lists days that have
    missed gates of their own.
    """
    outage = _Outage(state, since, now)
    for day in list(state.days.values()):
        yield list(outage.of_day(day))
    while (step := next_step(state)).due <= now:
        yield (made := step.take(now))
        for fact in made:
            if isinstance(fact, facts.DayListed):
                yield list(outage.of_day(state.days[fact.day]))
            outage.counts["lost"] += isinstance(fact, facts.AuctionCancelled)
    yield outage.report()


@dataclass(slots=True)
class _Outage:
    state: State
    since: datetime
    now: datetime
    counts: Counter[str] = field(default_factory=Counter)

    def covers(self, time: datetime) -> bool:
        """Or ended so shortly before it that people had no time to come back."""
        return self.since < time <= self.now + min(self.now - self.since, TIME_TO_DECIDE)

    def of_day(self, day: Day) -> Iterator[Fact]:
        yield from self._time_for_priority_orders(day)
        held, until = list[str](), self.now + TIME_TO_DECIDE
        for gate, closes in closures_ahead(day).items():
            waits_anyway = self.state.oversight.suspended and gate not in FORWARD_GATES
            missed = self.covers(closes) or (held and closes <= until)
            if gate in day.holds.gates or (missed and not waits_anyway):
                if self.now < auction_at(day, gate).rules.delivery_starts:
                    held.append(gate)
                else:  # its auction is given up
                    yield GateLetClose(day.date, gate, excused=True)
        before = day.holds.gates
        if any(gate not in before or self.covers(before[gate]) for gate in held):
            self.counts["held"] += len(held)
            yield GatesHeld(day.date, tuple(held), until)
            yield _told(day, "alarm", hold_note(day.date, dict.fromkeys(held, until)))

    def _time_for_priority_orders(self, day: Day) -> Iterator[Fact]:
        """Nothing is cleared at their deadline, so it moves with no decision."""
        due = self.now + TIME_TO_DECIDE + LEAST_TIME_TO_BID
        for market, auction in day.auctions.items():
            still_open = not auction.phase.reached(Phase.CLOSED)
            missed = self.covers(auction.gates.priority_due)
            if still_open and missed and self.now < auction.rules.delivery_starts:
                self.counts["priority"] += 1
                yield facts.AuctionDelayed(
                    day.date, market, replace(auction.gates, priority_due=due)
                )
                words = text(
                    "{market} {day}: after the outage, priority orders are taken until {time}, "
                    "while the book is open",
                    market=market, day=day.date, time=moment_text(due),
                )  # fmt: skip
                note = Note("priority_due_moved", words, clause_in(market, "4.1.3.2"))
                yield _told(day, "info", note)

    def report(self) -> list[Fact]:
        times = {"since": moment_text(self.since), "now": moment_text(self.now)}
        words = text("The exchange is back at {now}, after an outage from about {since}", **times)
        news = Note("exchange_back", words, RULE)
        made = notices.to_all_of(self.state, [audiences.EVERYONE], "info", news)
        counts = self.counts
        effects = {
            "held": text("Gates held: {count}", count=counts["held"]),
            "priority": text("Priority deadlines moved: {count}", count=counts["priority"]),
            "lost": text("Auctions cancelled for lack of time: {count}", count=counts["lost"]),
        }
        if said := [words for kind, words in effects.items() if counts[kind]]:
            words = text(
                "Outage between {since} and {now}. {effects}", effects=joined(said, ". "), **times
            )
            operator = [audiences.of_role(Role.OPERATOR)]
            made += notices.to_all_of(
                self.state, operator, "alarm", Note("exchange_outage", words, RULE)
            )
        return made


def hold_note(day: date, held: dict[str, datetime]) -> Note:
    words = text(
        "After an outage, these gates for {day} are held: {gates}. What you had sent stands, and "
        "nothing is cleared. Unless the operator decides otherwise, they open again at {time}",
        day=day, gates=joined([*map(gate_text, held)]), time=moment_text(min(held.values())),
    )  # fmt: skip
    return Note("gates_held", words, RULE)


def _told(day: Day, level: str, note: Note) -> Fact:
    return facts.NoticeSent(day.date, audiences.EVERYONE, level, note)
