"""On which network a class is offered. Nothing leaves this computer unless that is chosen."""

from PySide6.QtNetwork import QAbstractSocket, QNetworkInterface
from PySide6.QtWidgets import QWidget

from emporion_client.qt import dialogs
from emporion_client.qt.widgets import Choice, label
from emporion_shared.language import tr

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


async def ask_network(parent: QWidget, resuming: bool) -> str | None:
    network: Choice[str] = Choice(tr("Network"))
    network.offer([*own_networks(), (LOOPBACK, tr("This computer only, to try it out"))])
    market = (
        tr("On the same network as before, the invitation stays the same.")
        if resuming
        else tr("The class plays the market that is chosen under “Practise offline”.")
    )
    words = tr(
        "Trainees reach this computer over the network that you choose, encrypted. No internet is "
        "needed. If a firewall asks, allow it."
    )
    parts = label(f"{words} {market}", wrap=True), network
    hosting = await dialogs.ask(parent, tr("Host a class"), parts, [(True, tr("Host it"))])
    return network.value if hosting else None
