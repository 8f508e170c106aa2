"""Changes of limits, fees and trading hours, from a delivery day (2.4.4, 2.6)."""

import re
from collections.abc import Iterator
from copy import copy
from datetime import date, timedelta
from decimal import Decimal
from functools import reduce
from operator import getitem
from typing import Any

from emporion_exchange.core.console.doing import Doing
from emporion_exchange.core.console_facts import ChangeScheduled, ChangeWithdrawn
from emporion_exchange.core.state import State
from emporion_exchange.core.tables.rows import choice
from emporion_shared.clauses import CONTINUOUS, DAY_AHEAD
from emporion_shared.delivery import CET, DayTime
from emporion_shared.language import Text, quoted, text
from emporion_shared.profiles import HELD, NOT_HELD, Profile, changed_profile, settings_of
from emporion_shared.refusals import BadInput, Conflict, NotFound, Refusal
from emporion_shared.sheets.numbers import first_ambiguous, plain, readings
from emporion_shared.tables.periods import ORDINARY_DAY

_GENERAL = {
    "reference_value": text("Reference value (€/MWh)"),
    "on_excess": text("An excess: reject or reduce"),
    "cost_floor": text("Cost floor: true or false"),
    "second_auction.low": text("Second auction's low threshold (€/MWh)"),
    "second_auction.high": text("Second auction's high threshold (€/MWh)"),
    "second_auction.minutes": text("Second auction's time to bid (minutes)"),
    "fees.trading.day_ahead": text("Day-ahead trading fee (€/MWh)"),
    "fees.trading.intraday_auctions": text("Intra-day auctions' trading fee (€/MWh)"),
    "fees.trading.continuous": text("Continuous trading fee (€/MWh)"),
    "fees.application": text("Application fee (€)"),
    "fees.registration.day_ahead": text("Day-ahead registration fee (€)"),
    "fees.registration.intraday_auctions": text("Intra-day auctions' registration fee (€)"),
    "fees.registration.continuous": text("Continuous registration fee (€)"),
    "fees.subscription.day_ahead": text("Day-ahead subscription (€ a year)"),
    "fees.subscription.intraday_auctions": text("Intra-day auctions' subscription (€ a year)"),
    "fees.subscription.continuous": text("Continuous subscription (€ a year)"),
    "on_behalf.commission": text("Commission on behalf (€ an order)"),
    "on_behalf.second_approver": text("Second approver: true or false"),
    "access_points.commission_per_hour": text("Access point's commission (€ an hour)"),
    "charges.must_offer_per_mw": text("Must-offer charge (€/MW)"),
    "charges.must_offer_increase": text("Must-offer increase factor"),
    "charges.must_offer_exponent": text("Must-offer exponent"),
    "charges.large_supplier_percent": text("A large supplier's retail share (%)"),
    "charges.forward_percent": text("Most that it may buy forward (%)"),
    "charges.nomination_penalty": text("Nomination penalty (€/MWh)"),
}


def changeable(profile: Profile) -> Iterator[tuple[str, Text]]:
    for market, table in _tables(profile).items():
        yield f"{table}.min_price", text("{market}: lowest price (€/MWh)", market=market)
        yield f"{table}.max_price", text("{market}: highest price (€/MWh)", market=market)
    for key, title in _GENERAL.items():
        if profile.second_auction or not key.startswith("second_auction"):
            yield key, title


def schedule_setting(doing: Doing) -> None:
    titles = dict(changeable(doing.state.profile))
    key = choice(doing["setting"], titles)
    first = max(doing.date("first_day") or date.min, doing.state.next_day)
    old = value_at(values_on(doing.state, first), key)
    new = _number(doing["value"]) if readings(old) else doing["value"]
    doing.effects.append(text("Without this change it would be {value}", value=_shown(old)))
    what = text("{setting} becomes {value}", setting=titles[key], value=_shown(new))
    _schedule(doing, {key: new}, what, "2.6" if key.endswith("_price") else None)


def values_on(state: State, day: date) -> dict[str, Any]:
    changes = state.oversight.changes_on(day).items()
    return settings_of(state.profile_source, {k: v for k, v in changes if v != NOT_HELD})


def value_at(settings: Any, key: str) -> str:
    return str(reduce(getitem, key.split("."), settings)).lower()


def _number(typed: str) -> str:
    """With either decimal mark, whatever the desk's language; so 4,000 and 4.000 are refused."""
    values = sorted(set(readings(typed).values()), key=abs)
    if not values:
        words = text("{typed} is not a number", typed=quoted(typed))
        raise Refusal("not_a_number", words, field="value")
    if len(values) > 1:
        small = plain(values[0])
        words = text(
            "{typed} could be {small} or {large}; type the one that you mean",
            typed=quoted(typed), large=Decimal(plain(values[1])),
            small=Decimal(f"{small}0" if first_ambiguous([small]) else small),
        )  # fmt: skip
        raise Refusal("ambiguous_number", words, field="value")
    return plain(values[0])


