"""While nothing can be stored, the exchange tells the truth and wastes no work."""

import asyncio
from contextlib import ExitStack, contextmanager

import pytest

from emporion_exchange.runtime import conductor
from emporion_exchange.runtime.writer import NotStored
from emporion_exchange.storage.journal import Journal, JournalError
from tests.exchange.market import solve_here


@contextmanager
def full_disk():
    def fail(*_):
        raise JournalError("database or disk is full")

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Journal, "append", fail)
        yield


def test_a_repeat_gets_its_first_answer_even_in_a_commit_that_fails(open_model):
    market = open_model()
    orders = [market.order("LOAD", "buy", 10, client_id=name) for name in ("stored", "new")]
    receipt, headers = market.add("sup", orders[0]), market.headers("sup")

    async def together():
        posts = (market.http.post("/orders", json=each, headers=headers) for each in orders)
        return await asyncio.gather(*posts)

    with full_disk():
        for _ in range(3):
            repeat, new = market.run(together())
            assert (repeat.json(), new.status_code) == (receipt, 503)


def test_the_state_is_not_loaded_again_for_each_refusal(open_model, monkeypatch):
    market = open_model()
    writer, order = market.exchange.writer, market.order("LOAD", "buy", 10)
    market.headers("sup")
    saved, loads, time = writer._saved, [], market.loop.time

    def slow_load():
        loads.append(1)
        return saved()

    monkeypatch.setattr(writer, "_saved", slow_load)
    monkeypatch.setattr(market.loop, "time", lambda: time() + len(loads))
    with full_disk():
        answers = {market.call("sup", "POST", "/orders", order).status_code for _ in range(30)}
    assert (answers, len(loads), writer.failure) == ({503}, 3, "database or disk is full")

    monkeypatch.setattr(market.loop, "time", lambda: time() + len(loads) + 10)
    market.add("sup", order)
    assert (len(market.orders("sup")), writer.failure) == (1, None)


def test_a_result_that_cannot_be_stored_is_not_solved_again(open_model, monkeypatch):
    market, books = open_model("D-1 11:58"), []
    market.make_market()
    market.enter("LOAD", "buy", 10)
    disk = ExitStack()

    async def solve_and_fill_the_disk(book, *rest):
        books.append(book)
        if len(books) == 1:
            disk.enter_context(full_disk())
        return await solve_here(book, *rest)

    market.solver = solve_and_fill_the_disk
    monkeypatch.setattr(conductor, "LONGEST_SLEEP", 0.01)
    with disk, pytest.raises(NotStored):
        market.go("D-1 12:10")
    market.go("D-1 13:00")
    assert (market.fills("sup"), len(books)) == ([(10, 51)], 1)
