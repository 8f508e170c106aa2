"""One participant's orders and trades of a delivery day, as REMIT's Table 1, version 3."""

import hashlib
import re
import unicodedata
from functools import lru_cache

from emporion_exchange.core.day import Day
from emporion_exchange.core.facts import ROBOT, OrderPlaced
from emporion_exchange.core.state import State
from emporion_exchange.documents.lifecycle import Action, Lifecycle, OrderStep, TradeStep
from emporion_exchange.documents.markup import document, group, leaf, section
from emporion_exchange.documents.remit_contracts import Contracts, timestamp
from emporion_exchange.documents.remit_orders import priced, worded
from emporion_shared.contracts import Contract
from emporion_shared.orders import Side

NAMESPACE = "http://www.acer.europa.eu/REMIT/REMITTable1_V3.xsd"
THE_EXCHANGE = "THE EXCHANGE"  # the trader of an order that nobody of the participant entered

_SIDES = {Side.BUY: "B", Side.SELL: "S"}
_AGGRESSORS = {True: "A", False: "I", None: None}
_LATIN = str.maketrans(
    dict(zip("αβγδεζηικλμνξοπρσςτυφω", "avgdeziiklmnxoprsstyfo", strict=True))
    | {"θ": "th", "χ": "ch", "ψ": "ps"}
)


def remit_report(state: State, day: Day, participant: str) -> bytes:
    """It may run in a thread while the day goes on: it reads a copy of facts that never change."""

    def is_own_user(name: str) -> bool:
        user = state.users.get(name)
        return user.participant == participant if user else name == ROBOT

    life = Lifecycle(participant, is_own_user).follow(day.order_history.copy())
    records = _Records(day, state.participants[participant].acer_code, state.id)
    orders = [records.order(number, step) for number, step in enumerate(life.orders, 1)]
    trades = [records.trade(number, step) for number, step in enumerate(life.trades, 1)]
    lists = {
        "contractList": records.contracts.descriptions(),
        "OrderList": orders,
        "TradeList": trades,
    }
    return document(
        "REMITTable1",
        NAMESPACE,
        group("reportingEntityID", leaf("ace", day.profile.identity.acer_code)),
        *(section(name, *items) for name, items in lists.items() if items),
    )


@lru_cache(maxsize=1024)
def trader_code(user: str | None) -> str:
    """The schema takes no Greek and no dot. A digest keeps two respelt names apart."""
    if user is None:
        return THE_EXCHANGE
    if re.fullmatch(r"[A-Za-z0-9_-]{1,100}", user):
        return user
    letters = (c for c in unicodedata.normalize("NFKD", user) if not unicodedata.combining(c))
    latin = re.sub(r"[^a-z0-9-]", "_", "".join(letters).lower().translate(_LATIN))
    return f"{latin[:91]} {hashlib.sha256(user.encode()).hexdigest()[:8]}"


class _Records:
    def __init__(self, day: Day, acer_code: str, exchange_id: str) -> None:
        self.contracts = Contracts(day)
        self._day = day
        self._participant = group("idOfMarketParticipant", leaf("ace", acer_code))
        # Ids are numbered within a day, and a transaction's must be unique among all markets.
        self._prefix = hashlib.sha256(exchange_id.encode()).hexdigest()[:12].upper()

    def order(self, number: int, step: OrderStep) -> str:
        placed, terms = step.placed, worded(self._day, step)
        listed = self.contracts.named(step.market, placed.zone, terms.contract)
        linked = [each for each in (step.parent, *step.family) if each and each != placed.id]
        amended = step.action is not Action.NEW
        return section(
            "OrderReport",
            *self._whose(number, step),
            leaf("buySellIndicator", _SIDES[step.terms.side]),
            group("orderId", leaf("uniqueOrderIdentifier", placed.id)),
            leaf("orderType", terms.kind),
            *(leaf("orderCondition", condition) for condition in terms.conditions),
            leaf("orderStatus", step.standing),
            terms.volumes,
            terms.duration,
            listed.reference,
            self.contracts.marketplace,
            leaf("transactionTime", timestamp(step.time)),
            leaf("originalEntryTime", timestamp(step.entered) if amended else None),
            *(leaf("linkedOrderId", order_id) for order_id in linked),
            *terms.figures,
            leaf("actionType", step.action),
            _extra(step, listed.remarks, *terms.remarks, *_coded("Cause", step.cause)),
        )

    def trade(self, number: int, step: TradeStep) -> str:
        """The other side stays anonymous, and the schema does not ask for it."""
        trade, order = step.trade, step.order
        contract = Contract(trade.minutes, trade.mtu, trade.mtu)
        contract = Contract.parse(trade.contract) if trade.contract else contract
        listed = self.contracts.named(order.market, order.placed.zone, contract)
        cancelled = step.action is Action.CANCELLED
        return section(
            "TradeReport",
            *self._whose(number, order),
            leaf("buySellIndicator", _SIDES[trade.side]),
            leaf("aggressor", _AGGRESSORS[step.aggressor]),
            listed.reference,
            self.contracts.marketplace,
            leaf("transactionTime", timestamp(step.time)),
            leaf("executionTime", timestamp(step.executed) if cancelled else None),
            group(
                "uniqueTransactionIdentifier",
                leaf("uniqueTransactionIdentifier", f"{self._prefix}-{step.deal}"),
                leaf("additionalUtiInfo", trade.id),
            ),
            leaf("linkedOrderId", trade.order_id),
            *priced(trade.price, trade.quantity, contract.duration),
            leaf("actionType", step.action),
            _extra(order, listed.remarks),
        )

    def _whose(self, number: int, step: OrderStep) -> tuple[str, ...]:
        return (
            leaf("RecordSeqNumber", number),
            self._participant,
            group("traderID", leaf("traderIdForOrganisedMarket", trader_code(step.trader))),
            leaf("tradingCapacity", "P"),
        )


def _extra(step: OrderStep, *remarks: str) -> str:
    made_from = step.placed.made_from if isinstance(step.placed, OrderPlaced) else None
    on_behalf = ["EnteredOnBehalf==true"] if step.on_behalf else []
    return leaf("Extra", ";".join((*remarks, *_coded("MadeFrom", made_from), *on_behalf)))


def _coded(name: str, code: str | None) -> list[str]:
    """A schema's `\\w` leaves out the underscore."""
    return [f"{name}=={code.title().replace('_', '')}"] if code else []
