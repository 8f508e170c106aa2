"""One seed: a delivery day from its nominations to its payments, with faults all along."""

import asyncio
import hashlib
import logging
import random
import re
import shutil
from contextlib import closing, contextmanager
from datetime import date
from functools import cache
from logging.handlers import BufferingHandler

from emporion_exchange.core.held_gates import closures_ahead
from emporion_exchange.runtime.writer import NotStored
from emporion_exchange.storage.snapshots import Snapshot
from emporion_shared.console import FORWARD_GATES
from emporion_shared.delivery import mtu_count
from emporion_shared.messages.market import Phase
from emporion_shared.settlement import Stage
from tests.crashes.faulty_market import Fault, FaultyMarket
from tests.crashes.pictures import Replay
from tests.crashes.promises import Promises
from tests.crashes.subscriber import Subscriber
from tests.crashes.sums import check_money
from tests.exchange.market import _action
from tests.exchange.model_market import ModelMarket, user_of
from tests.exchange.random_play import STOPS, TRADED, Play, check, open_positions

DAYS = "2026-06-10", "2026-03-29", "2026-10-25"  # of 24, 23 and 25 hours
SETTLEMENT = "D+1 09:00", "D+1 12:00", "D+1 15:30", "D+1 16:30"
BUSY_STRETCHES, STEPS_IN_EACH = 4, 11  # each seed is busy at other times of the day
USERS = sorted({*map(user_of, TRADED), "tso", "house", "operator"})
OF_REQUESTS = Fault.FAILED_COMMIT, Fault.BEFORE_COMMIT, Fault.AFTER_COMMIT, Fault.ANYWHERE


def simulate(seed, scratch):
    """Gives what it counted, and a digest of the journal. A broken promise raises."""
    day, on_excess = DAYS[seed % 3], ("reject", "reduce")[seed % 2]
    model = _founded(scratch, day, on_excess)
    folder = shutil.copytree(model.path, scratch / "market")
    try:
        with _no_errors_logged(), closing(FaultyMarket(folder, day)) as market:
            market._tokens = model._tokens
            Simulation(market, random.Random(seed)).play()
            return market.counts, _digest(market.folder.journal, model.facts)
    finally:
        shutil.rmtree(folder)


