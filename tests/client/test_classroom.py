"""A class on a real server, over TLS on loopback."""

import asyncio
import stat
from contextlib import AsyncExitStack, asynccontextmanager
from dataclasses import replace
from datetime import date, timedelta

import httpx
import pytest

from emporion_client.sdk import OrderEntry, Refused, Unreachable
from emporion_client.state.desk_client import DeskClient
from emporion_shared.invitations import Invitation
from emporion_shared.messages.classroom import Switches
from emporion_shared.messages.common import Page
from emporion_shared.messages.console import NamedOrder

DAY = date(2026, 6, 10)


class Room:
    def __init__(self, servers, stack):
        self.servers, self._stack = servers, stack
        self.invitation = Invitation.parse(servers.ready.get("invitation") or "x/000000000000")
        self.tickets = {}

    async def client(self, user=None):
        client = await self._stack.enter_async_context(DeskClient(self.servers.url, timeout=60))
        if user:
            await client.log_in(user, (self.servers.passwords | self.tickets)[user])
        return client

    async def join(self, name, company=None):
        ticket = await (await self.client()).classroom.join(self.invitation.door, name, company)
        self.tickets[ticket.user] = ticket.password
        return await self.client(ticket.user)


@asynccontextmanager
async def room_of(servers):
    async with AsyncExitStack() as stack:
        yield Room(servers, stack)


async def code_of(call):
    with pytest.raises(Refused) as refused:
        await call
    return refused.value.problem.code


async def bid(client, price):
    entity = (await client.account()).entities[0]
    terms = {"side": entity.sides[0], "mtu": 1, "segments": [[5, price]]}
    return await client.add_order(OrderEntry(market="DAM", day=DAY, entity=entity.id, **terms))


async def live_orders(instructor, company):
    found = await instructor.console_list(Page[NamedOrder], "orders", participant=company, day=DAY)
    return [each.order.entered_by for each in found if not each.order.priority]


def test_only_the_invited_get_in_and_only_the_instructor_has_powers(servers):
    servers.mock("--class", "--no-robots")

    async def story():
        async with room_of(servers) as room:
            invitation, instructor = room.invitation, await room.client("operator")
            assert (invitation.host, servers.url) == ("127.0.0.1", invitation.url)
            async with DeskClient(replace(invitation, pin="0" * 8).url) as misled:
                with pytest.raises(Unreachable, match="not the one that was meant"):
                    await misled.classroom.companies(invitation.door)
            with pytest.raises(httpx.HTTPError):
                httpx.get(f"http://127.0.0.1:{invitation.port}/api/v1/clock", trust_env=False)
            assert stat.S_IMODE((servers.folder / "certificate.pem").stat().st_mode) == 0o600

            outside = (await room.client()).classroom
            assert len(await outside.companies(invitation.door)) >= 30
            trainee = await room.join("Μαρία  Π.", "KERAVNOS")
            for name, code in (
                ("μαρια π", "name_taken"),
                ("Operator", "name_taken"),
                ("?", "bad_name"),
            ):
                assert await code_of(room.join(name)) == code
            assert await code_of(room.join("Nikos", "PLEGMA")) == "unknown_company"

            own, shut = (
                trainee.classroom,
                Switches(admitting=False, stops_before_gates=True, debriefing=False),
            )
            for power in (
                trainee.set_clock(speed=60), own.room(), own.switch(shut), own.rewind("start"),
                own.seat("μαρια-π", "ALKYON"), own.position(DAY, "μαρια-π"), own.expect("μαρια-π"),
                own.save_moment("x"),
            ):  # fmt: skip
                assert await code_of(power) == "operator_only"
            await instructor.classroom.switch(shut)
            assert await code_of(room.join("Nikos")) == "class_closed"

            await instructor.classroom.expect("μαρια-π")
            again = await room.join("Μαρία Π")
            assert (await again.account()).participant.id == "KERAVNOS"
            assert await code_of(trainee.account()) == "not_logged_in"
            assert await code_of(room.join("Μαρία Π")) == "class_closed"

            await bid(again, 50)
            await instructor.set_clock(to="D-1 13:00")
            assert await code_of(again.what_if(DAY, "DAM", [])) == "before_debrief"
            await instructor.classroom.switch(shut.model_copy(update={"debriefing": True}))
            assert (await again.what_if(DAY, "DAM", [])).outcomes == []

            guesses = [await code_of(outside.companies("????")) for _ in range(31)]
            assert guesses == ["wrong_code"] * 30 + ["too_many_guesses"]

    asyncio.run(story())


