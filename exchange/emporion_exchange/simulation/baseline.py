"""The debrief's own process: it reads a script, and writes how the robots fared on that day."""

import logging
import os
import pickle
import sys
import threading
from dataclasses import replace

from emporion_exchange.core import facts
from emporion_exchange.core.timeline import listing_time
from emporion_exchange.debrief.baseline import Baseline, Markets, Script
from emporion_exchange.debrief.dealings import dealings_on
from emporion_exchange.debrief.seats import day_ahead_of
from emporion_exchange.founding import Charter
from emporion_exchange.runtime.worlds import world_of
from emporion_exchange.simulation.playing import play
from emporion_shared.profiles import parse_profile


def baseline_of(script: Script) -> Baseline:
    begun = replace(script.practice, simulated=True)
    world = world_of(begun, tuple(parse_profile(script.profile).zones))
    first = [
        facts.ExchangeFounded("baseline", script.day),
        facts.ProfileSet(script.profile),
        facts.Registered(world.registry()),
        *(facts.LimitSet(key, "clearing_house", most) for key, most in world.limits(True).items()),
        begun,
        facts.ClockSet(0),
        *script.forward,
    ]
    charter = Charter(first, [], listing_time(script.profile, script.day))
    played = play(charter, script.sprung, fed=script.fed)
    dealings = dealings_on(played.state, played.day, played.state.participants)
    return Baseline(Markets.of(played.day), day_ahead_of(played.day), dealings)


def main() -> None:
    # Whatever a library prints must not get into the answer.
    answer = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    logging.disable(logging.WARNING)  # the host would take a robot's refusal for its own market's
    script = pickle.load(sys.stdin.buffer)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    pickle.dump(baseline_of(script), answer)
    answer.flush()
    os._exit(0)


def _end_with_parent() -> None:
    while os.read(sys.stdin.fileno(), 1):
        pass
    os._exit(1)


if __name__ == "__main__":
    main()
