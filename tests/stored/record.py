"""Stores a small market that holds every kind of fact, with the answers that it gave.

usage: python -m tests.stored.record tests/stored/format-N.zip
Run it once for each new format. The files of released formats are never made again.
"""

import json
import sys
import tempfile
import zipfile
from pathlib import Path

from emporion_exchange.core import class_facts, facts
from emporion_shared.tables.inputs import INPUTS
from tests.exchange.market import CONSOLE, DAM, DAY, Market, failing, solve_here
from tests.exchange.model_market import cells, participant_row

NEXT, UNLISTED = "2026-06-12", "2026-07-01"
OWN = [
    *(f"/{name}?day={DAY}" for name in ("messages", "charges")),
    *(f"/{name}/{DAY}" for name in ("forward", "margins", "schedules", "settlement")),
    f"/tables/nominations?day={DAY}",
    f"/tables/bilateral-trades?day={DAY}",
    "/account",
]
PATHS = {
    "supplier": [
        *(
            f"/{name}?day={day}"
            for name in ("orders", "trades", "on-behalf", "auctions")
            for day in (DAY, NEXT)
        ),
        *OWN,
        "/tables/lower-limits",
        f"{DAM}/result",
        f"/continuous/{NEXT}/books?zone=GR",
        f"/continuous/{NEXT}/borders",
    ],
    "producer": [f"/orders?day={DAY}", *OWN, f"/charges?day={NEXT}", f"/forward/{UNLISTED}"],
    "operator": [
        "/registry",
        f"/settlement/{DAY}",
        f"/schedules/{DAY}?after=DAM",
        *(f"{CONSOLE}/{name}" for name in ("measures", f"incidents/{DAY}", f"alerts?day={DAY}")),
        f"{CONSOLE}/trades?day={NEXT}",
        *(f"/tables/{name}?day={day}" for name in INPUTS for day in (DAY, NEXT)),
    ],
}


def send(market, user, table, /, **row):
    day = {"day": DAY} if INPUTS[table].daily else {}
    market.ok(user, "POST", f"/tables/{table}", {"rows": [day | cells(**row)]})


def feed(market):
    """From the registration of forward trades to the orders that are made of them."""
    unit, load, grid = market.entity("producer"), market.entity("supplier"), "system-operator"
    seller, buyer = unit.participant, load.participant
    hydro = market.ok(grid, "GET", f"/tables/priority-orders?day={DAY}")["subjects"]
    hydro = next(each["key"]["entity"] for each in hydro if each["columns"][0] == "sell")
    border = market.entity("importer").id

    market.ok("operator", "POST", "/registry", {"participants": [participant_row("LATE")]})
    market.ok("operator", "POST", "/registry/participants/LATE/refuse", {"reason": "unsigned"})
    for day in (DAY, UNLISTED):
        send(market, "counterparty", "net-positions", participant=seller, position=9, day=day)
    send(market, "producer", "bilateral-trades", counterparty=buyer, sell=20, mtu=2)
    send(market, "supplier", "bilateral-trades", counterparty=seller, buy=20, mtu=2)
    send(market, "clearing-house", "reference-values", zone="GR", day_type="working", buy=150)
    send(market, "supplier", "lower-limits", participant=buyer, limit=4_000_000)
    send(market, grid, "long-term-rights", entity=border, mtu=3, export=5)
    send(market, grid, "border-capacities", from_zone="IT", to_zone="GR", capacity=500, ramp=400)
    send(market, grid, "position-limits", zone="GR", export=900)
    send(market, grid, "technical-limits", entity=unit.id, minimum=100)
    send(market, grid, "commitment", entity=unit.id, committed="yes", afrr_up=10)
    send(market, grid, "priority-orders", market="DAM", entity=hydro, mtu=2, sell=5)
    market.go("D-2 17:00")
    send(market, "producer", "nominations", entity=unit.id, mtu=2, delivery=25)
    send(market, "supplier", "nominations", entity=load.id, mtu=2, offtake=15)
    market.go("D-1 10:00")
    market.bid("producer", (200, 80), mtu=4)


def oversee(market):
    """What the console does across days."""
    market.act("extend-forward", gate="registration_closes")
    market.act("suspend-all")
    market.act("resume-all")
    market.act(
        "prohibition", participant=market.entity("renewables").participant, markets="intraday"
    )
    market.act("lift", id=1)
    for value in (6, 7):
        market.act("schedule-setting", setting="on_behalf.commission", value=value, first_day=NEXT)
    market.act("withdraw-setting", id=2)
    market.act("add-access-point", name="Room 1")
    login = {"user": "importer", "password": market.passwords["importer"]}
    market.ok(None, "POST", "/login", login | {"access_point": market.effect.secret})
    market.act("remove-access-point", name="Room 1")


