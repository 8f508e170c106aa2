"""Time the matching engine: python tests/benchmarks/matching.py [TIMER]

Prints the cost of a command as the resting orders grow tenfold. TIMER is the path of the peers'
timer, time_matchers.py. With it, the engine and the whole `emporion match` process are also timed
on its stream, in turn with the peers, which must be installed. Exits 1 if a target is missed.
Times are CPU times. Needs Linux or macOS.
"""

import gc
import json
import resource
import runpy
import subprocess
import sys
import tempfile
import time
from itertools import count, islice
from pathlib import Path
from statistics import median

from emporion_exchange.continuous import Engine
from emporion_shared.continuous_orders import Execution, Offer
from emporion_shared.orders import Side

BUY, SELL, AON = Side.BUY, Side.SELL, Execution.AON
LIMITS = -9_999_000, 9_999_000
RUNS, ORDERS = 7, 200_000
TURNS, ROUNDS, DEPTHS = 21, 250, (10_000, 100_000)
LEAST_RATE, MOST_PROCESS_TIME = 2, 2  # times pyorderbook's
MOST_GROWTH = 1.5
PROCESS = "emporion match --json"
NUMBERS = count()


def timed(work, *arguments):
    gc.collect()
    started = time.process_time()
    result = work(*arguments)
    return time.process_time() - started, result


def engine_run(stream):
    """As for the peers, this includes building each order and reading its trades back."""
    engine, trades, sides = Engine(*LIMITS), [], {"buy": BUY, "sell": SELL}
    for kind, number, cents, tenths in stream:
        if kind == "cancel":
            engine.cancel(str(number))
            continue
        offer = Offer(sides[kind], "H10", cents * 10, tenths * 100)
        for _, buy, sell, price, quantity in engine.submit(str(number), kind, kind, "GR", offer):
            maker = int(sell if kind == "buy" else buy)
            trades.append((number, maker, price // 10, quantity // 100))
    return trades


def timed_process(path):
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run(["emporion", "match", path, "--json"], capture_output=True, check=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    trades = []
    for trade in json.loads(done.stdout)["trades"]:
        maker, taker = sorted((int(trade["buy"]), int(trade["sell"])))
        trades.append((taker, maker, round(trade["price"] * 100), round(trade["quantity"] * 10)))
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, trades


def beside_the_peers(timer):
    stream, _ = timer["make_stream"](ORDERS)
    runs = {name: timer["PEERS"][name]() for name in ("pyorderbook", "liquibook")}
    runs["engine"] = engine_run
    seconds, digests = {name: [] for name in (*runs, PROCESS)}, {}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "stream.jsonl")
        path.write_text("".join(json.dumps(timer["as_command"](*each)) + "\n" for each in stream))
        for _ in range(RUNS):
            for name, times in seconds.items():
                taken, trades = timed(runs[name], stream) if name in runs else timed_process(path)
                times.append(taken)
                digests[name] = timer["digest"](trades)
                del trades
    medians = {name: median(times) for name, times in seconds.items()}
    for name, taken in medians.items():
        print(
            f"{name:22} {taken:5.2f} s ({min(seconds[name]):.2f} to {max(seconds[name]):.2f})"
            f" {ORDERS / taken:9,.0f} orders/s {medians['pyorderbook'] / taken:5.2f} × pyorderbook"
            f"  digest {digests[name]}"
        )
    return (
        len(set(digests.values())) == 1
        and medians["engine"] * LEAST_RATE <= medians["pyorderbook"]
        and medians[PROCESS] <= medians["pyorderbook"] * MOST_PROCESS_TIME
    )


def sell(number, price, contract="H10", quantity=1000, owner=None, zone="GR"):
    execution = AON if "-" in contract else Execution.NON
    owner = owner or f"seller {number % 50}"
    return owner, owner, zone, Offer(SELL, contract, price + number % 997 * 10, quantity, execution)


def buy(number, price, contract="H10", quantity=1000):
    execution = AON if "-" in contract else Execution.NON
    offer = Offer(BUY, contract, price + number % 997 * 10, quantity, execution)
    return "buyer", "buyer", "GR", offer


# The orders that rest, and the contract and seller's zone of the trades made in front of them.
CROWDS = {
    "at worse prices": (lambda n: sell(n, 90_000), "H10", "GR"),
    "across a full border": (lambda n: sell(n, 10_000, zone="BG"), "H10", "GR"),
    "the buyer's own": (lambda n: sell(n, 10_000, owner="buyer"), "H10", "GR"),
    "blocks of other sizes": (lambda n: sell(n, 10_000, "H09-H12", 2000 + n), "H09-H12", "GR"),
    "crossed at a full border, importing": (
        lambda n: sell(n, 10_000, zone="BG") if n % 2 else buy(n, 30_000),
        "H10",
        "IT",
    ),
    "blocks crossed likewise, importing": (
        lambda n: (
            sell(n, 10_000, "H09-H12", 2000 + n // 2, zone="BG")
            if n % 2
            else buy(n, 30_000, "H09-H12", 2000 + n // 2)
        ),
        "H09-H12",
        "IT",
    ),
}


def directly(engine, command, *arguments):
    command(*arguments)


def as_the_exchange_does(engine, command, *arguments):
    with engine.trial() as trial:
        command(*arguments)
        effects = trial.effects()
    engine.apply(effects)


def crowded_engine(crowd, depth):
    engine = Engine(*LIMITS)
    engine.set_capacity("IT", "GR", dict.fromkeys(range(1, 97), 10**9))
    for number in range(depth):
        engine.submit(f"r{number}", *crowd[0](number))
    return engine


def cost_of_a_command(engine, crowd, way):
    """In µs, over rounds of a sell, a buy that takes it, and a buy that rests and is cancelled."""
    _, contract, zone = crowd
    offered, wanted = sell(0, 50_000, contract, zone=zone), buy(0, 60_000, contract)
    started = time.process_time()
    for number in islice(NUMBERS, ROUNDS):
        way(engine, engine.submit, f"s{number}", *offered)
        way(engine, engine.submit, f"b{number}", *wanted)
        way(engine, engine.submit, f"c{number}", *wanted)
        way(engine, engine.cancel, f"c{number}")
    return (time.process_time() - started) / (4 * ROUNDS) * 1e6


def as_books_grow():
    flat = True
    print(f"µs a command with {DEPTHS[0]:,} and {DEPTHS[1]:,} resting: direct | tried and applied")
    for name, crowd in CROWDS.items():
        engines, cells = [crowded_engine(crowd, depth) for depth in DEPTHS], []
        for way in (directly, as_the_exchange_does):
            # In short turns, so that a change in the machine's speed meets both alike.
            turns = [[cost_of_a_command(e, crowd, way) for e in engines] for _ in range(TURNS)]
            few, many = map(median, zip(*turns, strict=True))
            cells.append(f"{few:6.1f} {many:6.1f}")
            flat &= many <= few * MOST_GROWTH
        if tuple(len(engine.orders()) for engine in engines) != DEPTHS:
            sys.exit("the rounds did not leave the book as they found it")
        print(f"{name:36}", " | ".join(cells), flush=True)
    return flat


if __name__ == "__main__":
    met = [beside_the_peers(runpy.run_path(timer)) for timer in sys.argv[1:2]] + [as_books_grow()]
    sys.exit(not all(met))
