"""python -m tests.benchmarks.debrief [SCENARIO ...]

Robots play a class's whole day, and then a trainee is put in every seat. Each must score 0.
"""

import sys
import tempfile
import time
from pathlib import Path

from emporion_exchange.core.class_facts import ClassSet
from emporion_exchange.founding import practice_charter
from emporion_exchange.practice.scenario import parse_scenario, read_scenario
from emporion_exchange.runtime.worlds import playable_in
from tests.exchange.debrief.rooms import Class


def cpu_seconds(work):
    began = time.process_time()
    return work(), time.process_time() - began


def measure(scenario, folder):
    class Room(Class):
        def _charter(self, _profile, day, at, robots):
            return practice_charter(scenario, None, day, 1, at, robots, for_class=True)

    day = parse_scenario(read_scenario(scenario)).day
    room = Room(folder, at="D-2 15:00", day=str(day), robots=True)
    room.record(ClassSet(stops_before_gates=False))
    room.go("D+1 00:00")
    room.seat(**{company.lower(): company for company in playable_in(room.exchange.state)})
    room.open_debrief()
    room.headers("operator")
    began = time.monotonic()
    room.await_robots()
    waited = time.monotonic() - began
    board, ranking = cpu_seconds(lambda: room.board("operator"))
    slowest = max(
        cpu_seconds(lambda place=place: room.debrief("operator", place.company))[1]
        for place in board.places
    )
    equal = sum(place.profit == place.robot for place in board.places)
    print(
        f"{scenario}: {equal} of {len(board.places)} equal their robot; the robots' day took "
        f"{waited:.1f} s, the leaderboard {ranking:.2f} s of CPU, a company at most {slowest:.2f} s"
    )
    room.close()


if __name__ == "__main__":
    for name in sys.argv[1:] or ["normal"]:
        with tempfile.TemporaryDirectory() as scratch:
            measure(name, Path(scratch) / "class")
