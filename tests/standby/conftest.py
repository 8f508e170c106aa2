import os
from contextlib import closing

import pytest

from tests.postgres import PROGRAMS, Cluster
from tests.servers import Servers


@pytest.fixture(scope="session", autouse=True)
def installed():
    if not PROGRAMS:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("PostgreSQL is not installed")


@pytest.fixture(scope="session")
def cluster():
    with closing(Cluster()) as started:
        yield started


@pytest.fixture
def database(cluster):
    return cluster.url(cluster.new_database())


@pytest.fixture
def pair(servers, tmp_path):
    """Gives a function that starts a leader, with a practice market, and its stand-by."""
    second = Servers(tmp_path / "second", forked=True)

    def start(database):
        servers.mock("--no-robots", "--at", "D-1 10:45").crash()
        servers.start("serve", "--journal", database)
        second.start("serve", "--journal", database).passwords = servers.passwords
        return servers, second

    yield start
    second.kill_all()
