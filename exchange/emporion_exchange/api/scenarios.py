"""A practice market's briefing. It tells nothing of the events to come."""

from fastapi import APIRouter

from emporion_exchange.api.access import TheCaller, TheExchange
from emporion_exchange.practice.roles import objectives_of
from emporion_exchange.practice.scenario import Words, parse_scenario
from emporion_shared.language import LANGUAGES, text
from emporion_shared.messages.scenario import ScenarioBriefing

routes = APIRouter()


@routes.get("/scenario")
async def read_briefing(exchange: TheExchange, caller: TheCaller) -> ScenarioBriefing:
    practice = exchange.practice()
    scenario = parse_scenario(practice.scenario)
    title = (scenario.title or Words(en=scenario.name)).by_language()
    if practice.real_day:
        title = {language: text("A real day").in_language(language) for language in LANGUAGES}
    objectives = objectives_of(scenario, caller.role, caller.participant)
    return ScenarioBriefing(
        name=scenario.name,
        title=title,
        briefing=scenario.briefing.by_language() if scenario.briefing else None,
        objectives=objectives.by_language() if objectives else None,
        imbalance=dict(scenario.imbalance),
    )
