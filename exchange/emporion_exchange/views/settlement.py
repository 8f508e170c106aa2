"""Statements, invoices and the ledger, as far as the caller may see them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import datetime
from decimal import Decimal

from emporion_exchange.core.accounts import Invoice, Objection
from emporion_exchange.core.console.objections import subject_of
from emporion_exchange.core.day import Day
from emporion_exchange.core.decisions import Caller
from emporion_exchange.core.ids import make_id
from emporion_exchange.core.ledger_facts import MEMBERS, Transfer
from emporion_exchange.core.settlement.statements import unposted
from emporion_exchange.core.state import State
from emporion_exchange.views.orders import trade_view
from emporion_shared.messages import settlement
from emporion_shared.settlement import Kind
from emporion_shared.units import from_money


def settlement_view(state: State, day: Day, caller: Caller, now: datetime) -> settlement.Settlement:
    lines: defaultdict[str, list[settlement.StatementLine]] = defaultdict(list)
    for key, transfer in _numbered(state, day):
        if (own := transfer.account.participant) and caller.may_see_account(
            *transfer.account.holder
        ):
            lines[own].append(_line(key, transfer))
    accounts = state.accounts
    invoices = [each for each in accounts.invoices.values() if each.issued.day == day.date]
    objections = (each for each in accounts.objections.values() if each.made.day == day.date)
    matters = _matters(state, caller, now, invoices, objections)
    members = (line.clearing_member for own in lines.values() for line in own)
    return settlement.Settlement(
        day=day.date,
        stage=day.ledger.stage,
        gates=day.settlement_gates,
        statements=[
            settlement.Statement(
                participant=key,
                lines=own,
                total=sum(line.amount for line in own),
                invoices={i.issued.id: _status(i, now) for i in invoices if key in i.shares()},
            )
            for key, own in lines.items()
        ],
        invoices=matters.invoices,
        objections=matters.objections,
        names=matters.names | _names(state, [*lines, *members]),
    )


def open_matters(state: State, caller: Caller, now: datetime) -> settlement.Matters:
    """Of all days."""
    undecided = (each for each in state.accounts.objections.values() if not each.decided)
    return _matters(state, caller, now, state.accounts.unpaid.values(), undecided)


def trades_view(
    state: State, day: Day, caller: Caller, participant: str
) -> settlement.StatementTrades:
    trades = [
        trade_view(day, trade, time)
        for trade, time in (day.holdings[participant].trades if participant in day.holdings else ())
        if caller.may_see_account(trade.clearing_member or participant, participant)
    ]
    names = {trade.entity: state.entities[trade.entity].name for trade in trades}
    return settlement.StatementTrades(trades=trades, entity_names=names)


def ledger_view(state: State, day: Day) -> settlement.Ledger:
    payments = ((None, transfer) for transfer in state.accounts.payments_for(day.date))
    postings = [
        settlement.Posting(
            book=account.book,
            account=account.name,
            holder=list(account.holder),
            participant=transfer.account.participant,
            line=_line(key, replace(transfer, amount=sign * transfer.amount)),
        )
        for key, transfer in (*_numbered(state, day), *payments)
        for account, sign in ((transfer.account, 1), (transfer.contra, -1))
    ]
    holders = (key for each in postings if each.account == MEMBERS for key in each.holder)
    return settlement.Ledger(postings=postings, names=_names(state, holders))


def _numbered(state: State, day: Day) -> Iterator[tuple[str | None, Transfer]]:
    yield from ((None, transfer) for transfer in unposted(state, day))
    for number, transfer in enumerate(day.ledger.transfers, 1):
        yield make_id(day.date, "L", number), transfer


def _line(key: str | None, transfer: Transfer) -> settlement.StatementLine:
    def energy(kw_minutes: int) -> Decimal | None:
        return Decimal(kw_minutes * 100 // 60).scaleb(-5) if transfer.kind is Kind.ENERGY else None

    return settlement.StatementLine(
        id=key,
        kind=transfer.kind,
        market=transfer.market,
        clearing_member=transfer.account.holder[0] if transfer.account.participant else "",
        amount=from_money(transfer.amount),
        zone=transfer.zone,
        sold=energy(transfer.sold),
        bought=energy(transfer.bought),
        memo=transfer.memo,
        working=list(transfer.working),
    )


def _matters(
    state: State, caller: Caller, now: datetime, invoices: Iterable[Invoice],
    objections: Iterable[Objection],
) -> settlement.Matters:  # fmt: skip
    """A general clearing member's invoice would tell one client of the others."""
    billed = [
        _invoice(each, now) for each in invoices if caller.may_see_account(each.issued.member)
    ]
    objected = [
        _objection(each)
        for each in objections
        if caller.may_see_account(*each.made.disputed.account.holder)
    ]
    named = [key for each in billed for key in (each.clearing_member, *each.shares)]
    names = _names(state, named + [each.participant for each in objected])
    return settlement.Matters(invoices=billed, objections=objected, names=names)


def _status(invoice: Invoice, now: datetime) -> str:
    if invoice.paid or invoice.default:
        return "paid" if invoice.paid else "in_default"
    return "overdue" if now >= invoice.issued.due else "open"


def _invoice(invoice: Invoice, now: datetime) -> settlement.Invoice:
    issued, paid = invoice.issued, invoice.paid
    return settlement.Invoice(
        id=issued.id,
        day=issued.day,
        clearing_member=issued.member,
        amount=from_money(issued.amount),
        shares={key: from_money(share) for key, share in invoice.shares().items()},
        issued=invoice.time,
        due=issued.due,
        status=_status(invoice, now),
        paid=paid[1] if paid else None,
        reference=(paid[0].reference or None) if paid else None,
    )


def _objection(objection: Objection) -> settlement.Objection:
    made, decided = objection.made, objection.decided
    return settlement.Objection(
        id=made.id,
        day=made.day,
        participant=objection.participant,
        line=made.line,
        subject=subject_of(made.disputed),
        claimed=from_money(made.claimed),
        reason=made.reason,
        time=objection.time,
        status="open" if decided is None else "upheld" if decided.awarded else "rejected",
        decision=decided.reason if decided else None,
        awarded=from_money(decided.awarded) if decided else None,
        posted_on=decided.posted_on if decided else None,
    )


def _names(state: State, participants: Iterable[str]) -> dict[str, str]:
    return {key: state.participants[key].name for key in participants}
