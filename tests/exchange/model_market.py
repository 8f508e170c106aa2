"""A real exchange on a clock that the test moves, with one participant of every capacity.

It starts empty, and gets its registry and all its data through the routes. Each participant's
user has the participant's code in small letters.
"""

import re
import shutil
from datetime import date, datetime, timedelta
from decimal import Decimal
from itertools import count

from emporion_exchange.core import facts
from emporion_exchange.core.timeline import listing_time
from emporion_exchange.founding import Charter
from emporion_exchange.registry_file import OPERATOR
from emporion_exchange.runtime.clocks import PracticeClock
from emporion_shared.codes import complete_eic
from emporion_shared.delivery import DayTime
from emporion_shared.registry import Registry
from emporion_shared.settings_files import read_source
from emporion_shared.tables.inputs import INPUTS
from tests.exchange.market import DAY, Market

KW, CENT = Decimal("0.001"), Decimal("0.01")
LIMIT = 100_000_000
HOUR = 19  # where a test's orders go, unless it says otherwise

PARTICIPANTS = {
    "BANK": "general_clearing_member",
    "GEN": "producer",
    "HYD": "producer",
    "WIND": "res_producer",
    "AGG": "aggregator",
    "SUP": "supplier",
    "SELF": "self_supplying_consumer",
    "TRD": "trader",
    "MAKER": "trader",
    "TSO": "system_operator",
    "RESOP": "res_operator",
    "LRA": "last_resort_aggregator",
    "LRS": "last_resort_supplier",
    "USS": "universal_service_supplier",
}
ENTITIES = {
    "UNIT": ("GEN", "generating_unit", {"capacity": 400, "min_variable_cost": "61.37"}),
    "AUX": ("GEN", "auxiliary_load", {}),
    "HYDRO": ("HYD", "generating_unit", {"capacity": 200, "technology": "hydro"}),
    "PUMP": ("HYD", "pumping_unit", {"capacity": 100}),
    "TRIAL": ("HYD", "unit_under_test", {"capacity": 50}),
    "CHP": ("HYD", "chp_unit", {"capacity": 30}),
    "FARM": ("WIND", "res_portfolio", {"capacity": 80}),
    "BIOGAS": ("WIND", "dispatchable_res_portfolio", {"capacity": 60}),
    "NEW-FARM": ("WIND", "res_under_test", {"capacity": 20}),
    "WIND-AUX": ("WIND", "auxiliary_load", {}),
    "POOL": ("AGG", "res_portfolio", {"capacity": 70}),
    "BIOMASS": ("AGG", "dispatchable_res_portfolio", {"capacity": 40}),
    "AGG-AUX": ("AGG", "auxiliary_load", {}),
    "LOAD": ("SUP", "load_portfolio", {"voltage_level": "LV"}),
    "MILL": ("SELF", "load_portfolio", {"voltage_level": "HV"}),
    "LRS-LOAD": ("LRS", "load_portfolio", {"voltage_level": "LV"}),
    "USS-LOAD": ("USS", "load_portfolio", {"voltage_level": "LV"}),
    "LOSSES": ("TSO", "losses", {}),
    "FIT": ("RESOP", "feed_in_portfolio", {"capacity": 500}),
    "ROOFS": ("RESOP", "rooftop_portfolio", {"capacity": 90}),
    "ORPHANS": ("LRA", "res_portfolio", {"capacity": 45}),
    **{
        f"{owner}-AL": (owner, "interconnection", {"border": "AL"})
        for owner in ("GEN", "WIND", "AGG", "SUP", "SELF", "TRD")
    },
    "TRD-BG": ("TRD", "interconnection", {"border": "BG"}),
    **{
        f"BOOK-{zone}": ("MAKER", "trading_portfolio", {"capacity": 9000, "zone": zone})
        for zone in ("GR", "BG", "IT")
    },
}
ROLES = {
    "bank": "clearing_member",
    "tso": "system_operator",
    "resop": "res_operator",
    "lra": "last_resort_aggregator",
}
STAFF = {"house": "clearing_house", "ccp": "counterparty", "desk": "on_behalf"}
SENDERS = {"financial-limits": "house", "reference-values": "house", "net-positions": "ccp"}

_EICS = filter(None, (complete_eic(f"29XMODEL{number:07}") for number in count()))


def cells(**values):
    return {name: str(value) for name, value in values.items()}


def participant_row(code, capacities="trader", **more):
    eic = next(_EICS)
    usual = {
        "id": code, "name": f"{code} Ltd", "capacities": capacities, "eic": eic,
        "acer_code": f"A{eic[8:15]}X.GR", "markets": "day_ahead intraday", "clearing_member": code,
        "balance_contract": f"BRP of {code}",
    }  # fmt: skip
    return usual | cells(**more)


def entity_row(code, owner, kind, **more):
    usual = cells(id=code, name=f"The {code}", participant=owner, kind=kind, zone="GR")
    return usual | cells(eic=next(_EICS)) | cells(**more)


def user_row(name, owner, role="trader"):
    return cells(user=name, role=role, participant=owner, certificate=f"ETC of {name}")


def registry_rows(zones=("GR", "BG", "IT")):
    special = {
        "BANK": {"markets": ""},
        "SUP": {"clearing_member": "BANK", "retail_share": 30, "email": "desk@sup.example"},
    }
    entities = [entity_row(code, *kind, **more) for code, (*kind, more) in ENTITIES.items()]
    return {
        "participants": [
            participant_row(code, capacity, status="active", **special.get(code, {}))
            for code, capacity in PARTICIPANTS.items()
        ],
        "entities": [entity for entity in entities if entity["zone"] in zones],
        "users": [
            *(user_row(p.lower(), p, ROLES.get(p.lower(), "trader")) for p in PARTICIPANTS),
            cells(user="reader", role="read_only", participant="SUP"),
            *(cells(user=name, role=role) for name, role in STAFF.items()),
        ],
    }


