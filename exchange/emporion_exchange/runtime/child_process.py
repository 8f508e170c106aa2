"""A worker process that gets one pickled job, and never outlives its parent."""

import asyncio
import os
import pickle
import subprocess
import sys
import threading
from contextlib import suppress
from typing import Any, BinaryIO, NoReturn

from emporion_shared.processes import DEAF_TO_CTRL_C, await_end_of_input


async def ask(module: str, job: object) -> Any:
    """The answer of a worker that runs this module. `EOFError` if it ends without one."""
    process = await asyncio.create_subprocess_exec(
        sys.executable, "-P", "-m", module,
        stdin=subprocess.PIPE, stdout=subprocess.PIPE, **DEAF_TO_CTRL_C,
    )  # fmt: skip
    assert process.stdin and process.stdout
    try:
        process.stdin.write(pickle.dumps(job))  # it stays open: its end stops the process
        answer = pickle.loads(await process.stdout.read())
        await process.wait()
        return answer
    finally:
        with suppress(ProcessLookupError):
            process.kill()
        process.stdin.close()
        await process.communicate()


def take_job() -> tuple[Any, BinaryIO]:
    """Gives the job, and the way back. Whatever a library prints goes to standard error."""
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    try:
        job = pickle.load(sys.stdin.buffer)
    except (EOFError, pickle.UnpicklingError):  # the parent died while it handed the job over
        os._exit(1)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    return job, answers


def end_with(answer: object, way_back: BinaryIO) -> NoReturn:
    with suppress(OSError):  # the parent has just died
        pickle.dump(answer, way_back)
        way_back.flush()
    os._exit(0)


def _end_with_parent() -> None:
    await_end_of_input()
    os._exit(1)
