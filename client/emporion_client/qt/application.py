"""The Qt application and its event loop."""

import asyncio
import gc
import os
import signal
import sys
from collections.abc import Callable, Sequence
from functools import partial
from typing import Protocol, TypeVar

import qasync
from PySide6.QtCore import QMessageLogContext, QTimer, QtMsgType, qInstallMessageHandler
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from emporion_client.qt.languages import use_language
from emporion_client.qt.launcher import Launcher
from emporion_client.qt.theme import ICONS, use_theme
from emporion_client.system_check import NO_DISPLAY

MILLISECONDS_BETWEEN_COLLECTIONS = 200


class Host(Protocol):
    """What owns the windows."""

    async def shut_down(self) -> None: ...


H = TypeVar("H", bound=Host)


def run(command: Sequence[str], begin: Callable[[Launcher], object]) -> int:
    return run_with(partial(Launcher, command), begin)


def run_with(host: Callable[[Callable[[int], None]], H], begin: Callable[[H], object]) -> int:
    """`host` is given the function that quits."""
    app = _start_qt()
    prepare(app)
    loop = qasync.QEventLoop(app)
    asyncio.set_event_loop(loop)
    exit_code: asyncio.Future[int] = loop.create_future()

    def quit(code: int) -> None:
        if not exit_code.done():
            exit_code.set_result(code)

    async def live() -> None:
        launcher = host(quit)
        try:
            begin(launcher)
            await exit_code
        finally:
            await launcher.shut_down()

    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: loop.call_soon_threadsafe(quit, 0))
    _collect_garbage_from_a_timer(app)
    with loop:
        living = loop.create_task(live())
        living.add_done_callback(lambda _: loop.stop())
        loop.run_forever()
        if not living.done():  # the desktop session is ending
            quit(0)
            loop.run_forever()
        living.result()
    return exit_code.result()


def prepare(app: QApplication) -> None:
    app.setApplicationName("Emporion")
    app.setWindowIcon(QIcon(str(ICONS / "emporion.svg")))
    app.setQuitOnLastWindowClosed(False)
    app.setStyle("Fusion")
    use_language()
    use_theme()


def _start_qt() -> QApplication:
    def explain_failure(kind: QtMsgType, _context: QMessageLogContext, message: str) -> None:
        if kind == QtMsgType.QtFatalMsg:  # Qt would abort next
            print(f"emporion: {NO_DISPLAY}", file=sys.stderr, flush=True)
            os._exit(2)

    qInstallMessageHandler(explain_failure)
    app = QApplication(["emporion"])
    qInstallMessageHandler(None)
    return app


def _collect_garbage_from_a_timer(app: QApplication) -> None:
    """A collection in another thread could free a window there, and crash.

    The timer also lets Python see a signal while Qt's loop is idle.
    """

    def collect() -> None:
        counts = zip(gc.get_count(), gc.get_threshold(), strict=True)
        due = [generation for generation, (count, most) in enumerate(counts) if count > most]
        if due:
            gc.collect(max(due))

    gc.disable()
    gc.freeze()
    timer = QTimer(app)
    timer.timeout.connect(collect)
    timer.start(MILLISECONDS_BETWEEN_COLLECTIONS)
