"""Who played which company, and since when."""

from collections.abc import Container
from dataclasses import dataclass
from datetime import datetime

from emporion_exchange.core.state import State
from emporion_shared.delivery import FIRST_DAY, day_start
from emporion_shared.registry import Role


@dataclass(frozen=True, slots=True)
class Player:
    user: str
    name: str
    company: str
    since: datetime


def players_in(state: State, active: Container[str]) -> list[Player]:
    """A class's trainees; or else the traders among the `active` users."""
    assert state.practice
    began = state.practice.starts or day_start(FIRST_DAY)
    if state.classroom:
        return [
            Player(each.user, each.name, each.company, max(began, each.since))
            for each in state.classroom.trainees.values()
        ]
    return [
        Player(user.name, user.name, user.participant, began)
        for user in state.users.values()
        if user.role is Role.TRADER and user.participant and user.name in active
    ]


def teams_of(players: list[Player]) -> dict[str, list[Player]]:
    teams: dict[str, list[Player]] = {}
    for player in players:
        teams.setdefault(player.company, []).append(player)
    return teams
