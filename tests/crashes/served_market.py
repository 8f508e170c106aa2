"""A model market's folder, served by `emporion serve` in a process of its own."""

import json
import time
from contextlib import closing, suppress
from functools import partial
from pathlib import Path

import httpx

from emporion_exchange.storage.journal import Journal
from emporion_exchange.storage.sqlite_files import Files
from tests.crashes.surroundings import set_clock, surround
from tests.forked import Forked


def until(look, seconds=30):
    deadline = time.monotonic() + seconds
    while not (found := look()):
        assert time.monotonic() < deadline, "it did not happen"
        time.sleep(0.01)
    return found


def is_running(pid):
    with suppress(OSError):
        return bool(Path(f"/proc/{pid}/cmdline").read_bytes())


class ServedMarket:
    def __init__(self, model, scratch):
        self.model, self.scratch = model, scratch
        self._headers = {user: model.headers(user) for user in ("sup", "operator")}
        set_clock(scratch, model.exchange.writer.clock.now())
        model.close()
        self._processes = []
        self._http = httpx.Client(trust_env=False, timeout=60, verify=False)

    def launch(self):
        arguments = ["serve", "--data", str(self.model.path), "--json", "--port", "0"]
        self._processes.append(Forked(arguments, partial(surround, self.scratch)))
        return self._processes[-1]

    def turn_to(self, process):
        """False if it has ended instead of serving."""
        if ready := process.stdout.readline():
            self.process, self.url = process, json.loads(ready)["url"]
        return bool(ready)

    def start(self):
        assert self.turn_to(self.launch()), self.log()
        return self

    def kill(self):
        self.process.kill()
        self.process.wait()

    def close(self):
        self._http.close()
        for process in self._processes:
            process.kill()
            process.wait()
            process.stdout.close()

    def set_clock(self, at, seconds=0):
        set_clock(self.scratch, self.model.moment(at, seconds))

    def log(self):
        return (self.scratch / "log").read_text()

    def log_in(self, user):
        login = {"user": user, "password": self.model.passwords[user]}
        token = self.post("/login", login, user=None).raise_for_status().json()["token"]
        self._headers[user] = {"Authorization": f"Bearer {token}"}

    def token(self, user):
        return self._headers[user]["Authorization"].removeprefix("Bearer ")

    def post(self, path, body, user="sup"):
        headers = self._headers.get(user)
        return self._http.post(f"{self.url}/api/v1{path}", json=body, headers=headers)

    def get(self, path, user="sup", **asked):
        url, headers = f"{self.url}/api/v1{path}", self._headers[user]
        return self._http.get(url, params=asked, headers=headers).raise_for_status().json()

    def items(self, path, user="sup"):
        found, asked = [], {"day": self.model.day}
        while asked.get("cursor", "first"):
            page = self.get(path, user, **asked)
            found += page["items"]
            asked["cursor"] = page["next"]
        return found

    def order(self, name):
        return self.model.order("LOAD", "buy", 1, client_id=str(name))

    def orders(self):
        """Their client ids, with the exchange's."""
        return sorted((order["client_id"], order["id"]) for order in self.items("/orders"))

    def day_ahead(self):
        return next(each for each in self.items("/auctions") if each["market"] == "DAM")

    def alarms(self):
        messages = self.get("/messages", "operator")["items"]
        return [each for each in messages if each["level"] == "alarm"]

    def solver(self):
        """Its process id, while there is one."""
        for children in Path(f"/proc/{self.process.pid}/task").glob("*/children"):
            with suppress(OSError):
                for pid in children.read_text().split():
                    if b"solver_process" in Path(f"/proc/{pid}/cmdline").read_bytes():
                        return int(pid)
        return None

    def records(self):
        with closing(Journal(Files(self.model.path, read_only=True))) as journal:
            assert not journal.broken_links()
            return list(journal.read())
