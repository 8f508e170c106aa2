"""A class in this process, and the debrief's routes."""

from decimal import Decimal

from emporion_exchange.core.class_facts import ClassSet, Seated
from emporion_exchange.core.facts import Registered
from emporion_exchange.founding import practice_charter
from emporion_shared.messages.debrief import Debrief, Leaderboard, Readiness
from emporion_shared.registry import Registry, Role, User
from tests.exchange.market import DAY, INTERNAL, Market

BOARD = f"{INTERNAL}/debrief/{DAY}"


class Solo(Market):
    def board(self, user):
        return Leaderboard(**self.ok(user, "GET", f"{INTERNAL}/debrief/{self.day}"))

    def debrief(self, user, company):
        path = f"{INTERNAL}/debrief/{self.day}/company?company={company}"
        return Debrief(**self.ok(user, "GET", path))

    def readiness(self, user, of=None):
        return Readiness(**self.ok(user, "GET", f"{INTERNAL}/readiness?user={of or user}"))

    def await_robots(self):
        self.board("operator")
        self.run(self.exchange.debriefing.baselines.finish())

    def table(self, user, name, **row):
        cells = {key: str(value) for key, value in ({"day": DAY} | row).items()}
        self.ok(user, "POST", f"/tables/{name}", {"rows": [cells]})

    def send_starting_bid(self, user):
        company = self.ok(user, "GET", f"/auctions/{DAY}/DAM/company")
        self.ok(user, "POST", "/orders/batch", {"add": company["starting_bid"]})


class Class(Solo):
    def _charter(self, profile, day, at, robots):
        return practice_charter("normal", str(profile), day, 1, at, robots, for_class=True)

    def record(self, *facts):
        self.run(self.exchange.writer.record(*facts))

    def seat(self, **companies):
        users = tuple(User(user, Role.TRADER, company) for user, company in companies.items())
        seated = (Seated(user, user.title(), company) for user, company in companies.items())
        self.record(Registered(Registry(users=users)), *seated, ClassSet(stops_before_gates=False))
        self.passwords |= self.folder.credentials.issue_passwords(list(companies), "first")

    def open_debrief(self, open=True):
        self.record(ClassSet(stops_before_gates=False, debriefing=open))


def figures(lines, whose="own"):
    return {line.key: getattr(line, whose) for line in lines if getattr(line, whose)}


def mistakes(debrief):
    return [
        (each.kind, each.rule, each.cost) for each in debrief.timeline if each.tone == "mistake"
    ]


def euros(**named):
    return {key: Decimal(str(amount)) for key, amount in named.items()}
