"""A market of 100 companies with two traders each, in quarter-hours, and the orders they send."""

import json
import random
from dataclasses import replace
from datetime import date
from itertools import count

import httpx
from argon2 import PasswordHasher

from emporion_exchange.core import facts
from emporion_exchange.founding import found, practice_charter
from emporion_exchange.storage import credentials
from emporion_exchange.storage.folder import open_folder
from emporion_shared.codes import complete_eic
from emporion_shared.delivery import DayTime
from emporion_shared.registry import (
    Admission,
    Capacity,
    Entity,
    EntityKind,
    Participant,
    Registry,
    Role,
    Standing,
    User,
)

DAY = date(2026, 6, 10)
COMPANIES = [f"C{number:02}" for number in range(100)]
USERS = [f"{company.lower()}-{seat}" for seat in "ab" for company in COMPANIES]


def found_crowd(folder):
    """Gives the passwords. The clock stands at D-1 10:45."""
    eics = filter(None, (complete_eic(f"29XCROWD{number:07}") for number in count()))
    registry = Registry(
        participants=tuple(
            Participant(
                code, f"{code} Ltd", next(eics), f"A00000{code}.GR", (Capacity.TRADER,),
                tuple(Admission), code, "BRP", status=Standing.ACTIVE,
            )
            for code in COMPANIES
        ),
        entities=tuple(
            Entity(code, code, code, EntityKind.TRADING_PORTFOLIO, "GR", next(eics), 9_000_000)
            for code in COMPANIES
        ),
        users=tuple(User(name, Role.TRADER, name[:3].upper(), None, "ETC") for name in USERS),
    )  # fmt: skip
    limits = [facts.LimitSet(code, "clearing_house", 10**11) for code in COMPANIES]
    charter = practice_charter("normal", "today", DAY, 1, DayTime.parse("D-1 10:45"), False)
    credentials._hasher = PasswordHasher(1, memory_cost=8, parallelism=1)
    more = [facts.Registered(registry), *limits]
    with open_folder(folder) as opened:
        return found(
            opened, replace(charter, facts=charter.facts + more, users=charter.users + USERS)
        )


class Crowd:
    """Everyone's login to a running exchange."""

    def __init__(self, url, passwords):
        self.http = httpx.Client(base_url=f"{url}/api/v1", trust_env=False, timeout=None)
        self.url, self.tokens = url, {}
        for user in ("operator", *USERS):
            login = {"user": user, "password": passwords[user]}
            self.tokens[user] = self.http.post("/login", json=login).json()["token"]

    def call(self, user, method, path, **options):
        headers = {"Authorization": f"Bearer {self.tokens[user]}"}
        response = self.http.request(method, path, headers=headers, **options)
        assert response.is_success, response.text
        return response.json()

    def set_clock(self, **change):
        return self.call("operator", "POST", "/clock", json=change)

    def order_ids(self, day=DAY):
        ids = set()
        for user in USERS[: len(COMPANIES)]:
            query = {"day": str(day), "limit": 1000}
            while query:
                page = self.call(user, "GET", "/orders", params=query)
                ids.update(order["id"] for order in page["items"])
                query = page["next"] and query | {"cursor": page["next"]}
        return ids


def offers(company, day=DAY, name="o", size=1):
    """Messages for the order socket, each with that many limit orders in the hourly contracts."""
    dice, buys = random.Random(f"{company}{day}{name}"), int(company[1:]) % 2

    def order():
        return {
            "market": "CONTINUOUS", "day": str(day), "entity": company,
            "side": "buy" if buys else "sell", "contract": f"H{dice.randint(1, 24)}",
            "price": f"{100 + (-1 if buys else 1) * dice.randint(-100, 200) / 100:.2f}",
            "quantity": str(dice.randint(1, 5)),
        }  # fmt: skip

    for number in count():
        batch = {"client_id": f"{name}{number}", "add": [order() for _ in range(size)]}
        yield json.dumps({"ref": str(number), "batch": batch})


def curves(company, day=DAY, steps=20):
    """A batch with a curve of that many steps for each of a day's 96 quarter-hours."""
    dice, buys = random.Random(f"{company}{day}"), int(company[1:]) % 2
    orders = []
    for mtu in range(1, 97):
        prices = sorted(dice.sample(range(2000, 20000), steps), reverse=bool(buys))
        orders.append({
            "market": "DAM", "day": str(day), "entity": company, "mtu": mtu,
            "side": "buy" if buys else "sell",
            "segments": [[str(dice.randint(1, 5)), f"{price / 100:.2f}"] for price in prices],
        })  # fmt: skip
    return {"client_id": f"curves-{day}", "add": orders}
