"""The facts that an operator wants to find in the log. None of them tells of an order."""

import logging

from emporion_exchange.core import audiences, console_facts, facts
from emporion_exchange.storage.journal import Record
from emporion_shared.registry import Role

_LOGGED = (
    facts.DayListed, facts.DayEnded, facts.PhaseReached, facts.AuctionDelayed, facts.AuctionSolved,
    facts.AuctionFailed, facts.AuctionCancelled, facts.ContinuousOpened,
    console_facts.TradingSuspended, console_facts.FallbackDeclared, console_facts.FallbackEnded,
)  # fmt: skip
_TOLD = "day", "ended", "market", "phase"
_OPERATOR = audiences.of_role(Role.OPERATOR)

log = logging.getLogger(__name__)


def log_events(records: list[Record]) -> None:
    for fact, stamp in records if log.isEnabledFor(logging.INFO) else ():
        if type(fact) in _LOGGED:
            about = {name: getattr(fact, name) for name in _TOLD if hasattr(fact, name)}
            about |= {"fact": fact.TYPE, "actor": stamp.actor, "at": stamp.market_time.isoformat()}
            log.info(fact.TYPE.replace("_", " ").capitalize(), extra=about)
        elif type(fact) is facts.NoticeSent and (fact.level, fact.audience) == ("alarm", _OPERATOR):
            log.error("%s", fact.note.text, extra={"alarm": fact.note.code})
