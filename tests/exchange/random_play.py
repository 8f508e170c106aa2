"""Random orders, capacities, limits and nominations on a model market, and their recount."""

from collections import Counter
from datetime import date

import pytest

from emporion_exchange.core.records import Holdings, Order
from emporion_shared.contracts import Contract
from emporion_shared.orders import Side
from tests.exchange.model_market import ENTITIES, user_of

STOPS = [
    "D-1 09:30", "D-1 10:30", "D-1 12:10", "D-1 13:00", "D-1 15:10", "D-1 16:00", "D-1 17:00",
    "D-1 22:10", "D-1 23:50", "D 10:10", "D 11:00",
]  # fmt: skip
CONTRACTS = ["H19", "H19", "HH37", "HH38", "H20", "H19-H20"]
QUARTERS = range(73, 81)
TRADED = ["UNIT", "UNIT", "HYDRO", "LOAD", "LOAD", "PUMP", "TRD-AL", "BOOK-BG", "BOOK-IT"]
BUYERS = {"LOAD", "PUMP"}
BORDERS = [("GR", "BG"), ("BG", "GR"), ("GR", "IT"), ("IT", "GR")]
COLUMNS = {"sell": ("import", "mfrr_up", "delivery"), "buy": ("export", "mfrr_down", "offtake")}
REFERENCE_VALUE = 120


def open_positions(market):
    """From D-2 15:00 to the start of the nominations."""
    for code, position in {"GEN": 60, "HYD": 60, "SUP": -60}.items():
        market.feed("net-positions", participant=code, position=position, mtu=19)
    market.go("D-2 16:00")


