"""Seconds from `emporion mock` to a usable window, beside a bare Qt window in the same run.

usage: python -m tests.benchmarks.desk_start [OPTIONS OF MOCK]
Usable means logged in, live, and with the first screen drawn from the exchange's data.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time

RUNS = 5

BARE = """
from PySide6.QtWidgets import QApplication, QMainWindow
app = QApplication([]); window = QMainWindow(); window.show(); app.processEvents()
print(flush=True)
"""

# The probe is attached once the exchange is starting, which keeps the real order of start-up.
DESK = """
import sys
from emporion_client import local_exchange
from emporion_command.main import main

start = local_exchange.LocalExchange.__init__

def start_and_probe(*arguments):
    start(*arguments)
    from PySide6.QtCore import QTimer
    from emporion_client.qt.screens.company import CompanyScreen
    refresh = CompanyScreen.refresh

    def refresh_and_tell(screen, auction):
        if (instead := refresh(screen, auction)) is None:
            QTimer.singleShot(0, lambda: (screen.window().repaint(), print(flush=True)))
        return instead

    CompanyScreen.refresh = refresh_and_tell

local_exchange.LocalExchange.__init__ = start_and_probe
sys.argv[1:1] = ["mock"]
main()
"""


def seconds_to_first_line(script, home):
    environment = os.environ | {"EMPORION_HOME": home}
    began = time.perf_counter()
    command = [sys.executable, "-c", script, *sys.argv[1:]]
    with subprocess.Popen(command, stdout=subprocess.PIPE, env=environment) as process:
        if not process.stdout.readline():
            sys.exit("the window did not open")
        seconds = time.perf_counter() - began
        process.terminate()
    return seconds


def main():
    with tempfile.TemporaryDirectory() as home:
        pairs = [[seconds_to_first_line(s, home) for s in (BARE, DESK)] for _ in range(RUNS)]
    bare, desk = (statistics.median(times) for times in zip(*pairs, strict=True))
    print(f"bare Qt window {bare:.2f} s; desk {desk:.2f} s; ratio {desk / bare:.1f}")


if __name__ == "__main__":
    main()
