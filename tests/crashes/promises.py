"""What the traders were told about their batches, held against what the exchange has."""

from dataclasses import dataclass

from emporion_exchange.core.records import Order
from emporion_shared.console import FORWARD_GATES
from emporion_shared.messages.market import Phase

PARTS = "added", "changed", "cancelled", "activated", "deactivated"


@dataclass(eq=False)
class Sent:
    user: str
    batch: dict
    receipt: dict | None = None
    in_doubt: bool = True  # it may have been taken, for all that its sender knows


class Promises:
    def __init__(self):
        self.sent = []
        self._trades = {}  # by participant, as last seen
        self._closed = set()

    def note(self, user, batch):
        """Names the batch and its orders, so that it is safe to send again."""
        name = f"k{len(self.sent)}"
        add = [each | {"client_id": f"{name}.{n}"} for n, each in enumerate(batch.get("add", ()))]
        self.sent.append(Sent(user, batch | {"client_id": name, "add": add}, in_doubt=False))
        return self.sent[-1]

    def answered(self, sent, answers):
        """To the copies that were sent together. None is a reply that never came."""
        statuses = {answer and answer.status_code for answer in answers}
        assert statuses <= {None, 200, 409, 422, 503}, [a.text for a in answers if a]
        refused = statuses & {409, 422, 503}
        assert not (refused and sent.receipt), f"a repeat was refused: {sent.batch}"
        for receipt in (answer.json() for answer in answers if answer and answer.is_success):
            sent.receipt = sent.receipt or receipt
            assert _ids(receipt) == _ids(sent.receipt), f"a repeat made new orders: {sent.batch}"
        sent.in_doubt = not sent.receipt and None in statuses

    def check(self, day):
        orders = [order for each in day.holdings.values() for order in each.orders]
        named = {o.placed.id: o for o in orders if not _made_by_the_exchange(o)}
        unexplained, doubted = dict(named), set()
        for sent in self.sent:
            if sent.receipt:
                _check_kept(sent, day)
                for receipt in sent.receipt["added"]:
                    assert unexplained.pop(receipt["id"], None), f"{receipt['id']} was given twice"
            elif sent.in_doubt:
                doubted.update(entry["client_id"] for entry in sent.batch["add"])
        for order in unexplained.values():
            name = order.placed.client_id
            assert name in doubted, f"{name} was refused, or is there twice: {order.placed.id}"
            doubted.remove(name)
        for code, holdings in day.holdings.items():
            seen = self._trades.get(code, [])
            assert holdings.trades[: len(seen)] == seen, f"a trade of {code} has changed or gone"
            self._trades[code] = list(holdings.trades)
        self._check_gates(day)

    def _check_gates(self, day):
        """Only a second auction, which is a new run, opens a book again."""
        still_open = set()
        for name, auction in day.auctions.items():
            closed = auction.phase.reached(Phase.CLOSED)
            (self._closed if closed else still_open).add((name, auction.run))
        self._closed.update(day.deadlines)
        still_open.update(FORWARD_GATES.keys() - day.deadlines.keys())
        assert not still_open & self._closed, "a closed gate is open again"


def _made_by_the_exchange(order):
    return isinstance(order, Order) and (order.placed.made_from or order.placed.priority)


def _check_kept(sent, day):
    for part in PARTS:
        for receipt in sent.receipt[part]:
            order = day.order(receipt["id"])
            assert order, f"the acknowledged order {receipt['id']} is lost"
            version = order.placed.version if isinstance(order, Order) else order.version
            ended = receipt["status"] in ("cancelled", "killed", "executed", "expired", "rejected")
            assert version >= receipt["version"], f"a change of {receipt['id']} is lost"
            assert not ended or order.status == receipt["status"], f"{receipt['id']} is live again"
    for entry, receipt in zip(sent.batch["add"], sent.receipt["added"], strict=True):
        placed = day.order(receipt["id"]).placed
        assert placed.entity == entry["entity"], f"{receipt['id']} is now another order"


def _ids(receipt):
    return [[each["id"] for each in receipt[part]] for part in PARTS]
