"""Objections to a statement, and corrections. Nothing that is posted is ever changed."""

from dataclasses import replace
from datetime import date

from emporion_exchange.core import audiences, notices
from emporion_exchange.core.console.doing import Doing
from emporion_exchange.core.day import Day
from emporion_exchange.core.ids import day_in, line_in, make_id
from emporion_exchange.core.ledger_facts import (
    Account,
    Objected,
    ObjectionDecided,
    Posted,
    Transfer,
)
from emporion_exchange.core.settlement.statements import balance_text
from emporion_exchange.core.tables.rows import number
from emporion_shared.delivery import moment_text
from emporion_shared.language import Text, text
from emporion_shared.refusals import Conflict, NotFound, Refusal
from emporion_shared.registry import Role
from emporion_shared.settlement import KINDS, Kind, Stage
from emporion_shared.units import Money, money_text, to_money


def subject_of(line: Transfer) -> Text:
    return text(
        "{kind} in {market}, {amount} €",
        kind=KINDS[line.kind], market=line.market, amount=money_text(line.amount),
    )  # fmt: skip


def raise_objection(doing: Doing) -> None:
    day, line = _line(doing)
    if day.ledger.stage is not Stage.INITIAL:
        words = text(
            "Objections are taken from the initial statement until {time}",
            time=moment_text(day.settlement_gates["objections_close"]),
        )
        raise Conflict("objections_closed", words)
    earlier = [
        each for each in doing.state.accounts.objections.values() if each.made.day == day.date
    ]
    if any(each.made.line == doing["id"] and not each.decided for each in earlier):
        raise Conflict("objected_already", text("An objection to that line awaits its decision"))
    key, claimed = make_id(day.date, "B", len(earlier) + 1), _amount(doing)
    _warn_if_larger(doing, line)
    doing.facts.append(Objected(key, day.date, doing["id"], line, claimed, doing.reason))
    words = text(
        "{name} objects to its statement for {day} ({subject}), and asks for {balance}. "
        "Reason: {reason}",
        name=doing.state.participants[line.account.holder[1]].name, day=day.date,
        subject=subject_of(line), balance=balance_text(claimed), reason=doing.reason,
    )  # fmt: skip
    _tell(doing, line, words, *notices.audiences_of(doing.state, Role.CLEARING_HOUSE))


def decide_objection(doing: Doing) -> None:
    """It is upheld with an amount, and rejected without one."""
    objection = doing.state.accounts.objections.get(doing["id"])
    if objection is None:
        raise NotFound("unknown_objection", text("There is no such objection"), field="id")
    if objection.decided:
        raise Conflict("decided_already", text("That objection is decided"))
    made = objection.made
    if doing["amount"]:
        posted_on = _correct(doing, made.day, made.disputed)
        doing.facts.append(ObjectionDecided(made.id, doing.reason, _amount(doing), posted_on))
        return
    doing.facts.append(ObjectionDecided(made.id, doing.reason))
    words = text(
        "The objection for {day} ({subject}) is rejected. Reason: {reason}",
        day=made.day, subject=subject_of(made.disputed), reason=doing.reason,
    )  # fmt: skip
    _tell(doing, made.disputed, words)


def post_correction(doing: Doing) -> None:
    day, line = _line(doing)
    _correct(doing, day.date, line)


def _correct(doing: Doing, day: date, line: Transfer) -> date:
    """It goes on the earliest statement that is not final, against the account that had gained."""
    open_days = (d for d in doing.state.days.values() if not d.ledger.stage.reached(Stage.FINAL))
    if (target := next((each for each in open_days if each.date >= day), None)) is None:
        raise Conflict("no_open_statement", text("No statement is open to take a correction"))
    _warn_if_larger(doing, line)
    amount, contra = _amount(doing), line.contra
    if contra.name == "settlement":  # which must stay at zero
        contra = Account("corrections", contra.book)
    memo = text(
        "For {day} ({subject}): {reason}", day=day, subject=subject_of(line), reason=doing.reason
    )
    member = doing.state.participants[own := line.account.holder[1]].clearing_member
    account = replace(line.account, holder=(member or own, own))
    correction = Transfer(Kind.CORRECTION, line.market, account, contra, amount, memo)
    doing.facts.append(Posted(target.date, (correction,)))
    words = text(
        "The statement of {name} for {target} is corrected by {balance}. {memo}",
        name=doing.state.participants[own].name, target=target.date,
        balance=balance_text(amount), memo=memo,
    )  # fmt: skip
    _tell(doing, correction, words)
    doing.effects.append(text("A posting is never changed; only another correction can undo it"))
    return target.date


def _line(doing: Doing) -> tuple[Day, Transfer]:
    """Another participant's line is as unknown as one that does not exist."""
    when, index, caller = day_in(doing["id"]), line_in(doing["id"]), doing.caller
    day = doing.days(when) if when else None
    if day and index is not None and index < len(day.ledger.transfers):
        line = day.ledger.transfers[index]
        if line.account.participant and caller.may_see_account(*line.account.holder):
            return day, line
    raise NotFound("unknown_line", text("No statement of yours has such a line"), field="id")


def _warn_if_larger(doing: Doing, line: Transfer) -> None:
    if abs(_amount(doing)) > abs(line.amount):
        doing.effects.append(text("Take care: that is more than the whole line"))


def _amount(doing: Doing) -> Money:
    if not (amount := to_money(number(doing["amount"]), "amount")):
        raise Refusal("bad_amount", text("Give an amount other than zero"), field="amount")
    return amount


def _tell(doing: Doing, line: Transfer, words: Text, *others: str) -> None:
    doing.concerned = line.account.participant
    doing.tell(words, None, *map(audiences.of_participant, line.account.holder), *others)
