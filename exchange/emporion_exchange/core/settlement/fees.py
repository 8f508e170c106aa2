"""A delivery day's own fees (3.12.4, 3.12.5) and charges (3.12.8)."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from emporion_exchange.core.day import Day
from emporion_exchange.core.ledger_facts import RESERVE, Account, Transfer
from emporion_exchange.core.state import State
from emporion_shared.clauses import CONTINUOUS, DAY_AHEAD
from emporion_shared.language import Text, text
from emporion_shared.settlement import INTRADAY, Kind, book_of
from emporion_shared.units import Money, divide_rounded, price_text, quantity_text, worth


def debit(
    state: State, participant: str, kind: Kind, market: str, amount: Money, memo: Text
) -> Transfer:
    """For the fee account of its market. An applicant has no clearing member, and pays itself."""
    member = state.participants[participant].clearing_member or participant
    fees = Account("application_fees" if kind is Kind.APPLICATION_FEE else "fees", book_of(market))
    return Transfer(kind, market, Account.of(market, member, participant), fees, -amount, memo)


def trading_fees(day: Day, transfers: Iterable[Transfer]) -> Iterator[Transfer]:
    """On what was bought and on what was sold. A cancelled trade pays none."""
    rates = day.profile.fees.trading
    for energy in (each for each in transfers if each.kind is Kind.ENERGY):
        market, volume = energy.market, energy.sold + energy.bought
        rate = {DAY_AHEAD: rates.day_ahead, CONTINUOUS: rates.continuous}.get(
            market, rates.intraday_auctions
        )
        if fee := worth(rate, volume, 1):
            memo = text(
                "{energy} MWh at {rate} €/MWh",
                energy=quantity_text(divide_rounded(volume, 60)), rate=price_text(rate),
            )  # fmt: skip
            fees = Account("fees", book_of(market))
            yield Transfer(
                Kind.TRADING_FEE, market, energy.account, fees, -fee, memo, zone=energy.zone
            )


def commissions(state: State, day: Day) -> Iterator[Transfer]:
    for request in day.requests.values():
        if done := request.executed:
            orders = (line.placement.market for line in done.lines if not line.repeat)
            count = sum(market != DAY_AHEAD for market in orders)
            intraday = min(done.commission, count * day.profile.on_behalf.commission)
            memo, own = text("Request {id}", id=done.id), request.received.participant
            for market, amount in ((DAY_AHEAD, done.commission - intraday), (INTRADAY, intraday)):
                if amount:
                    yield debit(state, own, Kind.ON_BEHALF, market, amount, memo)


def charges(state: State, day: Day) -> Iterator[Transfer]:
    for participant in sorted(day.charges):
        for charge in day.charges[participant]:
            memo = text("{cause} ({rule})", cause=charge.summary, rule=charge.rule)
            made = debit(state, participant, Kind.CHARGE, DAY_AHEAD, charge.amount, memo)
            yield replace(made, contra=RESERVE, working=charge.working)


def shadow_rights(state: State, day: Day) -> Iterator[Transfer]:
    """They take the place of the border's congestion rent."""
    for zone, run in day.conduct.shadow_auctions.items():
        memo = text("On the border with {zone}", zone=zone)
        for participant, cost in run.costs.items():
            if cost:
                made = debit(state, participant, Kind.RIGHTS, DAY_AHEAD, cost, memo)
                yield replace(made, contra=Account("congestion_rent", DAY_AHEAD))
