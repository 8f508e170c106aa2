"""Real exchange processes on loopback."""

import json
import subprocess
import sys

from tests.forked import AVAILABLE, Forked, run_forked, solve_without_a_process

EMPORION = (sys.executable, "-m", "emporion_command")


def emporion(*arguments, cwd=None, afresh=False):
    """Runs a command to its end; `afresh`, in a new Python, which has its own order of sets."""
    arguments = list(map(str, arguments))
    if AVAILABLE and not afresh:
        return run_forked(arguments, cwd)
    return subprocess.run([*EMPORION, *arguments], capture_output=True, encoding="utf-8", cwd=cwd)


class Servers:
    def __init__(self, folder, forked=False):
        self.folder, self._forked = folder, forked and AVAILABLE
        self.processes = []
        self.passwords = {}

    def start(self, *arguments, port=0):
        arguments = [*arguments, "--data", str(self.folder), "--json", "--port", str(port)]
        self.process = (
            Forked(arguments, solve_without_a_process)
            if self._forked
            else subprocess.Popen([*EMPORION, *arguments], stdout=subprocess.PIPE, text=True)
        )
        self.processes.append(self.process)
        self.ready = json.loads(self.process.stdout.readline())
        self.url = self.ready["url"]
        self.passwords |= {
            seat["user"]: seat["password"] for seat in self.ready.get("accounts", ())
        }
        return self

    def mock(self, *options):
        return self.start("mock", "--no-window", "--speed", "0", *options)

    def crash(self):
        self.process.kill()
        self.process.wait()

    def serve_again(self):
        return self.start("serve", port=self.url.rpartition(":")[2])

    def kill_all(self):
        for process in self.processes:
            process.kill()
            process.wait()
            process.stdout.close()
