"""The room's ranks. A score is per MWh of the company's size, so that size does not decide it."""

from collections.abc import Mapping, Sequence
from decimal import Decimal

from emporion_exchange.core.decisions import Caller
from emporion_exchange.debrief.people import Player
from emporion_exchange.debrief.review import Hindsight, Review
from emporion_shared.language import Text, text
from emporion_shared.messages.debrief import Candidate, Leaderboard, Place
from emporion_shared.registry import Role
from emporion_shared.units import Money, from_money


def may_see(caller: Caller, company: str) -> bool:
    return caller.role is Role.OPERATOR or caller.participant == company


def may_judge(caller: Caller, user: str) -> bool:
    """A readiness report is personal: a team-mate does not see it."""
    return caller.role is Role.OPERATOR or caller.user == user


def leaderboard_of(
    hindsight: Hindsight,
    teams: Mapping[str, Sequence[Player]],
    reviews: Mapping[str, Review],
    caller: Caller,
) -> Leaderboard:
    compared = any(review.robot for review in reviews.values())
    scores = {
        company: round(from_money(gain) / Decimal(hindsight.setting.size_of(company)), 2) + 0
        for company, review in reviews.items()
        if (gain := _gain(review, compared)) is not None
    }
    places = [
        Place(
            company=company,
            name=hindsight.state.participants[company].name,
            people=[player.name for player in team],
            rank=rank_of(scores, company),
            score=scores.get(company),
            opens=may_see(caller, company),
            **_money(reviews.get(company) if may_see(caller, company) else None),
        )
        for company, team in teams.items()
    ]
    return Leaderboard(
        day=hindsight.day.date,
        ranking=_ranking(hindsight, compared),
        awaits_robot=hindsight.awaits_robot,
        places=sorted(places, key=lambda place: (place.rank is None, place.rank, place.name)),
        candidates=[
            Candidate(user=player.user, name=player.name, company=player.company)
            for team in teams.values()
            for player in team
            if may_judge(caller, player.user)
        ],
    )


def rank_of(scores: Mapping[str, Decimal], company: str) -> int | None:
    """Equal scores share a rank."""
    if company not in scores:
        return None
    return 1 + sum(other > scores[company] for other in scores.values())


def _gain(review: Review, compared: bool) -> Money | None:
    if compared:
        return review.own.total - review.robot.total if review.robot else None
    return review.own.by_kind["charges"] - review.own.imbalance_cost


def _money(review: Review | None) -> dict[str, Decimal | None]:
    if review is None:
        return {}
    return {
        "profit": from_money(review.own.total),
        "robot": from_money(review.robot.total) if review.robot else None,
        "imbalance_cost": from_money(review.own.imbalance_cost),
        "charges": from_money(-review.own.by_kind["charges"]),
    }


def _ranking(hindsight: Hindsight, compared: bool) -> Text:
    if compared or hindsight.awaits_robot or not hindsight.reckons:
        return text(
            "The score is the profit less a robot's in the same seat, for each MWh of the "
            "company's size: its capacities and mean loads over the day. A robot scores 0."
        )
    return text(
        "With no robot to compare with, the score is minus the charges and the cost of "
        "imbalances, for each MWh of the company's size: its capacities and mean loads over the "
        "day."
    )
