"""How a child process is kept apart from its parent, and learns of its end, on every system."""

import os
import subprocess
import sys
import time
from contextlib import suppress
from typing import Any

SECONDS_BETWEEN_PEEKS = 0.1

# Options for `Popen`. Ctrl+C is for the parent, which saves its work and then stops the child.
DEAF_TO_CTRL_C: dict[str, Any]
if sys.platform == "win32":
    DEAF_TO_CTRL_C = {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
else:
    DEAF_TO_CTRL_C = {"start_new_session": True}


def await_end_of_input() -> None:
    """Standard input is the parent's pipe, which closes however the parent ends."""
    pipe = sys.stdin.fileno()
    if sys.platform == "win32":
        import _winapi
        import msvcrt

        # A waiting read holds up any thread that asks about the pipe, as a DLL may on loading.
        with suppress(OSError):
            while True:
                if _winapi.PeekNamedPipe(msvcrt.get_osfhandle(pipe))[0]:
                    os.read(pipe, 1)
                else:
                    time.sleep(SECONDS_BETWEEN_PEEKS)
    else:
        while os.read(pipe, 1):
            pass
