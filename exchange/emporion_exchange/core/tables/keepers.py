"""Every table that feeds the market, by its name."""

from datetime import datetime

from emporion_exchange.core.decisions import Caller
from emporion_exchange.core.state import State
from emporion_exchange.core.tables import clearing, forward, grid
from emporion_exchange.core.tables.keeper import Keeper
from emporion_exchange.core.tables.nominations import Nominations
from emporion_exchange.core.tables.priority import PriorityOrders
from emporion_exchange.core.tables.shadow import ShadowBids
from emporion_shared.language import quoted, text
from emporion_shared.refusals import NotFound

KEEPERS: dict[str, type[Keeper]] = {
    kind.TABLE.name: kind
    for kind in (
        grid.Availability, grid.LongTermRights, grid.DailyRights, grid.IntradayRights,
        grid.Borders, grid.PositionLimits, grid.TechnicalLimits, grid.Commitment, PriorityOrders,
        clearing.FinancialLimits, clearing.LowerLimits, clearing.ReferenceValues,
        forward.NetPositions, forward.BilateralTrades, Nominations, ShadowBids,
    )
}  # fmt: skip


def keeper_of(name: str, state: State, caller: Caller, now: datetime) -> Keeper:
    if name not in KEEPERS:
        words = text(
            "There is no table {name}; there are {known}",
            name=quoted(name),
            known=", ".join(KEEPERS),
        )
        raise NotFound("unknown_table", words)
    return KEEPERS[name](state, caller, now)
