"""The day after delivery: statements, invoices netted by clearing member, and their deadlines."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from datetime import datetime

from emporion_exchange.core import audiences, facts, ledger_facts, notices
from emporion_exchange.core.accounts import balances_of
from emporion_exchange.core.day import Day
from emporion_exchange.core.facts import Fact, Note
from emporion_exchange.core.ids import make_id
from emporion_exchange.core.ledger_facts import Account, Invoiced, InvoicePaid, Transfer
from emporion_exchange.core.settlement import fees
from emporion_exchange.core.settlement.dues import dues_of
from emporion_exchange.core.settlement.energy import energy_transfers
from emporion_exchange.core.state import State
from emporion_shared.delivery import moment_text
from emporion_shared.language import Text, text
from emporion_shared.registry import Role
from emporion_shared.settlement import STAGES, Stage
from emporion_shared.units import Money, money_text

_NEXT_GATE = dict(zip(Stage, STAGES, strict=False))


def next_stage(day: Day) -> tuple[datetime, Stage] | None:
    gate = _NEXT_GATE.get(day.ledger.stage)
    return (day.settlement_gates[gate], STAGES[gate]) if gate else None


def reach(state: State, day: Day, stage: Stage, _now: datetime) -> list[Fact]:
    made: Iterable[Fact] = ()
    if stage is Stage.INITIAL:
        made = _initial(state, day)
    elif stage is Stage.FINAL:
        made = _final(state, day)
    elif stage in (Stage.PAYMENTS_DUE, Stage.CLOSED):
        made = _payments(state, day, incoming=stage is Stage.PAYMENTS_DUE)
    return [ledger_facts.StageReached(day.date, stage), *made]


def unposted(state: State, day: Day) -> list[Transfer]:
    """What the initial statements will hold, as far as it is known."""
    if day.ledger.stage is not Stage.RUNNING:
        return []
    energy = list(energy_transfers(day))
    return [
        *energy,
        *fees.trading_fees(day, energy),
        *fees.commissions(state, day),
        *fees.shadow_rights(state, day),
        *fees.charges(state, day),
        *(each for due in dues_of(state, day) for each in due.transfers() if each.amount),
    ]


def _initial(state: State, day: Day) -> Iterator[Fact]:
    transfers = unposted(state, day)
    yield ledger_facts.Posted(day.date, tuple(transfers))
    if keys := tuple(due.key for due in dues_of(state, day)):
        yield ledger_facts.FeesBilled(keys)
    until = moment_text(day.settlement_gates["objections_close"])
    for participant, total in _totals([*day.ledger.transfers, *transfers]).items():
        words = text(
            "Your initial statement for {day} shows {balance}. You can object until {time}",
            day=day.date, balance=balance_text(total), time=until,
        )  # fmt: skip
        yield _notice(day, participant, "initial_statement", words)


def _final(state: State, day: Day) -> Iterator[Fact]:
    for participant, total in _totals(day.ledger.transfers).items():
        words = text(
            "Your final statement for {day} shows {balance}",
            day=day.date, balance=balance_text(total),
        )  # fmt: skip
        yield _notice(day, participant, "final_statement", words)
    by_member: defaultdict[str, list[tuple[Account, Money]]] = defaultdict(list)
    for account, balance in balances_of(day.ledger.transfers).items():
        if account.participant and balance:
            by_member[account.holder[0]].append((account, balance))
    for number, (member, balances) in enumerate(sorted(by_member.items()), 1):
        amount = sum(balance for _, balance in balances)
        due = day.settlement_gates["payments_in" if amount < 0 else "payments_out"]
        invoice = Invoiced(make_id(day.date, "I", number), day.date, member, due, tuple(balances))
        yield invoice
        words = text(
            "Invoice {id} for {day} shows {balance}, due by {time}",
            id=invoice.id, day=day.date, balance=balance_text(amount), time=moment_text(due),
        )  # fmt: skip
        yield _notice(day, member, "invoice", words)
        if not amount:
            yield InvoicePaid(invoice.id)


def _payments(state: State, day: Day, incoming: bool) -> Iterator[Fact]:
    """Only in a practice market does money arrive without the clearing house's word."""
    late = [
        each.issued
        for each in state.accounts.unpaid.values()
        if each.issued.day == day.date and (each.issued.amount < 0) == incoming and not each.default
    ]
    if state.practice:
        yield from (InvoicePaid(invoice.id) for invoice in late)
        return
    for invoice in late if incoming else ():
        words = text(
            "Invoice {id} of {amount} € is overdue. It counts against the financial limit, and "
            "may bring a suspension",
            id=invoice.id, amount=money_text(-invoice.amount),
        )  # fmt: skip
        told = [audiences.of_participant(invoice.member)]
        yield from notices.to_all_of(state, told, "alarm", Note("invoice_overdue", words))
    if late:
        words = text(
            "Invoices for {day} that are due and not recorded as paid: {count}",
            day=day.date, count=len(late),
        )  # fmt: skip
        told = notices.audiences_of(state, Role.CLEARING_HOUSE)
        yield from notices.to_all_of(state, told, "alarm", Note("invoices_overdue", words))


def balance_text(amount: Money) -> Text:
    if amount < 0:
        return text("a debit of {amount} €", amount=money_text(-amount))
    return text("a credit of {amount} €", amount=money_text(amount))


def _totals(transfers: Iterable[Transfer]) -> Counter[str]:
    totals = Counter[str]()
    for transfer in transfers:
        if participant := transfer.account.participant:
            totals[participant] += transfer.amount
    return totals


def _notice(day: Day, participant: str, code: str, words: Text) -> Fact:
    audience = audiences.of_participant(participant)
    return facts.NoticeSent(day.date, audience, "info", Note(code, words))
