"""The mark of a practice market, which names its real day if it has one."""

from PySide6.QtWidgets import QLabel

from emporion_client.qt.widgets import label, tooltip
from emporion_shared.language import tr
from emporion_shared.locales import local_day
from emporion_shared.messages.market import Clock


def practice_badge(clock: Clock) -> QLabel:
    if not (clock.real_day and clock.day):
        return label(tr("PRACTICE MARKET"), "badge")
    badge = label(tr("PRACTICE · REAL DAY {day}", day=local_day(clock.day)), "badge")
    words = tr(
        "Day-ahead orders are added to the curves that HEnEx published for this day. "
        "The intra-day markets are invented."
    )
    badge.setToolTip(tooltip(words))
    return badge
