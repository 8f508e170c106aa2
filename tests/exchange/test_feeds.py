import asyncio
import json

from emporion_exchange.core import audiences
from emporion_exchange.runtime import feeds


def pushes(feed, after):
    return [json.loads(push) for push in feed.after(after)]


def test_a_reader_catches_up_or_is_reset(monkeypatch):
    monkeypatch.setattr(feeds, "MOST_PUSHES", 3)
    feed = feeds.Feeds().open(audiences.EVERYONE)
    for _ in range(5):
        feed.push("clock", [])

    assert [push["number"] for push in pushes(feed, 2)] == [3, 4, 5]
    assert pushes(feed, 5) == []
    for lost in (None, 1, 6):
        assert [(push["type"], push["number"]) for push in pushes(feed, lost)] == [("reset", 5)]


def test_the_oldest_private_push_of_any_feed_gives_way(monkeypatch):
    every = feeds.Feeds()
    first, second = (every.open(audiences.of_participant(name)) for name in "AB")
    first.push("limit", [])
    monkeypatch.setattr(feeds, "MOST_PRIVATE_CHARACTERS", 3 * len(first.after(0)[0]))
    for feed in (first, second, second, every.open(audiences.EVERYONE)):
        feed.push("limit", [])

    assert [push["type"] for push in pushes(first, 0)] == ["reset"]
    assert [push["number"] for push in pushes(first, 1)] == [2]
    assert [push["number"] for push in pushes(second, 0)] == [1, 2]


def test_readers_wait_for_their_turn_only_after_many_turns(monkeypatch):
    monkeypatch.setattr(feeds, "TURNS_A_SECOND", 0.01)
    monkeypatch.setattr(feeds, "TURNS_AT_ONCE", 2)

    async def given_at_once():
        every = feeds.Feeds()
        turns = [asyncio.create_task(every.turn()) for _ in range(5)]
        await asyncio.sleep(0)
        return [turn.done() for turn in turns]

    assert asyncio.run(given_at_once()) == [True, True, True, False, False]


def test_private_news_reaches_its_owner_alone(market):
    def feed_of(user):
        owner = market.exchange.state.users[user].participant
        return market.exchange.feeds.open(audiences.of_participant(owner))

    own, bystander = feed_of("supplier"), feed_of("renewables")
    public = market.exchange.feeds.open(audiences.EVERYONE)
    order_id = market.bid("supplier", (10, 90))["id"]
    market.bid("producer", (10, 40))
    market.go("D-1 13:00")

    assert [push["type"] for push in pushes(own, 0)] == ["orders", "limit"] * 2 + ["trades"]
    assert bystander.number == 0
    assert order_id not in "".join(public.after(0))
