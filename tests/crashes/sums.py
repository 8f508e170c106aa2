"""The day's money, added up from its trades and held against the ledger and the invoices."""

from collections import Counter

from emporion_exchange.core.accounts import balances_of
from emporion_exchange.core.records import quarters_of
from emporion_exchange.core.settlement.energy import energy_transfers
from emporion_shared.settlement import Kind, Stage


def check_money(state, day):
    trades = [trade for holdings in day.holdings.values() for trade, _ in holdings.trades]
    assert len({trade.id for trade in trades}) == len(trades) == day.trade_count
    earned, power = Counter(), Counter()
    for trade in trades:
        cents = trade.side.sign * trade.price * trade.quantity * len(quarters_of(trade)) / 40_000
        assert abs(trade.amount - cents) <= 0.5001, f"the amount of {trade.id} is wrong"
        earned[trade.participant] += trade.amount
        power.update(dict.fromkeys(quarters_of(trade), trade.side.sign * trade.quantity))
    assert not any(power.values()), "more energy was sold than bought, or less"

    running = day.ledger.stage is Stage.RUNNING
    transfers = list(energy_transfers(day)) if running else day.ledger.transfers
    booked, owed = Counter(), Counter()
    for transfer in transfers:
        if code := transfer.account.participant:
            booked[code] += transfer.amount * (transfer.kind is Kind.ENERGY)
            owed[code] += transfer.amount
    assert booked == earned, "the statements' energy is not that of the trades"
    house = Counter()
    for account, balance in balances_of(transfers).items():
        assert account.name not in ("settlement", "shipping") or not balance, f"{account} is open"
        house[account.name] += balance
    rounded = sum(abs(each.amount) for each in transfers if each.kind is Kind.ROUNDING)
    assert rounded <= len(trades), "the house keeps more than rounding"
    assert house["congestion_rent"] >= 0
    assert earned.total() + house["congestion_rent"] + house["rounding"] == 0

    invoices = [each for each in state.accounts.invoices.values() if each.issued.day == day.date]
    if invoices or day.ledger.stage in (Stage.FINAL, Stage.PAYMENTS_DUE, Stage.CLOSED):
        invoiced = Counter()
        for invoice in invoices:
            invoiced.update(invoice.shares())
        assert invoiced == owed, "the invoices are not the statements"
    unpaid = Counter()
    for invoice in state.accounts.invoices.values():
        unpaid.update({} if invoice.paid else -invoice.shares())
    assert unpaid == state.accounts.owed, "the debts are not the unpaid invoices"
