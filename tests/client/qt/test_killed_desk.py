"""A desk is killed with three batches unanswered, of which two have arrived."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from emporion_client.sdk import Batch, Refused, Unconfirmed
from emporion_client.state.desk_client import DeskClient
from emporion_client.state.mirror import AuctionKey
from tests.client.qt.player import until


def kill_a_desk(servers, access_key=None):
    """Gives the batch that is still on its way."""
    with subprocess.Popen(
        [sys.executable, "-m", "tests.client.doomed_desk"], cwd=Path(__file__).parents[3],
        stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True,
    ) as desk:  # fmt: skip
        login = [servers.url, servers.passwords["supplier"], access_key]
        print(json.dumps(login), file=desk.stdin, flush=True)
        late = desk.stdout.readline()
        desk.kill()
    return Batch.model_validate_json(late)


async def access_key(servers):
    async with DeskClient(servers.url) as client:
        await client.log_in("operator", servers.passwords["operator"])
        return (await client.act("add-access-point", {"name": "Desk 1"})).secret


def files_at_home():
    return [path for path in Path(os.environ["EMPORION_HOME"]).rglob("*") if path.is_file()]


@pytest.mark.parametrize("shared", [False, True], ids=["own desk", "access point"])
def test_the_trader_learns_what_was_taken_and_nothing_counts_twice(play, servers, shared):
    servers.mock("--no-robots", "--at", "D-1 16:00")

    async def story(me):
        late = kill_a_desk(servers, await access_key(servers) if shared else None)
        assert bool(files_at_home()) != shared

        await me.log_in("supplier")
        fates, session = me.workspace.fates, me.desk.session
        await until(lambda: "Not taken" in fates.words.text())
        first, second, third = fates.words.text().splitlines()
        assert first.startswith("Taken: ▲ Buy 1 MW at 12.00")
        assert second.startswith("Taken: 1 change of orders")
        assert third.startswith("Not taken: ▲ Buy 1 MW at 13.00")
        draft = session.drafts[AuctionKey(me.desk.key.day, "CRIDA2")]
        # Its last keystroke was only on the disk, where there is one to use.
        assert (draft.blocks, [*draft.rows.values()]) == ({}, [("54.321", "66")] * (not shared))
        assert session.preferences.basket == late.add

        with pytest.raises(Refused, match="already used"):
            await session.client.send_batch(late)
        await session.send(Batch(add=late.add))
        assert sorted(order.price for order in await session.client.orders()) == [12, 13, 14]
        me.click(fates.noted)
        assert fates.isHidden()
        await me.launcher.shut_down()
        assert [path for path in files_at_home() if path.parent.name == "drafts"] == []

    play(story)


def test_a_living_desk_learns_it_too(play, servers, monkeypatch):
    servers.mock("--no-robots")
    really_send = DeskClient.send_batch

    async def losing_the_reply(client, batch):
        await really_send(client, batch)
        raise Unconfirmed("lost", batch.client_id)

    async def story(me):
        await me.log_in("producer")
        blocks = await me.add_block("10", "80")
        monkeypatch.setattr(DeskClient, "send_batch", losing_the_reply)
        blocks.catch_up()
        me.click(blocks.send)
        await me.answer("Send")
        await until(lambda: me.workspace.fates.words.text().startswith("Taken"))
        blocks.catch_up()
        assert (blocks.banner.text(), me.desk.drafts[me.desk.key].blocks) == ("", {})
        assert len(await me.desk.client.orders()) == 1

    play(story)
