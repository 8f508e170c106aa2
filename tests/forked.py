"""The command, in a fork of a process that has loaded it already. It starts a second sooner."""

import multiprocessing
import os
import sys

AVAILABLE = "forkserver" in multiprocessing.get_all_start_methods()


class Forked:
    """As much of `subprocess.Popen` as `Servers` needs."""

    def __init__(self, arguments, prepare=None):
        """`prepare` is called in the new process, ahead of the command."""
        context = multiprocessing.get_context("forkserver")
        context.set_forkserver_preload(["emporion_command.app", "emporion_exchange.starting"])
        reading, writing = context.Pipe(duplex=False)
        given = arguments, dict(os.environ), writing, prepare
        self._process = context.Process(target=_run, args=given)
        self._process.start()
        self.pid = self._process.pid
        self.stdout = os.fdopen(os.dup(reading.fileno()))
        reading.close()
        writing.close()

    def kill(self):
        self._process.kill()

    def wait(self):
        self._process.join()
        return self._process.exitcode


def _run(arguments, environment, output, prepare):
    from argon2 import PasswordHasher

    from emporion_command.main import main
    from emporion_exchange.storage import credentials

    credentials._hasher = PasswordHasher(1, memory_cost=8, parallelism=1)
    os.environ.update(environment)
    sys.stdout = os.fdopen(os.dup(output.fileno()), "w")
    sys.argv = ["emporion", *arguments]
    if prepare:
        prepare()
    main()