class Simulation(Play):
    def __init__(self, market, rng):
        super().__init__(market, rng)
        self.counts, self.promises, self.replay = market.counts, Promises(), Replay(self.day.date)
        self.subscriber = Subscriber(market, rng.choice(["gen", "hyd", "sup", "maker"]))
        self.made = []  # the auctions in which the maker has bid
        self.outbox = []  # batches that wait to be sent, or to be sent again

    @property
    def day(self):
        return self.market.exchange.day(date.fromisoformat(self.market.day))

    def play(self):
        busy = self.rng.sample(STOPS, BUSY_STRETCHES)
        for stop in STOPS:
            self.make_markets()
            for _ in range(STEPS_IN_EACH * (stop in busy)):
                self.take(self.trade_far_hours if self.rng.random() < 0.12 else self.step)
            self.take(self.go, stop)
            if stop in busy:
                self.subscriber.catch_up()
        for stop in SETTLEMENT:
            while self.outbox:
                self.take(self.deliver)
            self.take(self.go, stop)
            self.take(self.pay)
        self.subscriber.catch_up()
        self.take(self.market.restart)
        self.conclude()

    def take(self, step, *arguments):
        if self.rng.random() < 0.12:
            self.subscriber.stalled = True
        step(*arguments)
        if self.subscriber.stalled and self.rng.random() < 0.4:
            self.subscriber.cut()
            self.counts["dropped connections"] += 1
        self.market.run(asyncio.sleep(0.11))
        self.counts["steps"] += 1
        self.check()
        if self.rng.random() < 0.06:
            self.save_or_lose_snapshot()

    def save_or_lose_snapshot(self):
        snapshot = Snapshot(self.market.path)
        if self.rng.random() < 0.15:
            snapshot.path.unlink(missing_ok=True)
        else:
            snapshot.renew(self.market.folder.journal)

    def check(self):
        self.promises.check(self.day)
        self.subscriber.check()
        check_money(self.market.exchange.state, self.day)
        if self.day.ledger.stage is Stage.RUNNING:  # from then on the fees count too
            check(self)
        self.replay.check(self.market.folder.journal, self.market.exchange.state)

    def conclude(self):
        state, day = self.market.exchange.state, self.day
        assert day.date not in state.days
        assert all(each.result or each.phase is Phase.CANCELLED for each in day.auctions.values())
        assert not any(order.live for each in day.holdings.values() for order in each.orders)
        assert not state.accounts.unpaid
        acknowledged = [sent for sent in self.promises.sent if sent.receipt]
        self.counts["acknowledged orders"] = sum(len(sent.batch["add"]) for sent in acknowledged)
        self.counts["refused batches"] = len(self.promises.sent) - len(acknowledged)
        self.counts["trades"] = day.trade_count
        self.counts["invoices"] = len(state.accounts.invoices)

    def make_markets(self):
        """So that no priority order trades at a price limit."""
        both = ("buy", 500, 0), ("sell", 500, 70)
        new = [name for name in self.open_auctions() if name not in self.made]
        self.made += new
        if add := [self.market.order("BOOK-GR", *terms, name) for name in new for terms in both]:
            self.outbox.append(self.promises.note("maker", {"add": add}))
            while self.outbox:
                self.take(self.deliver)

    def may_touch(self, order):
        return super().may_touch(order) and order.placed.entity != "BOOK-GR"  # see above

    def trade_far_hours(self):
        """Around the change of the clocks, and at the day's end and one hour past it."""
        rng, last = self.rng, mtu_count(self.day.date, 60)
        name = rng.choice(
            self.open_auctions() + ["CONTINUOUS"] * self.day.continuous.opened or ["DAM"]
        )
        hour, zones = rng.choice([3, 4, last, last, last + 1]), rng.sample(["GR", "BG", "IT"], 2)
        add = [
            self.market.order(f"BOOK-{zone}", side, rng.choice([5, 35]), None, name, hour)
            for zone, side in zip(zones, ("buy", "sell"), strict=True)
        ]
        self.post("maker", "/orders/batch", {"add": add})

    def pay(self):
        if due := [key for key, each in self.market.exchange.state.accounts.unpaid.items()]:
            some = due if self.day.ledger.stage is not Stage.FINAL else due[::2]
            self.post("house", *_action("record-payment", None, {"id": " ".join(some)}))

    def go(self, stop):
        """Gates pass and auctions clear, while the exchange fails or is down."""
        market, rng, moment = self.market, self.rng, self.market.moment(stop)
        over_a_gate = any(time <= moment for time in closures_ahead(self.day).values())
        if rng.random() < (0.15 if over_a_gate else 0.02):
            self.stay_down(moment)
        fault = rng.choice([None] * 9 + [Fault.IN_AUCTION] * 4 + [*OF_REQUESTS])
        after = {Fault.IN_AUCTION: 0, Fault.ANYWHERE: rng.randrange(40)}.get(
            fault, rng.randrange(5)
        )
        failed_before = bool(market.exchange.conductor._unstored)  # and not yet tried again
        (outcome,) = market.attempt([self._jump(moment)], fault, after)
        if outcome is not True:
            unstored = (fault or failed_before) and isinstance(outcome, NotStored)
            assert outcome is None or unstored, repr(outcome)
            market.go(stop)

    def stay_down(self, until):
        """No book closes unseen. The operator decides on the held gates, or leaves them."""
        market, rng, still_open = self.market, self.rng, self.open_auctions()
        market.restart(down_until=until)
        market.run(asyncio.sleep(0.01))
        self.counts["long outages"] += 1
        for name in still_open:
            phase = self.day.auctions[name].phase
            assert phase is Phase.CANCELLED or not phase.reached(Phase.CLOSED), f"{name} closed"
        while (gate := self.day.holds.first) and rng.random() < 0.85:
            extension = "extend-forward" if gate in FORWARD_GATES else "delay"
            action = rng.choice([extension, "let-close"])
            cells = {"market" if action == "delay" else "gate": gate}
            if self.post("operator", *_action(action, market.day, cells)):
                self.counts[f"held gates {'extended' if action == extension else 'let close'}"] += 1
            self.take(self.step)
        self.counts["held gates left to the exchange"] += len(self.day.holds.gates)

    async def _jump(self, moment):
        await self.market.exchange.conductor.jump(moment)
        return True

    def post(self, user, path, body):
        """A batch may wait for others. Anything else is sent until there is an answer."""
        if path == "/orders/batch":
            self.outbox.append(self.promises.note(user, body))
            return self.rng.random() < 0.25 or self.deliver()
        while True:
            (answer,) = self._send([(user, path, body)])
            if answer and answer.status_code != 503:
                assert answer.status_code in (200, 409, 422), answer.text
                return answer.is_success

    def deliver(self):
        """All at once, so that they share a commit. One in doubt goes again, perhaps much later."""
        rng, copies = self.rng, list(self.outbox)
        if rng.random() < 0.2:
            earlier = [sent for sent in self.promises.sent if sent.receipt]
            copies.append(rng.choice(rng.choice([copies, earlier or copies])))
            self.counts["repeated requests"] += 1
        rng.shuffle(copies)
        answers = self._send([(sent.user, "/orders/batch", sent.batch) for sent in copies])
        self.outbox = []
        for sent in dict.fromkeys(copies):
            own = [answer for each, answer in zip(copies, answers, strict=True) if each is sent]
            self.promises.answered(sent, own)
            not_stored = not sent.receipt and all(a and a.status_code == 503 for a in own)
            if sent.in_doubt or (not_stored and rng.random() < 0.7):
                self.outbox.append(sent)

    def _send(self, requests):
        market, rng = self.market, self.rng
        fault = rng.choice(OF_REQUESTS) if rng.random() < 0.08 else None
        posts = [
            market.http.post(p, json=body, headers=market.headers(u)) for u, p, body in requests
        ]
        answers = market.attempt(posts, fault, rng.randrange(6) * (fault is Fault.ANYWHERE))
        for index, answer in enumerate(answers):
            if isinstance(answer, Exception):
                raise answer
            assert not answer or answer.status_code != 503 or fault is Fault.FAILED_COMMIT
            if answer and rng.random() < 0.08:
                answers[index] = None
                self.counts["lost replies"] += 1
        return answers


@cache
def _founded(scratch, day, on_excess):
    model = ModelMarket.founded(scratch / f"{day}-{on_excess}", day=day, on_excess=f'"{on_excess}"')
    with closing(model):
        model.go("D-2 15:00")
        open_positions(model)
        for user in USERS:
            model.headers(user)
        model.facts = model.folder.journal.last_number
    return model


def _digest(journal, after):
    """Without wall times, and without EICs, which depend on how many markets were founded."""
    rows = journal._database.rows("SELECT market_time, body FROM facts WHERE number > ?", after)
    return hashlib.sha256(re.sub(r"29XMODEL\w+", "", repr(rows)).encode()).hexdigest()


@contextmanager
def _no_errors_logged():
    """The exchange logs an exception that it survives, and a snapshot that it cannot use."""
    log, kept = logging.getLogger(), BufferingHandler(10**6)
    log.addHandler(kept)
    try:
        yield
    finally:
        log.removeHandler(kept)
    for record in kept.buffer:
        assert record.name != Snapshot.__module__, record.getMessage()
        if record.exc_info and not isinstance(record.exc_info[1], SystemExit):
            raise AssertionError(record.getMessage()) from record.exc_info[1]
