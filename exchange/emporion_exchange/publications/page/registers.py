"""Who takes part, the measures taken (3.4.4(3), 3.7.3.4(2)), and the fees in force (3.12(5))."""

from collections.abc import Iterator
from decimal import Decimal

from emporion_exchange.publications.library import item_of
from emporion_exchange.publications.listing import publications_of
from emporion_exchange.publications.page.frame import Visit
from emporion_exchange.publications.page.markup import Node, tag
from emporion_exchange.publications.page.parts import (
    card,
    downloads,
    file_list,
    note,
    sheet_table,
    table,
)
from emporion_exchange.publications.vocabulary import TITLES
from emporion_shared.delivery import day_of
from emporion_shared.language import tr
from emporion_shared.locales import local_day, local_number
from emporion_shared.profiles import Profile
from emporion_shared.units import from_money, from_price

_Fee = tuple[str, Decimal, str, str]  # what for, how much, its unit and its clause


def participants(visit: Visit) -> list[Node]:
    parts = [tag("h1", tr("Participants"))]
    for kind, empty in (
        ("Measures", tr("No measure has been taken.")),
        ("Participants", tr("Nobody has been admitted yet.")),
    ):
        entries = [entry for entry in visit.library.lists() if entry.kind == kind]
        if entries and (edition := visit.library.edition(item_of(entries[-1]))):
            (sheet,), (*earlier, newest) = edition.content, publications_of(entries)
            history = tag(
                "details", tag("summary", tr("Earlier lists")), file_list(earlier[::-1], True)
            )
            body = (
                sheet_table(sheet, look="stacked") if sheet.rows else note(empty),
                history if earlier else None,
            )
            parts.append(card(TITLES[kind].translated(), body, beside=downloads(newest)))
    return parts


def fees(visit: Visit) -> list[Node]:
    today = day_of(visit.now)
    profile = visit.state.profile_on(today)
    headings = tr("For"), tr("Amount"), tr("Unit"), tr("Rule")
    parts = [tag("h1", tr("Fees in force on {day}", day=local_day(today)))]
    for title, found in (
        (tr("Fees"), _fees(profile)),
        (tr("Non-compliance charges"), _charges(profile)),
    ):
        rows = ((what, _amount(amount), unit, rule) for what, amount, unit, rule in found)
        parts.append(card(title, table(headings, rows, {1}, "fees")))
    return parts


def _fees(profile: Profile) -> Iterator[_Fee]:
    fees = profile.fees
    yield tr("Application"), from_money(fees.application), "€", "3.12.1"
    markets = {"day_ahead": tr("Day-ahead"), "intraday_auctions": tr("Intra-day auctions")}
    markets |= {"continuous": tr("Continuous trading")} if profile.continuous else {}
    for what, amounts, in_euros, unit, rule in (
        (tr("Initial registration"), fees.registration, from_money, "€", "3.12.2"),
        (tr("Annual subscription"), fees.subscription, from_money, tr("€ a year"), "3.12.3"),
        (tr("Trading fee"), fees.trading, from_price, "€/MWh", "3.12.4"),
    ):
        for key, market in markets.items():
            yield f"{what}: {market}", in_euros(getattr(amounts, key)), unit, rule
    on_behalf, access = profile.on_behalf.commission, profile.access_points.commission_per_hour
    yield tr("Trading on behalf"), from_money(on_behalf), tr("€ an order"), "3.12.5"
    yield tr("Use of a common access point"), from_money(access), tr("€ an hour"), "3.12.6"


def _charges(profile: Profile) -> Iterator[_Fee]:
    charges = profile.charges
    yield (
        tr("Capacity that is not offered"),
        from_money(charges.must_offer_per_mw),
        "€/MW",
        "4.4.2.1",
    )
    yield tr("Its increase for a repeat (A)"), charges.must_offer_increase, "", "4.4.2.1"
    yield tr("Its exponent for a repeat (x)"), charges.must_offer_exponent, "", "4.4.2.1"
    yield (
        tr("Retail share that makes a supplier large (X)"),
        charges.large_supplier_percent,
        "%",
        "4.4.2.2",
    )
    yield (
        tr("Most that a large supplier may buy forward (A)"),
        charges.forward_percent,
        "%",
        "4.4.2.2",
    )
    yield (
        tr("A position that is not nominated"),
        from_price(charges.nomination_penalty),
        "€/MWh",
        "6.8(2)",
    )


def _amount(amount: Decimal) -> str:
    return local_number(amount, max(2, len(f"{amount.normalize():f}".partition(".")[2])))
