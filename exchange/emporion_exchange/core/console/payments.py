"""An invoice is paid, or its clearing member is in default."""

from emporion_exchange.core import audiences
from emporion_exchange.core.accounts import Invoice
from emporion_exchange.core.console import measures
from emporion_exchange.core.console.doing import Doing
from emporion_exchange.core.ledger_facts import DefaultDeclared, InvoicePaid
from emporion_exchange.core.settlement.statements import balance_text
from emporion_shared.language import text
from emporion_shared.refusals import Conflict, Forbidden, NotFound
from emporion_shared.registry import Role
from emporion_shared.units import money_text


def pay(doing: Doing) -> None:
    if not doing.state.practice:
        words = text("Pay through your bank; the clearing house records the payment")
        raise Forbidden("practice_only", words)
    if _unpaid(doing, doing["id"]).issued.amount >= 0:
        raise Conflict("nothing_to_pay", text("That invoice is for the clearing house to pay"))
    record_payment(doing)


def record_payment(doing: Doing) -> None:
    """Of one invoice, or of several with spaces between their numbers."""
    for invoice in (_unpaid(doing, key) for key in dict.fromkeys(doing["id"].split())):
        issued = invoice.issued
        doing.facts.append(InvoicePaid(issued.id, doing["reference"]))
        words = text(
            "Invoice {id} of {name}, {balance}, is paid",
            id=issued.id, name=doing.state.participants[issued.member].name,
            balance=balance_text(issued.amount),
        )  # fmt: skip
        doing.tell(words, None, audiences.of_participant(issued.member), level="info")
        for key in invoice.default.measures if invoice.default else ():
            if (measure := doing.state.oversight.measures[key]).in_force:
                measures.end(doing, measure, text("The invoice is paid"))
    doing.effects.append(text("Its debits stop counting against the limits. This cannot be undone"))


def declare_default(doing: Doing) -> None:
    """A practice market pays by itself at the deadline, so there it may be declared before."""
    invoice = _unpaid(doing, doing["id"])
    issued, state = invoice.issued, doing.state
    if invoice.default or issued.amount >= 0 or (doing.now < issued.due and not state.practice):
        words = text("Only a debit that is overdue can be declared in default, and only once")
        raise Conflict("not_overdue", words)
    debtors = [each for key in -invoice.shares() if (each := state.participants[key]).active]
    taken = [measures.suspend(doing, each.id) for each in debtors]
    doing.facts.append(DefaultDeclared(issued.id, tuple(taken)))
    doing.concerned, member = issued.member, state.participants[issued.member].name
    doing.effects[:] = [
        text(
            "{names}: suspended in public until {amount} € is paid, with all live orders cancelled",
            names=", ".join(each.name for each in debtors), amount=money_text(-issued.amount),
        )
    ]  # fmt: skip
    words = text(
        "Invoice {id} of {name} is in default. Those with a debit on it are suspended until it is "
        "paid. Reason: {reason}",
        id=issued.id, name=member, reason=doing.reason,
    )  # fmt: skip
    told = dict.fromkeys([issued.member, *(each.id for each in debtors)])
    doing.tell(words, None, *map(audiences.of_participant, told), level="alarm")


def _unpaid(doing: Doing, key: str) -> Invoice:
    invoice, caller = doing.state.accounts.invoices.get(key), doing.caller
    if invoice is None or not (
        caller.role is Role.CLEARING_HOUSE or caller.participant == invoice.issued.member
    ):
        raise NotFound("unknown_invoice", text("There is no such invoice"), field="id")
    if invoice.paid:
        raise Conflict("paid_already", text("Invoice {id} is paid already", id=key))
    return invoice
