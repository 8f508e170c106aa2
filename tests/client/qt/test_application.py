"""The desk as a process."""

import json
import os
import signal
import subprocess
import time

import httpx
import pytest

from tests.servers import EMPORION


def answers(url):
    try:
        return httpx.get(f"{url}/api/v1/clock", trust_env=False).status_code == 401
    except httpx.TransportError:
        return False


# On Windows, SIGTERM kills a process outright, and no other signal can be sent to it alone.
ENDS = [("SIGTERM", 1)] if os.name == "nt" else [("SIGTERM", 0), ("SIGINT", 0), ("SIGKILL", -9)]


@pytest.mark.parametrize(("name", "code"), ENDS)
def test_the_desk_never_leaves_its_exchange_behind(name, code):
    command = [*EMPORION, "mock", "--no-robots", "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as desk:
        url = json.loads(desk.stdout.readline())["url"]
        assert answers(url)
        desk.send_signal(getattr(signal, name))
        assert desk.wait() == code
    while answers(url):
        time.sleep(0.05)


def test_a_wrong_option_ends_the_desk_with_the_exchanges_message():
    done = subprocess.run([*EMPORION, "mock", "--at", "noon"], capture_output=True, text=True)
    assert (done.returncode, "--at" in done.stderr) == (2, True)
