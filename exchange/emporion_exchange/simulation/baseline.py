"""The debrief's own process: it reads a script, and writes how the robots fared on that day."""

import logging
from dataclasses import replace

from emporion_exchange.core import facts
from emporion_exchange.core.timeline import listing_time
from emporion_exchange.debrief.baseline import Baseline, Markets, Script
from emporion_exchange.debrief.dealings import dealings_on
from emporion_exchange.debrief.seats import day_ahead_of
from emporion_exchange.founding import Charter
from emporion_exchange.runtime.child_process import end_with, take_job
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
    logging.disable(logging.WARNING)  # the host would take a robot's refusal for its own market's
    script, way_back = take_job()
    end_with(baseline_of(script), way_back)


if __name__ == "__main__":
    main()