def profile_source(name, **changes):
    source = read_source("profile", name)
    for key, value in changes.items():
        source, found = re.subn(rf"(?m)^{key} = .*", f"{key} = {value}", source)
        assert found, key
    return source


def user_of(entity):
    return ENTITIES[entity][0].lower()


def numbers(texts):
    return [Decimal(each) for each in texts]


class ModelMarket(Market):
    @classmethod
    def founded(cls, folder, profile="rulebook", day=DAY, **changes):
        market = cls(folder, "D-2 09:00", profile_source(profile, **changes), day)
        market.register(**registry_rows(market.exchange.state.profile.zones))
        limits = (cells(participant=code, limit=LIMIT) for code in PARTICIPANTS if code != "BANK")
        market.send("house", "financial-limits", *limits)
        return market

    def copy(self, folder):
        shutil.copytree(self.path, folder)
        twin = type(self)(folder, day=self.day)
        twin.passwords, twin._tokens = dict(self.passwords), dict(self._tokens)
        return twin

    def _charter(self, profile, day, at, robots):
        first = [
            facts.ExchangeFounded("model", day), facts.ProfileSet(profile),
            facts.Registered(Registry(users=(OPERATOR,))), facts.ClockSet(0),
        ]  # fmt: skip
        return Charter(first, [OPERATOR.name], listing_time(profile, day), at.on(day))

    def _exchange(self):
        exchange = super()._exchange()
        exchange.writer.clock = PracticeClock(exchange.state.latest, 0)
        return exchange

    def moment(self, at, seconds=0):
        return DayTime.parse(at).on(date.fromisoformat(self.day)) + timedelta(seconds=seconds)

    def go(self, to, seconds=0):
        assert self.moment(to, seconds) >= self.exchange.writer.clock.now()
        self.run(self.exchange.conductor.jump(self.moment(to, seconds)))

    def register(self, user="operator", **tables):
        receipt = self.ok(user, "POST", "/registry", tables)
        self.passwords |= receipt["passwords"]
        return receipt

    def _table(self, table, rows):
        day = {"day": self.day} if INPUTS[table].daily else {}
        return "POST", f"/tables/{table}", {"rows": [day | cells(**row) for row in rows]}

    def send(self, user, table, *rows):
        return self.ok(user, *self._table(table, rows))["changed"]

    def not_sent(self, user, table, *rows):
        """The code and the clause of the first fault."""
        return self.refusal(user, *self._table(table, rows))[1:]

    def feed(self, table, **row):
        """One row, from whoever sends that table."""
        return self.send(SENDERS.get(table, "tso"), table, row)

    def table(self, user, table, market="DAM"):
        return self.ok(user, "GET", f"/tables/{table}?day={self.day}&market={market}")

    def faults(self):
        """Of the last refusal."""
        return [(f["item"], f["field"], f["code"]) for f in self.problem["faults"]]

    def nominate(self, entity, **row):
        return self.send(user_of(entity), "nominations", {"entity": entity} | row)

    def order(self, entity, side, quantity, price=None, market="DAM", mtu=HOUR, **more):
        """One step. At its usual price it trades with the maker, and with its opposite."""
        price = (10 if side == "sell" else 90) if price is None else price
        order = cells(market=market, day=self.day, entity=entity, side=side)
        if market == "CONTINUOUS":
            return order | cells(contract=f"H{mtu:02}", price=price, quantity=quantity) | more
        return order | {"mtu": mtu, "segments": [[str(quantity), str(price)]]} | more

    def block_order(self, entity, side, name, quantities, price=10, market="DAM", **more):
        order = cells(market=market, day=self.day, entity=entity, side=side, name=name, price=price)
        return order | {"quantities": {mtu: str(q) for mtu, q in quantities.items()}} | more

    def enter(self, entity, *terms, **more):
        return self.add(user_of(entity), self.order(entity, *terms, **more))

    def refused(self, entity, *terms, **more):
        order = self.order(entity, *terms, **more)
        return self.refusal(user_of(entity), "POST", "/orders", order)[1:]

    def make_market(self, market="DAM", mtu=HOUR):
        """The maker buys at 49 and sells at 51."""
        self.enter("BOOK-GR", "buy", 2000, 49, market, mtu)
        self.enter("BOOK-GR", "sell", 2000, 51, market, mtu)

    def cancel(self, user, *receipts):
        self.ok(user, "POST", "/orders/batch", {"cancel": [{"id": r["id"]} for r in receipts]})

    def book(self, user):
        """Each order's status, with a curve's whole quantity."""
        return [
            (o["status"], sum(Decimal(s[0]) for s in o["segments"])) if o["segments"]
            else o["status"]
            for o in self.orders(user)
        ]  # fmt: skip

    def notices(self, user, code):
        return [each for each in self.items(user, "/messages") if each["code"] == code]

    def told(self, user, code):
        return [notice["message"] for notice in self.notices(user, code)]

    def auction(self, market="DAM"):
        listed = self.items("reader", f"/auctions?day={self.day}")
        return next(each for each in listed if each["market"] == market)

    def gate(self, name, market="DAM"):
        return datetime.fromisoformat(self.auction(market)["gates"][name])

    def statuses(self, user):
        return [order["status"] for order in self.orders(user)]

    def fills(self, user):
        return [(Decimal(t["quantity"]), Decimal(t["price"])) for t in self.trades(user)]

    def used(self, user):
        return Decimal(self.ok(user, "GET", "/account")["limit"]["used"])
