"""Passwords, sessions and keys. They stay outside the journal, and only their hashes are kept."""

import asyncio
import hashlib
import secrets
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import astuple, dataclass, replace
from datetime import UTC, datetime

from argon2 import PasswordHasher
from argon2.exceptions import VerificationError

from emporion_exchange.storage.api_keys import API_KEYS, PREFIX, ApiKey
from emporion_exchange.storage.database import LeadLost, Part, Source, StorageError, Table
from emporion_shared.launch import SESSION_SECONDS

_PASSWORDS = Table("passwords", {"user": str, "purpose": str, "hash": str}, ("user", "purpose"))
SESSIONS = Table(
    "sessions",
    {"id": str, "user": str, "began": float, "expires": float, "origin": str, "visit": int},
    ("id",),
)
_ACCESS_POINTS = Table("access_points", {"name": str, "key_hash": str}, ("name",))
CREDENTIALS = Part("credentials", 1, (_PASSWORDS, SESSIONS, _ACCESS_POINTS, API_KEYS))

MOST_SESSIONS = 1000  # of one user; one more ends the oldest
SECONDS_BETWEEN_STORED_USES = 3600
HASHES_AT_ONCE = 4

# OWASP's Argon2id setting: about 20 ms a hash, so that a practice market starts at once.
_hasher = PasswordHasher(time_cost=2, memory_cost=19 * 1024, parallelism=1)


@dataclass(frozen=True, slots=True)
class Session:
    id: str  # the hash of its token
    user: str
    began: float
    expires: float
    origin: str | None
    visit: int | None  # its number, at a common access point

    @property
    def since(self) -> datetime:
        return datetime.fromtimestamp(self.began, UTC)


Pass = Session | ApiKey  # what a bearer token stands for


