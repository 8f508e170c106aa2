"""What must hold of the files of any simulated day."""

import csv
import json
from collections import Counter
from decimal import Decimal

from tests.servers import emporion


def simulate(folder, *options, afresh=False):
    done = emporion("simulate", "--out", folder, "--json", *options, afresh=afresh)
    assert (done.returncode, done.stderr) == (0, "")  # a refused robot would be told of here
    return json.loads(done.stdout)


def rows_of(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def check_money(folder):
    traded, posted, accounts, count = Counter(), Counter(), Counter(), Counter()
    for trade in rows_of(folder / "trades.csv"):
        energy = Decimal(trade["quantity"]) * int(trade["minutes"]) / 60
        worth = energy * Decimal(trade["price"]) * (1 if trade["side"] == "sell" else -1)
        traded[trade["participant"]] += worth.quantize(Decimal("0.01"), "ROUND_HALF_UP")
        count["trades"] += 1
    for posting in rows_of(folder / "ledger.csv"):
        accounts[posting["account"]] += Decimal(posting["amount"])
        if posting["kind"] == "energy":
            posted[posting["participant"]] += Decimal(posting["amount"])
    assert accounts.total() == 0
    assert posted == traded and len(posted) > 20
    passing = (name for name in accounts if name[4:].startswith(("settlement", "shipping")))
    assert {accounts[name] for name in passing} == {0}
    rounding = abs(accounts["DAM:rounding"]) + abs(accounts["IDM:rounding"])
    assert rounding <= Decimal("0.005") * count["trades"]
