"""Passwords and sessions. They stay outside the journal, and only their hashes are kept."""

import asyncio
import hashlib
import secrets
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import astuple, dataclass
from datetime import UTC, datetime

from argon2 import PasswordHasher
from argon2.exceptions import VerificationError

from emporion_exchange.storage.database import Part, Source, Table

_PASSWORDS = Table("passwords", {"user": str, "purpose": str, "hash": str}, ("user", "purpose"))
SESSIONS = Table(
    "sessions",
    {"id": str, "user": str, "began": float, "expires": float, "origin": str, "visit": int},
    ("id",),
)
_ACCESS_POINTS = Table("access_points", {"name": str, "key_hash": str}, ("name",))
CREDENTIALS = Part("credentials", 1, (_PASSWORDS, SESSIONS, _ACCESS_POINTS))

SESSION_SECONDS = 12 * 3600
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


class Credentials:
    def __init__(self, source: Source) -> None:
        self._database = source.open(CREDENTIALS)
        self._database.run("DELETE FROM sessions WHERE expires < ?", time.time())
        stored = self._database.rows(f"SELECT {SESSIONS.names} FROM sessions")
        self._sessions = {row[0]: Session(*row) for row in stored}

    def issue_passwords(self, users: list[str], purpose: str) -> dict[str, str]:
        """A user has one password for each purpose, and any of them logs in."""
        passwords, rows = _new_passwords(users, purpose)
        self._database.insert(_PASSWORDS, rows, "replace")
        return passwords

    async def replace_passwords(self, users: list[str]) -> dict[str, str]:
        """All their earlier passwords and sessions end."""
        passwords, rows = await asyncio.to_thread(_new_passwords, users, "first")
        with self._database.atomic():
            for user in users:
                for table in ("passwords", "sessions"):
                    self._database.run(f'DELETE FROM {table} WHERE "user" = ?', user)
            self._database.insert(_PASSWORDS, rows)
        self._sessions = {key: s for key, s in self._sessions.items() if s.user not in passwords}
        return passwords

    async def is_right(self, user: str, password: str) -> bool:
        rows = self._database.rows('SELECT hash FROM passwords WHERE "user" = ?', user)
        return await asyncio.to_thread(_matches, [each for (each,) in rows], password)

    def begin(self, user: str, origin: str | None, visit: int | None) -> str:
        """Gives the new session's token."""
        token, now = secrets.token_urlsafe(32), time.time()
        session = Session(_digest(token), user, now, now + SESSION_SECONDS, origin, visit)
        self._database.insert(SESSIONS, [astuple(session)])
        self._sessions[session.id] = session
        return token

    def session_of(self, token: str) -> Session | None:
        session = self._sessions.get(_digest(token))
        return session if session and time.time() < session.expires else None

    def sessions(self) -> list[Session]:
        return [session for session in self._sessions.values() if time.time() < session.expires]

    def end(self, session: Session) -> None:
        self._database.run("DELETE FROM sessions WHERE id = ?", session.id)
        self._sessions.pop(session.id, None)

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


def _new_passwords(users: list[str], purpose: str) -> tuple[dict[str, str], list[tuple[str, ...]]]:
    # Never led by a dash, which a spreadsheet or a command line would misread.
    passwords = {user: secrets.token_urlsafe(12).replace("-", "x") for user in users}
    with ThreadPoolExecutor(HASHES_AT_ONCE) as pool:
        hashes = zip(passwords, pool.map(_hasher.hash, passwords.values()), strict=True)
        rows: list[tuple[str, ...]] = [(user, purpose, each) for user, each in hashes]
    return passwords, rows


def _digest(token: str) -> str:
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()


def _matches(hashes: list[str], password: str) -> bool:
    if not hashes:
        _hasher.hash(password)  # as slow as for a real user, so that timing reveals no names
    for stored in hashes:
        try:
            return _hasher.verify(stored, password)
        except VerificationError:
            continue
    return False
