"""The priority orders of the system operator, the RES operator and the last-resort aggregator."""

from collections import Counter
from datetime import date, datetime, timedelta

from emporion_exchange.core import facts
from emporion_exchange.core.admission import check_admitted
from emporion_exchange.core.auction_entry import priority_order
from emporion_exchange.core.day import Day
from emporion_exchange.core.facts import Fact, OrderPlaced
from emporion_exchange.core.inputs import Values
from emporion_exchange.core.records import Order
from emporion_exchange.core.submissions import Context
from emporion_exchange.core.tables.keeper import ROWS, Subject
from emporion_exchange.core.tables.rows import Faults
from emporion_exchange.core.tables.series import Edit, Place, SeriesKeeper, by_quarter
from emporion_exchange.core.validation import Rehearsal
from emporion_shared.clauses import DAY_AHEAD, clause_in
from emporion_shared.language import text
from emporion_shared.messages.market import Phase
from emporion_shared.messages.orders import Status
from emporion_shared.order_checks import check_terms
from emporion_shared.orders import Curve, Side
from emporion_shared.participation import PRIORITY_SENDERS, priority_category, usual_sides
from emporion_shared.priorities import CATEGORY_NAMES
from emporion_shared.refusals import Conflict, Refusal
from emporion_shared.registry import Role
from emporion_shared.tables import inputs as tables
from emporion_shared.tables.table import Cells

_INSTANT = timedelta(microseconds=1)


class PriorityOrders(SeriesKeeper):
    """An order belongs to its entity's owner, for whom it is entered (5.4.3(3))."""

    TABLE, RULE, MAKES_ORDERS = tables.PRIORITY_ORDERS, "4.1.3.2", True
    SUBJECT = text("an entity whose priority orders you enter")

    def subjects(self, day: Day | None) -> list[Subject]:
        role, found = self.caller.role, []
        for entity in self.state.entities.values():
            category = priority_category(entity, self.state.participants[entity.participant])
            if category and entity.in_service and (day is None or entity.zone in day.profile.zones):
                theirs = role in self.TABLE.senders and role is not PRIORITY_SENDERS[category]
                if role is Role.LAST_RESORT_AGGREGATOR:  # only for what it represents (5.4.3(5))
                    theirs |= entity.participant != self.caller.participant
                if not theirs:
                    sides = sorted(Side, key=lambda side: side not in usual_sides(entity.kind))
                    found.append(Subject.of(entity, sides, CATEGORY_NAMES[category]))
        return found

    def place(self, day: Day, cells: Cells) -> Place:
        if not day.auctions:
            words = text("The auctions of {day} are not listed yet", day=day.date)
            raise Conflict("too_early", words, self.RULE, field="day")
        rules = day.auction(cells.get("market", DAY_AHEAD).upper()).rules
        return Place(day, rules.mtu_minutes, rules.market, rules.first_mtu)

    def window(self, place: Place) -> tuple[datetime | None, datetime | None]:
        gates = place.day.auctions[place.market].gates
        return gates.opens, min(gates.priority_due + _INSTANT, gates.closes)

    def check_window(self, place: Place) -> None:
        if place.day.auctions[place.market].phase is Phase.CANCELLED:
            raise Conflict("auction_cancelled", text("This auction was cancelled"), "5.14(2)")
        try:
            super().check_window(place)
        except Refusal as refusal:
            refusal.rule = clause_in(place.market, self.RULE)
            raise

    def given(self, place: Place, subject: Subject, column: str) -> Values:
        orders = self._orders(place, subject, Side(column))
        quantities = {mtu: order.placed.terms.quantities[mtu] for mtu, order in orders.items()}
        return by_quarter(quantities, place)

    def check(self, edits: list[Edit], faults: Faults) -> None:
        self._made: list[Fact] = []
        ranks = Counter[date]()
        for owner in dict.fromkeys(edit.subject.owner or "" for edit in edits):
            own = [edit for edit in edits if edit.subject.owner == owner]
            self._enter(Context(self.state, owner, self.now, ranks), own, faults)

    def facts(self, edits: list[Edit]) -> list[Fact]:
        return self._made

    def _enter(self, context: Context, edits: list[Edit], faults: Faults) -> None:
        rehearsal = Rehearsal(self.state, context.participant)
        incoming: list[tuple[Edit, int, OrderPlaced | None]] = []
        for edit in edits:
            orders, wanted = (
                self._orders(edit.place, edit.subject, Side(edit.column)),
                edit.by_mtu(),
            )
            for mtu in sorted(orders.keys() | wanted.keys()):
                old = orders.get(mtu)
                if old and old.placed.terms.quantities[mtu] == wanted.get(mtu):
                    continue
                if old and old.claim:
                    rehearsal.remove(old.claim)
                if mtu in wanted:
                    incoming.append((edit, mtu, old.placed if old else None))
                elif old:
                    self._made.append(facts.OrderCancelled(old.placed.day, old.placed.id))
        for edit, mtu, before in incoming:
            with faults.of(ROWS, edit.row_of(mtu) or 0, edit.column):
                self._made.append(self._order(context, rehearsal, edit, mtu, before))

    def _order(
        self, context: Context, rehearsal: Rehearsal, edit: Edit, mtu: int, old: OrderPlaced | None
    ) -> OrderPlaced:
        day, entity = edit.place.day, self.state.entities[edit.subject.key[0]]
        auction, side = day.auctions[edit.place.market], Side(edit.column)
        check_admitted(self.state, entity.participant, edit.place.market)
        if edit.place.market == DAY_AHEAD and side not in usual_sides(entity.kind):
            words = text("Only a deviation, in an intra-day auction, goes on this side")
            raise Refusal("side_not_allowed", words, "4.1.3.2")
        category = priority_category(entity, self.state.participants[entity.participant]) or ""
        quantity = edit.values[(mtu - 1) * edit.place.minutes // 15] or 0
        placed = priority_order(context, auction, entity, category, side, mtu, quantity, old)
        check_terms(placed.terms, auction.rules)
        refusal = rehearsal.try_adding(claim := day.claim_of(placed), ahead_of_others=True)
        if refusal and refusal.code == "over_margin":
            raise refusal
        if refusal:  # the owner's other orders give way first, and its limit is its own secret
            rehearsal.add(claim)
        return placed

    def _orders(self, place: Place, subject: Subject, side: Side) -> dict[int, Order]:
        wanted = subject.key[0], place.market, side, None
        return {
            terms.mtu: order
            for order in place.day.holdings[subject.owner or ""].orders
            if isinstance(order, Order) and isinstance(terms := order.placed.terms, Curve)
            if terms.priority and order.status not in (Status.CANCELLED, Status.REJECTED)
            if (order.placed.entity, order.placed.market, terms.side, order.placed.made_from)
            == wanted
        }
