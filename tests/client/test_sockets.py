"""Orders over the websocket, and what happens to a line that is slow or lost."""

import asyncio
import json
import socket
from contextlib import aclosing
from datetime import date

import pytest
from websockets.asyncio.client import connect

from emporion_client.sdk import Batch, Client, OrderEntry, Refused

DAY = date(2026, 6, 10)


@pytest.fixture
def exchange(servers):
    return servers.mock("--no-robots", "--at", "D-1 16:00")


async def trader(servers, user):
    client = Client(servers.url, timeout=60)
    entity = (await client.log_in(user, servers.passwords[user])).entities[0].id
    side = "buy" if user == "supplier" else "sell"

    def offer(price, contract="H10"):
        place = {"market": "CONTINUOUS", "day": DAY, "entity": entity, "contract": contract}
        return OrderEntry(**place, side=side, price=price, quantity="0.1")

    return client, offer


async def eventually(check):
    async with asyncio.timeout(40):
        while not await check():
            await asyncio.sleep(0.05)


def test_the_order_socket_answers_many_batches_in_the_order_sent(exchange):
    async def play():
        client, offer = await trader(exchange, "supplier")
        async with client, client.order_socket() as line:
            sent = [line.send_batch(Batch(add=[offer(price)])) for price in range(600)]
            ids = [receipt.added[0].id for receipt in await asyncio.gather(*sent)]
            orders = await client.orders(DAY)
            assert [(o.id, o.price) for o in orders] == list(zip(ids, range(600), strict=True))

            with pytest.raises(Refused, match=r"5\.9\.3\(2\)"):
                await line.send_batch(Batch(add=[offer(10_000)]))
            named = Batch(client_id="once", add=[offer(1)])
            assert await line.send_batch(named) == await client.send_batch(named)

        async with connect(f"ws{exchange.url[4:]}/api/v1/orders/socket", proxy=None) as raw:
            await raw.send(json.dumps({"token": client._transport.token}))
            await raw.recv()
            for wrong, ref in (("{", None), ('{"ref": "r", "batch": {"ad": []}}', "r")):
                await raw.send(wrong)
                answer = json.loads(await raw.recv())
                assert (answer.get("ref"), answer["status"]) == (ref, 422)

    asyncio.run(play())


def test_orders_are_deactivated_on_disconnect_only_if_that_was_asked_for(exchange):
    async def play():
        client, offer = await trader(exchange, "supplier")

        async def inactive():
            return (await client.orders(DAY))[0].status == "inactive"

        async with client:
            await client.add_order(offer(50))
            async with aclosing(client.events(deactivate_on_disconnect=True)) as events:
                await anext(events)
                await events.deactivate_on_disconnect(False)
            async with client.order_socket(deactivate_on_disconnect=True):
                await asyncio.sleep(0.2)
                assert not await inactive()
            await eventually(inactive)
            assert (await client.messages())[-1].code == "deactivated_on_disconnect"

    asyncio.run(play())


def test_a_crash_of_the_exchange_counts_as_a_disconnect(exchange):
    async def play():
        (guarded, bid), (other, ask) = [await trader(exchange, u) for u in ("supplier", "producer")]
        async with guarded, other, aclosing(other.events(deactivate_on_disconnect=True)) as events:
            await anext(events)
            await events.deactivate_on_disconnect(False)
            async with aclosing(guarded.events(deactivate_on_disconnect=True)) as own:
                while (await anext(own)).type != "reset":
                    pass
                await guarded.add_order(bid(1))
                await other.add_order(ask(900))
                exchange.crash()
            exchange.serve_again()
            statuses = [(await each.orders(DAY))[0].status for each in (guarded, other)]
            assert statuses == ["inactive", "active"]
            assert (await guarded.messages())[-1].code == "deactivated_on_disconnect"

    asyncio.run(play())


def test_a_client_that_stops_reading_is_cut_off_while_others_trade(exchange):
    async def play():
        client, offer = await trader(exchange, "supplier")
        narrow = socket.socket()
        narrow.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
        narrow.connect(("127.0.0.1", int(exchange.url.rpartition(":")[2])))
        url = f"ws{exchange.url[4:]}/api/v1/pushes"
        async with (
            client,
            connect(url, sock=narrow, ping_interval=None, close_timeout=0) as stalled,
        ):
            hello = {"token": client._transport.token, "deactivate_on_disconnect": True}
            await stalled.send(json.dumps(hello))
            await stalled.recv()
            stalled.transport.pause_reading()
            for _ in range(4):  # some megabytes of pushes, more than the line can hold
                assert len((await client.send_batch(Batch(add=[offer(1)] * 2000))).added) == 2000

            async def cut_off():
                return (await client.messages())[-1].code == "deactivated_on_disconnect"

            await eventually(cut_off)
            stalled.transport.abort()

    asyncio.run(play())
