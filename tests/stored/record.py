"""Stores a small market that holds every kind of fact, with the answers that it gave.

usage: python -m tests.stored.record tests/stored/format-N.zip
Run it once for each new format. The files of released formats are never made again.
"""

import json
import sys
import tempfile
import zipfile
from pathlib import Path

from emporion_exchange.core import facts
from tests.exchange.market import DAM, DAY, Market, failing, solve_here

NEXT = "2026-06-12"
PATHS = [
    *(
        f"/{name}?day={day}"
        for name in ("orders", "trades", "on-behalf", "auctions")
        for day in (DAY, NEXT)
    ),
    f"/messages?day={DAY}",
    "/account",
    f"{DAM}/result",
    f"/continuous/{NEXT}/books?zone=GR",
    f"/continuous/{NEXT}/borders",
]


def play(market):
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
    market.run(
        market.exchange.writer.record(facts.RobotsActed(market.exchange.state.first_day, "DAM"))
    )
    market.solver = failing
    market.go("D-1 12:10")
    market.solver = solve_here
    market.ok("operator", "POST", f"{DAM}/run")
    market.ok("operator", "POST", f"/auctions/{DAY}/CRIDA1/delay", {"minutes": 5, "reason": "x"})
    market.ok("operator", "POST", f"/auctions/{DAY}/CRIDA2/cancel", {"reason": "y"})

    market.go("D+1 16:00")
    market.day = NEXT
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
    return {path: market.ok("supplier", "GET", path) for path in PATHS}


def main(target):
    with tempfile.TemporaryDirectory() as scratch:
        market = Market(Path(scratch, "market"), at="D-1 10:00")
        expected = {"answers": play(market), "passwords": market.passwords}
        stored = {row[0] for row in market.folder.journal._query("SELECT type FROM facts")}
        market.close()
        assert stored == facts.FACT_TYPES.keys(), facts.FACT_TYPES.keys() - stored
        with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("expected.json", json.dumps(expected))
            for path in sorted(market.path.glob("*.sqlite")):
                archive.write(path, f"market/{path.name}")


if __name__ == "__main__":
    main(sys.argv[1])