class Play:
    """Sends random commands, and keeps its own note of the data that was taken."""

    def __init__(self, market, rng):
        self.market, self.rng = market, rng
        self.data, self.limits, self.nominated = {}, {}, {}
        self.outcomes = Counter()

    @property
    def day(self):
        return self.market.exchange.state.days[date.fromisoformat(self.market.day)]

    def step(self):
        early = self.day.forward_phase != "closed"
        acts = [self.batch] * 7 + [self.feed, self.feed, self.limit, self.priority, self.border]
        self.rng.choice(acts + [self.nominate] * 6 * early)()

    def post(self, user, path, body):
        answer = self.market.call(user, "POST", path, body)
        assert answer.status_code in (200, 409, 422), answer.text
        self.outcomes[path if answer.is_success else answer.json()["code"]] += 1
        return answer.is_success

    def send(self, user, table, **row):
        return self.post(user, *self.market._table(table, [row])[1:])

    def open_auctions(self):
        return [name for name, a in self.day.auctions.items() if a.phase in ("open", "validating")]

    def order(self, entity):
        rng, market = self.rng, self.market
        side = "buy" if entity in BUYERS else "sell"
        side = side if rng.random() < 0.5 else rng.choice(["buy", "sell"])
        price, size = rng.randrange(-10, 60, 5), rng.choice([10, 20, 60, 150])
        auctions = self.open_auctions()
        if auctions and (rng.random() < 0.45 or not self.day.continuous.opened):
            name = rng.choice(auctions)
            if rng.random() < 0.35:
                group = {"exclusive_group": rng.choice([None, "g"]) if name == "DAM" else None}
                hours = {19: size, 20: rng.choice([10, 60])}
                label = f"b{rng.random()}"
                return market.block_order(entity, side, label, hours, price, name, **group)
            return market.order(entity, side, size, price, name, rng.choice([19, 20]))
        contract = rng.choice(CONTRACTS)
        kinds = [
            {},
            {},
            {"execution": "IOC"},
            {"execution": "FOK"},
            {"peak": "5", "peak_delta": "1"},
        ]
        kind = {} if "-" in contract else rng.choice(kinds)
        return market.order(entity, side, size, price, "CONTINUOUS", contract=contract, **kind)

    def batch(self):
        rng, entity = self.rng, self.rng.choice(TRADED)
        batch = {"add": [self.order(entity) for _ in range(rng.choice([1, 1, 2]))]}
        live = [
            order
            for order in self.day.holdings[ENTITIES[entity][0]].orders
            if order.live and self.may_touch(order)
        ]
        if live and rng.random() < 0.5:
            order = rng.choice(live)
            key, flip = order.placed.id, {"active": "deactivate", "inactive": "activate"}
            if rng.random() < 0.4:
                batch = {"change": [self.amendment(user_of(entity), key)]}
            elif order.status in flip and rng.random() < 0.7:
                batch[flip[order.status]] = [key]
            else:
                batch["cancel"] = [{"id": key}]
        self.post(user_of(entity), "/orders/batch", batch)

    def may_touch(self, order):
        return not (isinstance(order, Order) and order.placed.priority)

    def amendment(self, user, key):
        old = self.market.ok(user, "GET", f"/orders/{key}")
        size, price = str(self.rng.choice([10, 90, 200])), str(self.rng.randrange(0, 60, 5))
        kept = (
            "market",
            "day",
            "entity",
            "side",
            "mtu",
            "contract",
            "execution",
            "peak",
            "peak_delta",
        )
        new = {name: old[name] for name in kept}
        if old["contract"]:
            new |= {"price": price, "quantity": size}
        else:
            new |= {"mtu": old["mtu"] or 19, "segments": [[size, price]]}
        return {"id": key, "version": old["version"], "order": new}

    def feed(self):
        table, entity, column, values = self.rng.choice(
            [
                ("available-capacity", "UNIT", "available", [100, 250, 400]),
                ("available-capacity", "HYDRO", "available", [30, 120, 200]),
                ("available-capacity", "PUMP", "available", [15, 100]),
                ("commitment", "UNIT", self.rng.choice(["mfrr_up", "mfrr_down"]), [0, 40]),
                *(
                    (table, "TRD-AL", self.rng.choice(["import", "export"]), [15, 100, 200])
                    for table in ("daily-rights", "intraday-rights")
                ),
            ]
        )
        value, first = self.rng.choice(values), self.rng.choice([73, 73, 76, 79])
        when = {"minutes": 15, "mtu": first, "to_mtu": 80}
        if self.send("tso", table, entity=entity, **when, **{column: value}):
            self.data |= {(table, entity, column, q): 1000 * value for q in range(first, 81)}

    def limit(self):
        code, limit = (
            self.rng.choice(["SUP", "SUP", "HYD"]),
            self.rng.choice([5, 12, 25, 60]) * 1000,
        )
        self.send("house", "financial-limits", participant=code, limit=limit)
        self.limits[code] = limit

    def priority(self):
        side, size = self.rng.choice(["sell", "sell", "buy"]), self.rng.choice(["", 15, 90])
        name = self.rng.choice(self.open_auctions() or ["DAM"])
        self.send("tso", "priority-orders", market=name, entity="HYDRO", mtu=19, **{side: size})

    def border(self):
        """Upward only, since a lower offer leaves the flows that were made."""
        source, sink = self.rng.choice(BORDERS)
        self.data[source, sink] = self.data.get((source, sink), 0) + 20
        ends = {"from_zone": source, "to_zone": sink}
        self.send("tso", "border-capacities", capacity=self.data[source, sink], **ends)

    def nominate(self):
        entity, size = self.rng.choice(["UNIT", "HYDRO", "LOAD"]), self.rng.choice([20, 50, 70])
        side = "buy" if entity in BUYERS else "sell"
        row = {"entity": entity, "mtu": 19, COLUMNS[side][2]: size}
        if self.send(user_of(entity), "nominations", **row):
            self.nominated[entity, side] = 1000 * size


