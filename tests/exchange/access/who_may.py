"""Who may use each route and each table, do each action, and get each push.

A new route, table, action or push needs a row here. `{names}` are filled in from `cast.things`.
"""

from dataclasses import dataclass

from emporion_shared.registry import Role

NOBODY = "nobody"  # has not logged in

TRADER, READER, STAFF = {Role.TRADER}, {Role.READ_ONLY}, {Role.ON_BEHALF}
OPERATOR, REGULATOR, HOUSE = {Role.OPERATOR}, {Role.REGULATOR}, {Role.CLEARING_HOUSE}
GRID, RES = {Role.SYSTEM_OPERATOR}, {Role.RES_OPERATOR}
MEMBER, LAST_RESORT = {Role.CLEARING_MEMBER}, {Role.LAST_RESORT_AGGREGATOR}
COMPANY = TRADER | READER  # the users of the participant whose order or request is asked for
BILLED = TRADER | GRID | RES | LAST_RESORT | MEMBER
PARTICIPANTS = BILLED | READER
USERS = set(Role)
ANYONE = USERS | {NOBODY}


@dataclass(frozen=True)
class Row:
    """All others get a 401 without a login, and else `others`."""

    who: set
    query: str = ""
    body: object = None
    gets: str | int = 200  # any success, or a status or a code that comes after the check of roles
    others: int = 403  # or 404, where even the thing's existence is not their business
    at: dict | None = None  # what the path's names stand for, if not for the usual things


OFFER = {
    "market": "CONTINUOUS", "day": "{day}", "entity": "{entity}", "side": "buy", "contract": "H10",
    "price": "1", "quantity": "1",
}  # fmt: skip
WHY = {"reason": "A test"}
ORDER, REQUEST = {"id": "{order}"}, {"id": "{request}"}
AUCTION = "/api/v1/auctions/{day}/{market}"
NAMED = "/internal/named-data/{day}/{market}/{table}"
FILE = {
    "client_id": "f", "name": "f.csv", "content": "!", "day": "{day}", "market": "DAM",
    "trader": "{user}", "sender": "fax", "received": "2026-06-09T10:00:00Z",
}  # fmt: skip
PRICES = (
    "documentType=A44&in_Domain=10YGR-HTSO-----Y&periodStart=202606100000&periodEnd=202606110000"
)
SWITCHES = {"admitting": True, "stops_before_gates": False, "debriefing": True}

