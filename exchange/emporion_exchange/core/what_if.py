"""A finished auction with one participant's orders replaced. Nothing of it is ever stored."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from emporion_exchange.core.admission import check_participation
from emporion_exchange.core.auctions import orders_in
from emporion_exchange.core.day import Day
from emporion_exchange.core.facts import OrderPlaced, Placement
from emporion_exchange.core.margins import Margins
from emporion_exchange.core.records import Auction, Holdings
from emporion_exchange.core.revalidation import turn_of
from emporion_exchange.core.state import State
from emporion_exchange.core.submissions import part_of_batch
from emporion_shared.continuous_orders import Offer
from emporion_shared.language import text
from emporion_shared.messages.orders import Status
from emporion_shared.order_checks import block_set_faults, check_terms
from emporion_shared.orders import Block, Terms
from emporion_shared.refusals import Refusal


def replaced_orders(
    state: State, day: Day, auction: Auction, participant: str, placements: Sequence[Placement]
) -> list[OrderPlaced]:
    """The auction's orders as they would have been. One left as it was keeps its place in time."""
    others = [p for p in orders_in(auction) if p.participant != participant or p.priority]
    before: defaultdict[str, list[OrderPlaced]] = defaultdict(list)
    for placed in orders_in(auction):
        if placed.participant == participant and not placed.priority:
            before[repr((placed.entity, placed.terms))].append(placed)

    own: list[OrderPlaced] = []
    for index, placement in enumerate(placements):
        with part_of_batch(f"orders.{index}"):
            terms = _checked_terms(state, auction, placement)
        if same := before[repr((placement.entity, placement.terms))]:
            own.append(same.pop(0))
        else:
            own.append(_imagined(state, placement, terms, index, day.last_rank + 1 + index))
    blocks = {n: placed.terms for n, placed in enumerate(own) if isinstance(placed.terms, Block)}
    for index, refusal in block_set_faults(blocks):
        with part_of_batch(f"orders.{index}"):
            raise refusal
    _check_margins(state, day, auction, participant, own)
    return others + own


def _check_margins(
    state: State, day: Day, auction: Auction, participant: str, orders: list[OrderPlaced]
) -> None:
    """As they stood at closure."""
    then = Holdings()
    for trade, time in day.holdings[participant].trades:
        if time <= auction.gates.closes and (order := day.order(trade.order_id)):
            then.add_trade(order, trade, time)
    for placed in orders_in(auction):
        if placed.participant == participant and placed.priority:
            then.exposure.add(day.claim_of(placed))
    margins = Margins(state, auction.inputs or day.inputs, then.exposure)
    for index, placed in sorted(enumerate(orders), key=lambda each: turn_of(state, each[1])):
        then.exposure.add(claim := day.claim_of(placed))
        if refusal := margins.breach(claim, ahead_of_others=False):
            with part_of_batch(f"orders.{index}"):
                raise refusal


def _checked_terms(state: State, auction: Auction, placement: Placement) -> Terms:
    terms, rules = placement.terms, auction.rules
    if isinstance(terms, Offer) or (placement.market, placement.day) != (rules.market, rules.day):
        raise Refusal("other_auction", text("The order is for another auction"), field="market")
    check_terms(terms, rules)
    check_participation(state, state.entities[placement.entity], terms)
    return terms


def _imagined(
    state: State, placement: Placement, terms: Terms, index: int, rank: int
) -> OrderPlaced:
    order_id, entity = f"what-if-{index + 1}", state.entities[placement.entity]
    if isinstance(terms, Block) and not terms.name:
        terms = replace(terms, name=order_id)
    return OrderPlaced(
        day=placement.day,
        id=order_id,
        version=1,
        rank=rank,
        participant=entity.participant,
        client_id=None,
        market=placement.market,
        entity=placement.entity,
        zone=entity.zone,
        terms=terms,
        valuation=0,
        status=Status.VALID,
    )
