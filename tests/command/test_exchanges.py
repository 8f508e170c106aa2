"""The commands that run an exchange, as real processes."""

import json
import os
import signal
import subprocess
import sys
from datetime import UTC, datetime

import httpx
import pytest

from emporion_shared.sheets.writing import write_sheets
from tests.command.registries import registry_rows, sheets_of
from tests.servers import EMPORION, emporion

posix_only = pytest.mark.skipif(os.name != "posix", reason="sends signals")


def run(*arguments, **options):
    return subprocess.run(
        [*EMPORION, *map(str, arguments)], capture_output=True, text=True, **options
    )


def session(servers, user):
    http = httpx.Client(base_url=f"{servers.url}/api/v1", trust_env=False, timeout=60)
    login = {"user": user, "password": servers.passwords[user]}
    http.headers["Authorization"] = f"Bearer {http.post('/login', json=login).json()['token']}"
    return http


def test_everything_acknowledged_survives_a_kill(servers):
    seats = {seat["user"]: seat for seat in servers.mock().ready["accounts"]}
    assert servers.url.startswith("http://127.0.0.1:")
    assert {"supplier", "producer", "desk", "operator"} <= seats.keys()
    entity = seats["supplier"]["entities"][0]
    assert (entity["kind"], entity["zone"]) == ("load_portfolio", "GR")
    order = {"client_id": "k1", "market": "DAM", "day": "2026-06-10", "entity": entity["id"]}
    order |= {"side": "buy", "mtu": 1, "segments": [["10", "900.00"]]}
    supplier, operator = session(servers, "supplier"), session(servers, "operator")
    order_id = supplier.post("/orders", json=order).json()["id"]

    servers.crash()
    assert servers.serve_again().ready == {"url": servers.url}
    operator.post("/clock", json={"to": "D-1 13:00"}).raise_for_status()
    (trade,) = supplier.get("/trades").json()["items"]
    assert (trade["order_id"], trade["quantity"]) == (order_id, "10.000")

    servers.crash()
    servers.start("mock", "--no-window")
    assert session(servers, "supplier").get("/trades").json()["items"] == [trade]
    clock = session(servers, "operator").get("/clock").json()
    assert (clock["time"], clock["speed"]) == ("2026-06-09T11:00:00Z", 0)


@posix_only
@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT])
def test_a_signal_stops_a_server_cleanly(servers, number):
    servers.mock("--no-robots").process.send_signal(number)
    assert servers.process.wait() == 0


def test_an_exchange_on_the_real_clock_is_founded_from_a_workbook(servers, tmp_path):
    write_sheets(registry := tmp_path / "registry.xlsx", sheets_of(registry_rows()))
    founded = emporion("init", "--data", servers.folder, "--registry", registry, "--json")
    servers.passwords = {a["user"]: a["password"] for a in json.loads(founded.stdout)["accounts"]}
    assert "already holds" in emporion("init", "--data", servers.folder).stderr
    servers.start("serve")

    operator, trader = session(servers, "operator"), session(servers, "sup")
    assert operator.post("/clock", json={"speed": 0}).json()["code"] == "practice_only"
    assert not trader.get("/clock").json()["practice"]
    auction = next(a for a in trader.get("/auctions").json()["items"] if a["market"] == "DAM")
    assert datetime.fromisoformat(auction["gates"]["opens"]) < datetime.now(UTC)
    limit = {"rows": [{"participant": "SUP", "limit": "1"}]}
    session(servers, "house").post("/tables/financial-limits", json=limit).raise_for_status()
    order = {"market": "DAM", "day": auction["day"], "entity": "LOAD", "side": "buy"}
    assert trader.post("/orders", json=order | {"mtu": 1, "segments": [["1", "1"]]}).is_success


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["mock", "--no-window", "--at", "noon"], "--at"),
        (["mock", "--no-window", "--day", "10/06/2026"], "--day"),
        (["mock", "--no-window", "--speed", "-1"], "--speed"),
        (["mock", "--no-window", "--profile", "tomorrow"], "rulebook"),
        (["serve", "--data", "nowhere"], "holds no exchange"),
        (["connect", "ftp://x"], "not an address"),
    ],
)
def test_a_wrong_option_gets_exit_2_and_leaves_nothing(tmp_path, arguments, message):
    done = emporion(*arguments, cwd=tmp_path)
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr
    assert "Traceback" not in done.stderr
    assert list(tmp_path.iterdir()) == []


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_without_a_display_it_says_what_to_do():
    hidden = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    done = run("mock", env={k: v for k, v in os.environ.items() if k not in hidden})
    assert (done.returncode, "--no-window" in done.stderr) == (2, True)
