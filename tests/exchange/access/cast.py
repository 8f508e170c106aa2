"""A class with one user of every role, who is called after it. Every route works there."""

import json
import re

from emporion_exchange.core.facts import Registered
from emporion_exchange.runtime.door import Door
from emporion_shared.invitations import Invitation
from emporion_shared.registry import Registry, Role, User
from tests.exchange.access.who_may import NOBODY, OFFER
from tests.exchange.debrief.rooms import Class
from tests.exchange.market import DAY

HOST = "http://exchange"


class Cast(Class):
    @classmethod
    def assembled(cls, folder):
        cast = cls(folder)
        users = cast.exchange.state.users
        company = users["supplier"].participant
        usual = {user.role: user.participant for user in users.values()} | {Role.READ_ONLY: company}
        new = [
            User(role.value, role, usual.get(role))
            for role in Role
            if role not in (Role.TRADER, *users)
        ]
        cast.record(Registered(Registry(users=tuple(new))))
        cast.passwords |= cast.folder.credentials.issue_passwords([u.name for u in new], "first")
        cast.seat(trader=company)
        cast.exchange.door = Door(Invitation("127.0.0.1", 1, "A" * 16, "DOOR"))
        cast.things = {
            "day": DAY, "market": "DAM", "company": company, "entity": cast.entity("trader").id,
            "user": "trader", "spare_user": "importer", "visitor": "renewables",
            "password": cast.passwords["renewables"], "door": "DOOR",
        }  # fmt: skip
        return cast

    def trade(self):
        """Takes it past the day-ahead results, and gives the trader orders and requests."""
        self.go("D-1 16:00")
        self.open_debrief()
        offer = filled(OFFER, self.things)
        for user in self.exchange.state.users.values():
            if user.participant:
                self.folder.credentials.make_key(user.name, user.participant, "Taken", False, 1)
        for spare in ("", "spare_"):
            self.things[f"{spare}order"] = self.add("trader", offer)["id"]
            request = self.ok("trader", "POST", "/on-behalf", {"orders": [offer]})
            self.things[f"{spare}request"] = request["id"]


def filled(template, things):
    return json.loads(re.sub(r"{(\w+)}", lambda name: things[name[1]], json.dumps(template)))


def ask(market, user, route, row, things):
    method, path = route.split()
    url = filled(f"{HOST}{path}?{row.query}", things | filled(row.at or {}, things))
    return market.call(None if user == NOBODY else user, method, url, filled(row.body, things))
