"""Passwords and sessions. They stay outside the journal, and only their hashes are kept."""

import asyncio
import hashlib
import secrets
import time
from pathlib import Path

import sqlite_utils
from argon2 import PasswordHasher
from argon2.exceptions import VerificationError

from emporion_exchange.storage.database import open_database

FORMAT = 1
SESSION_SECONDS = 12 * 3600

# OWASP's Argon2id setting: about 20 ms a hash, so that a practice market starts at once.
_hasher = PasswordHasher(time_cost=2, memory_cost=19 * 1024, parallelism=1)


class Credentials:
    def __init__(self, path: Path) -> None:
        self._database = open_database(path, FORMAT, _create)
        self._database.table("sessions").delete_where("expires < ?", [time.time()])
        self._sessions: dict[str, tuple[str, float]] = {
            row["token_hash"]: (row["user"], row["expires"])
            for row in self._database.table("sessions").rows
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
        self._sessions = {key: s for key, s in self._sessions.items() if s[0] not in passwords}
        return passwords

    async def log_in(self, user: str, password: str) -> str | None:
        """A new session's token, if the password is right."""
        rows = self._database.table("passwords").rows_where("user = ?", [user])
        if not await asyncio.to_thread(_matches, [row["hash"] for row in rows], password):
            return None
        token, expires = secrets.token_urlsafe(32), time.time() + SESSION_SECONDS
        row = {"token_hash": _digest(token), "user": user, "expires": expires}
        self._database.table("sessions").insert(row)
        self._sessions[_digest(token)] = user, expires
        return token

    def user_of(self, token: str) -> str | None:
        user, expires = self._sessions.get(_digest(token), (None, 0.0))
        return user if time.time() < expires else None

    def log_out(self, token: str) -> None:
        self._database.table("sessions").delete_where("token_hash = ?", [_digest(token)])
        self._sessions.pop(_digest(token), None)

    def close(self) -> None:
        self._database.close()


def _create(database: sqlite_utils.Database) -> None:
    passwords = {"user": str, "purpose": str, "hash": str}
    database.create_table("passwords", passwords, pk=("user", "purpose"))
    sessions = {"token_hash": str, "user": str, "expires": float}
    database.create_table("sessions", sessions, pk="token_hash")


def _new_passwords(users: list[str], purpose: str) -> tuple[dict[str, str], list[dict[str, str]]]:
    # Never led by a dash, which a spreadsheet or a command line would misread.
    passwords = {user: secrets.token_urlsafe(12).replace("-", "x") for user in users}
    rows = [
        {"user": user, "purpose": purpose, "hash": _hasher.hash(password)}
        for user, password in passwords.items()
    ]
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