def test_a_market_that_is_no_class_has_none_of_it(servers):
    servers.mock("--no-robots")

    async def story():
        async with room_of(servers) as room:
            routes = (await room.client("operator")).classroom
            for call in (routes.room(), routes.join("0000", "A"), routes.rewind("start")):
                assert await code_of(call) == "class_only"

    asyncio.run(story())


def test_companies_change_hands_the_clock_waits_and_a_rewind_is_a_new_branch(servers):
    servers.mock("--class")

    async def story():
        async with room_of(servers) as room:
            instructor = await room.client("operator")
            assert set(await live_orders(instructor, "ALKYON")) == {"robot"}
            first = await room.join("A")
            assert await live_orders(instructor, "ALKYON") == []
            await bid(first, 300)
            mate = await room.join("B", "ALKYON")
            assert [each.entered_by for each in await mate.orders(DAY)][-1] == "a"
            assert (await mate.classroom.say_ready(True)).team == ["A"]
            seen = await instructor.classroom.room()
            assert [(each.ready, each.orders) for each in seen.trainees] == [(False, 1), (True, 1)]

            await instructor.set_clock(to="D-1 11:54", speed=600)
            while (clock := await instructor.clock()).speed:
                await asyncio.sleep(0.02)
            assert clock.time == seen.gate.stop
            await bid(first, 301)
            await instructor.classroom.save_moment("Two bids")
            await bid(first, 302)
            await instructor.set_clock(to="D-1 13:00")
            assert (await instructor.classroom.position(DAY, "a")).holdings[0].sold[0] == -15
            assert not (await mate.classroom.own_place()).ready
            await room.join("Late", "KERAVNOS")

            async def rewound(what):
                moments = (await instructor.classroom.room()).moments
                await instructor.classroom.rewind(
                    next(m.id for m in moments if str(m.what) == what)
                )
                while True:
                    await asyncio.sleep(0.2)
                    try:
                        await instructor.account()
                    except Unreachable:
                        continue
                    except Refused:
                        await instructor.log_in("operator", servers.passwords["operator"])
                        return await instructor.classroom.room()

            branch = await rewound("Before: DAM closes")
            assert (branch.branch, branch.code) == (2, seen.code)
            assert [each.orders for each in branch.trainees] == [3, 3, 0]
            assert (await instructor.clock()).time == seen.gate.stop
            assert await (await room.client("late")).trades(DAY) == []
            assert [each.orders for each in (await rewound("Two bids")).trainees] == [2, 2, 0]

            await instructor.classroom.seat("late", "ALKYON")
            assert set(await live_orders(instructor, "KERAVNOS")) == {"robot"}
            await instructor.classroom.seat("late", None)
            assert await code_of(room.client("late")) == "wrong_login"

        code = servers.ready["invitation"]
        servers.crash()
        servers.start("mock", "--no-window")
        async with room_of(servers) as resumed:
            resumed.tickets = room.tickets
            assert servers.ready["invitation"] == code
            assert len(await (await resumed.client("a")).trades(DAY)) == 3

    asyncio.run(story())


def test_the_instructor_alone_knows_what_is_coming_and_robots_play_the_other_days(servers):
    servers.mock("--class", "--scenario", "unit-outage", "--at", "D-1 09:10")

    async def story():
        async with room_of(servers) as room:
            instructor, trainee = await room.client("operator"), await room.join("A", "KERAVNOS")
            coming = (await instructor.classroom.room()).events
            assert "Unit outage, Keravnos Gas 1" in [str(each.what) for each in coming]
            day = (await instructor.clock()).day + timedelta(days=1)
            await instructor.set_clock(to="D-1 09:20")
            assert (await trainee.forward(day)).trades == []
            assert {each.day for each in await trainee.charges() if not each.entity} <= {
                day - timedelta(days=1)
            }

    asyncio.run(story())
