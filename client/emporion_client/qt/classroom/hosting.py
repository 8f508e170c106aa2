"""On which network a class is offered. Nothing leaves this computer unless that is chosen."""

from contextlib import suppress

from PySide6.QtNetwork import QAbstractSocket, QNetworkInterface
from PySide6.QtWidgets import QWidget

from emporion_client.qt import dialogs
from emporion_client.qt.widgets import Choice, label
from emporion_client.sdk import Refused, Unreachable
from emporion_client.state.desk_client import DeskClient
from emporion_shared.language import tr, tr_count

LOOPBACK = "127.0.0.1"


def own_networks() -> list[tuple[str, str]]:
    """Each address of this computer, with its words."""
    flag = QNetworkInterface.InterfaceFlag
    return [
        (entry.ip().toString(), f"{each.humanReadableName()} ({entry.ip().toString()})")
        for each in QNetworkInterface.allInterfaces()
        if each.flags() & flag.IsRunning and not each.flags() & flag.IsLoopBack
        for entry in each.addressEntries()
        if entry.ip().protocol() == QAbstractSocket.NetworkLayerProtocol.IPv4Protocol
    ]


async def ask_network(parent: QWidget, earlier: str) -> str | None:
    """`earlier` is the address of a class that is resumed."""
    network: Choice[str] = Choice(tr("Network"))
    network.offer([*own_networks(), (LOOPBACK, tr("This computer only, to try it out"))])
    network.choose(earlier)
    market = (
        tr("On the same network as before, the invitation stays the same.")
        if earlier
        else tr("The class plays the market that is chosen under “Practise offline”.")
    )
    words = tr(
        "Trainees reach this computer over the network that you choose, encrypted. No internet is "
        "needed. If a firewall asks, allow it."
    )
    parts = label(f"{words} {market}", wrap=True), network
    hosting = await dialogs.ask(parent, tr("Host a class"), parts, [(True, tr("Host it"))])
    return network.value if hosting else None


async def may_stop_class(parent: QWidget, operator: DeskClient | None) -> bool:
    here = 0
    with suppress(Refused, Unreachable):
        room = await operator.classroom.room() if operator else None
        here = sum(each.connected for each in room.trainees) if room else 0
    words = tr_count(
        "{count} trainee is connected, and waits until you resume it from the start window.",
        "{count} trainees are connected, and wait until you resume it from the start window.",
        here,
    )
    return not here or await dialogs.confirm(parent, tr("Stop the class?"), words, tr("Stop it"))