class Credentials:
    def __init__(self, source: Source) -> None:
        self._database = source.open(CREDENTIALS)
        self._passes: dict[str, Pass] = {
            row[0]: kind(*row)
            for kind, table in ((Session, SESSIONS), (ApiKey, API_KEYS))
            for row in self._database.rows(f"SELECT {table.names} FROM {table.name} ORDER BY began")
        }
        self._still_stored: list[Pass] = []  # ended ones

    def issue_passwords(self, users: list[str], purpose: str) -> dict[str, str]:
        """A user has one password for each purpose, and any of them logs in."""
        passwords, rows = _new_passwords(users, purpose)
        self._database.insert(_PASSWORDS, rows, "replace")
        return passwords

    async def replace_passwords(self, users: list[str]) -> dict[str, str]:
        """All their earlier passwords, sessions and keys end."""
        passwords, rows = await asyncio.to_thread(_new_passwords, users, "first")
        with self._database.atomic():
            for user in users:
                for table in ("passwords", "sessions", "api_keys"):
                    self._database.run(f'DELETE FROM {table} WHERE "user" = ?', user)
            self._database.insert(_PASSWORDS, rows)
        self._passes = {id: p for id, p in self._passes.items() if p.user not in passwords}
        return passwords

    async def is_right(self, user: str, password: str) -> bool:
        matched = await asyncio.to_thread(_match, self._hashes_of(user), password)
        return matched in self._hashes_of(user)  # it may have been replaced meanwhile

    def begin(self, user: str, origin: str | None, visit: int | None) -> str:
        """Gives the new session's token."""
        token, now = secrets.token_urlsafe(32), time.time()
        session = Session(_digest(token), user, now, now + SESSION_SECONDS, origin, visit)
        self._keep(session)
        self.end(*[each for each in self.sessions() if each.user == user][:-MOST_SESSIONS])
        return token

    def renew(self, session: Session) -> None:
        if session.id in self._passes:
            self._keep(replace(session, expires=time.time() + SESSION_SECONDS))

    def make_key(
        self, user: str, participant: str, name: str, read_only: bool, days: int
    ) -> tuple[str, ApiKey]:
        """Gives its secret too."""
        secret, now = PREFIX + secrets.token_hex(32), time.time()
        expires = now + days * 24 * 3600
        key = ApiKey(_digest(secret), user, participant, name, int(read_only), now, expires)
        self._database.insert(API_KEYS, [astuple(key)])
        self._passes[key.id] = key
        return secret, key

    def pass_of(self, token: str) -> Pass | None:
        found, now = self._passes.get(_digest(token)), time.time()
        if found is None or found.expires <= now:
            return None
        if isinstance(found, ApiKey):
            self._note_use(found, now)
        return found

    def passes(self) -> list[Pass]:
        """With those that have run out and are not ended yet."""
        return list(self._passes.values())

    def sessions(self) -> list[Session]:
        now = time.time()
        return [p for p in self._passes.values() if isinstance(p, Session) and now < p.expires]

    def keys(self) -> list[ApiKey]:
        now = time.time()
        return [p for p in self._passes.values() if isinstance(p, ApiKey) and now < p.expires]

    def end(self, *passes: Pass) -> None:
        """At once, even on a full disk. What cannot be stored now is stored by a later call."""
        self._still_stored += [each for each in passes if self._passes.pop(each.id, None)]
        if self._still_stored:
            with suppress(StorageError):
                with self._database.atomic():
                    for each in self._still_stored:
                        table = SESSIONS if isinstance(each, Session) else API_KEYS
                        self._database.run(f"DELETE FROM {table.name} WHERE id = ?", each.id)
                self._still_stored = []

    def issue_key(self, access_point: str) -> str:
        """In groups, to be typed. Any earlier key of that name stops working."""
        key = secrets.token_hex(12)
        self._database.insert(_ACCESS_POINTS, [(access_point, _digest(key))], "replace")
        return "-".join(key[start : start + 4] for start in range(0, len(key), 4))

    def access_point_of(self, key: str) -> str | None:
        digest = _digest("".join(filter(str.isalnum, key.lower())))
        rows = self._database.rows("SELECT name FROM access_points WHERE key_hash = ?", digest)
        return next((name for (name,) in rows), None)

    def close(self) -> None:
        self._database.close()

    def _keep(self, session: Session) -> None:
        """On a full disk people must still get in. Their session then ends with this process."""
        try:
            self._database.insert(SESSIONS, [astuple(session)], "replace")
        except LeadLost:
            raise
        except StorageError:
            pass
        self._passes[session.id] = session

    def _hashes_of(self, user: str) -> list[str]:
        rows = self._database.rows('SELECT hash FROM passwords WHERE "user" = ?', user)
        return [each for (each,) in rows]

    def _note_use(self, key: ApiKey, now: float) -> None:
        before, key.used = key.used or 0, now
        if before // SECONDS_BETWEEN_STORED_USES != now // SECONDS_BETWEEN_STORED_USES:
            with suppress(StorageError):
                self._database.run("UPDATE api_keys SET used = ? WHERE id = ?", now, key.id)


def _new_passwords(users: list[str], purpose: str) -> tuple[dict[str, str], list[tuple[str, ...]]]:
    # Never led by a dash, which a spreadsheet or a command line would misread.
    passwords = {user: secrets.token_urlsafe(12).replace("-", "x") for user in users}
    with ThreadPoolExecutor(HASHES_AT_ONCE) as pool:
        hashes = zip(passwords, pool.map(_hasher.hash, passwords.values()), strict=True)
        rows: list[tuple[str, ...]] = [(user, purpose, each) for user, each in hashes]
    return passwords, rows


def _digest(token: str) -> str:
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()


def _match(hashes: list[str], password: str) -> str | None:
    typed = password.encode(errors="replace")
    if not hashes:
        _hasher.hash(typed)  # as slow as for a real user, so that timing reveals no names
    for stored in hashes:
        with suppress(VerificationError):
            _hasher.verify(stored, typed)
            return stored
    return None
