import asyncio
import json
import re
import subprocess
import sys
from contextlib import aclosing
from datetime import date

import httpx
import pytest

from emporion_client.sdk import Batch, Client, OrderEntry, Refused, Unconfirmed, transport
from emporion_client.state.session import Session
from tests.reference import ROOT

DAY = date(2026, 6, 10)


async def logged_in(servers, user):
    client = Client(servers.url)
    account = await client.log_in(user, servers.passwords[user])
    order = OrderEntry(
        market="DAM", day=DAY, entity=account.entities[0].id, side="buy", mtu=1, segments=[[10, 50]]
    )
    return client, order


async def until(events, kind):
    """The types of the events up to the first of that kind, and that event."""
    passed = []
    async for event in events:
        if event.type == kind:
            return passed, event
        passed.append(event.type)
    raise AssertionError("the stream ended")


def test_a_lost_reply_never_makes_two_orders(servers, monkeypatch):
    monkeypatch.setattr(transport, "PAUSES_BEFORE_REPEATS", (0, 0))
    real, losses = httpx.AsyncClient.request, [0]

    async def lossy(*arguments, **options):
        response = await real(*arguments, **options)
        if losses[0]:
            losses[0] -= 1
            raise httpx.ReadTimeout("lost")
        return response

    monkeypatch.setattr(httpx.AsyncClient, "request", lossy)

    async def play():
        client, order = await logged_in(servers.mock("--no-robots"), "supplier")
        async with client:
            losses[0] = 2
            receipt = await client.add_order(order)
            losses[0] = 1
            assert (await client.change_order(receipt.id, 1, order)).version == 2

            losses[0] = 3
            with pytest.raises(Unconfirmed) as unconfirmed:
                await client.add_order(order)
            await client.add_order(
                order.model_copy(update={"client_id": unconfirmed.value.client_id})
            )
            losses[0] = 1
            await client.cancel_order(receipt.id)
            assert [each.status for each in await client.orders(DAY)] == ["cancelled", "valid"]

            with pytest.raises(Refused, match=r"4\.1\.3\.3\(1\)\(h\)") as refused:
                await client.add_order(order.model_copy(update={"mtu": 99}))
            assert refused.value.problem.field == "mtu"

    asyncio.run(play())


def test_events_catch_up_after_a_dropped_line_and_reset_after_a_restart(servers, monkeypatch):
    sockets, real = [], transport.connect

    async def recording(*arguments, **options):
        sockets.append(await real(*arguments, **options))
        return sockets[-1]

    monkeypatch.setattr(transport, "connect", recording)

    async def play():
        client, order = await logged_in(servers.mock("--no-robots"), "supplier")
        async with client, aclosing(client.events()) as events:
            while (await until(events, "reset"))[1].feed != "private":
                pass
            await sockets[-1].close()
            missed = await client.add_order(order)
            passed, event = await until(events, "orders")
            assert "reset" not in passed
            assert passed[:2] == ["disconnected", "connected"]
            assert [pushed.id for pushed in event.items] == [missed.id]

            servers.crash()
            servers.serve_again()
            assert "disconnected" in (await until(events, "reset"))[0]

            await client.log_out()
            await sockets[-1].close()
            with pytest.raises(Refused):
                await until(events, "nothing of this kind")

    asyncio.run(play())


def test_the_manuals_example_runs_without_qt(servers):
    example = re.search(
        r"```python\n(.*?)```", (ROOT / "docs" / "sdk.md").read_text("utf-8"), re.S
    )[1]
    script = f"{example}\nimport sys; assert 'PySide6' not in sys.modules"
    ready = json.dumps(servers.mock().ready)
    done = subprocess.run(
        [sys.executable, "-c", script], input=ready, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    assert re.search(r"bought 10\.000 MW in MTU 19 at \d+\.\d{3}", done.stdout)


def test_the_desks_session_remembers_each_unconfirmed_batch(servers, monkeypatch):
    real = Client.send_batch
    monkeypatch.setattr("emporion_client.state.session.SECONDS_BETWEEN_ASKINGS", 600)

    async def losing_the_reply(client, batch):
        await real(client, batch)
        raise Unconfirmed("lost", batch.client_id)

    async def play():
        client, order = await logged_in(servers.mock("--no-robots"), "supplier")
        session = await Session.open(servers.url, "supplier", servers.passwords["supplier"])
        batches = [Batch(add=[order.model_copy(update={"mtu": mtu})]) for mtu in (1, 2)]
        with monkeypatch.context() as patch:
            patch.setattr(Client, "send_batch", losing_the_reply)
            for batch in batches:
                with pytest.raises(Unconfirmed):
                    await session.send(batch)
        for batch in (*batches, batches[0]):  # the last one is meant as a new order
            await session.send(batch)
        async with client:
            assert [each.mtu for each in await client.orders(DAY)] == [1, 2, 1]
        await session.close()

    asyncio.run(play())