class Recount:
    """One participant's orders and trades, added up from scratch by the rulebook."""

    def __init__(self, play, code):
        self.play, self.code, day = play, code, play.day
        self.traded, self.debit = Counter(), 0  # in kW, and in euros
        self.sums, self.in_group, self.still_open = Counter(), Counter(), set()
        for trade, _ in day.holdings[code].trades:
            entity = day.order(trade.order_id).placed.entity
            intraday = trade.contract or day.orders[trade.order_id].placed.market != "DAM"
            for quarter in Contract.parse(trade.contract or f"H{trade.mtu}").quarters:
                self.traded[entity, trade.side, quarter] += trade.quantity
                self.traded[entity, trade.side, quarter, "intra-day"] += (
                    bool(intraday) * trade.quantity
                )
                self.debit -= trade.side.sign * trade.quantity * trade.price / 4e6
        for order in day.holdings[code].orders:
            if order.status in ("valid", "active") or (
                order.status == "pending" and not order.note
            ):
                self.add(day, order)
        for (entity, side), size in play.nominated.items():
            if ENTITIES[entity][0] == code and day.forward_phase != "closed":
                self.sums["euros"] += (side == "buy") * size * REFERENCE_VALUE / 1000
                for quarter in QUARTERS[:4]:
                    self.sums.update(dict.fromkeys(_keys(entity, side, quarter, True), size))
        self.sums.update(self.in_group)

    def add(self, day, order):
        placed, nominated, grouped, is_open, market = order.placed, False, False, True, "CONTINUOUS"
        if isinstance(order, Order):
            terms, market = placed.terms, placed.market
            side, nominated = terms.side, placed.made_from == "nomination"
            grouped = getattr(terms, "exclusive_group", None)
            is_open = day.auctions[market].phase in ("open", "validating")
            price = terms.segments[0].first if hasattr(terms, "segments") else terms.price
            price = 1000 * REFERENCE_VALUE if placed.priority else price
            power = {4 * h - q: size for h, size in terms.quantities.items() for q in range(4)}
        else:
            side, price = placed.offer.side, order.price
            power = dict.fromkeys(Contract.parse(placed.offer.contract).quarters, order.remaining)
        amounts = Counter(euros=max(0, -side.sign * price) * sum(power.values()) / 4e6)
        for quarter, size in power.items():
            amounts.update(dict.fromkeys(_keys(placed.entity, side, quarter, nominated), size))
            if is_open:
                self.still_open.add((placed.entity, side, quarter, market == "DAM"))
        if is_open and amounts["euros"]:
            self.still_open.add("euros")
        if grouped:
            self.in_group |= amounts
        else:
            self.sums.update(amounts)

    def margin(self, entity, side, quarter, day_ahead):
        def fed(table, column, otherwise=0):
            return self.play.data.get((table, entity, column, quarter), otherwise)

        rights, reserve, _ = COLUMNS[side]
        other = "buy" if side == "sell" else "sell"
        net = self.traded[entity, side, quarter] - self.traded[entity, other, quarter]
        if entity == "TRD-AL":
            used = self.traded[entity, side, quarter, "intra-day"]
            return fed("daily-rights" if day_ahead else "intraday-rights", rights) - used
        kept = 0 if day_ahead else fed("commitment", reserve)
        if entity.startswith("BOOK") or (entity in BUYERS) == (side == "buy"):
            registered = 1000 * ENTITIES[entity][2].get("capacity", 10**9)
            return fed("available-capacity", "available", registered) - net - kept
        return self.sums[entity, other, quarter, "nominated"] if day_ahead else -net - kept

    def check(self):
        used = self.sums["euros"] + max(0, self.debit)
        counted = self.play.market.exchange.state.money_used(self.code) / 100
        # Each order and trade is rounded to the cent.
        assert counted == pytest.approx(used, abs=0.2), f"the money in use by {self.code} is wrong"
        if "euros" in self.still_open:
            assert counted <= self.play.limits.get(self.code, float("inf"))
        for *place, day_ahead in self.still_open - {"euros"}:
            assert self.sums[*place] <= self.margin(*place, day_ahead), place


def _keys(entity, side, quarter, nominated):
    return [(entity, side, quarter), *[(entity, side, quarter, "nominated")] * nominated]


def check(play):
    day = play.day
    engine, exported = day.continuous.engine, Counter()
    for code in {ENTITIES[entity][0] for entity in TRADED}:
        Recount(play, code).check()
        holdings, anew = day.holdings[code], Holdings()
        for trade, time in holdings.trades:
            order = day.order(trade.order_id)
            anew.add_trade(order, trade, time)
            for quarter in Contract.parse(trade.contract or f"H{trade.mtu}").quarters:
                exported[order.placed.zone, quarter] += trade.side.sign * trade.quantity
        for order in holdings.orders:
            assert order.claim is None or order.live
            if order.claim:
                anew.exposure.add(order.claim)
        for nomination in holdings.nominations.values() if day.forward_phase != "closed" else ():
            anew.exposure.add(nomination.claim)
        assert totals(holdings.exposure) == totals(anew.exposure), "the margins in use are wrong"
        assert holdings.live_orders == sum(order.live for order in holdings.orders)
        for entity in {"UNIT", "HYDRO", *BUYERS} & {o.placed.entity for o in holdings.orders}:
            sign, most = -1 if entity in BUYERS else 1, ENTITIES[entity][2].get("capacity", 10**9)
            for quarter in QUARTERS:
                sold = holdings.exposure.traded(entity, Side.SELL, quarter)
                assert 0 <= sign * sold <= 1000 * most
    for quarter in {*QUARTERS, *(quarter for _, quarter in exported)}:
        for source, sink in day.continuous.borders:
            assert engine.flow(source, sink, quarter) <= engine.offered(source, sink, quarter)
        for zone in day.profile.zones:
            assert exported[zone, quarter] == sum(
                engine.flow(zone, other, quarter) for other in day.profile.zones if other != zone
            ), f"the flows are not what {zone} has traded"


def totals(exposure):
    return {key: amount for key, amount in exposure._totals.items() if amount}
