"""Requests that schemathesis makes from our own schema, sent to an exchange on loopback.

usage: python -m tests.exchange.access.generated EXAMPLES SEED
Left alone, they would all stop at an unknown day or id. So most are crossed with a request that
works, from the table of routes. The long run covers the internal routes too.
"""

import asyncio
import logging
import sys
import tempfile
from collections import Counter
from contextlib import closing, contextmanager
from pathlib import Path
from random import Random
from unittest.mock import patch
from urllib.parse import parse_qsl

import httpx
import hypothesis
import schemathesis
import uvicorn
from fastapi import FastAPI
from schemathesis import checks

from emporion_exchange.api.app import create_app
from emporion_exchange.server import listen
from tests.exchange.access.cast import Cast, filled
from tests.exchange.access.who_may import NOBODY, ROUTES, TRADER

# These would end the run's own sessions, or spend its time on a moving clock.
LEFT_OUT = (
    "POST /api/v1/logout", "POST /api/v1/clock", "POST /internal/class/rewind",
    "PUT /internal/class/seats",
)  # fmt: skip


def operations(internal):
    include = FastAPI.include_router

    def shown(app, router, **options):
        return include(app, router, **options | {"include_in_schema": True})

    with patch.object(FastAPI, "include_router", shown if internal else include):
        schema = schemathesis.openapi.from_dict(create_app(None).openapi())
    found = (each.ok() for each in schema.get_all_operations())
    return [each for each in found if each.label not in LEFT_OUT]


@contextmanager
def served(cast):
    config = uvicorn.Config(create_app(cast.exchange), lifespan="off", log_config=None)
    server, listener = uvicorn.Server(config), listen("127.0.0.1", 0)
    http = httpx.AsyncClient(
        base_url=f"http://127.0.0.1:{listener.getsockname()[1]}", trust_env=False, timeout=60
    )
    serving = cast.loop.create_task(server.serve([listener]))
    try:
        yield http
    finally:
        cast.run(http.aclose())
        server.should_exit = True
        cast.run(asyncio.wait([serving]))


def crossed(working, made, random):
    """What works, with about a part in three from what was made."""
    if isinstance(working, dict) and isinstance(made, dict):
        return working | {
            key: crossed(working[key], value, random) if key in working else value
            for key, value in made.items()
            if random.random() < 1 / max(3, len(made) / 2) or isinstance(working.get(key), list)
        }
    if working and made and isinstance(working, list) and isinstance(made, list):
        return [crossed(working[0], each, random) for each in made]
    return made


def try_operation(cast, http, operation, examples, seed, modes):
    """Gives the count of each status, and what was wrong."""
    row, random, things = ROUTES[operation.label], Random(seed), cast.things
    things = things | filled(row.at or {}, things)
    users = sorted((row.who & TRADER or row.who) - {NOBODY})
    statuses, faults = Counter(), []

    @hypothesis.seed(seed)
    @hypothesis.settings(
        max_examples=examples, deadline=None, database=None, phases=["generate"],
        suppress_health_check=list(hypothesis.HealthCheck),
    )  # fmt: skip
    @hypothesis.given(
        hypothesis.strategies.one_of([operation.as_strategy(generation_mode=m) for m in modes])
    )
    def send(case):
        if random.random() < 0.8:
            named = {name: str(things[name]) for name in case.path_parameters or {}}
            case.path_parameters = crossed(named, case.path_parameters or {}, random)
            query = dict(parse_qsl(filled(row.query, things)))
            case.query = crossed(query, dict(case.query or {}), random)
            if row.body and isinstance(case.body, dict):
                case.body = crossed(filled(row.body, things), case.body, random)
        made = case.as_transport_kwargs(base_url=str(http.base_url))
        body = {"content": made["data"]} if isinstance(made.get("data"), str | bytes) else {}
        request = http.build_request(
            operation.method, made["url"], params=made.get("params"), json=made.get("json"),
            headers=cast.headers(random.choice(users)), **body,
        )  # fmt: skip
        response = cast.run(http.send(request))
        statuses[response.status_code] += 1
        public = operation.path.startswith("/api/")
        try:
            case.validate_response(response, checks=CHECKS if public else CHECKS[:1])
        except checks.FailureGroup as group:
            said = [each.title for each in group.exceptions]
            faults.append(f"{request.method} {request.url} {request.content[:600]}: {said}")

    send()
    return statuses, faults


checks.load_all_checks()
CHECKS = checks.CHECKS.get_by_names([
    "not_a_server_error", "status_code_conformance", "content_type_conformance",
    "response_schema_conformance",
])  # fmt: skip


def try_all(folder, examples, seed, thorough=False):
    modes = list(schemathesis.GenerationMode)[: 1 + thorough]
    statuses, faults = Counter(), []
    with closing(Cast.assembled(folder)) as cast, served(cast) as http:
        cast.trade()
        for operation in operations(internal=thorough):
            seen, wrong = try_operation(cast, http, operation, examples, seed, modes)
            statuses, faults = statuses + seen, faults + wrong[:3]
    return statuses, faults


if __name__ == "__main__":
    logging.basicConfig()
    with tempfile.TemporaryDirectory() as folder:
        statuses, faults = try_all(Path(folder) / "m", *map(int, sys.argv[1:]), thorough=True)
    print(f"{statuses.total()} requests: {dict(sorted(statuses.items()))}", *faults, sep="\n")
    sys.exit(bool(faults))
