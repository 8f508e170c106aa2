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
