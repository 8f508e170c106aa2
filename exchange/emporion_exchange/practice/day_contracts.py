"""A briefing's words on what the company has sold, bought or may carry on one delivery day."""

from collections.abc import Iterator, Mapping

from emporion_exchange.practice.assets import Rights
from emporion_exchange.practice.bounds import ByMtu
from emporion_exchange.practice.scenario import Company
from emporion_exchange.practice.sight import Sight
from emporion_shared.briefing import Contract
from emporion_shared.language import Text, text
from emporion_shared.orders import Side
from emporion_shared.spans import spans_text


def day_contracts(company: Company, sight: Sight) -> Iterator[Contract]:
    forward = sight.forward(company.id)
    for side in Side:
        dealt = {mtu: max(0, side.sign * net) for mtu, net in forward.exchange.items()}
        if any(dealt.values()):
            terms = text(
                "{deal}. Nominate it before you bid: the starting bid is net of your nominations",
                deal=_deal(side, dealt),
            )
            yield Contract(text("Forward position"), terms)
    for trade in forward.trades:
        deal = _deal(trade.side, trade.quantities)
        if trade.counts:
            terms = text("{deal}. Both sides have registered it", deal=deal)
        else:
            terms = text("{deal}. It counts only if you register the same in time", deal=deal)
        yield Contract(text("Bilateral trade with {name}", name=trade.counterparty), terms)
    for asset in company.assets:
        if isinstance(asset, Rights):
            long_term = {side: forward.nominable.get((asset.id, side)) or {} for side in Side}
            for name, rights in (
                (text("Long-term rights, {zone}", zone=asset.border), long_term),
                (text("Daily rights, {zone}", zone=asset.border), sight.bounds(asset.id).most),
                (
                    text("Intra-day rights, {zone}", zone=asset.border),
                    sight.intraday_rights(asset.id),
                ),
            ):
                if any(any(by_mtu.values()) for by_mtu in rights.values()):
                    yield Contract(name, _both_ways(rights))


def _deal(side: Side, quantities: ByMtu) -> Text:
    if side is Side.SELL:
        return text("You sell {quantities}", quantities=spans_text(quantities))
    return text("You buy {quantities}", quantities=spans_text(quantities))


def _both_ways(rights: Mapping[Side, ByMtu]) -> Text:
    imports, exports = (spans_text(rights[side]) for side in (Side.SELL, Side.BUY))
    return text("Import: {imports}. Export: {exports}", imports=imports, exports=exports)
