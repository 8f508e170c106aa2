"""A strip under the header, for as long as the market is not running as usual."""

from collections.abc import Iterator
from itertools import groupby

from emporion_client.qt.desk import Desk, is_over
from emporion_client.qt.widgets import Banner
from emporion_client.qt.wording import auction_text, day_text, named, time_text
from emporion_client.state.alarms import held_gates
from emporion_shared.console import MEASURES, gate_text
from emporion_shared.language import joined, tr


class Conditions(Banner):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk = desk
        desk.changed.connect(self._heard)

    def _heard(self, topic: str) -> None:
        if topic in ("auctions", "clock", "selection", "tables"):
            self.refresh()

    def refresh(self) -> None:
        suspended = self._desk.mirror.clock.suspended or self._desk.mirror.measures
        self.say("\n".join(self._lines()), "bad" if suspended else "warning")

    def _lines(self) -> Iterator[str]:
        desk = self._desk
        if reason := desk.mirror.clock.suspended:
            yield tr("All trading is suspended: {reason}", reason=reason)
        if not desk.operates:  # who has the alarm bar
            yield from self._holds()
        for measure in desk.mirror.measures:
            yield tr(
                "{measure} in force against you: {scope}. Reason: {reason}",
                measure=named(MEASURES, measure.kind), scope=measure.scope, reason=measure.reason,
            )  # fmt: skip
        for key, auction in desk.mirror.auctions.items():
            said = [tr("fallback operation")] * auction.fallback
            if auction.decoupled and not is_over(auction):
                said.append(tr("decoupled from {zones}", zones=", ".join(auction.decoupled)))
            if auction.run > 1 and desk.is_open(auction):
                said += [tr("second auction")] * auction.second_auction
                closes = time_text(auction.gates["closes"], desk.zone)
                said.append(tr("the book is open again until {time}", time=closes))
            if not all(auction.confirmations.values()):
                said.append(tr("the preliminary results are rejected"))
            if said:
                yield f"{auction_text(key)}: {'; '.join(said)}."

    def _holds(self) -> Iterator[str]:
        desk = self._desk
        by_day = groupby(held_gates(desk.mirror.auctions.values()), lambda each: each.auction.day)
        for day, (first, *others) in by_day:
            yield tr(
                "{day}: gates are held after an outage ({gates}). What you had sent stands. They "
                "open again at {time}, unless the operator decides otherwise.",
                day=day_text(day), time=time_text(first.until, desk.zone),
                gates=joined([gate_text(each.gate) for each in (first, *others)]),
            )  # fmt: skip
