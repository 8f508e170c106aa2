"""The zone's trades as they happen, and the chosen contract's prices over time."""

from collections.abc import Sequence
from datetime import UTC, datetime
from decimal import Decimal
from zoneinfo import ZoneInfo

from emporion_client.qt import wording
from emporion_client.qt.plots import Plot, pen
from emporion_client.qt.tables import Column, Table
from emporion_client.qt.theme import theme
from emporion_shared.language import tr
from emporion_shared.locales import local_number
from emporion_shared.messages.continuous import Print

MOST_ON_THE_TAPE = 200
MOST_CHARTED = 500


class Tape(Table[Print]):
    def __init__(self) -> None:
        super().__init__(lambda printed: printed.number, tr("No trades yet."), sortable=False)

    def show_prints(self, prints: Sequence[Print], zone: ZoneInfo) -> None:
        self.show_rows(
            reversed(prints[-MOST_ON_THE_TAPE:]),
            [
                Column(tr("Time"), lambda each: f"{each.time.astimezone(zone):%H:%M:%S}"),
                Column(tr("Contract"), lambda p: wording.contract_hours(p.day, p.contract, zone)),
                Column(tr("MW"), lambda each: wording.size_text(each.quantity), right=True),
                Column(tr("€/MWh"), lambda each: each.price, 2),
                Column(tr("Route"), _route),
            ],
        )


def _route(printed: Print) -> str:
    crossing = printed.sell_zone != printed.buy_zone
    return f"{printed.sell_zone} → {printed.buy_zone}" if crossing else printed.buy_zone


class PriceChart(Plot):
    def __init__(self) -> None:
        super().__init__("", "", tr("€/MWh"))

    def show_prints(
        self, title: str, prints: Sequence[Print], day_ahead: Decimal | None, zone: ZoneInfo
    ) -> None:
        colours = theme()
        self.clear()
        self.title.setText(title)
        points = [(each.time.timestamp(), float(each.price)) for each in prints[-MOST_CHARTED:]]
        prices = [price for _, price in points]
        if points:
            self.line(points, pen(colours.accent, 1))
            self.dots(points, colours.accent, size=7)
            self.name(tr("Trades"), colours.accent, "●")
        if day_ahead is not None:
            self.guide(float(day_ahead), colours.muted)
            self.name(tr("Day-ahead"), colours.muted, "┅")
            prices += [float(day_ahead) - 1, float(day_ahead) + 1]

        def clock(seconds: float) -> str:
            return f"{datetime.fromtimestamp(seconds, UTC).astimezone(zone):%H:%M}"

        first, last = (points[0][0] - 120, points[-1][0] + 120) if points else (0, 1)
        ticks = [first + (last - first) * share for share in (0.1, 0.5, 0.9)] if points else []
        across = tr("Time of trade ({zone})", zone=wording.zone_text(zone))
        self.label_across(across, [(tick, clock(tick)) for tick in ticks])
        self.frame([first, last], prices)
        self.read_out = lambda x, y: (
            f"{clock(x)} · {local_number(y, 2)}" if points and first <= x <= last else ""
        )
