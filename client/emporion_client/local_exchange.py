"""A practice exchange in a child process. The desk talks to it as to any other."""

import concurrent.futures
import os
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Sequence

from emporion_shared.processes import DEAF_TO_CTRL_C

SECONDS_TO_STOP = 8


class DidNotStart(Exception):
    def __init__(self, message: str, code: int) -> None:
        super().__init__(message)
        self.code = code


class LocalExchange:
    """It ends when its standard input closes, and so never outlives the desk."""

    def __init__(self, command: Sequence[str], options: Sequence[str]) -> None:
        self._process = subprocess.Popen(
            [*command, "mock", "--no-window", "--json", "--with-parent", *options],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
            env={**os.environ, "PYTHONIOENCODING": "utf-8"},
            **DEAF_TO_CTRL_C,
        )
        self._complaints: deque[str] = deque(maxlen=20)
        self.ready_line: concurrent.futures.Future[str] = concurrent.futures.Future()
        self.ready_line.set_running_or_notify_cancel()
        self._relaying = threading.Thread(target=self._relay_complaints, daemon=True)
        self._relaying.start()
        threading.Thread(target=self._await_ready, daemon=True).start()

    @property
    def running(self) -> bool:
        return self._process.poll() is None

    def stop(self) -> None:
        assert self._process.stdin
        self._process.stdin.close()
        try:
            self._process.wait(SECONDS_TO_STOP)
        except subprocess.TimeoutExpired:
            self._process.kill()
            self._process.wait()

    def _await_ready(self) -> None:
        assert self._process.stdout
        with self._process.stdout as output:
            if line := output.readline():
                self.ready_line.set_result(line)
                output.read()
                return
        self._relaying.join()
        message = "".join(self._complaints).strip().removeprefix("emporion: ")
        self.ready_line.set_exception(DidNotStart(message, self._process.wait() or 1))

    def _relay_complaints(self) -> None:
        assert self._process.stderr
        with self._process.stderr as complaints:
            for line in complaints:
                self._complaints.append(line)
                print(line, end="", file=sys.stderr, flush=True)
