"""Two real servers on one PostgreSQL, and clients that are told only of the first."""

import asyncio
import signal
import time
from contextlib import aclosing, closing

import httpx
import psutil
import pytest

from emporion_client.sdk import Batch, Client, Unconfirmed, Unreachable
from emporion_client.state.session import Session
from emporion_exchange.auditing import audit
from tests.client.test_sdk import DAY, logged_in, until
from tests.postgres import Cluster


def health(server):
    try:
        return httpx.get(f"{server.url}/health", trust_env=False).json()["status"]
    except httpx.TransportError:  # its lines were cut just then
        return None


def await_health(*expected):
    """Pairs of a server and its status. The suite's own timeout ends a wait in vain."""
    while any(health(server) != status for server, status in expected):
        time.sleep(0.05)


async def order_ids(client):
    return sorted(each.id for each in await client.orders(DAY))


def test_no_order_is_lost_or_doubled_when_the_leader_is_killed_in_mid_stream(pair, database):
    first, second = pair(database)
    assert ("standby" in first.ready, second.ready["standby"]) == (False, True)
    assert (health(first), health(second)) == ("serving", "standing_by")

    async def play():
        await asyncio.sleep(1.1)  # the leader calls the roll once a second
        client, order = await logged_in(first, "supplier")
        acknowledged = []

        async def trade(mtu):
            for _ in range(12):
                receipt = await client.add_order(order.model_copy(update={"mtu": mtu}))
                acknowledged.append(receipt.id)
                if len(acknowledged) == 20:
                    first.process.kill()

        async with client:
            await asyncio.gather(*map(trade, range(1, 5)))
            assert await order_ids(client) == sorted(acknowledged)
            assert len(set(acknowledged)) == 48

            await asyncio.to_thread(first.serve_again)  # its folder remembers the database
            assert first.ready["standby"]
            psutil.Process(second.process.pid).terminate()
            async with aclosing(client.events()) as events:
                await until(events, "reset")
            async with client.order_socket() as socket:
                receipt = await socket.send_batch(Batch(add=[order]))
            assert await order_ids(client) == sorted([*acknowledged, receipt.added[0].id])

    asyncio.run(play())
    assert second.process.wait() == 0
    assert audit(second.folder).damage == []


def test_a_desk_learns_of_a_late_stand_by_and_fails_over(pair, database):
    first, second = pair(database)
    second.crash()

    async def seen(condition):
        while not condition():
            await asyncio.sleep(0.02)

    async def play():
        desk = await Session.open(first.url, "supplier", first.passwords["supplier"])
        await asyncio.to_thread(second.start, "serve")
        known = desk.client._transport.addresses.in_order
        await seen(lambda: second.url in [each.url for each in known])
        first.crash()

        await seen(lambda: desk.client.url == second.url and health(second) == "serving")
        colleague, order = await logged_in(second, "supplier")
        async with colleague:
            receipt = await colleague.add_order(order)
        await seen(lambda: receipt.id in desk.mirror.orders)
        desk.keep_language("el")
        await desk.close()
        again = await Session.open(second.url, "supplier", first.passwords["supplier"])
        assert again.preferences.language == "el"
        await again.close()

    asyncio.run(play())


@pytest.mark.skipif(not hasattr(signal, "SIGSTOP"), reason="needs a process that can be frozen")
def test_a_leader_that_froze_is_fenced_off_and_stands_by(pair, database):
    first, second = pair(database)

    async def play():
        client, order = await logged_in(first, "supplier")
        headers = {"Authorization": f"Bearer {client._transport.token}"}
        body = order.model_dump(mode="json", exclude_none=True)
        (frozen := psutil.Process(first.process.pid)).suspend()
        async with client, httpx.AsyncClient(headers=headers, trust_env=False, timeout=60) as http:
            late = asyncio.create_task(http.post(f"{first.url}/api/v1/orders", json=body))
            await asyncio.to_thread(await_health, (second, "serving"))
            taken = (await http.post(f"{second.url}/api/v1/orders", json=body)).json()
            frozen.resume()
            (answer,) = await asyncio.gather(late, return_exceptions=True)
            assert isinstance(answer, httpx.TransportError) or answer.status_code == 503
            await asyncio.to_thread(await_health, (first, "standing_by"))
            assert await order_ids(client) == [taken["id"]]

    asyncio.run(play())


def test_a_stand_by_does_nothing_and_sends_its_clients_on(pair, database):
    first, second = pair(database)
    login = {"user": "supplier", "password": first.passwords["supplier"]}
    with httpx.Client(base_url=second.url, trust_env=False) as http:
        refusal = http.post("/api/v1/login", json=login)
        assert (refusal.status_code, refusal.json()["code"]) == (503, "standing_by")
        assert "emporion_leading 0.0" in http.get("/metrics").text
        assert http.get("/metrics", headers={"Forwarded": "for=x"}).status_code == 503

    async def play(address):
        async with Client(address) as client:
            return (await client.log_in(**login)).user

    assert asyncio.run(play(second.url)) == "supplier"
    first.crash()
    await_health((second, "serving"))
    assert asyncio.run(play(f"{first.url}, {second.url}")) == "supplier"
    second.crash()
    with pytest.raises(Unreachable):
        asyncio.run(play(f"{first.url}, {second.url}"))


def test_the_pair_outlives_its_database_but_not_a_replica_that_lagged(pair):
    with closing(Cluster()) as primary:
        name = primary.new_database()
        with closing(Cluster(primary)) as replica, closing(Cluster(primary)) as lagging:
            hosts = ",".join(f"127.0.0.1:{each.port}" for each in (primary, replica, lagging))
            primary.sql(name, "ALTER SYSTEM SET synchronous_standby_names = 'ANY 1 (*)'")
            primary.sql(name, "SELECT pg_reload_conf()")
            both = pair(f"postgresql://emporion@{hosts}/{name}")
            asyncio.run(_lose_databases(both, primary, replica, lagging))
            assert [each.process.wait() for each in both] == [2, 2]


async def _lose_databases(both, primary, replica, lagging):
    await asyncio.sleep(1.1)
    client, order = await logged_in(both[0], "supplier")
    async with client:
        lagging.crash()
        before = await client.add_order(order)
        await asyncio.sleep(0.3)  # so that the stand-by has seen it too
        primary.crash()
        await asyncio.to_thread(await_health, *((each, "no_database") for each in both))
        replica.promote()
        try:
            after = await client.add_order(order)
        except Unconfirmed as slow:
            after = await client.add_order(order.model_copy(update={"client_id": slow.client_id}))
        assert await order_ids(client) == sorted([before.id, after.id])
    replica.crash()
    lagging.start()
    lagging.promote()
