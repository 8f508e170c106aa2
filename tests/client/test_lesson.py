"""A learner who misses the gates. The one who does not is in qt/test_lesson.py."""

import asyncio
from dataclasses import replace
from datetime import date, timedelta

from emporion_client.sdk import Client, OrderEntry
from emporion_client.state.glossary import glossary
from emporion_client.state.lesson.course import STEPS, hint_for, place_in
from emporion_client.state.lesson.situation import Glance, Record, Situation
from emporion_client.state.mirror import AuctionKey
from emporion_client.state.session import Session
from emporion_shared.delivery import CET

DAY = date(2026, 6, 10)
LARGE, SMALL = "KERAVNOS-CCGT", "KERAVNOS-PEAKER"


def test_each_step_offers_terms_that_exist():
    assert {key for step in STEPS for key in step.TERMS} <= glossary().keys()


def test_the_lesson_goes_on_after_missed_gates_and_an_idle_unit(servers):
    servers.mock("--scenario", "first-lesson")

    async def story(me, operator):
        async def look(**glance):
            record = await Record.fetch(me.client, DAY)
            while me.mirror.now() < record.time or len(me.mirror.trades) < len(
                await me.client.trades()
            ):
                await asyncio.sleep(0.01)
            notes = me.preferences.lesson
            return place_in(Situation(record, me.mirror, Glance(**glance), notes, CET))

        async def send(**terms):
            receipt = await me.client.add_order(OrderEntry(day=DAY, side="sell", **terms))
            while receipt.id not in me.mirror.orders:
                await asyncio.sleep(0.01)

        step = (await look()).step
        assert hint_for(step, 0) == "" and "Show me" in hint_for(step, 61)
        step = (await look(chosen=AuctionKey(DAY + timedelta(days=1), "DAM"))).step
        assert "another day" in hint_for(step, 0)

        await operator.set_clock(to="D-1 08:50")
        assert hint_for((await look()).step, 0) == "The gate closes in 10 min."
        await operator.set_clock(to="D-1 09:05")
        assert "extra time until 09:30" in hint_for((await look()).step, 0)
        await operator.set_clock(to="D-1 09:31")
        place = await look()
        (charge,) = [c for c in await me.client.charges(DAY) if c.kind == "delivery_mismatch"]
        assert place.number == 2 and f"cost {charge.amount:,.0f} €" in place.news[0].words

        await send(market="DAM", entity=LARGE, mtu=1, segments=[[400, 2000]])
        assert "more than the unit has left" in hint_for((await look()).step, 0)
        await me.client.cancel_order(next(iter(me.mirror.orders)))
        await send(market="DAM", entity=SMALL, mtu=1, segments=[[10, 2000]])
        step = (await look()).step
        assert hint_for(step, 0).startswith("Keravnos Gas 1 is not fully offered")
        assert step.pointer().target.entity == LARGE

        await operator.set_clock(to="D-1 16:00")
        place = await look()
        assert place.number == 4
        assert [each.tone for each in place.news] == ["bad", "bad", "good"]
        assert "sold nothing" in place.news[-1].words
        record = place.step.seen.record
        dearest = max(record.prices, key=record.prices.get)
        assert f"Look at {dearest - 1}:00" in hint_for(place.step, 61)
        assert (await look(mtu=dearest)).number == 5
        place = await look(order=record.outcomes[0].order_id)
        assert place.number == 7 and "nothing to buy back" in place.step.why()

        # Had it sold more than is left, and waited until the contracts closed:
        large, *others = record.forward.allocations
        worse = large.model_copy(update={"most": [m - 346 for m in large.most]})
        forward = record.forward.model_copy(update={"allocations": [worse, *others]})
        short = replace(place.step.seen, record=replace(record, forward=forward))
        assert "1 MW short" in place_in(short).step.why()
        clock = me.mirror.clock
        me.mirror.clock = clock.model_copy(update={"time": clock.time + timedelta(hours=27)})
        late = place_in(short)
        assert late.number == 8 and "2.0 MWh sold that you cannot deliver" in late.news[-1].words
        me.mirror.clock = clock

        await send(market="CONTINUOUS", entity=LARGE, contract="H20", quantity=1, price=9000)
        place = await look()
        assert place.number == 7 and "waiting in the book" in hint_for(place.step, 0)
        await send(market="CONTINUOUS", entity=LARGE, contract="H20", quantity=1, price=0)
        assert (await look()).number == 8

    async def main():
        me = await Session.open(servers.url, "producer", servers.passwords["producer"])
        async with Client(servers.url) as operator, asyncio.timeout(120):
            await operator.log_in("operator", servers.passwords["operator"])
            try:
                await story(me, operator)
            finally:
                await me.close()

    asyncio.run(main())
