"""The command, in a fork of a process that has loaded it already. It starts two seconds sooner."""

import multiprocessing
import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from importlib import import_module
from threading import Lock

AVAILABLE = "forkserver" in multiprocessing.get_all_start_methods()
STREAMS = "stdin", "stdout", "stderr"


class Forked:
    """As much of `subprocess.Popen` as the tests and the desk need."""

    def __init__(self, arguments, prepare=None, piped=False, cwd=None):
        """`prepare` is called in the new process. `piped` is for standard input and error too."""
        context = multiprocessing.get_context("forkserver")
        context.set_forkserver_preload(["tests.preloaded"])
        ends = {}
        for number, name in enumerate(STREAMS):
            if piped or name == "stdout":
                reading, writing = context.Pipe(duplex=False)
                ours, ends[number] = (reading, writing) if number else (writing, reading)
                with ours:
                    kept = os.dup(ours.fileno())
                setattr(self, name, os.fdopen(kept, "r" if number else "w", encoding="utf-8"))
        given = arguments, dict(os.environ), cwd, ends, prepare
        self._process, self._waiting = context.Process(target=_run, args=given), Lock()
        self._process.start()
        self.pid = self._process.pid
        for end in ends.values():
            end.close()

    def kill(self):
        self._process.kill()

    def poll(self):
        with self._waiting:  # the exit code can be read only once
            return self._process.exitcode

    def wait(self, timeout=None):
        began = time.monotonic()
        while (code := self.poll()) is None:
            if timeout is not None and time.monotonic() - began > timeout:
                raise subprocess.TimeoutExpired("emporion", timeout)
            time.sleep(0.002)
        return code


def run_forked(arguments, cwd=None):
    process = Forked(arguments, piped=True, cwd=cwd)
    with process.stdin, process.stdout, process.stderr, ThreadPoolExecutor() as pool:
        said = list(pool.map(lambda stream: stream.read(), (process.stdout, process.stderr)))
    return subprocess.CompletedProcess(arguments, process.wait(), *said)


def solve_without_a_process():
    from emporion_exchange.runtime import solving
    from tests.preloaded import solve_in_a_thread

    solving._run = solve_in_a_thread


def _run(arguments, environment, cwd, ends, prepare):
    from emporion_command.main import main

    import_module("tests.preloaded")  # the fork server passes over an import that fails
    os.environ.update(environment)
    os.chdir(cwd or os.curdir)
    for number, end in ends.items():
        os.dup2(end.fileno(), number)
        end.close()
        setattr(sys, STREAMS[number], os.fdopen(number, "w" if number else "r", 1, "utf-8"))
    sys.argv = ["emporion", *arguments]
    if prepare:
        prepare()
    main()