ROUTES = {
    "GET /openapi.json": Row(ANYONE),
    "HEAD /openapi.json": Row(ANYONE),
    "GET /health": Row(ANYONE),
    "GET /metrics": Row(ANYONE),  # from this computer; from another, see test_monitoring.py
    "GET /": Row(ANYONE, gets=307),
    "GET /public": Row(ANYONE, gets=307),
    "GET /public/page.css": Row(ANYONE),
    "GET /public/icon.svg": Row(ANYONE),
    "GET /public/files/{name}": Row(ANYONE, at={"name": "20260610_EL-DAM_Results_EN_v01.csv"}),
    "GET /public/{language}/{name}": Row(ANYONE, at={"language": "en", "name": "participants"}),
    "GET /api/v1/documents/prices": Row(ANYONE, PRICES),
    #
    "POST /api/v1/login": Row(ANYONE, body={"user": "{visitor}", "password": "{password}"}),
    "POST /api/v1/logout": Row(USERS),
    "GET /api/v1/account": Row(USERS),
    "PUT /api/v1/account/own-limits": Row(TRADER, body={}),
    "GET /api/v1/messages": Row(USERS),
    "GET /internal/desk": Row(USERS),
    "PUT /internal/desk/{part}": Row(USERS, body={"content": "[]"}, at={"part": "drafts"}),
    "POST /internal/desk/fate": Row(TRADER, body={"client_id": "0" * 32}),
    "POST /internal/desk/unlock": Row(USERS, body={"password": "?"}, gets="wrong_login"),
    "GET /internal/keys": Row(PARTICIPANTS | OPERATOR),
    "POST /internal/keys": Row(PARTICIPANTS, body={"name": "Taken"}, gets="name_taken"),
    "DELETE /internal/keys/{id}": Row(PARTICIPANTS | OPERATOR, gets=404, at={"id": "none"}),
    #
    "POST /api/v1/orders": Row(TRADER, body=OFFER),
    "POST /api/v1/orders/batch": Row(TRADER, body={"deactivate": ["{order}"]}),
    "POST /api/v1/orders/deactivate": Row(TRADER, body={"whose": "company"}),
    "GET /api/v1/orders": Row(USERS),
    "GET /api/v1/orders/{id}": Row(COMPANY, others=404, at=ORDER),
    "PUT /api/v1/orders/{id}": Row(
        TRADER, body={"version": 99, "order": OFFER}, gets="stale_version", others=404, at=ORDER
    ),
    "DELETE /api/v1/orders/{id}": Row(TRADER, others=404, at={"id": "{spare_order}"}),
    "GET /api/v1/trades": Row(USERS),
    #
    "POST /api/v1/on-behalf": Row(TRADER, body={"orders": [OFFER]}),
    "GET /api/v1/on-behalf": Row(USERS),
    "GET /api/v1/on-behalf/{id}": Row(COMPANY | STAFF, others=404, at=REQUEST),
    "POST /api/v1/on-behalf/{id}/execute": Row(STAFF, body=WHY, at=REQUEST),
    "POST /api/v1/on-behalf/{id}/{step}": Row(
        STAFF, body=WHY, at={"id": "{spare_request}", "step": "claim"}
    ),
    "POST /internal/on-behalf/files": Row(TRADER | STAFF, body=FILE, gets="sheet_unreadable"),
    "GET /internal/on-behalf/traders": Row(STAFF),
    "GET /internal/on-behalf/{id}/file": Row(
        COMPANY | STAFF, gets="no_file", others=404, at=REQUEST
    ),
    "POST /internal/on-behalf/{id}/standing": Row(STAFF, "day={day}", at=REQUEST),
    #
    "GET /api/v1/auctions": Row(USERS),
    f"GET {AUCTION}/result": Row(USERS),
    f"GET {AUCTION}/curves": Row(USERS, "zone=GR&mtu=19"),
    f"GET {AUCTION}/outcomes": Row(USERS),
    f"POST {AUCTION}/run": Row(OPERATOR, gets=409),
    f"POST {AUCTION}/delay": Row(OPERATOR, body=WHY | {"minutes": 1}, at={"market": "CRIDA2"}),
    f"POST {AUCTION}/cancel": Row(OPERATOR, body=WHY, at={"market": "CRIDA3"}),
    "GET /api/v1/continuous": Row(USERS),
    "GET /api/v1/continuous/{day}/books": Row(USERS, "zone=GR"),
    "GET /api/v1/continuous/{day}/tape": Row(USERS, "zone=GR"),
    "GET /api/v1/continuous/{day}/borders": Row(USERS),
    #
    "GET /api/v1/registry": Row(USERS),
    "POST /api/v1/registry": Row(OPERATOR | GRID | RES, body={"entities": []}),
    "POST /api/v1/registry/participants/{id}/{step}": Row(
        OPERATOR, body=WHY, gets="wrong_status", at={"id": "{company}", "step": "approve"}
    ),
    "POST /api/v1/registry/users/{name}/password": Row(OPERATOR, at={"name": "{spare_user}"}),
    "GET /api/v1/tables/{name}": Row(USERS, "day={day}", at={"name": "available-capacity"}),
    "POST /api/v1/tables/{name}": Row(GRID, body={"rows": []}, at={"name": "available-capacity"}),
    "GET /api/v1/forward/{day}": Row(PARTICIPANTS),
    "GET /api/v1/margins/{day}": Row(PARTICIPANTS),
    "GET /api/v1/charges": Row(USERS),
    "GET /api/v1/schedules/{day}": Row(USERS),
    "GET /api/v1/documents/schedules/{day}": Row(GRID | OPERATOR),
    "GET /api/v1/documents/remit/{day}": Row(PARTICIPANTS),
    "POST /api/v1/documents/capacities": Row(GRID, gets=422),
    "POST /internal/documents/capacities/rows": Row(GRID, gets=422),
    #
    "GET /api/v1/settlement/{day}": Row(USERS),
    "GET /internal/settlement/open": Row(USERS),
    "GET /internal/settlement/{day}/trades": Row(USERS, "participant={company}"),
    "GET /internal/settlement/{day}/ledger": Row(HOUSE | OPERATOR | REGULATOR),
    "GET /internal/publications": Row(USERS, "day={day}"),
    f"GET {NAMED}": Row(REGULATOR, at={"table": "Orders"}),
    f"GET {NAMED}/{{suffix}}": Row(REGULATOR, at={"table": "Orders", "suffix": "csv"}),
    #
    "POST /internal/console/actions/{name}": Row(
        OPERATOR, body={"cells": WHY}, at={"name": "broadcast"}
    ),
    "POST /internal/console/emergency-entry": Row(
        OPERATOR, body=WHY | {"table": "net-positions", "rows": []}
    ),
    "GET /internal/console/board": Row(OPERATOR),
    "GET /internal/console/incidents/{day}": Row(OPERATOR, gets=404),
    "GET /internal/console/orders": Row(OPERATOR, "participant={company}"),
    "GET /internal/console/trades": Row(OPERATOR, "day={day}"),
    "GET /internal/console/alerts": Row(OPERATOR),
    "GET /internal/console/measures": Row(USERS),
    "GET /internal/console/rules": Row(USERS),
    "GET /internal/console/access": Row(OPERATOR),
    "GET /internal/console/audit": Row(OPERATOR),
    #
    "GET /api/v1/clock": Row(USERS),
    "POST /api/v1/clock": Row(OPERATOR, body={"speed": 0}),
    f"GET {AUCTION}/company": Row(TRADER),
    "GET /api/v1/continuous/{day}/company": Row(TRADER),
    f"POST {AUCTION}/what-if": Row(TRADER, body={"orders": []}),
    "GET /internal/auctions/{day}/{market}/published-prices": Row(USERS, gets="no_real_day"),
    "GET /internal/scenario": Row(USERS),
    "GET /internal/debrief/{day}": Row(USERS),
    "GET /internal/debrief/{day}/company": Row(COMPANY | OPERATOR, "company={company}"),
    "GET /internal/readiness": Row(TRADER | OPERATOR, "user={user}"),
    #
    "POST /internal/class/companies": Row(ANYONE, body={"door": "{door}"}),
    "POST /internal/class/join": Row(ANYONE, body={"door": "{door}", "name": "?"}, gets=422),
    "GET /internal/class/own": Row(TRADER, others=404),
    "PUT /internal/class/own": Row(TRADER, body={"ready": False}, others=404),
    "GET /internal/class": Row(OPERATOR),
    "GET /internal/class/position/{day}": Row(OPERATOR, "user={user}"),
    "PUT /internal/class/switches": Row(OPERATOR, body=SWITCHES),
    "PUT /internal/class/seats": Row(OPERATOR, body={"user": "?"}, gets="unknown_trainee"),
    "POST /internal/class/expected": Row(OPERATOR, body={"name": "{user}"}),
    "POST /internal/class/moments": Row(OPERATOR, body={"name": "Here"}),
    "POST /internal/class/rewind": Row(OPERATOR, body={"name": "?"}, gets=404),
}

