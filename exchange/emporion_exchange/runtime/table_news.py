"""Which table a fact changes, and who may know of that."""

from emporion_exchange.core import audiences, console_facts, facts, ledger_facts, notices
from emporion_exchange.core.class_facts import ClassFact
from emporion_exchange.core.facts import Fact
from emporion_exchange.core.state import State
from emporion_shared.registry import Role
from emporion_shared.tables import inputs as tables
from emporion_shared.tables.table import Table

_OF_NO_TABLE = frozenset({facts.OfferPlaced, facts.BooksChanged, facts.NameUsed})  # the commonest


def changed_tables(state: State, fact: Fact) -> list[tuple[str, str]]:
    """Pairs of a table's name and an audience. A few other lists count as tables."""
    if type(fact) in _OF_NO_TABLE:
        return []

    def told(table: Table, *participants: str | None) -> list[tuple[str, str]]:
        private = Role.TRADER in table.senders
        readers = [] if private else notices.audiences_of(state, *table.senders, Role.OPERATOR)
        readers += [audiences.of_participant(each) for each in participants if each]
        return [(table.name, reader) for reader in readers]

    match fact:
        case (
            facts.OrderPlaced()
            | facts.OrderCancelled()
            | facts.OrderRejected()
            | facts.OrderAdjusted()
        ):
            order = state.days[fact.day].orders[fact.id] if fact.day in state.days else None
            if order and order.placed.priority and not order.placed.made_from:
                return told(tables.PRIORITY_ORDERS)
        case facts.SeriesSet() if fact.key.table == tables.BILATERAL_TRADES.name:
            return told(tables.BILATERAL_TRADES, *fact.key.subject)
        case facts.SeriesSet() if fact.participant:
            return told(tables.INPUTS[fact.key.table], fact.participant)
        case facts.SeriesSet() | facts.ReferenceValuesSet():
            return [(fact.key.table, audiences.EVERYONE)]
        case facts.Nominated():
            return told(tables.NOMINATIONS, fact.participant)
        case facts.LimitSet():
            member = state.participants[fact.participant].clearing_member
            return told(tables.FINANCIAL_LIMITS, fact.participant, member)
        case (
            console_facts.MeasureTaken()
            | console_facts.MeasureLifted()
            | console_facts.ChangeScheduled()
            | console_facts.ChangeWithdrawn()
        ):
            return [("rules", audiences.EVERYONE)]
        case console_facts.Acted() | console_facts.VisitEnded():
            return [("console", audiences.of_role(Role.OPERATOR))]
        case (
            facts.DeadlinePassed()
            | console_facts.ForwardGatesMoved()
            | console_facts.AuctionReopened()
            | console_facts.ShadowAuctionRun()
        ):
            return [("forward", audiences.EVERYONE)]
        case facts.Charged():
            readers = notices.audiences_of(state, Role.OPERATOR, Role.CLEARING_HOUSE)
            return [
                ("charges", each) for each in (*readers, audiences.of_participant(fact.participant))
            ]
        case ledger_facts.StageReached():
            return [("settlement", audiences.EVERYONE)]
        case ledger_facts.Posted() | ledger_facts.AccountFact():
            readers = notices.audiences_of(
                state, Role.OPERATOR, Role.CLEARING_HOUSE, Role.REGULATOR
            )
            readers += map(audiences.of_participant, state.accounts.holders_in(fact))
            return [("settlement", each) for each in readers]
        case ClassFact():
            return [("class", audiences.EVERYONE)]
        case facts.Registered() | facts.StandingChanged():
            return [("registry", audiences.EVERYONE)]
    return []