def fall_back(market):
    market.act("declare-fallback")
    market.act("decouple", zones="BG")
    send(market, "importer", "shadow-bids", entity="PORTHMOS-BG", export=5, export_price=1)
    market.act("shadow-auction")
    market.go("D-1 12:45")
    market.act("confirm")
    market.act("restore")
    market.go("D-1 13:00")
    market.act("review-alert", id=market.console("alerts")[0]["id"], verdict="cleared")


def settle(market):
    market.go("D+1 09:00")
    line = market.ok("supplier", "GET", f"/settlement/{DAY}")["statements"][0]["lines"][0]
    market.act("object", by="supplier", id=line["id"], amount=2)
    market.act("uphold-objection", by="clearing-house", id="20260610-B1", amount=1)
    market.go("D+1 12:00")
    (invoice,) = market.ok("clearing-member", "GET", f"/settlement/{DAY}")["invoices"]
    market.act("declare-default", by="clearing-house", id=invoice["id"])
    market.act("record-payment", by="clearing-house", id=invoice["id"], reference="T2")
    market.go("D+1 16:00")


def become_a_class(market):
    now = market.exchange.writer.clock.now()
    made = (
        class_facts.ClassSet(), class_facts.Seated("supplier", "Α", "ALKYON"),
        class_facts.Readied("supplier", now), class_facts.StoppedBefore(now),
        class_facts.MomentSaved("Noon"), class_facts.Branched(2),
    )  # fmt: skip
    market.run(market.exchange.writer.record(*made))


def play(market):
    oversee(market)
    feed(market)
    italy, unit = market.abroad("IT")
    market.ok("supplier", "PUT", "/account/own-limits", {"max_quantity": "900"})
    market.bid("producer", (9000, 80))
    market.ok("supplier", "DELETE", f"/orders/{market.bid('supplier', (1, 1))['id']}")
    market.bid("supplier", (100, 200, 150), client_id="k1")
    market.bid(italy, (60, 10), (100, 80), entity=unit)
    market.add("producer", market.block("producer", "Βάση", 30, {1: "50"}, exclusive_group="g"))
    sent = market.ok(
        "supplier", "POST", "/on-behalf", {"orders": [market.curve("supplier", (1, 9))]}
    )
    market.ok("desk", "POST", f"/on-behalf/{sent['id']}/execute")
    market.go("D-1 11:30")
    market.act("spring-forecast", of="wind", hours="12:00-24:00", percent=-30)
    outage = {"entity": market.entity("producer").id, "mtu": 4, "available": 150}
    send(market, "system-operator", "available-capacity", **outage)
    market.solver = failing
    market.go("D-1 12:10")
    market.solver = solve_here
    market.ok("operator", "POST", f"{DAM}/run")
    fall_back(market)
    market.ok("operator", "POST", f"/auctions/{DAY}/CRIDA1/delay", {"minutes": 5, "reason": "x"})
    market.ok("operator", "POST", f"/auctions/{DAY}/CRIDA2/cancel", {"reason": "y"})

    settle(market)
    market.day = NEXT
    market.quote("producer", 20, 1, "H20")
    market.quote("supplier", 20, 1, "H20")
    market.act("cancel-trade", id=market.trades("supplier")[0]["id"], ground="error")
    market.quote(italy, 40, 100, entity=unit, peak="30", peak_delta="1")
    order = market.offer("supplier", 30, 40, valid_until="2026-06-11T20:00+02:00")
    path = f"/orders/{market.add('supplier', order)['id']}"
    market.ok("supplier", "PUT", path, {"version": 1, "order": order | {"price": "45"}})
    market.run(
        market.http.put(
            "http://exchange/internal/desk/drafts",
            json={"content": "[]"},
            headers=market.headers("supplier"),
        )
    )
    become_a_class(market)
    return {
        user: {path: market.ok(user, "GET", path) for path in paths}
        for user, paths in PATHS.items()
    }


def main(target):
    with tempfile.TemporaryDirectory() as scratch:
        market = Market(Path(scratch, "market"), at="D-2 15:00")
        expected = {"answers": play(market), "passwords": market.passwords}
        stored = {row[0] for row in market.folder.journal._database.rows("SELECT type FROM facts")}
        market.close()
        assert stored == facts.FACT_TYPES.keys(), facts.FACT_TYPES.keys() - stored
        with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("expected.json", json.dumps(expected))
            for path in sorted(market.path.glob("*.sqlite")):
                archive.write(path, f"market/{path.name}")


if __name__ == "__main__":
    main(sys.argv[1])
