"""The lesson's order, where the learner stands in it, and which hint is due."""

from dataclasses import dataclass
from datetime import timedelta
from itertools import takewhile
from math import ceil

from emporion_client.state.lesson.bidding import Close, Nominate, Offer
from emporion_client.state.lesson.outage import BuyBack, Wait
from emporion_client.state.lesson.reading import AskWhy, FindThePeak
from emporion_client.state.lesson.situation import Situation
from emporion_client.state.lesson.step import MISSED, Ending, Move, Pointer, Step
from emporion_shared.clauses import DAY_AHEAD
from emporion_shared.delivery import day_start, quarters
from emporion_shared.language import text, tr
from emporion_shared.locales import local_day

LARGE_UNIT = "KERAVNOS-CCGT"  # its technical minimum is above the forward position
NEAR_A_GATE = timedelta(minutes=15)
SECONDS_OF_A_LONG_PAUSE = 60


class Finish(Step):
    TITLE = text("See what you earned")
    TERMS = ("statement", "amount", "profit", "imbalance", "minimum")
    IN_THE_AUCTION = False

    def ending(self) -> None:
        return None

    def why(self) -> str:
        words = tr(
            "That was a producer's day: nominate, offer, read the result, and correct it.\n\n"
            "Statements has what the exchange owes you, trade by trade. Debrief takes off your "
            "costs, and compares you with a robot in the same seat."
        )
        if not self._sold_only_the_nomination():
            return words
        imbalance = tr(
            "Expect an imbalance there. In some hours the large unit sold only its nomination, "
            "which is below its technical minimum. Next time, buy those hours back too."
        )
        return f"{words}\n\n{imbalance}"

    def how(self) -> str:
        if self.move():
            return tr(
                "Open both. They are complete once the day is delivered; going there takes a "
                "little while."
            )
        return tr("Open both. To play another role or scenario, choose Desk › Log out.")

    def pointer(self) -> Pointer:
        return Pointer("statements", "")

    def move(self) -> Move | None:
        end = day_start(self.seen.day + timedelta(days=1))
        return Move(tr("Go to the end of the day"), end) if self.seen.mirror.now() < end else None

    def _sold_only_the_nomination(self) -> bool:
        seen, forward = self.seen, self.seen.record.forward
        return any(
            seen.mirror.positions.sold(seen.day, [each.entity], quarters(mtu, forward.minutes))
            == nominated
            for each in forward.allocations
            for mtu, nominated in enumerate(each.nominated, 1)
            if nominated and each.entity == LARGE_UNIT
        )


STEPS = (Nominate, Offer, Close, FindThePeak, AskWhy, Wait, BuyBack, Finish)


@dataclass(frozen=True, slots=True)
class Place:
    number: int
    step: Step
    news: list[Ending]  # how the step before ended, after any that were missed on the way


def place_in(situation: Situation) -> Place:
    """Worked out afresh each time, so a cancelled order takes the learner a step back."""
    told: list[Ending] = []
    for number, kind in enumerate(STEPS, 1):  # noqa: B007
        step = kind(situation)
        if (ending := step.ending()) is None:
            break
        told += [ending] * bool(ending.words)
    missed = takewhile(lambda each: each.tone == MISSED, reversed(told[:-1]))
    return Place(number, step, [*reversed(list(missed)), *told[-1:]])


def hint_for(step: Step, idle_seconds: float) -> str:
    seen, chosen = step.seen, step.seen.glance.chosen
    left = (due - seen.mirror.now()) if (due := step.deadline()) else None
    elsewhere = chosen and (
        chosen.day != seen.day or (step.IN_THE_AUCTION and chosen.market != DAY_AHEAD)
    )
    if elsewhere and step.pointer() and not isinstance(step, Finish):
        return tr(
            "The header shows another day or auction. The lesson is about {day}; “Show me” takes "
            "you back.",
            day=local_day(seen.day),
        )
    long_pause = idle_seconds >= SECONDS_OF_A_LONG_PAUSE
    hints = [step.nudge() if long_pause else "", step.hint()]
    if left is not None and timedelta() < left <= NEAR_A_GATE:
        minutes = ceil(left / timedelta(minutes=1))
        hints.append(tr("The gate closes in {minutes} min.", minutes=minutes))
        hints.append(tr("F6 stops the clock.") if seen.mirror.clock.speed else "")
    if long_pause and not any(hints) and step.pointer() and not isinstance(step, Finish):
        return tr("Stuck? “Show me” points at what to press. Right-click any word to look it up.")
    return " ".join(filter(None, hints))
