"""A company's whole debrief: its figures, what is uncertain in them, and its timeline."""

from collections.abc import Iterable, Iterator, Sequence

from emporion_exchange.core import audiences
from emporion_exchange.core.day import Day
from emporion_exchange.debrief.baseline import reservation
from emporion_exchange.debrief.breaches import breaches
from emporion_exchange.debrief.deeds import Deed, Record
from emporion_exchange.debrief.lessons import lessons
from emporion_exchange.debrief.people import Player
from emporion_exchange.debrief.plants import HOURS
from emporion_exchange.debrief.readiness import TASKS
from emporion_exchange.debrief.review import Hindsight, Review
from emporion_shared.delivery import moment_text
from emporion_shared.language import Text, text
from emporion_shared.locales import local_number
from emporion_shared.messages.debrief import Debrief, Entry
from emporion_shared.units import money_text

_NEWS = ("spring_", "coupling_failed", "second_auction", "decouple")


def debrief_of(
    hindsight: Hindsight, team: Sequence[Player], deeds: Iterable[Deed], by_people: Sequence[Record]
) -> Debrief:
    state, day, company = hindsight.state, hindsight.day, team[0].company
    review = Review(hindsight, company) if hindsight.reckons else None
    since = min(player.since for player in team)
    timeline = [
        *_events(day, company),
        *_actions(deed for deed in deeds if (deed.company, deed.day) == (company, day.date)),
        *_results(hindsight, company),
        *breaches(state, day, company, since, by_people),
    ]
    for course in review.own.courses if review else ():
        name = state.entities[course.plant.id].name
        timeline += lessons(day.date, name, course, hindsight.dealings[company])
    return Debrief(
        day=day.date,
        company=company,
        name=state.participants[company].name,
        people=[player.name for player in team],
        caveats=list(filter(None, _caveats(hindsight, review, by_people))),
        awaits_robot=hindsight.awaits_robot,
        profit=review and review.view(),
        timeline=sorted(timeline, key=lambda entry: entry.time),
    )


def _caveats(
    hindsight: Hindsight, review: Review | None, by_people: Sequence[Record]
) -> Iterator[Text | None]:
    if review is None:
        yield text(
            "The day is not over. Profit and ranks come with the final day-ahead results; the "
            "timeline and the tasks show what has happened so far."
        )
        return
    if hindsight.now < hindsight.delivered:
        yield text(
            "The day is not over, so profit, imbalances and ranks are provisional. They count "
            "trades up to {time}, the robot's too, and settle all that is still open as an "
            "imbalance.",
            time=moment_text(hindsight.now),
        )
    if hindsight.awaits_robot:
        yield text("The robots are playing the same day; their figures follow shortly.")
    yield hindsight.no_baseline or review.unfair
    yield reservation(hindsight.day, by_people) if review.robot else None


def _events(day: Day, company: str) -> Iterator[Entry]:
    """Only as they were announced to this company."""
    for audience in (audiences.EVERYONE, audiences.of_participant(company)):
        for notice in day.notices.get(audience, ()):
            if (note := notice.sent.note).code.startswith(_NEWS):
                yield Entry(
                    time=notice.time, tone="event", kind="event", words=note.text, rule=note.rule
                )


def _actions(deeds: Iterable[Deed]) -> Iterator[Entry]:
    together: dict[tuple[object, ...], list[Deed]] = {}
    for deed in deeds:
        together.setdefault((deed.time, deed.user, deed.task), []).append(deed)
    for first, *more in together.values():
        title, rule = TASKS[first.task]
        words = text("{task}. {evidence}", task=title, evidence=first.evidence)
        if more:
            words = text("{first}, and {count} more", first=words, count=len(more))
        yield Entry(
            time=first.time, tone="action", kind="action", words=words, user=first.user, rule=rule
        )


def _results(hindsight: Hindsight, company: str) -> Iterator[Entry]:
    for market, time in hindsight.finals.items():
        if trades := [t for t in hindsight.dealings[company].trades if t.market == market]:
            energies = [trade.sold / 1000 * HOURS * len(trade.quarters) for trade in trades]
            words = text(
                "{market}: sold {sold} MWh and bought {bought} MWh, for a net {amount} €",
                market=market,
                sold=local_number(sum(each for each in energies if each > 0), 1),
                bought=local_number(sum(-each for each in energies if each < 0), 1),
                amount=money_text(sum(trade.amount for trade in trades)),
            )
            yield Entry(time=time, tone="result", kind="result", words=words)