def _shown(value: str) -> Decimal | str:
    return Decimal(value) if re.fullmatch(r"-?[0-9]+(\.[0-9]+)?", value) else value


def change_calendar(doing: Doing) -> None:
    """A later entry overrides an earlier one, so a session can be put back."""
    tables = _tables(doing.state.profile)
    market = choice(doing["market"], tables)
    if not doing.flag("held", if_empty=True):
        if market == DAY_AHEAD:
            words = text("The day-ahead market runs every day")
            raise Conflict("cannot_cancel", words, "4.1.2(1)", field="held")
        values, what = {tables[market]: NOT_HELD}, text("{market} is not held", market=market)
    elif not doing["time"]:
        values, what = {tables[market]: HELD}, text("{market} is held", market=market)
    elif market == CONTINUOUS:
        words = text("Continuous trading has no one closure to move")
        raise Refusal("no_closure", words, field="time")
    else:
        closes = DayTime.parse(doing["time"])
        values = {tables[market]: HELD} | _gates_for(doing.state.profile, market, closes)
        what = text("{market} closes at {time} CET", market=market, time=closes)
    _schedule(doing, values, what, "2.4.4")


def _gates_for(profile: Profile, market: str, closes: DayTime) -> dict[str, str]:
    """The results move with the closure, and no deadline stays behind it."""
    gates = profile.auctions[market].gates
    times = {name: time.on(ORDINARY_DAY) for name, time in gates}
    shift = closes.on(ORDINARY_DAY) - times["closes"]
    for name in ("closes", "solved_by", "preliminary", "final"):
        times[name] += shift
    for name in ("priority_due", "capacities_due", "validation"):
        times[name] = min(times[name], times["closes"])
    times["curves_published"] = max(times["curves_published"], times["final"])
    local = {name: moment.astimezone(CET) for name, moment in times.items()}
    return {
        f"auctions.{market}.gates.{name}": str(
            DayTime((moment.date() - ORDINARY_DAY).days, moment.time())
        )
        for name, moment in local.items()
    }


def withdraw(doing: Doing) -> None:
    if (change := doing.state.oversight.changes.get(doing["id"])) is None:
        raise NotFound("unknown_change", text("There is no such change"), field="id")
    if change.last_day and change.last_day < doing.state.next_day:
        words = text("All its days are listed, and keep their values")
        raise Conflict("day_listed", words, field="id")
    _check(
        doing,
        {key: each for key, each in doing.state.oversight.changes.items() if each is not change},
    )
    doing.facts.append(ChangeWithdrawn(change.id))
    words = text(
        "Withdrawn for the days from {day} on: {what}. Reason: {reason}",
        day=max(change.first_day, doing.state.next_day), what=change.what, reason=doing.reason,
    )  # fmt: skip
    doing.tell(words, None)


def _schedule(doing: Doing, values: dict[str, str], what: Text, rule: str | None) -> None:
    state, first, last = doing.state, doing.date("first_day") or date.min, doing.date("last_day")
    if first < state.next_day:
        words = text(
            "Days that are listed keep their values; the first that is not is {day}",
            day=state.next_day,
        )
        raise Conflict("day_listed", words, field="first_day")
    if last and last < first:
        raise Refusal("bad_day", text("The last day is before the first"), field="last_day")
    change = ChangeScheduled(
        str(state.oversight.change_count + 1), values, first, last, what, doing.reason
    )
    _check(doing, state.oversight.changes | {change.id: change})
    doing.facts.append(change)
    days = (
        text("from {day} to {last}", day=first, last=last)
        if last
        else text("from {day}", day=first)
    )
    doing.tell(
        text(
            "For delivery {days}: {what}. Reason: {reason}",
            days=days,
            what=what,
            reason=doing.reason,
        ),
        rule,
    )


def _check(doing: Doing, changes: dict[str, ChangeScheduled]) -> None:
    """The profile must hold on every day on which the changes in force are different."""
    oversight = copy(doing.state.oversight)
    oversight.changes = changes
    ends = (each.last_day + timedelta(days=1) for each in changes.values() if each.last_day)
    for day in sorted({*(each.first_day for each in changes.values()), *ends}):
        try:
            changed_profile(
                doing.state.profile_source, oversight.changes_on(max(day, doing.state.next_day))
            )
        except BadInput as error:
            cause = re.sub(r"(?m)^profile: ([\w.]+: )?", "", str(error))
            cause = cause.replace("min_price", "the lowest price")
            cause = cause.replace("max_price", "the highest price")
            words = text("That would not do on {day}: {cause}", day=day, cause=cause)
            raise Refusal(
                "bad_setting", words, field="time" if doing["time"] else "value"
            ) from None


def _tables(profile: Profile) -> dict[str, str]:
    tables = {market: f"auctions.{market}" for market in profile.auctions}
    return tables | ({CONTINUOUS: "continuous"} if profile.continuous else {})
