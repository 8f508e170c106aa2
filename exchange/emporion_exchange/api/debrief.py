"""A practice market's debrief. A trainee gets the own company's, and the operator everyone's."""

from datetime import date
from typing import Annotated

from fastapi import APIRouter, Query

from emporion_exchange.api.access import TheCaller, TheExchange
from emporion_exchange.api.tables import listed_day
from emporion_exchange.core.decisions import Caller
from emporion_exchange.debrief.breaches import refusal_in
from emporion_exchange.debrief.leaderboard import leaderboard_of, may_judge, may_see
from emporion_exchange.debrief.people import Player, players_in, teams_of
from emporion_exchange.debrief.readiness import tasks_of
from emporion_exchange.debrief.story import debrief_of
from emporion_exchange.runtime.exchange import Exchange
from emporion_exchange.runtime.worlds import world_in
from emporion_shared.language import text
from emporion_shared.messages.debrief import Debrief, Leaderboard, Readiness
from emporion_shared.refusals import Forbidden, NotFound

routes = APIRouter()

Id = Annotated[str, Query(max_length=128)]


@routes.get("/debrief/{day}")
async def get_leaderboard(day: date, exchange: TheExchange, caller: TheCaller) -> Leaderboard:
    teams = teams_of(await _players(exchange, caller))
    hindsight, reviews = await exchange.debriefing.reviews(listed_day(exchange, day), list(teams))
    return leaderboard_of(hindsight, teams, reviews, caller)


@routes.get("/debrief/{day}/company")
async def get_debrief(day: date, company: Id, exchange: TheExchange, caller: TheCaller) -> Debrief:
    teams, debriefing = teams_of(await _players(exchange, caller)), exchange.debriefing
    if not may_see(caller, company):
        raise Forbidden("not_your_debrief", text("You see only your own company's debrief"))
    if company not in teams:
        raise NotFound("not_played", text("Nobody played that company"), field="company")
    hindsight = debriefing.hindsight(listed_day(exchange, day), [company])
    return debrief_of(hindsight, teams[company], debriefing.deeds, debriefing.by_people)


@routes.get("/readiness")
async def get_readiness(user: Id, exchange: TheExchange, caller: TheCaller) -> Readiness:
    players = await _players(exchange, caller)
    if not may_judge(caller, user):
        raise Forbidden("not_your_debrief", text("You see only your own readiness report"))
    if not (player := next((each for each in players if each.user == user), None)):
        raise NotFound("not_played", text("That user played no company"), field="user")
    state, practice, debriefing = exchange.state, exchange.practice(), exchange.debriefing
    days, now = (
        exchange.days(practice.practice_day) + exchange.days(None),
        exchange.writer.clock.now(),
    )
    own = (record for record in debriefing.by_people if record[1].actor == user)
    return Readiness(
        user=user,
        name=player.name,
        company=state.participants[player.company].name,
        scenario=world_in(state).scenario.name,
        profile=state.profile.name,
        seed=practice.seed,
        since=player.since,
        until=now,
        tasks=tasks_of(state, player, debriefing.deeds, days, now),
        refusals=sum(bool(refusal_in(fact, stamp.participant or "")) for fact, stamp in own),
    )


async def _players(exchange: Exchange, caller: Caller) -> list[Player]:
    exchange.practice()
    if not exchange.state.hindsight:
        raise Forbidden("before_debrief", text("The instructor has not opened the debrief yet"))
    await exchange.debriefing.catch_up()
    return players_in(exchange.state, {*exchange.debriefing.users, caller.user})
