"""A shadow auction sells a decoupled border's capacity as daily rights (4.6(3)(d))."""

from collections import Counter, defaultdict
from itertools import groupby
from typing import NamedTuple

from emporion_exchange.core import audiences, facts
from emporion_exchange.core.bans import ban_on
from emporion_exchange.core.console.doing import Doing
from emporion_exchange.core.console.fallback import check_fallback
from emporion_exchange.core.console_facts import ShadowAuctionRun
from emporion_exchange.core.day import Day
from emporion_exchange.core.inputs import Key
from emporion_exchange.core.state import State
from emporion_exchange.core.tables.series import Place, by_quarter
from emporion_shared.clauses import DAY_AHEAD
from emporion_shared.delivery import moment_text, quarters
from emporion_shared.language import Text, joined, text
from emporion_shared.messages.market import Phase
from emporion_shared.refusals import Conflict
from emporion_shared.registry import Admission, Entity
from emporion_shared.spans import spans_text
from emporion_shared.tables.inputs import DAILY_RIGHTS, SHADOW_BIDS
from emporion_shared.units import Price, Quantity, money_text, quantity_text, worth


class Bid(NamedTuple):
    price: Price
    entity: str
    quantity: Quantity


def allocate(capacity: Quantity, bids: list[Bid]) -> tuple[Price, dict[str, Quantity]]:
    """All pay the marginal bid, or nothing if all are served. Equal bids share pro rata."""
    awards: dict[str, Quantity] = {}
    price = 0
    for level, found in groupby(sorted(bids, key=lambda bid: -bid.price), lambda bid: bid.price):
        tied = list(found)
        asked, left = sum(bid.quantity for bid in tied), capacity - sum(awards.values())
        for bid in tied if left else ():
            awards[bid.entity] = min(bid.quantity, bid.quantity * left // asked)
            asked, left, price = asked - bid.quantity, left - awards[bid.entity], level
    return price if sum(bid.quantity for bid in bids) > capacity else 0, awards


def run(doing: Doing) -> None:
    check_fallback(doing)
    day = doing.day
    zones = [zone for zone in day.conduct.decoupled if zone not in day.conduct.shadow_auctions]
    if not zones:
        raise Conflict(
            "nothing_to_auction", text("No decoupled border awaits a shadow auction"), "4.6(3)(d)"
        )
    if doing.auction.phase.reached(Phase.CLOSED):
        words = text("Rights are of use only while the book is open; reopen it first")
        raise Conflict("gate_closed", words, "4.6(3)(d)")
    doing.effects.append(
        text(
            "Bidding for these rights ends now, though the book is open until {time}",
            time=moment_text(doing.auction.gates.closes),
        )
    )
    for zone in zones:
        _auction(doing, day, zone)
    doing.effects.append(text("The rights are given at once, and for good"))


def _auction(doing: Doing, day: Day, zone: str) -> None:
    home, minutes = day.profile.home, day.profile.day_ahead.mtu_minutes
    holders = {
        entity.id: entity
        for entity in doing.state.entities.values()
        if (entity.zone, entity.border) == (home, zone) and entity.in_service
    }
    bidders = [each for each in holders.values() if _may_bid(doing.state, day, each.participant)]
    prices: dict[str, dict[int, Price]] = {}
    awarded: defaultdict[str, list[Text]] = defaultdict(list)
    costs, energy = Counter[str](), Counter[str]()
    for direction, ends in (("import", (zone, home)), ("export", (home, zone))):
        rights: dict[str, dict[int, Quantity]] = {}
        for mtu in day.day_ahead_mtus:
            during = quarters(mtu, minutes)
            capacity = min(day.continuous.engine.available(*ends, quarter) for quarter in during)
            bids = [bid for each in bidders if (bid := _bid(day, each, direction, during[0]))]
            price, awards = allocate(capacity, bids)
            prices.setdefault(direction, {})[mtu] = price
            for entity, quantity in awards.items():
                rights.setdefault(entity, {})[mtu] = quantity
                costs[holders[entity].participant] += worth(price, quantity, minutes)
                energy[holders[entity].participant] += quantity * minutes // 60
        for entity, won in rights.items():
            key, values = (
                Key(DAILY_RIGHTS.name, (entity,), direction),
                by_quarter(won, Place(day, minutes)),
            )
            doing.facts.append(facts.SeriesSet(day.date, key, values, holders[entity].participant))
            awarded[holders[entity].participant].append(
                text(
                    "{direction} for {entity}: {quantities}",
                    direction=DAILY_RIGHTS.column(direction).title, entity=holders[entity].name,
                    quantities=spans_text(won),
                )
            )  # fmt: skip
    doing.facts.append(ShadowAuctionRun(day.date, zone, tuple(holders), prices, dict(costs)))
    words = text(
        "The shadow auction for the border with {zone} on {day} sold rights for {energy} MWh, for "
        "{cost} €",
        zone=zone, day=day.date, energy=quantity_text(energy.total()),
        cost=money_text(costs.total()),
    )  # fmt: skip
    doing.tell(words, "4.6(3)(d)")
    for participant, won_energy in (+energy).items():
        words = text(
            "{name} has won daily rights for {energy} MWh on the border with {zone} on {day}, for "
            "{cost} €. {rights}",
            day=day.date, rights=joined(awarded[participant], ". "),
            name=doing.state.participants[participant].name, energy=quantity_text(won_energy),
            zone=zone, cost=money_text(costs[participant]),
        )  # fmt: skip
        doing.tell(words, "4.6(3)(d)", audiences.of_participant(participant), level="info")


def _may_bid(state: State, day: Day, participant: str) -> bool:
    """Rights that their holder cannot use would leave the border idle."""
    own = state.participants[participant]
    admitted = own.active and Admission.DAY_AHEAD in own.markets
    covered = state.financial_limit(participant) is not None
    return admitted and covered and not ban_on(state, participant, day.date, DAY_AHEAD)


def _bid(day: Day, entity: Entity, direction: str, quarter: int) -> Bid | None:
    quantity = day.inputs.value(SHADOW_BIDS, entity.id, direction, quarter)
    price = day.inputs.value(SHADOW_BIDS, entity.id, f"{direction}_price", quarter) or 0
    return Bid(price, entity.id, quantity) if quantity else None
