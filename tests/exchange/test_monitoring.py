import json
import subprocess

import httpx
from prometheus_client.parser import text_string_to_metric_families

from emporion_exchange.storage.database import StorageError
from tests.servers import EMPORION

METRICS = "http://exchange/metrics"


def meters(market):
    families = text_string_to_metric_families(market.call(None, "GET", METRICS).text)
    samples = (sample for family in families for sample in family.samples)
    return {(s.name.removeprefix("emporion_"), *s.labels.values()): s.value for s in samples}


def health(market):
    answer = market.call(None, "GET", "http://exchange/health")
    return answer.status_code, answer.json()


def test_the_meters_follow_the_exchange_and_name_nobody(open_model):
    market = open_model()
    market.headers("sup")
    before = meters(market)
    market.enter("LOAD", "buy", 10, 90)
    market.refusal("sup", "POST", "/orders", market.curve("sup", (1, 99999), entity="LOAD"))
    after = meters(market)
    risen = {key: after[key] - before.get(key, 0) for key in after}
    assert (risen["commands_total", "refused"], risen["http_requests_total", "422"]) == (1, 1)
    assert risen["commands_total", "done"] >= risen["commit_seconds_count",] >= 1
    assert after["journal_facts",] == market.folder.journal.last_number
    assert (after["leading",], after["alarms",], after["journal_faults",]) == (1, 0, 0)
    assert not {"sup", "SUP", "LOAD"} & {word for key in after for word in key}


def test_from_another_computer_only_the_operator_reads_the_meters(open_model):
    market = open_model()
    far = httpx.AsyncClient(transport=httpx.ASGITransport(market._serve, client=("192.0.2.1", 1)))

    def status(http, user=None, **more):
        headers = (market.headers(user) if user else {}) | more
        return market.run(http.get(METRICS, headers=headers)).status_code

    assert [status(far), status(far, "sup"), status(far, "operator")] == [401, 403, 200]
    assert [status(market.http), status(market.http, Forwarded="for=192.0.2.1")] == [200, 401]


def test_health_fails_while_nothing_can_be_stored(open_model, monkeypatch):
    def full(*_):
        raise StorageError("the disk is full")

    market, limits = open_model(), ("sup", "PUT", "/account/own-limits", {"max_quantity": "9"})
    market.headers("sup")
    assert health(market) == (200, {"status": "serving"})
    with monkeypatch.context() as patch:
        patch.setattr(market.folder.journal, "append", full)
        assert market.call(*limits).status_code == 503
        assert health(market) == (503, {"status": "not_storing"})
    market.ok(*limits)
    assert health(market) == (200, {"status": "serving"})


def test_the_log_is_lines_of_json_without_what_callers_typed(servers):
    password = servers.mock("--no-robots").passwords["operator"]
    servers.crash()
    command = [*EMPORION, "serve", "--data", servers.folder, "--port", "0", "--json", "--log-json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as server:
        try:
            url = json.loads(server.stdout.readline())["url"]
            with httpx.Client(base_url=f"{url}/api/v1", trust_env=False) as http:
                token = http.post("/login", json={"user": "operator", "password": password})
                token = token.json()["token"]
                http.headers["Authorization"] = f"Bearer {token}"
                http.post("/auctions/2026-06-10/DAM/delay", json={"minutes": 5, "reason": "x"})
                http.get(f"/orders/{token}?securityToken={token}")
                http.get(f"/{token}")
                http.get("/clock")  # by whose answer the others are in the log
        finally:
            server.kill()
        log = server.stderr.read().decode()
    lines = list(map(json.loads, log.splitlines()))
    assert all({"time", "level", "source", "message"} <= line.keys() for line in lines)
    asked = [(line["route"], line["status"]) for line in lines if "route" in line]
    assert (asked[0][0], asked[2][0]) == ("/api/v1/login", "/api/v1/orders/{id}")
    assert (asked[0][1], asked[3]) == (200, (None, 404))
    (event,) = (line for line in lines if line.get("fact") == "auction_delayed")
    assert (event["day"], event["market"], event["actor"]) == ("2026-06-10", "DAM", "operator")
    assert token not in log
    assert password not in log