SOCKETS = {"/api/v1/pushes": USERS, "/api/v1/orders/socket": USERS}  # only a trader's batch passes

# Who may send each table.
TABLES = {
    **dict.fromkeys(("available-capacity", "technical-limits", "commitment"), GRID),
    **dict.fromkeys(("long-term-rights", "daily-rights", "intraday-rights"), GRID),
    **dict.fromkeys(("border-capacities", "position-limits"), GRID),
    **dict.fromkeys(("financial-limits", "reference-values"), HOUSE),
    **dict.fromkeys(("bilateral-trades", "nominations"), TRADER | GRID),
    "priority-orders": GRID | RES | LAST_RESORT,
    "lower-limits": TRADER | MEMBER,
    "net-positions": {Role.COUNTERPARTY},
    "shadow-bids": TRADER,
}

# The console's actions that are not the operator's alone.
ACTIONS = {
    **dict.fromkeys(("confirm", "reject"), OPERATOR | GRID),
    **dict.fromkeys(("object", "pay"), BILLED),
    **dict.fromkeys(("uphold-objection", "reject-objection", "post-correction"), HOUSE),
    **dict.fromkeys(("record-payment", "declare-default"), HOUSE),
}

# Who hears, by feed and type, when continuous trading opens, an auction is delayed, and one company
# trades, asks the staff, is refused and gets a new limit. MEMBER clears for that company.
PUSHES = {
    **{(feed, "reset"): USERS for feed in ("public", "private", "market")},
    **{
        ("public", kind): USERS
        for kind in ("clock", "auctions", "continuous", "messages", "tables")
    },
    **{("market", kind): USERS for kind in ("books", "tape", "borders")},
    **{("private", kind): COMPANY for kind in ("orders", "trades", "limit", "messages")},
    ("private", "requests"): COMPANY | STAFF,
    ("private", "tables"): COMPANY | OPERATOR | HOUSE | MEMBER,
}
