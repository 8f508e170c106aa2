"""Passwords and sessions. They stay outside the journal, and only their hashes are kept."""

import asyncio
import hashlib
import secrets
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, dataclass
from datetime import UTC, datetime
from pathlib import Path

import sqlite_utils
from argon2 import PasswordHasher
from argon2.exceptions import VerificationError

from emporion_exchange.storage.database import open_database

FORMAT = 1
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
    def __init__(self, path: Path) -> None:
        self._database = open_database(path, FORMAT, _create)
        self._database.table("sessions").delete_where("expires < ?", [time.time()])
        self._sessions = {
            row["id"]: Session(**row) for row in self._database.table("sessions").rows
        }

    def issue_passwords(self, users: list[str], purpose: str) -> dict[str, str]:
        """A user has one password for each purpose, and any of them logs in."""
        passwords, rows = _new_passwords(users, purpose)
        self._database.table("passwords").insert_all(rows, replace=True)
        return passwords

    async def replace_passwords(self, users: list[str]) -> dict[str, str]:
        """All their earlier passwords and sessions end."""
        passwords, rows = await asyncio.to_thread(_new_passwords, users, "first")
        with self._database.atomic():
            for user in users:
                for table in ("passwords", "sessions"):
                    self._database.table(table).delete_where("user = ?", [user])
            self._database.table("passwords").insert_all(rows)
        self._sessions = {key: s for key, s in self._sessions.items() if s.user not in passwords}
        return passwords

    async def is_right(self, user: str, password: str) -> bool:
        rows = self._database.table("passwords").rows_where("user = ?", [user])
        return await asyncio.to_thread(_matches, [row["hash"] for row in rows], password)

    def begin(self, user: str, origin: str | None, visit: int | None) -> str:
        """Gives the new session's token."""
        token, now = secrets.token_urlsafe(32), time.time()
        session = Session(_digest(token), user, now, now + SESSION_SECONDS, origin, visit)
        self._database.table("sessions").insert(asdict(session))
        self._sessions[session.id] = session
        return token

    def session_of(self, token: str) -> Session | None:
        session = self._sessions.get(_digest(token))
        return session if session and time.time() < session.expires else None

    def sessions(self) -> list[Session]:
        return [session for session in self._sessions.values() if time.time() < session.expires]

    def end(self, session: Session) -> None:
        self._database.table("sessions").delete_where("id = ?", [session.id])
        self._sessions.pop(session.id, None)

    def issue_key(self, access_point: str) -> str:
        """In groups, to be typed. Any earlier key of that name stops working."""
        key = secrets.token_hex(12)
        row = {"name": access_point, "key_hash": _digest(key)}
        self._database.table("access_points").insert(row, replace=True)
        return "-".join(key[start : start + 4] for start in range(0, len(key), 4))

    def access_point_of(self, key: str) -> str | None:
        digest = _digest("".join(filter(str.isalnum, key.lower())))
        rows = self._database.table("access_points").rows_where("key_hash = ?", [digest])
        return next((row["name"] for row in rows), None)

    def close(self) -> None:
        self._database.close()


def _create(database: sqlite_utils.Database) -> None:
    passwords = {"user": str, "purpose": str, "hash": str}
    database.create_table("passwords", passwords, pk=("user", "purpose"))
    sessions = {
        "id": str,
        "user": str,
        "began": float,
        "expires": float,
        "origin": str,
        "visit": int,
    }
    database.create_table("sessions", sessions, pk="id")
    database.create_table("access_points", {"name": str, "key_hash": str}, pk="name")


def _new_passwords(users: list[str], purpose: str) -> tuple[dict[str, str], list[dict[str, str]]]:
    # Never led by a dash, which a spreadsheet or a command line would misread.
    passwords = {user: secrets.token_urlsafe(12).replace("-", "x") for user in users}
    with ThreadPoolExecutor(HASHES_AT_ONCE) as pool:
        hashes = zip(passwords, pool.map(_hasher.hash, passwords.values()), strict=True)
        rows = [{"user": user, "purpose": purpose, "hash": each} for user, each in hashes]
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
