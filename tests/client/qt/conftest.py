import asyncio
import gc
import subprocess
from types import SimpleNamespace

import pytest
import qasync

from emporion_client import local_exchange
from emporion_client.qt import dialogs
from emporion_client.qt.application import prepare
from tests import forked
from tests.client.qt.sparing import SparingPlayer
from tests.servers import EMPORION


@pytest.fixture
def own_exchange_forked(monkeypatch):
    """test_application.py has the desk start its exchange in the usual way."""

    def fork(command, **_):
        return forked.Forked(command[len(EMPORION) :], forked.solve_without_a_process, piped=True)

    if forked.AVAILABLE:
        stand_in = SimpleNamespace(**vars(subprocess) | {"Popen": fork})
        monkeypatch.setattr(local_exchange, "subprocess", stand_in)


@pytest.fixture
def play(qapp, qtbot, servers, caplog, own_exchange_forked):
    """Runs `story(player, ...)` in Qt's event loop, with one player for each argument it takes."""
    prepare(qapp)
    loop = qasync.QEventLoop(qapp)
    asyncio.set_event_loop(loop)

    async def tell(story):
        players = [SparingPlayer(qtbot, servers) for _ in range(story.__code__.co_argcount)]
        try:
            await story(*players)
            for player in players:
                player.paint()
        finally:
            for player in players:
                await player.launcher.shut_down()
            await asyncio.sleep(0.01)

    gc.disable()  # as in the product: only the main thread may free a widget
    yield lambda story: loop.run_until_complete(tell(story))
    loop.close()
    asyncio.set_event_loop(None)
    gc.collect()
    gc.enable()
    assert [r.getMessage() for r in caplog.get_records("call") if r.levelname == "ERROR"] == []


@pytest.fixture
def saved(tmp_path, monkeypatch):
    """The folder into which every export goes, under the name that the desk proposes."""
    folder = tmp_path / "saved"
    folder.mkdir()

    async def there(parent, name, kinds=()):
        return folder / name

    monkeypatch.setattr(dialogs, "ask_file_to_save", there)
    return folder
