"""Springing an event on a practice market."""

from functools import partial

from PySide6.QtWidgets import QMenu, QPushButton, QWidget

from emporion_client.qt import wording
from emporion_client.qt.console.acting import perform
from emporion_client.qt.desk import Desk
from emporion_shared.console import ACTIONS, SPRINGABLE
from emporion_shared.delivery import day_of
from emporion_shared.language import tr
from emporion_shared.participation import WITH_AVAILABILITY


async def spring(parent: QWidget, desk: Desk, name: str) -> bool:
    """`name` is one of `SPRINGABLE`. The day that is chosen in the header is offered first."""
    registry, auctions = await desk.client.registry(), desk.mirror.auctions.values()
    days = sorted({each.day for each in auctions if each.day >= day_of(desk.mirror.now())})
    home, *abroad = desk.auction.zones if desk.auction else [""]
    ends = [pair for zone in abroad for pair in ((zone, home), (home, zone))]
    units = [each for each in registry.entities if each["kind"] in WITH_AVAILABILITY]
    traders = [each for each in registry.participants if each.get("markets")]
    options = {
        "day": [(str(day), wording.day_text(day)) for day in days],
        "unit": _by_name(units),
        "border": [("/".join(pair), " → ".join(pair)) for pair in ends],
        "participant": _by_name(traders),
    }
    usual = {"hours": "00:00-24:00", "available": "0"}
    if desk.auction and desk.auction.day in days:
        usual["day"] = str(desk.auction.day)
    return await perform(parent, desk, name, usual=usual, options=options)


def spring_menu(parent: QWidget, desk: Desk) -> QPushButton:
    def start(name: str) -> None:
        desk.tasks.start(spring(parent, desk, name))

    opener = QPushButton(tr("Spring an event"))
    menu = QMenu(opener)
    for name in SPRINGABLE:
        menu.addAction(f"{ACTIONS[name].title.translated()}…", partial(start, name))
    opener.setMenu(menu)
    return opener


def _by_name(records: list[dict[str, str]]) -> list[tuple[str, str]]:
    return sorted(((each["id"], each["name"]) for each in records), key=lambda each: each[1])
