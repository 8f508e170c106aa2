"""A desk's session in a process of its own, which stops in mid-send and waits to be killed."""

import asyncio
import json
import sys

from emporion_client.sdk import Batch, OrderEntry
from emporion_client.state.drafts import BlockDraft, RowKey
from emporion_client.state.mirror import AuctionKey
from emporion_client.state.session import Session
from emporion_shared.orders import Side


async def work(url, password, access_key=None):
    session = await Session.open(url, "supplier", password, access_key)
    day, entity = session.mirror.clock.day, session.mirror.tradable[0].id
    key, usual = AuctionKey(day, "CRIDA2"), {"day": day, "entity": entity, "side": "buy"}
    really_send, left = session.client.send_batch, asyncio.Queue()

    async def never_answered(batch):
        if batch.add[0].price != 13:
            await really_send(batch)
        left.put_nowait(batch.model_dump(mode="json"))
        await asyncio.Future()

    session.client.send_batch = never_answered
    arrives, is_late = (
        OrderEntry(market="CONTINUOUS", contract="H12", quantity=1, price=price, **usual)
        for price in (12, 13)
    )
    session.preferences.basket = [arrives, is_late]
    session.drafts.edit(key, blocks={"new": BlockDraft("B", entity, Side.BUY, {5: "2"}, "14")})
    block = OrderEntry(market="CRIDA2", name="B", price=14, quantities={5: 2}, **usual)
    waiting = []
    for order, carried in (
        (arrives, [arrives]), (block, session.drafts.entries(key, ["new"])), (is_late, [is_late]),
    ):  # fmt: skip
        waiting.append(asyncio.create_task(session.send(Batch(add=[order]), carried)))
        last = await left.get()
    session.drafts.edit(key, {RowKey(entity, Side.BUY, 1, 1): ("54.321", "66")})
    await asyncio.sleep(0)
    print(json.dumps(last), flush=True)
    sys.stdin.read()  # nothing more runs


if __name__ == "__main__":
    asyncio.run(work(*json.loads(sys.stdin.readline())))
